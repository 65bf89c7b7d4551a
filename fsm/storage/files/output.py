"""Puts a set of files into an output folder: all of them, or none."""

import contextlib
import errno
import itertools
import json
import re
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from fsm.records.problems import InputError, refusal
from fsm.storage.files.guard import (
    created,
    folded,
    is_link,
    path_to_write,
    read_inside,
    remove,
    sha256_of,
    without_length_limit,
)
from fsm.storage.files.layout import survey
from fsm.storage.files.office_content import has_content
from fsm.storage.files.signed_copies import is_signed, is_signed_copy
from fsm.text.message import Message, sentences

MANIFEST = "manifest.json"
PENDING = "pending.json"
WORK_FOLDER = ".fsm"
LOCK_WAIT_SECONDS = 600
MAX_MANIFEST_BYTES = 64 * 2**20


@dataclass(frozen=True, slots=True)
class Published:
    written: tuple[str, ...]
    kept: dict[str, str]  # files that someone else wrote or changed, and their new names
    removed: tuple[str, ...]  # earlier output that this build would not have matched
    signed: tuple[str, ...] = ()  # those of `kept` that are signed

    @property
    def notices(self) -> list[Message]:
        kept = [
            Message(
                "The signed {file} is kept as {copy}. Its signatures do not cover this build.",
                file=name,
                copy=new,
            )
            if name in self.signed
            else Message("{file} was not as fsm wrote it, and is kept as {copy}.", file=name, copy=new)
            for name, new in self.kept.items()
        ]
        return kept + [
            Message("The earlier {file} is no part of this build, and is removed.", file=name)
            for name in self.removed
        ]


def write_failure(error: OSError, path: object) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        advice = Message("Free some space on the disk.")
    elif isinstance(error, PermissionError):
        advice = Message("Close it in Excel or the PDF viewer, or check that you may write there.")
    else:
        advice = Message("Check the path.")
    failure = Message("It cannot be written: {cause}.", cause=error.strerror or error)
    return refusal(path, sentences(failure, advice, Message("Nothing was changed.")))


