"""Knows a PDF that was signed after fsm wrote it. Signing only appends, so the file begins with what was written.

Nothing here says that a signature is valid.
"""

import hashlib
import re
from collections.abc import Collection
from itertools import islice
from pathlib import Path

MAX_PDF_BYTES = 2**30
_MOST_MARKS = 1000
_BYTE_RANGE = re.compile(rb"/ByteRange\s{0,99}\[\s{0,99}0" + rb"\s{1,99}(\d{1,12})" * 3)


def signed_lengths(content: bytes) -> set[int]:
    """Where each revision ends that claims to be signed."""
    ranges = (
        [int(one) for one in found.groups()] for found in islice(_BYTE_RANGE.finditer(content), _MOST_MARKS)
    )
    return {
        after + rest
        for gap, after, rest in ranges
        if content[gap : gap + 1] + content[after - 1 : after] == b"<>" and after + rest <= len(content)
    }


def is_signed(path: Path) -> bool:
    return bool(signed_lengths(_content(path)))


def built_length(path: Path, digests: Collection[object]) -> int | None:
    """Of a signed PDF that begins with a file which has one of these SHA-256 hashes, the length of that file."""
    if signed_lengths(content := _content(path)):
        hashed, done = hashlib.sha256(), 0
        for end in islice(re.finditer(rb"%%EOF\n", content), _MOST_MARKS):
            hashed.update(memoryview(content)[done : end.end()])
            done = end.end()
            if hashed.hexdigest() in digests:
                return done
    return None


def is_signed_copy(path: Path, digest: str) -> bool:
    """Whether it begins with that file, and ends with a signature."""
    return built_length(path, [digest]) is not None and path.stat().st_size in signed_lengths(_content(path))


def _content(path: Path) -> bytes:
    return (
        path.read_bytes()
        if path.suffix.casefold() == ".pdf" and path.stat().st_size <= MAX_PDF_BYTES
        else b""
    )
