"""Puts a set of files into an output folder: all of them, or none."""

import contextlib
import errno
import json
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from fsm.storage.layout import sha256_of, survey
from fsm.storage.problems import InputError, refusal

MANIFEST = "manifest.json"
PENDING = "pending.json"
WORK_FOLDER = ".fsm"
LOCK_WAIT_SECONDS = 600


@dataclass(frozen=True, slots=True)
class Published:
    written: tuple[str, ...]
    kept: dict[str, str]  # files that someone else wrote or changed, and their new names
    removed: tuple[str, ...]  # earlier output that this build would not have matched

    @property
    def notices(self) -> list[str]:
        kept = [f"{name} was not as fsm wrote it, and is kept as {new}." for name, new in self.kept.items()]
        return kept + [
            f"The earlier {name} is no part of this build, and is removed." for name in self.removed
        ]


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
    """Swaps in the files that the manifest in `new` lists, each in one step and the manifest last.

    If one cannot be swapped, the earlier ones are swapped back.
    """
    wanted = _listed(new / MANIFEST) | {MANIFEST: sha256_of(new / MANIFEST)}
    earlier, unfinished = _listed(out / MANIFEST), _listed(out / WORK_FOLDER / PENDING)
    present = {
        name: sha256_of(out / name) for name in {**earlier, **unfinished, **wanted} if (out / name).is_file()
    }
    ours = {name for name, digest in present.items() if digest in (earlier.get(name), unfinished.get(name))}
    ours |= {MANIFEST} if earlier else set()
    stale = sorted(ours - set(wanted))
    changed = sorted(
        (name for name in wanted if present.get(name) != wanted[name]),
        key=lambda name: (name == MANIFEST, "/" not in name),
    )
    old, kept, done, name = new.with_name("old"), {}, [], ""
    try:
        for name in (*stale, *changed):
            for folder in (old, out):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if name in present:
                _copy(out / name, old / name)
                if name not in ours:
                    kept[name] = str(
                        PurePosixPath(name).with_stem(f"{PurePosixPath(name).stem}.kept-{present[name][:8]}")
                    )
                    shutil.copy2(out / name, out / kept[name])
        # Should the command die in the moment of swapping, the next one still knows these files as its own.
        (new / PENDING).write_text(json.dumps({"outputs": wanted}), encoding="utf-8")
        (new / PENDING).replace(out / WORK_FOLDER / PENDING)
        for name in (*changed[:-1], *stale, *changed[-1:]):
            if name in wanted:
                (new / name).replace(out / name)
            else:
                (out / name).unlink()
            done.append(name)
        (out / WORK_FOLDER / PENDING).unlink()
    except BaseException as error:
        _roll_back(done, old, out)
        if isinstance(error, OSError):
            raise write_failure(error, out / name) from None
        raise
    return Published(
        tuple(name for name in wanted if "/" not in name),
        kept,
        tuple(name for name in stale if "/" not in name),
    )


def is_plain_name(name: object) -> bool:
    """Whether a name from a manifest stays inside its folder."""
    return isinstance(name, str) and bool(re.fullmatch(r"(\w[\w .+\-]*/)*\w[\w .+\-]*", name))


def _listed(manifest: Path) -> dict[str, str]:
    try:
        return {
            name: digest
            for name, digest in json.loads(manifest.read_bytes())["outputs"].items()
            if is_plain_name(name)
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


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
