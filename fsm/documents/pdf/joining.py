"""Joins laid-out parts into a document, with bookmarks, links and page numbers."""

import contextlib
import io
import textwrap
from collections.abc import Mapping
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem

from fsm.documents.parts import Document
from fsm.documents.pdf.page_numbers import stamp
from fsm.documents.rendering import PDF_LINK
from fsm.version import __version__


def page_count(part: bytes) -> int:
    with pikepdf.open(io.BytesIO(part)) as pdf:
        return len(pdf.pages)


def join(document: Document, front: bytes, parts: Mapping[str, bytes], *, title: str, path: Path) -> None:
    with contextlib.ExitStack() as stack:
        pdf = stack.enter_context(pikepdf.new())
        starts: dict[str, int] = {}
        count = 0
        for key, data in (("", front), *((part.key, parts[part.key]) for part in document.parts)):
            source = stack.enter_context(pikepdf.open(io.BytesIO(data)))  # its streams are read on saving
            starts[key] = count
            count += len(source.pages)
            pdf.pages.extend(source.pages)
        pages = list(pdf.pages)
        targets = {
            key: Array([pages[start].obj, Name.XYZ, None, None, None]) for key, start in starts.items()
        }
        body = starts[document.parts[0].key]

        stamp(pdf, pages[body:])
        for page in pages:
            _resolve_links(page, targets)
        _add_bookmarks(pdf, document, targets)
        pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), body, Dictionary(S=Name.D)])
        pdf.Root.PageMode = Name.UseOutlines
        pdf.Root.Lang = "en-GB"
        pdf.docinfo[Name.Title] = title
        pdf.docinfo[Name.Producer] = f"fsm {__version__}"
        with path.open("wb") as stream:
            pdf.save(
                stream,
                min_version="1.7",
                deterministic_id=True,
                object_stream_mode=pikepdf.ObjectStreamMode.generate,
            )


def _resolve_links(page: pikepdf.Page, targets: Mapping[str, Array]) -> None:
    """A link to a part that this document does not hold becomes plain text."""
    if Name.Annots not in page.obj:
        return
    kept = []
    for link in page.obj.Annots.as_list():
        address = str(link.get(Name.A, Dictionary()).get(Name.URI, ""))
        if address.startswith(PDF_LINK):
            if (target := targets.get(address.removeprefix(PDF_LINK))) is None:
                continue
            del link[Name.A]
            link.Dest = target
        kept.append(link)
    page.obj.Annots = Array(kept)


def _add_bookmarks(pdf: pikepdf.Pdf, document: Document, targets: Mapping[str, Array]) -> None:
    with pdf.open_outline() as outline:
        outline.root.append(OutlineItem("Cover and contents", targets[""]))
        chapters: dict[str, OutlineItem] = {}
        for part in document.parts:
            siblings = outline.root
            if part.control != document.control:
                if part.control.key not in chapters:
                    chapters[part.control.key] = OutlineItem(part.control.title, targets[part.key])
                    outline.root.append(chapters[part.control.key])
                siblings = chapters[part.control.key].children
            siblings.append(
                OutlineItem(textwrap.shorten(part.title, 160, placeholder=" …"), targets[part.key])
            )
