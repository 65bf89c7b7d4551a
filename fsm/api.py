"""Load, verify and build: the only place, with the command line, that reads the clock."""

import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fsm import verification
from fsm.records.project import Project
from fsm.storage.layout import DEFAULT_OUTPUT
from fsm.storage.loader import load
from fsm.verification.results import Results

__all__ = ["Build", "build", "load", "verify"]


@dataclass(frozen=True, kw_only=True)
class Build:
    results: Results
    files: tuple[Path, ...]
    notices: tuple[str, ...]  # such as why no PDF was written


def verify(project: Project | str | os.PathLike[str], *, as_of: date | None = None) -> Results:
    """Calculates and checks a project, or the project in a folder. Writes nothing."""
    day = as_of or date.today()
    loaded = project if isinstance(project, Project) else load(project)
    return verification.verify(loaded, as_of=date(day.year, day.month, day.day))


def build(
    project: Project | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    as_of: date | None = None,
) -> Build:
    """Verifies, and writes the documents to `out`, or to `build` in the project. Findings do not stop it."""
    from fsm.documents.building import write_documents  # slow to import, and verifying does not need it

    results = verify(project, as_of=as_of)
    files, notices = write_documents(
        results, results.project.folder / DEFAULT_OUTPUT if out is None else Path(out)
    )
    return Build(results=results, files=tuple(files), notices=tuple(notices))
