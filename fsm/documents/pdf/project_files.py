"""The pictures, styles and fonts that a page may load: those inside the project, and no others."""

import hashlib
import mimetypes
from pathlib import Path

from fsm.storage.files.guard import file_inside, read_inside, reading, sha256_of

MAX_FILE_BYTES = 64 * 2**20
_TYPES = mimetypes.MimeTypes()  # Python's own table; on Windows the registry may say anything


class ProjectFiles:
    """Keeps what was asked for, since the cache and the manifest depend on it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.digests: dict[str, str] = {}
        self.left_out: set[str] = set()

    def fetch(self, name: str) -> tuple[bytes, str] | None:
        """With its media type."""
        if not file_inside(self._folder, name):
            self.digests[name] = ""
            self.refuse(name)
            return None
        content = read_inside(self._folder, name, limit=MAX_FILE_BYTES)
        self.digests[name] = hashlib.sha256(content).hexdigest()
        return content, _TYPES.guess_type(name)[0] or "application/octet-stream"

    def refuse(self, address: str) -> None:
        self.left_out.add(address[:200])

    def copy(self) -> "ProjectFiles":
        twin = ProjectFiles(self._folder)
        twin.digests, twin.left_out = dict(self.digests), set(self.left_out)
        return twin


def file_digest(folder: Path, name: str) -> str:
    """Empty for a file that is not there."""
    with reading(name):
        return sha256_of(path) if (path := file_inside(folder, name)) else ""
