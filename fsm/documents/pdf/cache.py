"""Laid-out parts, kept between builds. An entry is a line of JSON and a PDF: data, and nothing that runs."""

import contextlib
import hashlib
import json
import shutil
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from fsm.documents.pdf.layout import LaidOut, file_digest
from fsm.version import __version__

LAYOUT_PACKAGES = ("weasyprint", "pydyf", "fonttools", "fontpkg-fira-sans", "pikepdf")


@dataclass(frozen=True, slots=True)
class Entry:
    """A laid-out part. Its PDF stays on the disk until it is joined, since a site has thousands."""

    path: Path
    pages: int
    files: dict[str, str]
    left_out: tuple[str, ...]

    def pdf(self) -> bytes:
        return self.path.read_bytes().split(b"\n", 2)[2]


class Cache:
    """A part is known by all that its layout reads: its HTML, the style sheet, the libraries and any files."""

    def __init__(self, folder: Path, project_folder: Path, style: str) -> None:
        self._folder, self._project_folder = folder, project_folder
        self._salt = json.dumps([__version__, *map(version, LAYOUT_PACKAGES), style]).encode()
        self._used: set[str] = set()

    def key(self, html: str) -> str:
        key = hashlib.sha256(self._salt + html.encode()).hexdigest()
        self._used.add(key)
        return key

    def get(self, key: str) -> Entry | None:
        """None also for an entry that is damaged, or whose files have changed."""
        try:
            checksum, about, pdf = (self._folder / key).read_bytes().split(b"\n", 2)
            if checksum != _checksum(key, about, pdf):
                return None
            pages, files, left_out = json.loads(about)
            is_current = all(
                file_digest(self._project_folder, name) == digest for name, digest in files.items()
            )
            return Entry(self._folder / key, int(pages), files, tuple(left_out)) if is_current else None
        except (OSError, ValueError, TypeError, AttributeError):
            return None

    def put(self, key: str, part: LaidOut) -> Entry:
        about = json.dumps([part.pages, part.files, part.left_out]).encode()
        path = self._folder / key
        if not self._folder.is_dir():
            _remove(self._folder)
            self._folder.mkdir()
        _remove(path)
        path.write_bytes(b"\n".join((_checksum(key, about, part.pdf), about, part.pdf)))
        return Entry(path, part.pages, part.files, part.left_out)

    def forget_unused(self) -> None:
        with contextlib.suppress(OSError):
            for path in self._folder.iterdir():
                if path.name not in self._used and len(path.name) == 64:
                    path.unlink()


def _checksum(key: str, about: bytes, pdf: bytes) -> bytes:
    return hashlib.sha256(key.encode() + about + pdf).hexdigest().encode()


def _remove(path: Path) -> None:
    """Whatever damage has left there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
