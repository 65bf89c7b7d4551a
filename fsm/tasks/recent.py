"""The projects that this user has opened lately. The list is a comfort, and its loss stops nothing."""

import contextlib
from pathlib import Path

import platformdirs

from fsm.storage.files.layout import is_project

MOST_RECENT = 10


def recent_projects() -> list[Path]:
    """The projects that are still there, the latest first."""
    with contextlib.suppress(OSError, ValueError):
        folders = map(Path, _list_file().read_text(encoding="utf-8").splitlines())
        return [folder for folder in folders if folder.is_absolute() and is_project(folder)]
    return []


def remember(folder: Path) -> None:
    folders = list(dict.fromkeys((folder.resolve(), *recent_projects())))[:MOST_RECENT]
    with contextlib.suppress(OSError, ValueError):
        _list_file().parent.mkdir(parents=True, exist_ok=True)
        _list_file().write_text("".join(f"{listed}\n" for listed in folders), encoding="utf-8")


def _list_file() -> Path:
    return platformdirs.user_state_path("fsm", appauthor=False) / "recent-projects.txt"
