"""Puts a set of files into an output folder: all of them, or none."""

import contextlib
import errno
import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from fsm.storage.layout import survey
from fsm.storage.problems import InputError, refusal

MANIFEST = "manifest.json"
WORK_FOLDER = ".fsm"
LOCK_WAIT_SECONDS = 600


@dataclass(frozen=True, slots=True)
class Published:
    written: tuple[str, ...]
    kept: dict[str, str]  # files that someone else wrote or changed, and their new names
    removed: tuple[str, ...]  # earlier output that this build would not have matched


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def write_failure(error: OSError, path: object) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        advice = "Free some space on the disk."
    elif isinstance(error, PermissionError):
        advice = "Close it in Excel or the PDF viewer, or check that you may write there."
    else:
        advice = "Check the path."
    return refusal(path, f"cannot be written: {error.strerror or error}. {advice} Nothing was changed.")


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One command at a time writes to a folder. The system frees the lock if the command dies."""
    (folder / WORK_FOLDER).mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(folder / WORK_FOLDER / "lock", timeout=LOCK_WAIT_SECONDS):
            yield
    except Timeout:
        raise refusal(folder, "is in use by another fsm command. Try again when that has ended.") from None


@contextlib.contextmanager
def locked_project(folder: Path) -> Iterator[None]:
    survey(folder)  # so that no lock is left in a folder that is no project
    try:
        with locked(folder):
            yield
    except OSError as error:
        raise write_failure(error, folder) from None


@contextlib.contextmanager
def staging(out: Path) -> Iterator[Path]:
    """An empty folder on the same disk as `out`, in which to write what `publish` then moves."""
    stage = out / WORK_FOLDER / "stage"
    try:
        with locked(out):
            shutil.rmtree(stage, ignore_errors=True)
            (stage / "new").mkdir(parents=True)
            try:
                yield stage / "new"
            finally:
                shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise write_failure(error, out) from None


def publish(new: Path, out: Path) -> Published:
    """Each file is swapped in one step, the manifest last. If one cannot be, the earlier ones are swapped back."""
    names = sorted((path.name for path in new.iterdir()), key=lambda name: (name == MANIFEST, name))
    ours = _earlier_output(out)
    stale = sorted(name for name in ours if name not in names)
    old = new.with_name("old")
    old.mkdir()
    kept: dict[str, str] = {}
    done: list[str] = []
    name = ""
    try:
        for name in (*stale, *names):
            if (out / name).exists():
                _copy(out / name, old / name)
                if name not in ours and (digest := sha256_of(out / name)) != sha256_of(new / name):
                    kept[name] = f"{Path(name).stem}.kept-{digest[:8]}{Path(name).suffix}"
                    shutil.copy2(out / name, out / kept[name])
        for name in (*stale, *names):
            if name in stale:
                (out / name).unlink()
            else:
                (new / name).replace(out / name)
            done.append(name)
    except BaseException as error:
        _roll_back(done, old, out)
        if isinstance(error, OSError):
            raise write_failure(error, out / name) from None
        raise
    return Published(tuple(names), kept, tuple(stale))


def _earlier_output(out: Path) -> set[str]:
    """The files that an earlier build wrote here, and that nobody has changed since."""
    try:
        listed = json.loads((out / MANIFEST).read_bytes())["outputs"]
        present = (path for path in out.iterdir() if path.name in listed and path.is_file())
        return {MANIFEST} | {path.name for path in present if sha256_of(path) == listed[path.name]}
    except (OSError, ValueError, LookupError, TypeError):
        return set()


def _copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # FAT and some file shares have no hard links
        shutil.copy2(source, target)


def _roll_back(done: list[str], old: Path, out: Path) -> None:
    for name in done:
        with contextlib.suppress(OSError):
            if (old / name).exists():
                (old / name).replace(out / name)
            else:
                (out / name).unlink()
