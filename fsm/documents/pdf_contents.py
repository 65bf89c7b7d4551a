"""The attachments, the text and the signatures of a stranger's PDF.

A small PDF can unpack to any size, in more ways than can be listed. So it is read in a process of its own, under a
cap on memory and time.
"""

import contextlib
import os
import pickle
import stat
import subprocess
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import pikepdf
import pypdfium2

from fsm.documents.signatures.checking import check
from fsm.documents.signatures.findings import Question, Signing
from fsm.storage.files.guard import reading
from fsm.storage.problems import refusal

MB = 2**20
MAX_DOSSIER_BYTES = 1024 * MB
MAX_ATTACHED_BYTES = 512 * MB  # unpacked, in all
MAX_ATTACHMENTS = 100_000
MAX_PAGES = 50_000
MAX_PAGE_BYTES = 32 * MB  # of its drawing, unpacked
MAX_PAGE_LETTERS = 200_000
HEADER, FOOTER = 56.0, 50.0  # in points; the margins that print.css leaves
_PAGES_AT_A_TIME = 500  # PDFium keeps each font until the file is closed
# -P keeps the present folder, which may be a stranger's, off the search path.
_CHILD = (
    "-P",
    "-c",
    f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])",
)


@dataclass(frozen=True, slots=True)
class Contents:
    attachments: dict[str, bytes]
    pages: list[tuple[str, str]]  # each one's header and body; none are read of a file without attachments
    signing: Signing


@dataclass(frozen=True, slots=True)
class Caps:
    unpacked: int  # for the attachments, and again for the drawings of all pages
    memory: int
    seconds: int

    @classmethod
    def for_size(cls, size: int) -> "Caps":
        """Several times what fsm's own dossiers need."""
        return cls(64 * MB + 30 * size, 400 * MB + 12 * size, 40 + 5 * size // MB)


class _PastLimitError(Exception):
    pass


def read_pdf(path: Path, question: Question | None = None) -> Contents:
    with reading(path):
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise refusal(path, "is no plain file.")
        if status.st_size > MAX_DOSSIER_BYTES:
            raise refusal(path, f"is larger than the limit of {MAX_DOSSIER_BYTES // MB} MB.")
        path.open("rb").close()
    caps = Caps.for_size(status.st_size)
    try:
        child = subprocess.run(
            [sys.executable, *_CHILD, str(path), *filter(None, sys.path)],
            input=pickle.dumps(question or Question()),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=caps.seconds,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise refusal(
            path, f"takes longer to read than the limit of {caps.seconds} s for its size."
        ) from None
    if child.returncode:
        raise refusal(
            path, f"is damaged, or needs more memory than the limit of {caps.memory // MB} MB for its size."
        )
    answer: Contents | str = pickle.loads(child.stdout)
    if isinstance(answer, str):
        raise refusal(path, answer)
    return answer


def serve(file: str) -> None:
    """The other process. It answers with the contents, or with why it refuses them."""
    with Path(file).open("rb") as stream:
        caps = Caps.for_size(os.fstat(stream.fileno()).st_size)
        _cap_memory(caps.memory)
        answer: Contents | str
        signing = Signing()
        try:
            signing = check(stream.read(), pickle.load(sys.stdin.buffer))
            stream.seek(0)
            with pikepdf.open(stream) as pdf:
                _check_pages(pdf, caps.unpacked)
                attachments = _attachments(pdf, min(caps.unpacked, MAX_ATTACHED_BYTES))
            del pdf
            answer = Contents(attachments, _texts(stream, caps.unpacked) if attachments else [], signing)
        except _PastLimitError as error:
            answer = str(error)
        except (
            *(pikepdf.PdfError, pikepdf.PasswordError, pypdfium2.PdfiumError, zlib.error),
            *(ValueError, AttributeError, LookupError, TypeError, RuntimeError),
        ) as error:
            answer = f"is damaged, encrypted or no PDF ({str(error).rpartition(': ')[2][:100]})."
            if signing.differences:  # they explain the damage
                answer = Contents({}, [], signing)
    pickle.dump(answer, sys.stdout.buffer)


def _cap_memory(limit: int) -> None:
    """A lower cap that is there already stays."""
    with contextlib.suppress(OSError, ValueError):
        if sys.platform == "win32":
            from fsm.documents.pdf.windows_job import put_in_job

            put_in_job(os.getpid(), memory=limit)
        else:
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))


def _check_pages(pdf: pikepdf.Pdf, room: int) -> None:
    """The plainest way to be too large is refused at once, and by name."""
    if len(pdf.pages) > MAX_PAGES:
        raise _PastLimitError(f"has more than the limit of {MAX_PAGES:,} pages.")
    used = 0
    for number, page in enumerate(pdf.pages, start=1):
        contents, size = page.obj.get("/Contents"), 0
        for stream in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
            if isinstance(stream, pikepdf.Stream):
                size += len(_unpacked(stream, MAX_PAGE_BYTES + 1) or b"")
            if size > MAX_PAGE_BYTES:
                raise _PastLimitError(
                    f"page {number} unpacks to more than the limit of {MAX_PAGE_BYTES // MB} MB."
                )
        if (used := used + size) > room:
            raise _PastLimitError(f"its pages unpack to more than the limit of {room // MB} MB for its size.")


def _attachments(pdf: pikepdf.Pdf, limit: int) -> dict[str, bytes]:
    files, room = dict[str, bytes](), limit
    names = pdf.Root.get("/Names", pikepdf.Dictionary()).get("/EmbeddedFiles")
    for name, specification in pikepdf.NameTree(names).items() if names else ():
        if (content := _unpacked(specification.EF.F, room + 1)) is None:
            raise ValueError("an attachment is packed in an unknown way")
        files[name], room = content, room - len(content)
        if room < 0 or len(files) > MAX_ATTACHMENTS:
            raise _PastLimitError(
                f"carries more than the limit of {limit // MB} MB for its size, or of {MAX_ATTACHMENTS:,} files."
            )
    return files


def _unpacked(stream: pikepdf.Object, limit: int) -> bytes | None:
    """By hand, since the library would unpack any amount. None if it is packed in another way than fsm's."""
    raw, packing = stream.read_raw_bytes(), stream.get("/Filter")
    packing = packing[0] if isinstance(packing, pikepdf.Array) and len(packing) == 1 else packing
    if packing is None:
        return raw
    if packing != pikepdf.Name.FlateDecode or "/DecodeParms" in stream:
        return None
    return zlib.decompressobj().decompress(raw, limit)


def _texts(stream: BinaryIO, room: int) -> list[tuple[str, str]]:
    texts: list[tuple[str, str]] = []
    count, letters = 1, 0
    while len(texts) < count:
        with contextlib.closing(pypdfium2.PdfDocument(stream)) as pdf:
            count = min(len(pdf), MAX_PAGES)
            for index in range(len(texts), min(len(texts) + _PAGES_AT_A_TIME, count)):
                page = pdf[index]
                text, top = page.get_textpage(), page.get_height() - HEADER
                if text.count_chars() > MAX_PAGE_LETTERS or (letters := letters + text.count_chars()) > room:
                    raise _PastLimitError(f"has more text on page {index + 1} than the limit.")
                texts.append(
                    (text.get_text_bounded(bottom=top), text.get_text_bounded(bottom=FOOTER, top=top))
                )
                page.close()
    return texts
