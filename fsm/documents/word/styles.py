"""The styles that the Word files use. A company's own style of the same name takes the place of each."""

from dataclasses import dataclass
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from fsm.documents.word import style_names
from fsm.documents.word.content import RULE

INK, MUTED, TINT, FAIL, FAIL_TINT = "1B1F24", "5B6470", "EEF2F6", "A4161A", "FBEEEE"
CELL_MARGIN = 60
TABLE_TEXT_SIZE = 8
DEFAULTS = (
    f"<w:docDefaults {nsdecls('w')}><w:rPrDefault><w:rPr>"
    '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/><w:sz w:val="18"/><w:lang w:val="en-GB"/>'
    "</w:rPr></w:rPrDefault></w:docDefaults>"
)


@dataclass(frozen=True, slots=True)
class _Style:
    name: str
    kind: str
    based_on: str | None
    properties: str
    is_words_own: bool = False


def add_missing(styles: Any, *, accent: str, text_width: int) -> dict[str, str]:
    """Returns each name's id. Word keeps its own styles' names in English, but translates their ids."""
    present = {
        (name.get(qn("w:val"), "").casefold(), style.get(qn("w:type"))): style.get(qn("w:styleId"))
        for style in styles.findall(qn("w:style"))
        for name in style.findall(qn("w:name"))
    }
    taken_names, taken_ids = {name for name, _ in present}, {str(one).casefold() for one in present.values()}
    ids: dict[str, str] = {}
    for style in _styles(accent, text_width):
        if own := present.get((style.name.casefold(), style.kind)):
            ids[style.name] = own
            continue
        name = f"{style.name} (fsm)" if style.name.casefold() in taken_names else style.name
        ids[style.name] = "".join(word[0].upper() + word[1:] for word in style.name.split())
        while ids[style.name].casefold() in taken_ids:
            ids[style.name] += "0"
        marks = ' w:default="1"' * (name == "Normal") + ' w:customStyle="1"' * (not style.is_words_own)
        element = parse_xml(
            f'<w:style {nsdecls("w")} w:type="{style.kind}" w:styleId="{ids[style.name]}"{marks}>'
            f'<w:name w:val="{name}"/><w:qFormat/>{style.properties}</w:style>'
        )
        if style.based_on:
            element.insert(1, element.makeelement(qn("w:basedOn"), {qn("w:val"): ids[style.based_on]}))
        styles.append(element)
    return ids


def _letters(
    colour: str | None = None, size: float | None = None, *, bold: bool = False, more: str = ""
) -> str:
    properties = ("<w:b/>" if bold else "") + (f'<w:color w:val="{colour}"/>' if colour else "")
    properties += f'<w:sz w:val="{round(size * 2)}"/>' if size else ""
    return f"<w:rPr>{properties}{more}</w:rPr>"


def _spacing(before: int, after: int, exactly: int | None = None) -> str:
    line = f'w:line="{exactly}" w:lineRule="exact"' if exactly else 'w:line="240" w:lineRule="auto"'
    return f'<w:spacing w:before="{before}" w:after="{after}" {line}/>'


