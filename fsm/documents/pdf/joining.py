"""Joins laid-out parts into a document, with bookmarks, links, marks and page numbers."""

import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem

from fsm.documents import marks
from fsm.documents.pdf.archival import make_archival
from fsm.documents.pdf.browser.tab import ORIGIN
from fsm.documents.pdf.cache import Entry
from fsm.documents.pdf.page_numbers import stamp

LINK = "fsm:"  # parts are laid out apart, so a link between them is resolved when they are joined


@dataclass(frozen=True, slots=True, kw_only=True)
class Binding:
    """All that joining needs, in a form that can go to another process. So its words are translated already."""

    title: str
    front: Entry
    front_title: str
    numbering: str  # with {0} for a page's number, and {1} for the count of all
    parts: list[tuple[str, Entry]]  # by key
    bookmarks: list[tuple[str | None, str, str]]  # chapter, title and key
    attachments: Mapping[str, bytes]
    day: date


def join(binding: Binding, report: Callable[[], None] = lambda: None) -> bytes:
    # The front matter is the base, and so the document keeps any colour profile of its engine.
    with pikepdf.open(io.BytesIO(binding.front.pdf())) as pdf:
        count = body = len(pdf.pages)
        starts = {marks.FRONT: 0}
        for key, part in binding.parts:
            report()
            with pikepdf.open(io.BytesIO(part.pdf())) as source:  # pikepdf copies its streams at once
                starts[key] = count
                count += len(source.pages)
                pdf.pages.extend(source.pages)
        pages = list(pdf.pages)
        targets = {
            key: pdf.make_indirect(Array([pages[start].obj, Name.XYZ, None, None, None]))
            for key, start in starts.items()
        }

        stamp(pdf, pages[body:], binding.numbering)
        for key, (start, end) in zip(starts, pairwise([*starts.values(), count]), strict=True):
            for number, page in enumerate(pages[start:end], start=1):
                marks.write_marks(page.obj, marks.PageMarks(key, number, end - start, tuple(_marked(page))))
                _resolve_links(page, targets)
        report()
        _add_bookmarks(pdf, binding, targets)
        pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), body, Dictionary(S=Name.D)])
        pdf.Root.PageMode = Name.UseOutlines
        make_archival(pdf, title=binding.title, attachments=binding.attachments, day=binding.day)
        content = io.BytesIO()  # not a file, since pikepdf ends the process when the disk fills under it
        pdf.save(
            content,
            deterministic_id=True,
            min_version="1.7",
            object_stream_mode=pikepdf.ObjectStreamMode.generate,
            fix_metadata_version=False,
        )
        return content.getvalue()


def _address(link: pikepdf.Object) -> str:
    return str(link.get(Name.A, Dictionary()).get(Name.URI, ""))


def _marked(page: pikepdf.Page) -> Iterator[tuple[str, marks.Edges]]:
    for link in page.obj.get(Name.Annots, Array()).as_list():
        if (address := _address(link)).startswith(marks.ADDRESS):
            yield address.removeprefix(marks.ADDRESS), marks.edges_of(link.Rect.as_list())


def _resolve_links(page: pikepdf.Page, targets: Mapping[str, Array]) -> None:
    """A link to a part that this document does not hold, or to a file of the project, becomes plain text."""
    if Name.Annots not in page.obj:
        return
    kept = []
    for link in page.obj.Annots.as_list():
        address = _address(link)
        if address.startswith((ORIGIN, "file:")):
            continue
        if address.startswith(LINK):
            if (target := targets.get(address.removeprefix(LINK))) is None:
                continue
            del link[Name.A]
            link.Dest = target
        kept.append(link)
    page.obj.Annots = Array(kept)


def _add_bookmarks(pdf: pikepdf.Pdf, binding: Binding, targets: Mapping[str, Array]) -> None:
    with pdf.open_outline() as outline:
        outline.root[:] = [OutlineItem(binding.front_title, targets[marks.FRONT])]
        chapters: dict[str, OutlineItem] = {}
        for chapter, title, key in binding.bookmarks:
            if chapter and chapter not in chapters:
                chapters[chapter] = OutlineItem(chapter, targets[key])
                outline.root.append(chapters[chapter])
            siblings = chapters[chapter].children if chapter else outline.root
            siblings.append(OutlineItem(title if len(title) <= 160 else f"{title[:158]} …", targets[key]))
