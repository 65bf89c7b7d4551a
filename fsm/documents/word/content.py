"""Paragraphs and tables, and their WordprocessingML. Text is escaped here, and nowhere else.

Lengths are in twips, a twentieth of a point. The order of the properties is the one that the schema demands.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from fsm.documents.word import style_names

EMU_PER_TWIP = 635
RULE = "C3C9D0"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@dataclass(frozen=True, slots=True)
class Look:
    style: str | None = None
    bold: bool = False
    italic: bool = False
    underlined: bool = False
    position: str | None = None  # subscript or superscript
    link: str | None = None  # a bookmark


PLAIN = Look()


@dataclass(frozen=True, slots=True)
class Text:
    words: str  # may hold line breaks and tabs
    look: Look = PLAIN


@dataclass(frozen=True, slots=True)
class Picture:
    relation: str
    number: int
    width: int
    height: int
    description: str


@dataclass(frozen=True, slots=True)
class Field:
    """Word works out its text. Half of one lets a field, such as the contents, span paragraphs."""

    instruction: str | None
    ends: bool = True
    link: str | None = None


Inline = Text | Picture | Field


@dataclass(slots=True)
class Paragraph:
    style: str
    content: list[Inline] = field(default_factory=list)
    align: str | None = None
    keeps_with_next: bool = False
    starts_page: bool = False
    list_item: tuple[int, int] | None = None  # the list's number, and the level
    right_tab: int | None = None
    indents: tuple[int, int] | None = None
    bookmark: tuple[int, str] | None = None


@dataclass(slots=True)
class Cell:
    blocks: "list[Block]"
    span: int = 1
    merge: str | None = None  # restart or continue, for one that spans rows
    borders: Mapping[str, str | None] = field(
        default_factory=dict
    )  # a colour for a side, or None for no line


@dataclass(slots=True)
class Row:
    cells: list[Cell]
    is_header: bool = False
    may_split: bool = False
    keeps_with_next: bool = False
    least_height: int | None = None


@dataclass(slots=True)
class Table:
    widths: list[int]
    rows: list[Row]


Block = Paragraph | Table


def bookmark_name(key: str) -> str:
    """Word takes 40 letters, digits and underscores, ignores case, and hides a name that starts with an underscore."""
    return f"_fsm{hashlib.sha256(key.encode()).hexdigest()[:20]}"


def legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text.replace("\v", "\n").replace("\f", "\n"))


class Writer:
    def __init__(self, style_ids: Mapping[str, str]) -> None:
        self._ids = {name: _quoted(one) for name, one in style_ids.items()}

    def blocks(self, blocks: Iterable[Block], *, keep: bool = False) -> Iterator[str]:
        for block in blocks:
            if isinstance(block, Paragraph):
                yield self.paragraph(block, keep=keep)
            else:
                yield from self._table(block)
                # Word joins tables that touch, and a cell must end in a paragraph.
                yield self.paragraph(
                    Paragraph(style_names.AFTER_TABLE), keep=keep or block.rows[-1].keeps_with_next
                )

    def paragraph(self, one: Paragraph, *, keep: bool = False) -> str:
        properties = f"<w:pStyle w:val={self._ids[one.style]}/>"
        properties += _flags({"keepNext": keep or one.keeps_with_next, "pageBreakBefore": one.starts_page})
        if one.list_item:
            properties += '<w:numPr><w:ilvl w:val="{1}"/><w:numId w:val="{0}"/></w:numPr>'.format(
                *one.list_item
            )
        if one.right_tab:
            properties += f'<w:tabs><w:tab w:val="right" w:pos="{one.right_tab}"/></w:tabs>'
        if one.indents:
            properties += '<w:ind w:left="{}" w:right="{}"/>'.format(*one.indents)
        if one.align:
            properties += f'<w:jc w:val="{one.align}"/>'
        content = "".join(map(self._inline, one.content))
        if one.bookmark:
            number, name = one.bookmark
            content = (
                f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'
            )
        return f"<w:p><w:pPr>{properties}</w:pPr>{content}</w:p>"

    def _inline(self, one: Inline) -> str:
        if isinstance(one, Picture):
            return _picture(one)
        runs, link = (_field(one), one.link) if isinstance(one, Field) else (self._run(one), one.look.link)
        return f'<w:hyperlink w:anchor="{link}">{runs}</w:hyperlink>' if link else runs

    def _run(self, text: Text) -> str:
        look, opening = text.look, '<w:t xml:space="preserve">'
        properties = f"<w:rStyle w:val={self._ids[look.style]}/>" if look.style else ""
        properties += _flags(
            {
                "b": look.bold,
                "i": look.italic,
            }
        ) + ('<w:u w:val="single"/>' if look.underlined else "")
        properties += f'<w:vertAlign w:val="{look.position}"/>' if look.position else ""
        words = escape(legal(text.words))
        words = words.replace("\n", f"</w:t><w:br/>{opening}").replace("\t", f"</w:t><w:tab/>{opening}")
        return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{opening}{words}</w:t></w:r>"

    def _table(self, table: Table) -> Iterator[str]:
        has_header = table.rows[0].is_header
        yield (
            f"<w:tbl><w:tblPr><w:tblStyle w:val={self._ids[style_names.DOSSIER_TABLE]}/>"
            f'<w:tblW w:w="{sum(table.widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblLook w:val="06{2 * has_header}0" w:firstRow="{has_header:d}" w:noHBand="1" w:noVBand="1"/>'
            "</w:tblPr><w:tblGrid>"
        )
        yield "".join(f'<w:gridCol w:w="{width}"/>' for width in table.widths) + "</w:tblGrid>"
        for row in table.rows:
            height = f'<w:trHeight w:val="{row.least_height}"/>' if row.least_height else ""
            splitting, repeating = (
                _flags({"cantSplit": not row.may_split}),
                _flags({"tblHeader": row.is_header}),
            )
            yield f"<w:tr><w:trPr>{splitting}{height}{repeating}</w:trPr>"
            column = 0
            for cell in row.cells:
                yield f"<w:tc>{_cell_properties(cell, sum(table.widths[column : column + cell.span]))}"
                yield from self.blocks(
                    cell.blocks or [Paragraph(style_names.TABLE_TEXT)], keep=row.keeps_with_next
                )
                yield "</w:tc>"
                column += cell.span
            yield "</w:tr>"
        yield "</w:tbl>"


def _flags(elements: Mapping[str, bool]) -> str:
    """An empty element for each property that is set."""
    return "".join(f"<w:{name}/>" for name, is_set in elements.items() if is_set)


def _quoted(text: str) -> str:
    return '"' + escape(legal(text), {'"': "&quot;"}) + '"'


def _cell_properties(cell: Cell, width: int) -> str:
    properties = f'<w:tcW w:w="{width}" w:type="dxa"/>'
    properties += f'<w:gridSpan w:val="{cell.span}"/>' if cell.span > 1 else ""
    properties += f'<w:vMerge w:val="{cell.merge}"/>' if cell.merge else ""
    lines = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:color="{cell.borders[side]}"/>'
        if cell.borders[side]
        else f'<w:{side} w:val="nil"/>'
        for side in ("top", "left", "bottom", "right")
        if side in cell.borders
    )
    return f"<w:tcPr>{properties}{lines and f'<w:tcBorders>{lines}</w:tcBorders>'}</w:tcPr>"


def _field(one: Field) -> str:
    def mark(kind: str) -> str:
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    instruction = f'<w:r><w:instrText xml:space="preserve"> {one.instruction} </w:instrText></w:r>'
    opening = mark("begin") + instruction + mark("separate") if one.instruction else ""
    return opening + mark("end") if one.ends else opening


def _picture(one: Picture) -> str:
    size = f'cx="{one.width * EMU_PER_TWIP}" cy="{one.height * EMU_PER_TWIP}"'
    # Not translated: XML
    names = f'id="{one.number}" name="Figure {one.number}" descr={_quoted(one.description)}'
    return (
        f'<w:r><w:drawing><wp:inline xmlns:wp="{_DRAWING}/wordprocessingDrawing" xmlns:a="{_DRAWING}/main" '
        f'xmlns:pic="{_DRAWING}/picture" xmlns:r="{_RELATIONS}"><wp:extent {size}/><wp:docPr {names}/>'
        f'<a:graphic><a:graphicData uri="{_DRAWING}/picture"><pic:pic>'
        f"<pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{one.relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
