"""Which files of a project folder hold which records."""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fsm.records.place import natural_order
from fsm.records.project import KINDS, MODELS, SETTINGS_FILE
from fsm.records.suggestions import did_you_mean
from fsm.storage.problems import InputError, refusal
from fsm.storage.tables import TABLE_SUFFIXES

YAML_SUFFIXES = (".yaml", ".yml")
EVIDENCE_FOLDER = "evidence"
TEMPLATES_FOLDER = "templates"
BASELINES_FOLDER = "baselines"
DEFAULT_OUTPUT = "build"
# What belongs to a project besides its records.
CARRIED_FOLDERS = (EVIDENCE_FOLDER, TEMPLATES_FOLDER, BASELINES_FOLDER)
_WATCHED = (*YAML_SUFFIXES, ".png", ".jpg", ".jpeg", ".svg")
_PLURALS = tuple(kind.plural for kind in KINDS)

# Hidden files, Excel's locks, editors' backups, and what Windows and people leave in folders.
_IGNORED = re.compile(
    r"[.#].*|~.*|.*(~|\.bak|\.tmp|\.temp|\.orig|\.old|\.sw[op]|\.md)|thumbs\.db|desktop\.ini|__\w+",
    re.IGNORECASE,
)


@dataclass(slots=True)
class Layout:
    """Names relative to the project."""

    settings: str
    records: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


def survey(folder: Path) -> Layout:
    entries = _entries(folder) if folder.is_dir() else []
    settings = [entry.name for entry in entries if entry.name.casefold() in (SETTINGS_FILE, "project.yml")]
    if not settings:
        raise refusal(folder, _why_no_project(folder, entries))
    layout = Layout(settings[0])
    for entry in entries:
        if entry.name == layout.settings:
            continue
        if entry.name == BASELINES_FOLDER:
            layout.records += filter(is_baseline, files_under(entry, folder))
        elif kind_of(entry.name):
            for name in files_under(entry, folder):
                is_read = _holds_records(name) or is_model_file(name)
                (layout.records if is_read else layout.unread).append(name)
        elif is_yaml(entry.name) or _resembles_a_kind(entry.name):
            layout.unread += [
                name for name in files_under(entry, folder) if _holds_records(name.removesuffix(".txt"))
            ]
    return layout


def snapshot(folder: Path) -> dict[str, tuple[int, int]]:
    """The time and size of each file that a build may read."""
    stamps = {}
    with contextlib.suppress(InputError, OSError):  # a file may vanish while an editor saves it
        for entry in _entries(folder):
            if (
                kind_of(entry.name)
                or entry.name in CARRIED_FOLDERS
                or entry.name.casefold().endswith(_WATCHED)
            ):
                for name in files_under(entry, folder):
                    status = (folder / name).stat()
                    stamps[name] = status.st_mtime_ns, status.st_size
    return stamps


def files_under(entry: Path, folder: Path, ancestors: tuple[Path, ...] = ()) -> Iterator[str]:
    if not entry.is_dir():
        yield entry.relative_to(folder).as_posix()
    elif (real := entry.resolve()) not in ancestors:  # a link may lead back up
        for child in _entries(entry):
            yield from files_under(child, folder, (*ancestors, real))


def file_inside(folder: Path, name: str) -> Path | None:
    """The file of that name, unless it is missing or a link leads out of the folder.

    Letter case is ignored where that is unambiguous, so that a project from Windows works elsewhere.
    """
    if ".." in name.replace("\\", "/").split("/") or ":" in name or name.startswith("\\"):
        return None
    path = folder
    try:
        for part in name.split("/"):
            if not (path / part).exists():
                (part,) = (entry.name for entry in path.iterdir() if entry.name.casefold() == part.casefold())
            path /= part
        return path if path.is_file() and path.resolve().is_relative_to(folder.resolve()) else None
    except (OSError, ValueError):
        return None


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def hash_attachments(folder: Path, names: set[str]) -> dict[str, str]:
    """SHA-256 of each named file that is there and is not empty."""
    hashes = {}
    for name in sorted(names):
        path = file_inside(folder, name)
        if path and os.access(path, os.R_OK) and path.stat().st_size:
            hashes[name] = sha256_of(path)
    return hashes


def refuse_input_folder(out: Path, project: Path) -> None:
    for name in (*_PLURALS, *CARRIED_FOLDERS):
        if out.resolve().is_relative_to((project / name).resolve()):
            raise refusal(out, f"lies among the project's {name}. Choose another folder for the documents.")


def kind_of(name: str) -> str | None:
    """The kind of record that a file holds, by its name in the project."""
    stem, _, ending = name.casefold().partition("/")[0].partition(".")
    return stem if stem in _PLURALS and "." not in ending else None


def is_baseline(name: str) -> bool:
    return name.startswith(f"{BASELINES_FOLDER}/") and name.endswith(".zip")


def is_yaml(name: str) -> bool:
    return name.casefold().endswith(YAML_SUFFIXES)


def is_model_file(name: str) -> bool:
    """An Open-PSA file, which holds no record but the tree of one."""
    return kind_of(name) == MODELS.plural and name.casefold().endswith(".xml")


def _holds_records(name: str) -> bool:
    return name.casefold().endswith(YAML_SUFFIXES + TABLE_SUFFIXES)


def _resembles_a_kind(name: str) -> bool:
    """Such as device.xlsx, or a copy like sifs (2).xlsx."""
    stem = name.casefold().partition(".")[0]
    return name != EVIDENCE_FOLDER and (stem.startswith(_PLURALS) or bool(did_you_mean(stem, _PLURALS)))


def _entries(folder: Path) -> list[Path]:
    try:
        entries = [entry for entry in folder.iterdir() if not _IGNORED.fullmatch(entry.name)]
    except OSError as error:
        raise refusal(folder, f"cannot be read: {error.strerror}.") from None
    return sorted(entries, key=lambda entry: (natural_order(entry.name), entry.name))


def _why_no_project(folder: Path, entries: list[Path]) -> str:
    if not folder.is_dir():
        return f"{'is not a folder' if folder.exists() else 'does not exist'}. Name the folder with {SETTINGS_FILE}."
    for entry in entries:
        if entry.name.casefold().startswith(SETTINGS_FILE):
            return f"has no {SETTINGS_FILE}. Rename {entry.name} to that."
    return f'has no {SETTINGS_FILE}. Name the project\'s folder, or start one with "fsm init".'
