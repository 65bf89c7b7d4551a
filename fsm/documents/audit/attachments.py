"""The files inside a PDF, read within limits."""

import io
import zlib

import pikepdf

from fsm.storage.problems import refusal

MAX_DOSSIER_BYTES = 1024 * 2**20
MAX_ATTACHED_BYTES = 512 * 2**20  # unpacked, in all
MAX_ATTACHMENTS = 100_000
MAX_PAGES = 50_000


def read_attachments(content: bytes, file: str) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    room = MAX_ATTACHED_BYTES
    try:
        with pikepdf.open(io.BytesIO(content)) as pdf:
            if len(pdf.pages) > MAX_PAGES:
                raise refusal(file, f"has more than the limit of {MAX_PAGES:,} pages.")
            names = pdf.Root.get("/Names", pikepdf.Dictionary()).get("/EmbeddedFiles")
            for name, specification in pikepdf.NameTree(names).items() if names else ():
                files[name] = _unpacked(specification.EF.F, room + 1)
                room -= len(files[name])
                if room < 0 or len(files) > MAX_ATTACHMENTS:
                    raise refusal(
                        file,
                        f"carries more than the limit of {MAX_ATTACHED_BYTES // 2**20} MB or "
                        f"{MAX_ATTACHMENTS:,} files.",
                    )
    except (
        pikepdf.PdfError,
        pikepdf.PasswordError,
        zlib.error,
        ValueError,
        AttributeError,
        LookupError,
        TypeError,
        RuntimeError,
    ) as error:
        raise refusal(
            file, f"is damaged, encrypted or no PDF ({str(error).rpartition(': ')[2][:100]})."
        ) from None
    return files


def _unpacked(stream: pikepdf.Object, limit: int) -> bytes:
    """By hand, since the library would unpack any amount."""
    raw, packing = stream.read_raw_bytes(), stream.get("/Filter")
    packing = packing[0] if isinstance(packing, pikepdf.Array) and len(packing) == 1 else packing
    if packing is None:
        return raw
    if packing != pikepdf.Name.FlateDecode or "/DecodeParms" in stream:
        raise ValueError("an attachment is packed in an unknown way")
    return zlib.decompressobj().decompress(raw, limit)
