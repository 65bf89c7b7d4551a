"""The cover, the contents and the running lines, from the PDF's own front matter."""

from dataclasses import dataclass

from fsm.documents.parts import Document
from fsm.documents.rendering import Renderer
from fsm.documents.word import style_names
from fsm.documents.word.content import Block, Field, Inline, Look, Paragraph, Text, bookmark_name
from fsm.documents.word.flow import Flow
from fsm.documents.word.markup import classes, parsed
from fsm.text.message import Message, _

MARK = Message("Editable copy")
NOTICE = Message("The audit does not cover this file. Only the PDF can be checked against the records.")
# Only Word knows its pages, so what a template says with this number is taken out again.
_UNKNOWN_PAGES = 987_654_321


@dataclass(frozen=True, slots=True)
class Front:
    blocks: list[Block]
    header: list[Inline]
    footer: list[Inline]


def front_matter(document: Document, renderer: Renderer, flow: Flow) -> Front:
    root = parsed(renderer.front_matter(document, [_UNKNOWN_PAGES] * len(document.parts), _UNKNOWN_PAGES))
    running = {classes(one)[-1]: one.get("title", "") for one in root.find_class("running")}
    for element in root.xpath("//tr | //p | //li"):
        if str(_UNKNOWN_PAGES) in element.text_content() and not element.xpath(".//tr | .//p | .//li"):
            element.drop_tree()
    for element in root.find_class("contents"):
        element.drop_tree()
    blocks = flow.blocks(root)
    title = blocks.pop() if blocks and _is_heading(blocks[-1]) else Paragraph("", [Text(_("Contents"))])
    assert isinstance(title, Paragraph)
    title.style, title.starts_page = "TOC Heading", True
    notice = Paragraph(style_names.COPY_NOTICE, [Text(f"{MARK}. ", Look(bold=True)), Text(str(NOTICE))])
    warning = _("Editable copy, not covered by the audit")
    page = _("Page {number} of {count}", number="\0PAGE\0", count="\0NUMPAGES\0")
    footer = f"{running.get('control', '')}\t{page}".split("\0")
    return Front(
        [notice, *blocks, title, *_contents(document)],
        [Text(f"{running.get('document', document.control.title)}\t{warning}")],
        [Field(piece) if index % 2 else Text(piece) for index, piece in enumerate(footer) if piece],
    )


def _is_heading(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.style == style_names.HEADINGS[1]


def _contents(document: Document) -> list[Paragraph]:
    """A field that Word renews from the headings. Until then it lists the parts, with no page number to go wrong."""
    lines = []
    for part in document.parts:
        name = bookmark_name(part.key)
        title = " ".join(part.title.split())
        lines.append(
            Paragraph("toc 1", [Text(f"{title}\t", Look(link=name)), Field(f"PAGEREF {name} \\h", link=name)])
        )
    lines[0].content.insert(0, Field('TOC \\o "1-1" \\h \\z', ends=False))
    lines[-1].content.append(Field(None))
    return lines