def _line(side: str, colour: str, eighths: int = 4, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def _fill(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def _paragraph(
    name: str, base: str | None, layout: str = "", letters: str = "", *, words: bool = False
) -> _Style:
    return _Style(name, "paragraph", base, f"<w:pPr>{layout}</w:pPr>{letters}", words)


def _box(name: str, colour: str, fill: str) -> _Style:
    lines = _line("top", fill, space=3) + _line("left", colour, 32, 6) + _line("bottom", fill, space=3)
    layout = f'<w:keepLines/><w:pBdr>{lines}</w:pBdr>{_fill(fill)}{_spacing(80, 140)}<w:ind w:left="200"/>'
    return _paragraph(name, "Normal", layout)


def _styles(accent: str, text_width: int) -> list[_Style]:
    flush = '<w:ind w:left="0" w:right="0" w:firstLine="0"/><w:jc w:val="left"/>'
    leader = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{text_width}"/></w:tabs>'
    headings = ((15, accent, 0, 160), (11, accent, 260, 80), *[(9, INK, 180, 60)] * 4)
    margins = "".join(
        f'<w:{side} w:w="{width}" w:type="dxa"/>'
        for side, width in (("top", 40), ("left", CELL_MARGIN), ("bottom", 40), ("right", CELL_MARGIN))
    )
    table = (
        f"<w:tblPr><w:tblBorders>{_line('bottom', RULE)}{_line('insideH', RULE)}</w:tblBorders>"
        f'<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow"><w:tcPr>'
        f'<w:tcBorders>{_line("bottom", accent, 6)}</w:tcBorders>{_fill(TINT)}<w:vAlign w:val="bottom"/>'
        "</w:tcPr></w:tblStylePr>"
    )
    return [
        _paragraph("Normal", None, "<w:widowControl/>", words=True),
        _paragraph(style_names.BODY_TEXT, "Normal", '<w:spacing w:before="60" w:after="80"/>', words=True),
        *(
            _paragraph(
                style_names.HEADINGS[level + 1],
                "Normal",
                f'<w:keepNext/><w:keepLines/>{_spacing(before, after)}<w:outlineLvl w:val="{level}"/>',
                _letters(colour, size, bold=True),
                words=True,
            )
            for level, (size, colour, before, after) in enumerate(headings)
        ),
        _paragraph("Title", "Normal", _spacing(900, 160), _letters(accent, 26, bold=True), words=True),
        _paragraph("Subtitle", "Normal", _spacing(0, 80), _letters(size=16), words=True),
        _paragraph(style_names.COVER_OWNER, "Normal", _spacing(0, 600), _letters(size=11)),
        _paragraph("TOC Heading", "Normal", _spacing(0, 160), _letters(accent, 15, bold=True), words=True),
        _paragraph("toc 1", "Normal", leader + _spacing(30, 30), words=True),
        _paragraph(style_names.LIST_BULLET, "Normal", _spacing(30, 30), words=True),
        _paragraph(style_names.LIST_NUMBER, "Normal", _spacing(30, 30), words=True),
        _paragraph("caption", "Normal", _spacing(0, 100), _letters(MUTED, 8), words=True),
        _paragraph(style_names.RUNNING_LINE, "Normal", _spacing(0, 0) + flush, _letters(MUTED, 7.5)),
        _paragraph("Note", style_names.BODY_TEXT, letters=_letters(MUTED, 8)),
        _paragraph("Figure", "Normal", _spacing(100, 100) + '<w:jc w:val="center"/>'),
        _paragraph(style_names.TABLE_TEXT, "Normal", _spacing(0, 0) + flush, _letters(size=TABLE_TEXT_SIZE)),
        _paragraph(style_names.TABLE_HEADING, style_names.TABLE_TEXT, letters=_letters(bold=True)),
        _paragraph(style_names.AFTER_TABLE, "Normal", _spacing(0, 0, exactly=100), _letters(size=2)),
        _paragraph(
            "Bar", style_names.TABLE_TEXT, _fill(accent) + _spacing(20, 0, exactly=110), _letters(size=2)
        ),
        _paragraph(
            "Today",
            style_names.TABLE_TEXT,
            f"<w:pBdr>{_line('right', INK, 6)}</w:pBdr>{_spacing(0, 0, exactly=90)}",
        ),
        _box("Verdict", accent, TINT),
        _box(style_names.VERDICT_FAILED, FAIL, FAIL_TINT),
        _box(style_names.VERDICT_OPEN, MUTED, TINT),
        _box(style_names.COPY_NOTICE, MUTED, "FFF8DC"),
        _Style("Muted", "character", None, _letters(MUTED)),
        _Style("Missing", "character", None, _letters(FAIL, bold=True)),
        # A pass is an outline and a failure is solid, so that they differ in black and white too.
        _Style("Badge", "character", None, _letters(accent, more=_line("bdr", accent, 6))),
        _Style(style_names.BADGE_OPEN, "character", None, _letters(MUTED, more=_line("bdr", MUTED))),
        _Style(
            style_names.BADGE_FAILED,
            "character",
            None,
            _letters("FFFFFF", more=_line("bdr", FAIL, 6) + _fill(FAIL)),
        ),
        _Style(style_names.DOSSIER_TABLE, "table", None, table),
    ]
