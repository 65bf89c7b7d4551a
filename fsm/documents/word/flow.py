"""HTML into paragraphs and tables. An element that is not known here still gives its text."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from fsm.documents.word import style_names
from fsm.documents.word.content import PLAIN, Block, Inline, Look, Paragraph, Table, Text, bookmark_name
from fsm.documents.word.markup import Element, classes, declared, share, whole_number
from fsm.documents.word.package import LIST_LEVELS, Package
from fsm.documents.word.pictures import Pictures, pixels
from fsm.documents.word.tables import MAX_COLUMNS, table_of
from fsm.records.problems import refusal
from fsm.storage.files.layout import TEMPLATES_FOLDER
from fsm.text.message import Message, _

LOGO_SIZE = (70 * 96 / 25.4, 20 * 96 / 25.4)
FOLLOWER_INDENT = 200  # in twips, of a finding that follows from the one above it
_UNSEEN = frozenset(("head", "script", "style", "template", "title", "colgroup"))
_HEADINGS = {f"h{level}": name for level, name in style_names.HEADINGS.items()}
_BLOCKS = {
    "address", "article", "aside", "blockquote", "body", "caption", "dd", "details", "div", "dl", "dt", "fieldset",
    "figcaption", "figure", "footer", "form", "header", "hr", "html", "li", "main", "nav", "ol", "p", "pre",
    "section", "summary", "ul", *_HEADINGS,
}  # fmt: skip
_PARAGRAPH_STYLES = {"figure": "Figure", "figcaption": "caption", "caption": "caption", **_HEADINGS}
_ON_THE_COVER = {"h1": "Title", "unit": "Subtitle", "owner": style_names.COVER_OWNER}
_SPACES = re.compile(r"[ \t\r\n]+")
_SPACES_IN_A_LINE = re.compile(r"[ \t]+")
_LINE_END = re.compile(r" ?(?:\r\n?|\n) ?")


@dataclass(frozen=True, slots=True)
class _Setting:
    """What an element inherits."""

    width: int
    style: str = style_names.BODY_TEXT
    align: str | None = None
    look: Look = PLAIN
    keeps_lines: bool = False
    in_list: tuple[int, int] | None = None


class Flow:
    def __init__(self, package: Package, pictures: Pictures, link_targets: Collection[str]) -> None:
        self._package, self._pictures, self._targets = package, pictures, link_targets
        self._blocks: list[Block] = []
        self._line: list[Inline] = []
        self._marker: tuple[int, int] | None = None  # of the list item whose first paragraph is to come

    def blocks(self, root: Element) -> list[Block]:
        return self._content(root, _Setting(self._package.text_width))

    def _content(self, element: Element, setting: _Setting) -> list[Block]:
        outer, self._blocks = self._blocks, []
        self._children(element, setting)
        self._end_paragraph(setting)
        inner, self._blocks = self._blocks, outer
        return inner

    def _children(self, element: Element, setting: _Setting) -> None:
        self._text(element.text, setting)
        for child in element:
            self._element(child, setting)
            self._text(child.tail, setting)

    def _element(self, element: Element, outer: _Setting) -> None:
        tag = element.tag
        if tag in _UNSEEN or element.get("hidden") is not None or declared(element, "display") == "none":
            return
        if tag == "br":
            self._trim()
            self._line.append(Text("\n"))
        elif tag in ("svg", "img"):
            self._picture(element, outer)
        elif tag == "table" or tag in _BLOCKS:
            self._end_paragraph(outer)
            first = len(self._blocks)
            (self._table if tag == "table" else self._block)(element, outer)
            _keep_on_one_page(self._blocks[first:], classes(element))
        else:
            self._children(element, self._inline(element, outer))

    def _block(self, element: Element, outer: _Setting) -> None:
        kinds, setting = classes(element), self._inline(element, outer)
        if "bar" in kinds or "today" in kinds:
            self._blocks.append(_bar(element, outer.width))
            return
        style = _paragraph_style(element, kinds) or setting.style
        if element.tag in ("ul", "ol"):
            is_numbered, start = element.tag == "ol", whole_number(element, "start", most=30_000)
            level = min(outer.in_list[1] + 1, LIST_LEVELS - 1) if outer.in_list else 0
            setting = replace(
                setting, in_list=(self._package.new_list(is_numbered=is_numbered, start=start), level)
            )
            style = (
                style
                if style == style_names.TABLE_TEXT
                else style_names.LIST_NUMBER
                if is_numbered
                else style_names.LIST_BULLET
            )
        elif element.tag == "li":
            self._marker = setting.in_list
        setting = replace(setting, style=style, align=_alignment(element) or outer.align)
        self._children(element, setting)
        if self._marker and element.tag == "li":
            self._line = self._line or [Text("\xa0")]  # an empty step still takes its number
        self._end_paragraph(setting)

    def _table(self, element: Element, outer: _Setting) -> None:
        is_facts = "facts" in classes(element)

        def fill(cell: Element, room: int) -> list[Block]:
            is_title = cell.tag == "th" and not is_facts
            is_sum = "sum" in classes(cell.getparent()) and not is_title
            look = Look(style="Muted" if cell.tag == "th" and is_facts else None, bold=is_sum)
            setting = _Setting(
                room,
                style_names.TABLE_HEADING if is_title else style_names.TABLE_TEXT,
                _alignment(cell),
                look,
            )
            blocks = self._content(cell, self._inline(cell, setting))
            for block in blocks if "follows" in classes(cell) else ():
                if isinstance(block, Paragraph):
                    block.indents = (FOLLOWER_INDENT, 0)
            return blocks

        # Not translated: XPath
        for other in element.xpath("*[not(self::thead or self::tbody or self::tfoot or self::tr)]"):
            self._element(other, outer)  # a caption, or what a browser too would move out
        self._end_paragraph(outer)
        if table := table_of(element, outer.width, fill):
            if len(table.widths) > MAX_COLUMNS:
                raise refusal(
                    TEMPLATES_FOLDER,
                    Message("a table has more than the {most} columns that Word takes.", most=MAX_COLUMNS),
                )
            self._blocks.append(table)

    def _inline(self, element: Element, outer: _Setting) -> _Setting:
        tag, kinds, look = element.tag, classes(element), outer.look
        if tag in ("strong", "b", "dt") or "lead" in kinds or "badge" in kinds:
            look = replace(look, bold=True)
        if tag in ("em", "i", "cite"):
            look = replace(look, italic=True)
        elif tag == "u":
            look = replace(look, underlined=True)
        elif tag in ("sub", "sup"):
            look = replace(look, position="subscript" if tag == "sub" else "superscript")
        elif tag == "a" and (key := element.get("href", "").removeprefix("fsm:")) in self._targets:
            look = replace(look, link=bookmark_name(key))
        if style := _character_style(tag, kinds):
            look = replace(look, style=style)
        keeps_lines = outer.keeps_lines or tag == "pre" or "prose" in kinds
        if look is outer.look and keeps_lines == outer.keeps_lines:
            return outer
        return replace(outer, look=look, keeps_lines=keeps_lines)

    def _text(self, text: str | None, setting: _Setting) -> None:
        """White space collapses as it does in a browser."""
        if not text:
            return
        words = (
            _LINE_END.sub("\n", _SPACES_IN_A_LINE.sub(" ", text))
            if setting.keeps_lines
            else _SPACES.sub(" ", text)
        )
        last = self._line[-1] if self._line else Text(" ")
        if isinstance(last, Text) and last.words.endswith((" ", "\n")):
            words = words.lstrip(" ")
        if words and self._line and isinstance(last, Text) and last.look == setting.look:
            self._line[-1] = Text(last.words + words, last.look)
        elif words:
            self._line.append(Text(words, setting.look))

    def _picture(self, element: Element, setting: _Setting) -> None:
        if element.tag == "svg":
            bitmap, description = self._pictures.of_svg(element.get("data-source")), element.get("alt", "")
        else:
            bitmap, description = self._pictures.at(element.get("src", "")), element.get("alt", "")
        if bitmap is None:
            excuse = ": ".join(filter(None, (_("Picture left out"), description)))
            self._text(f"[{excuse}]", setting)
            return
        width, height = (pixels(declared(element, side) or element.get(side)) for side in ("width", "height"))
        if "logo" in classes(element):
            bitmap = bitmap.scaled(min(1, LOGO_SIZE[0] / bitmap.width, LOGO_SIZE[1] / bitmap.height))
        elif width or height:
            bitmap = bitmap.scaled(width / bitmap.width if width else (height or 0) / bitmap.height)
        self._line.append(self._package.picture(bitmap, description, room=setting.width))

    def _trim(self, letters: str = " ") -> None:
        while self._line and isinstance(last := self._line[-1], Text):
            if words := last.words.rstrip(letters):
                self._line[-1] = Text(words, last.look)
                return
            self._line.pop()

    def _end_paragraph(self, setting: _Setting) -> None:
        self._trim(" \n")
        if self._line:
            self._blocks.append(Paragraph(setting.style, self._line, setting.align, list_item=self._marker))
            self._line, self._marker = [], None


def _paragraph_style(element: Element, kinds: list[str]) -> str | None:
    on_cover = next((_ON_THE_COVER[one] for one in (element.tag, *kinds) if one in _ON_THE_COVER), None)
    if on_cover and any("cover" in classes(one) for one in element.iterancestors()):
        return on_cover
    if "verdict" in kinds:
        is_open = "open" in kinds or "retired" in kinds
        return (
            style_names.VERDICT_FAILED
            if "fail" in kinds
            else style_names.VERDICT_OPEN
            if is_open
            else "Verdict"
        )
    return "Note" if "note" in kinds else _PARAGRAPH_STYLES.get(element.tag)


def _character_style(tag: str, kinds: list[str]) -> str | None:
    if "badge" in kinds:
        return (
            style_names.BADGE_FAILED
            if "fail" in kinds
            else style_names.BADGE_OPEN
            if {"open", "retired"} & {*kinds}
            else "Badge"
        )
    if "missing" in kinds:
        return "Missing"
    return "Muted" if "muted" in kinds or ("note" in kinds and tag not in _BLOCKS) else None


def _alignment(element: Element) -> str | None:
    kinds, stated = classes(element), declared(element, "text-align")
    return (
        "right"
        if "n" in kinds or stated == "right"
        else "center"
        if "c" in kinds or stated == "center"
        else None
    )


def _bar(element: Element, room: int) -> Paragraph:
    """An empty paragraph that is shaded between its indents. The mark of today stands at a third."""
    if "today" in classes(element):
        return Paragraph("Today", indents=(0, room * 2 // 3))
    start, length = min(share(element, "margin-left") or 0, 0.99), share(element, "width") or 0
    if not length:
        return Paragraph(style_names.TABLE_TEXT)
    return Paragraph("Bar", indents=(int(room * start), max(0, int(room * (1 - start - max(length, 0.01))))))


def _keep_on_one_page(blocks: list[Block], kinds: list[str]) -> None:
    if "intro" in kinds or {"together", "verdict", "closing"}.intersection(kinds):
        lines = [line for block in blocks for line in (block.rows if isinstance(block, Table) else [block])]
        for line in lines if "intro" in kinds else lines[:-1]:
            line.keeps_with_next = True
