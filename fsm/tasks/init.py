"""Starts a project, and renews the schemas with which an editor completes its keys."""

from dataclasses import dataclass
from pathlib import Path

from fsm.storage import new_project as starter
from fsm.storage.files.layout import survey


@dataclass(frozen=True, kw_only=True)
class Written:
    folder: Path
    files: tuple[str, ...]


def start_project(folder: Path, *, example: bool = False, excel: bool = False) -> Written:
    """Writes a new project, and overwrites no record.

    With `example` it is a fictitious unit, and with `excel` the records are workbooks.
    """
    return Written(folder=folder, files=tuple(starter.start_project(folder, example=example, excel=excel)))


def renew_schemas(project: Path) -> Written:
    survey(project)
    return Written(folder=project, files=tuple(starter.write_schemas(project)))
