"""A hash of what an Office file says. SharePoint rewrites its properties on upload, and that changes nothing here."""

import hashlib
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_PARSED_BYTES = 64 * 2**20
_OFFICE_FILE = re.compile(r".*\.((xl[st]|do[ct]|p[op]t|pps|vsd)[xm]|xlsb)", re.IGNORECASE | re.DOTALL)
_METADATA_PART = re.compile(r"(customxml|docprops|docmetadata|\[trash\])/.*|\[content_types\]\.xml|.*/")
_METADATA_RELATION = re.compile(
    r".*/(customxml|(core|extended|custom)-properties|thumbnail|classificationlabels)"
)
# A content control in Word shows a property, which it names by the id of its store.
_STORE_SHOWN = re.compile(rb'storeItemID="\{?([0-9A-Fa-f-]{36})')
_BUILT_IN_STORES = {
    "6c3c8bc8-f283-45ae-878a-bab7291924a1": "docprops/core.xml",
    "6668398d-a668-4e3e-a5eb-62b293d839f1": "docprops/app.xml",
}
_BOOKKEEPING = ("}modified", "}lastModifiedBy", "}revision", "}contentType")


def content_sha256(name: str, stream: IO[bytes]) -> str | None:
    """None for any other file, and for one that is damaged, encrypted or too large: those count by their bytes."""
    if not _OFFICE_FILE.fullmatch(name):
        return None
    try:
        with zipfile.ZipFile(stream) as archive:
            parts = {entry.filename.casefold(): entry for entry in archive.infolist()}
            if (
                len(parts) < len(archive.infolist())
                or "[content_types].xml" not in parts
                or sum(entry.file_size for entry in parts.values()) > MAX_UNPACKED_BYTES
            ):
                return None
            return hashlib.sha256(repr(sorted(_Package(archive, parts).content())).encode()).hexdigest()
    except (zipfile.BadZipFile, zlib.error, ParseError, ValueError, LookupError, RuntimeError, EOFError):
        return None


def has_content(path: Path, sha256: object) -> bool:
    with path.open("rb") as stream:
        return sha256 is not None and content_sha256(path.name, stream) == sha256


class _Package:
    def __init__(self, archive: zipfile.ZipFile, parts: dict[str, zipfile.ZipInfo]) -> None:
        self._archive, self._parts = archive, parts

    def content(self) -> Iterator[tuple[str, ...]]:
        said = {name for name in self._parts if not _METADATA_PART.fullmatch(name)}
        for name in [one for one in said if one.endswith(".rels")]:
            said.remove(name)
            for relation in self._parsed(name):
                kind, target = relation.get("Type", ""), relation.get("Target", "")
                if not _METADATA_RELATION.fullmatch(kind.casefold()):
                    # Nothing names the package's own relations by their ids, which are given out anew.
                    yield name, "" if name == "_rels/.rels" else relation.get("Id", ""), kind, target
                    part = posixpath.normpath(posixpath.join("/", name, "../..", target.casefold()))
                    said |= {part.lstrip("/")} & self._parts.keys()
        stores: set[bytes] = set()
        for name in said:
            with self._archive.open(self._parts[name]) as stream:
                yield name, hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
            if name.startswith("word/") and name.endswith(".xml"):
                stores.update(_STORE_SHOWN.findall(self._read(name)))
        for store in {one.decode().casefold() for one in stores}:
            yield "store", store, *self._values_in(store)

    def _values_in(self, store: str) -> Iterator[str]:
        items = [
            name.replace("itemprops", "item")
            for name in sorted(self._parts)
            if name.startswith("customxml/itemprops") and store.encode() in self._read(name).lower()
        ]
        for name in (*items, _BUILT_IN_STORES.get(store, "")):
            for element in self._parsed(name).iter() if name in self._parts else ():
                if (element.text or "").strip() and not element.tag.endswith(_BOOKKEEPING):
                    yield f"{element.tag}={element.text}"

    def _parsed(self, name: str) -> Element:
        root: Element = fromstring(self._read(name))
        return root

    def _read(self, name: str) -> bytes:
        if self._parts[name].file_size > MAX_PARSED_BYTES:
            raise ValueError(name)  # too large to parse, so the file counts by its bytes
        return self._archive.read(self._parts[name])
