"""Laid-out parts, kept between builds. An entry is a line of JSON and a PDF: data, and nothing that runs."""

import contextlib
import hashlib
import json
from importlib.metadata import version
from pathlib import Path

from fsm.documents.pdf.layout import LaidOut, file_digest
from fsm.version import __version__

LAYOUT_PACKAGES = ("weasyprint", "pydyf", "fonttools", "fontpkg-fira-sans")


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

    def get(self, key: str) -> LaidOut | None:
        """None also for an entry that is damaged, or whose files have changed."""
        try:
            checksum, about, pdf = (self._folder / key).read_bytes().split(b"\n", 2)
            if checksum != _checksum(key, about, pdf):
                return None
            pages, files, left_out = json.loads(about)
            is_current = all(
                file_digest(self._project_folder, name) == digest for name, digest in files.items()
            )
            return LaidOut(pdf, int(pages), files, tuple(left_out)) if is_current else None
        except (OSError, ValueError, TypeError, AttributeError):
            return None

    def put(self, key: str, part: LaidOut) -> None:
        about = json.dumps([part.pages, part.files, part.left_out]).encode()
        with contextlib.suppress(OSError):  # a build needs no cache
            self._folder.mkdir(exist_ok=True)
            (self._folder / key).write_bytes(b"\n".join((_checksum(key, about, part.pdf), about, part.pdf)))

    def forget_unused(self) -> None:
        with contextlib.suppress(OSError):
            for path in self._folder.iterdir():
                if path.name not in self._used and len(path.name) == 64:
                    path.unlink()


def _checksum(key: str, about: bytes, pdf: bytes) -> bytes:
    return hashlib.sha256(key.encode() + about + pdf).hexdigest().encode()
