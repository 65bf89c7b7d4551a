"""HTML and MHTML, which maintenance systems save under the name .xls. A page's tables lie one below the other."""

import email
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from fsm.records.problems import refusal
from fsm.storage.files.decoding import decode
from fsm.storage.tables.cells import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_TEXT_BYTES,
    Row,
    Sheet,
    from_runs,
    too_many_columns,
)
from fsm.text.message import Message

_BREAKS = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "caption")
_UNSEEN = ("script", "style", "title", "xml")
_STRUCK = ("s", "strike", "del")
_STRUCK_CLASS = re.compile(r"\.([\w-]+)\s*\{[^{}]{0,2000}?line-through")


def read_web_page(data: bytes, file: str) -> list[Sheet]:
    if len(data) > MAX_TEXT_BYTES:
        raise refusal(
            file,
            Message(
                "The file is a web page above the limit of {limit} MB. Save it as .xlsx.",
                limit=MAX_TEXT_BYTES // 2**20,
            ),
        )
    if re.match(rb"[\w-]+:", data.lstrip(b"\xef\xbb\xbf \t\r\n")):
        parts = email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \t\r\n")).walk()
        payloads = (one.get_payload(decode=True) for one in parts if one.get_content_maintype() == "text")
        texts = [decode(one, file) for one in payloads if isinstance(one, bytes)]
    else:
        texts = [decode(data, file)]
    struck = {name for text in texts if "line-through" in text for name in _STRUCK_CLASS.findall(text)}
    # Excel's own frame and tabs are pages too.
    pages = [
        one for one in texts if re.search(r"<table", one, re.IGNORECASE) and "<frameset" not in one.lower()
    ]
    if not pages:
        raise refusal(
            file,
            Message("The file is a web page (HTML) without a table. Open it in Excel and save it as .xlsx."),
        )
    # Not translated: records and saved mappings cite a sheet by its name.
    names = [f"Page {number}" if len(pages) > 1 else None for number in range(1, len(pages) + 1)]
    return [_Page(Sheet(file, name), struck).read(page) for name, page in zip(names, pages, strict=True)]


@dataclass(slots=True)
class _Cell:
    column: int
    runs: list[tuple[str, bool, bool]] = field(default_factory=list)


class _Page(HTMLParser):
    def __init__(self, sheet: Sheet, struck_classes: set[str]) -> None:
        super().__init__()
        self._sheet, self._struck_classes = sheet, struck_classes
        self._number, self._next_column = 0, 1
        self._row: Row | None = None
        self._cell = _Cell(1)  # outside a row, it gathers a line of text
        self._covered: dict[int, int] = {}  # by column, the last row that a cell from above reaches
        self._merges: list[tuple[int, int, int, int]] = []
        self._marks: dict[str, str] = {}  # what the open tags do to text

    def read(self, page: str) -> Sheet:
        self.feed(page)
        self.close()
        self._end_row()
        for merge in self._merges:
            self._sheet.merge(*merge)
        return self._sheet

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: value or "" for key, value in attrs}
        if tag in ("table", "tr") or (tag in _BREAKS and self._row is None):
            self._end_row()
        if tag == "tr" or (tag in ("td", "th") and self._row is None):
            self._end_row()
            self._row, self._number, self._next_column = {}, self._number + 1, 1
        if tag in ("td", "th"):
            self._start_cell(given)
        elif tag in _BREAKS:
            self._cell.runs.append(("\n", False, False))
        if tag in _UNSEEN or tag == "sup":
            self._marks[tag] = "raised" if tag == "sup" else "unseen"
        elif (
            tag in _STRUCK
            or "line-through" in given.get("style", "")
            or not self._struck_classes.isdisjoint(given.get("class", "").split())
        ):
            self._marks[tag] = "struck"

    def handle_endtag(self, tag: str) -> None:
        self._marks.pop(tag, None)
        if tag in ("tr", "table"):
            self._end_row()
        if tag == "table":
            self._number, self._covered = self._number + 1, {}

    def handle_data(self, data: str) -> None:
        marks = self._marks.values()
        if "unseen" not in marks:
            self._cell.runs.append((re.sub(r"\s+", " ", data), "raised" in marks, "struck" in marks))

    def _start_cell(self, given: dict[str, str]) -> None:
        self._end_cell()
        self._marks = {tag: mark for tag, mark in self._marks.items() if tag == "tr"}
        column = self._next_column
        while self._covered.get(column, 0) >= self._number:
            column += 1
        down, across = _span(given.get("rowspan"), MAX_ROWS), _span(given.get("colspan"), 1000)
        self._cell, self._next_column = _Cell(column), column + across
        if self._next_column > MAX_COLUMNS:
            raise too_many_columns(self._sheet.file, self._number)
        if down * across > 1:
            self._merges.append((self._number, column, self._number + down - 1, column + across - 1))
        if down > 1:
            self._covered |= dict.fromkeys(range(column, column + across), self._number + down - 1)

    def _end_cell(self) -> None:
        value, column = from_runs(self._cell.runs), self._cell.column
        self._cell = _Cell(1)
        if value == "":
            return
        if self._row is None:
            self._row, self._number = {}, self._number + 1
        self._row[column] = re.sub(r" *\n\s*", "\n", value) if isinstance(value, str) else value

    def _end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._sheet.add(self._number, self._row)
        self._row, self._marks = None, {tag: mark for tag, mark in self._marks.items() if mark == "unseen"}


def _span(text: str | None, most: int) -> int:
    return min(max(int(text[:9]), 1), most) if text and text.isdecimal() else 1