def work_path(folder: Path, name: str) -> Path:
    """A path in the hidden folder where fsm keeps its lock, its cache and what it is about to publish."""
    return path_to_write(without_length_limit(folder), f"{WORK_FOLDER}/{name}", fold_case=False)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One command at a time writes to a folder. It may lock again; the system frees the lock if it dies."""
    from filelock import FileLock, Timeout  # only here, since a command that only reads takes no lock

    lock = work_path(folder, "lock")
    lock.parent.mkdir(parents=True, exist_ok=True)
    if not lock.is_file() and lock.exists():
        remove(lock)
    try:
        with FileLock(lock.resolve(), timeout=LOCK_WAIT_SECONDS, is_singleton=True):
            yield
    except Timeout:
        raise refusal(
            folder, Message("The folder is in use by another fsm command. Try again when that has ended.")
        ) from None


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
    try:
        with locked(out):
            work = work_path(out, "lock").parent
            _clear_stages(work)
            # A virus scanner may hold on to a file of an earlier stage.
            stage = next(path for number in itertools.count() if not (path := work / f"s{number}").exists())
            (stage / "new").mkdir(parents=True)
            try:
                yield stage / "new"
            finally:
                _clear_stages(work)
    except OSError as error:
        raise write_failure(error, out) from None


def _clear_stages(work: Path) -> None:
    for path in work.iterdir():
        if re.fullmatch(r"s\d+|stage", path.name):
            with contextlib.suppress(OSError):
                remove(path)


def publish(new: Path, out: Path) -> Published:
    """Swaps in the files that the manifest in `new` lists, each in one step and the manifest last.

    If one cannot be swapped, the earlier ones are swapped back.
    """
    shown, out, old = out, without_length_limit(out), new.with_name("old")
    wanted = _listed(new, MANIFEST) | {MANIFEST: sha256_of(new / MANIFEST)}
    earlier, unfinished = _listed(out, MANIFEST), _listed(out, f"{WORK_FOLDER}/{PENDING}")
    found = _find(out, wanted, [*earlier, *unfinished])
    written = {(folded(name), digest) for one in (earlier, unfinished) for name, digest in one.items()}
    present, kept, done, name = {}, {}, list[str](), ""
    try:
        for name in found:
            present[name] = sha256_of(out / found[name])
            if (
                found[name] == name
                and wanted.get(name, present[name]) != present[name]
                and is_signed_copy(out / name, wanted[name])
            ):
                present[name] = wanted[name]  # the same pages, and signed: it stays
        ours = {name for name, digest in present.items() if (folded(name), digest) in written}
        contents = _listed(out, MANIFEST, "output_contents")
        ours |= {name for name in contents.keys() & found if has_content(out / found[name], contents[name])}
        ours |= {MANIFEST} if earlier else set()
        stale = sorted(ours - set(wanted))
        changed = sorted(
            (name for name in wanted if (found.get(name), present.get(name)) != (name, wanted[name])),
            key=lambda name: (name == MANIFEST, "/" not in name),
        )
        for name in (*stale, *changed):
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            if name in found:
                _copy(
                    out / found[name], old / name
                )  # no hard link: Excel's hold on the file would pass to it
                if name not in ours:
                    path = PurePosixPath(name)
                    kept[name] = str(path.with_stem(f"{path.stem}.kept-{present[name][:8]}"))
                    _copy(out / found[name], out / kept[name])
        # Should the command die in the moment of swapping, the next one still knows these files as its own.
        (new / PENDING).write_text(json.dumps({"outputs": wanted}), encoding="utf-8")
        (new / PENDING).replace(out / WORK_FOLDER / PENDING)
        for name in (*changed[:-1], *stale, *changed[-1:]):
            if name in wanted:
                (new / name).replace(out / found.get(name, name))
            else:
                (out / found[name]).unlink()
            done.append(name)
        (out / WORK_FOLDER / PENDING).unlink()
    except BaseException as error:
        _roll_back({name: out / found.get(name, name) for name in done}, old)
        if isinstance(error, OSError):
            raise write_failure(error, shown / name) from None
        raise
    for name in (name for name in changed if found.get(name, name) != name):
        (out / found[name]).rename(new / name).rename(
            out / name
        )  # in one step, some systems keep the old case
    return Published(
        tuple(name for name in wanted if "/" not in name),
        kept,
        tuple(name for name in stale if "/" not in name),
        tuple(name for name, copy in kept.items() if is_signed(out / copy)),
    )


def _find(out: Path, wanted: Collection[str], earlier: Iterable[str]) -> dict[str, str]:
    """For each name that has a file, that file's own spelling. No file is found under two names."""
    found: dict[str, str] = {}
    taken: set[Path] = set()
    folders: dict[Path, dict[str, list[str]]] = {}
    for name in dict.fromkeys((*wanted, *earlier)):
        try:
            path = path_to_write(out, name, fold_case=False)
        except InputError:
            if name in wanted:
                raise
            continue  # a manifest from elsewhere may list what lies behind a link
        if path.parent not in folders:
            folders[path.parent] = defaultdict(list)
            for entry in path.parent.iterdir() if path.parent.is_dir() else ():
                folders[path.parent][folded(entry.name)].append(entry.name)
        alike = folders[path.parent][folded(path.name)]
        path = path.with_name(alike[0]) if len(alike) == 1 else path
        if path not in taken and not is_link(path) and path.is_file():
            taken.add(path)
            found[name] = path.relative_to(out).as_posix()
    return found


def is_plain_name(name: object) -> bool:
    """Whether a name from a manifest stays inside its folder."""
    return isinstance(name, str) and bool(re.fullmatch(r"(\w[\w .+\-]*/)*\w[\w .+\-]*", name))


def _listed(folder: Path, manifest: str, key: str = "outputs") -> dict[str, str]:
    try:
        listed = json.loads(read_inside(folder, manifest, limit=MAX_MANIFEST_BYTES))[key]
        return {name: str(digest) for name, digest in listed.items() if is_plain_name(name)}
    except (InputError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def _copy(source: Path, target: Path) -> None:
    with source.open("rb") as reader, created(target) as writer:
        shutil.copyfileobj(reader, writer)


def _roll_back(done: dict[str, Path], old: Path) -> None:
    for name, path in done.items():
        with contextlib.suppress(OSError):
            if (old / name).exists():
                (old / name).replace(path)
            else:
                path.unlink()
