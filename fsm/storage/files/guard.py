"""The one way into a folder that someone else may have made. No name and no link leads out of it.

The folder itself is the user's choice, and may be a link. Below it, reading follows a link only while it stays
inside, and writing follows none.
"""

import contextlib
import hashlib
import os
import shutil
import stat
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from fsm.records.problems import InputError, refusal
from fsm.storage.files.decoding import read_bytes, read_failure
from fsm.text.message import Message

MOST_LINKS = 40
_JUNCTION = 0xA0000003  # a reparse tag of Windows. OneDrive's placeholders have others, and are plain files.
_DEEP = 130  # characters; with the longest name that fsm writes, a folder beyond it nears Windows' 260
_NO_LIMIT = "\\\\?\\"


class _LeadsOutError(Exception):
    pass


def folded(name: str) -> str:
    """A spelling that is equal for names that Windows or macOS take for the same.

    >>> folded("Pru\N{COMBINING DIAERESIS}fung.PDF") == folded("prüfung.pdf")
    True
    """
    return unicodedata.normalize("NFC", name).casefold()


def is_link(path: Path) -> bool:
    try:
        status = path.lstat()
    except (OSError, ValueError):
        return False
    return stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _JUNCTION


def path_inside(folder: Path, name: str) -> Path | None:
    """Where a name leads, whether or not something is there. None if that is outside the folder.

    Letter case is ignored where that is unambiguous, so that a project from Windows works elsewhere.
    """
    try:
        return _followed(folder, _parts(name))
    except _LeadsOutError:
        return None


def file_inside(folder: Path, name: str) -> Path | None:
    """The plain file of that name, unless it is missing or outside the folder."""
    path = path_inside(folder, name)
    with contextlib.suppress(OSError, ValueError):
        return path if path and path.is_file() else None
    return None


def read_inside(folder: Path, name: str, *, limit: int) -> bytes:
    if (path := path_inside(folder, name)) is None:
        raise leads_out(name)
    if os.path.lexists(path) and not path.is_file():  # to open a pipe would wait for ever
        raise refusal(name, Message("This is no plain file. Remove it, or put the file in its place."))
    return read_bytes(path, name, limit=limit)


def leads_out(name: str) -> InputError:
    return refusal(
        name,
        Message(
            "This is a link that leads out of the folder, where fsm reads nothing. Put a copy in its place."
        ),
    )


@contextlib.contextmanager
def reading(name: object) -> Iterator[None]:
    """Names the file that could not be read, and the likely cause."""
    try:
        yield
    except OSError as error:
        raise read_failure(error, name) from None


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def path_to_write(folder: Path, name: str, *, fold_case: bool = True) -> Path:
    """Where to write a file. Refuses a link anywhere in its name. Folders that are there keep their letter case."""
    try:
        *above, last = _parts(name)
    except (_LeadsOutError, ValueError):
        raise refusal(name, Message("This is no name for a file inside the folder.")) from None
    path = folder
    for part in above:
        path = _no_link(_child(path, part) if fold_case else path / part)
    return _no_link(path / last)


def folder_to_write(folder: Path, name: str) -> Path:
    """A folder that fsm names itself, such as `build` in a project. It must not be a link."""
    return _no_link(_child(folder, name))


def created(path: Path) -> BinaryIO:
    """A new file. What stood in its place is taken away first, and never written through."""
    remove(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.open("xb")


def remove(path: Path) -> None:
    """Deletes a file, a folder with all in it, or a link without what it leads to."""
    if is_link(path) or path.is_file():
        path.unlink()
    elif path.is_dir():
        shutil.rmtree(path)
    elif os.path.lexists(path):
        path.unlink()


def without_length_limit(folder: Path) -> Path:
    """The folder, spelt so that Windows takes paths of 260 characters or more below it."""
    whole = os.path.abspath(folder)  # noqa: PTH100  (resolve would follow links)
    if os.name != "nt" or len(whole) < _DEEP or whole.startswith(_NO_LIMIT):
        return folder
    return Path(_NO_LIMIT + (f"UNC{whole[1:]}" if whole.startswith("\\\\") else whole))


def _parts(name: str) -> list[str]:
    steps = name.replace("\\", "/").split("/")
    if ".." in steps or not steps[0] or "\0" in name or (os.name == "nt" and ":" in name):
        raise _LeadsOutError
    return [part for part in name.split("/") if part not in ("", ".")]


def _child(folder: Path, name: str) -> Path:
    if not os.path.lexists(folder / name):
        with contextlib.suppress(OSError, ValueError):
            (path,) = (entry for entry in folder.iterdir() if folded(entry.name) == folded(name))
            return path
    return folder / name


def _followed(folder: Path, parts: list[str]) -> Path:
    """Follows links by their text: on Windows, merely resolving a link to another host would contact that host."""
    path, pending, links = folder, parts[::-1], 0
    while pending:
        if (part := pending.pop()) == "..":
            if path == folder:
                raise _LeadsOutError
            path = path.parent
        elif not is_link(step := _child(path, part)):
            path = step
        elif (links := links + 1) > MOST_LINKS:
            raise _LeadsOutError
        else:
            target = Path(str(step.readlink()).replace(f"{_NO_LIMIT}UNC", "\\").removeprefix(_NO_LIMIT))
            if target.anchor:
                path, target = folder, _below(folder, target)
            pending += target.parts[::-1]
    return path


def _below(folder: Path, target: Path) -> Path:
    for root in (folder.absolute(), folder.resolve()):
        if target.is_relative_to(root):
            return target.relative_to(root)
    raise _LeadsOutError


def _no_link(path: Path) -> Path:
    if is_link(path):
        raise refusal(
            path, Message("This is a link, and fsm writes through none. Remove it; nothing was changed.")
        )
    return path
