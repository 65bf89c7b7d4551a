"""A worksheet that is filled row by row, in which text is always text."""

import contextlib
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from fsm.records.settings import Settings
from fsm.text.message import Message, Spoken, _
from fsm.text.wording import PLAIN, worded_by
from fsm.version import __version__

ACCENT, TINT, INPUT, FIXED = "#1F4E79", "#EEF2F6", "#FFF8DC", "#E7E7E7"
SCIENTIFIC, PERCENT, WHOLE = "0.00E+00", "0.0#%", "#,##0"
LINE_HEIGHT, MAX_ROW_HEIGHT = 13.0, 400.0
PAGE_HEIGHT = 500.0
MAX_SHEET_NAME = 31

_STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "plain": {"bottom": 0},
    "title": {"bottom": 0, "bold": True, "font_size": 14, "font_color": ACCENT},
    "note": {"bottom": 0, "font_color": "#5B6470"},
    "section": {"bold": True, "font_size": 11, "font_color": ACCENT, "bottom": 1, "bottom_color": ACCENT},
    "header": {"bold": True, "bg_color": TINT},
    "header_right": {"bold": True, "bg_color": TINT, "align": "right"},
    "left": {"align": "left"},
    "entry": {"align": "left", "bg_color": INPUT, "border": 1, "border_color": "#9AA3AD", "bottom": 1},
    "strong": {"bold": True},
    "indented": {"align": "left", "indent": 1},
    "header_indented": {"bold": True, "bg_color": TINT, "align": "left", "indent": 1},
    "number": {"align": "right"},
    "result": {"align": "right", "bold": True},
    "input": {"align": "right", "bg_color": INPUT, "font_color": "#0000C0"},
    "fixed": {"align": "right", "bg_color": FIXED, "italic": True},
    "link": {"font_color": ACCENT, "underline": 1},
}


@dataclass(frozen=True, slots=True)
class Cell:
    value: str | Spoken | float | date | None = None  # with a formula, the result that is stored beside it
    style: str = "text"
    number_format: str = "General"
    formula: str | None = None
    span: int = 1


@dataclass(frozen=True, slots=True)
class InFormula(Spoken):
    """A message that a formula may give. In an f-string it is fit to stand between the formula's quotes."""

    message: Message

    def in_words(self) -> str:
        return str(self.message)

    def __format__(self, spec: str) -> str:
        return self.in_words().replace('"', '""')


def over_numbers(title: str) -> Cell:
    """The header of a column of numbers."""
    return Cell(title, "header_right")


class Book:
    def __init__(self, *, paper: str, footer: str) -> None:
        self.content = io.BytesIO()
        self.workbook = workbook = xlsxwriter.Workbook(self.content, {"in_memory": True})
        self.paper, self.footer = paper, footer
        self._formats: dict[tuple[str, str], Any] = {}
        self.more_digits = workbook.add_format({"num_format": "0.00000E+00"})
        self._names = {"history"}  # Excel keeps this one for itself

    def format(self, style: str, number_format: str = "General") -> Any:
        if (style, number_format) not in self._formats:
            base = {
                "font_size": 10,
                "valign": "top",
                "text_wrap": True,
                "bottom": 7,
                "bottom_color": "#9AA3AD",
            }
            self._formats[style, number_format] = self.workbook.add_format(
                base | _STYLES[style] | {"num_format": number_format}
            )
        return self._formats[style, number_format]

    def free_name(self, wanted: str) -> str:
        base = re.sub(r"[\[\]:*?/\\'\"]|[^\x20-\uffff]", "_", wanted)
        name, count = base[:MAX_SHEET_NAME].strip(), 1
        while name.casefold() in self._names:
            count += 1
            name = f"{base[: MAX_SHEET_NAME - len(str(count)) - 1]}~{count}"
        self._names.add(name.casefold())
        return name


@contextlib.contextmanager
def new_book(title: str, settings: Settings, as_of: date, *identity: str | None) -> Iterator[Book]:
    """Its `content` is whole once the block has ended. It holds no clock time."""
    marks = (_("Fictitious example") if settings.fictitious else None, *identity, _("As of {day}", day=as_of))
    book = Book(paper=settings.paper, footer=" · ".join(filter(None, marks)))
    created = datetime.combine(as_of, time())
    # Not translated: the program's name
    book.workbook.set_properties({"title": title, "created": created, "comments": f"fsm {__version__}"})
    with worded_by(PLAIN):
        yield book
    book.workbook.close()


class Sheet:
    def __init__(self, book: Book, name: str, widths: Sequence[float], *, landscape: bool = True) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.name = book.free_name(name)
        self._heights: dict[int, float] = {}
        self._sections: list[int] = []
        self.worksheet = worksheet = book.workbook.add_worksheet(self.name)
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.hide_gridlines(2)
        if landscape:
            worksheet.set_landscape()
        worksheet.set_paper(9 if book.paper == "A4" else 1)
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(left=0.5, right=0.5, top=0.55, bottom=0.7)
        page = _("{part}, page {number} of {count}", part=_in_footer(self.name), number="&P", count="&N")
        worksheet.set_footer(f"&L&8 {_in_footer(book.footer)}&R&8 {page}")

    def address(self, column: int, row: int | None = None) -> str:
        return str(xl_rowcol_to_cell(self.row if row is None else row, column))

    def add(self, cells: Iterable[Cell | str | Message | None]) -> None:
        column, lines = 0, 1
        for given in cells:
            cell = given if isinstance(given, Cell) else Cell(given)
            lines = max(lines, self._put(column, cell))
            column += cell.span
        self._heights[self.row] = min(LINE_HEIGHT * lines + 2, MAX_ROW_HEIGHT)
        self.worksheet.set_row(self.row, self._heights[self.row])
        self.row += 1

    def line(self, words: str | Message, style: str = "plain") -> None:
        self.add([Cell(words, style, span=len(self.widths))])

    def title(self, words: str | Message) -> None:
        self.line(words, "title")

    def start(self, title: str, note: str, *columns: str | Cell) -> None:
        """For a sheet that is one long table."""
        self.title(title)
        self.line(f"{self.book.footer}. {note}", "note")
        self.row += 1
        self.worksheet.repeat_rows(self.row)
        self.header(*columns)
        self.worksheet.freeze_panes(self.row, 0)

    def section(self, title: str | Message) -> None:
        self.row += 1
        self._sections.append(self.row)
        self.line(title, "section")

    def header(self, *titles: str | Message | Cell) -> None:
        self.add(title if isinstance(title, Cell) else Cell(title, "header") for title in titles)

    def finish(self) -> None:
        self.worksheet.print_area(0, 0, self.row - 1, len(self.widths) - 1)
        breaks, used = [], 0.0
        for start, end in pairwise([0, *self._sections, self.row]):
            height = sum(self._heights.get(row, LINE_HEIGHT + 2) for row in range(start, end))
            if used and used + height > PAGE_HEIGHT:  # a table that would be cut starts a page
                breaks.append(start)
                used = 0.0
            used = (used + height) % PAGE_HEIGHT
        self.worksheet.set_h_pagebreaks(breaks)

    def _put(self, column: int, cell: Cell) -> int:
        """Returns the lines that the cell needs, since a spreadsheet does not measure merged or unopened rows."""
        look = self.book.format(cell.style, cell.number_format)
        value = cell.value.in_words() if isinstance(cell.value, Spoken) else cell.value
        if cell.span > 1:
            self.worksheet.merge_range(self.row, column, self.row, column + cell.span - 1, "", look)
        if cell.formula is not None:
            self.worksheet.write_formula(self.row, column, f"={cell.formula}", look, value)
        elif isinstance(value, str):
            scale = 1.5 if cell.style == "title" else 1.0
            width = sum(self.widths[column : column + cell.span]) / scale
            words = _fitted(value.strip(), width)
            self.worksheet.write_string(self.row, column, words, look)
            return math.ceil(_lines(words, width) * scale)
        elif isinstance(value, date):
            self.worksheet.write_datetime(self.row, column, value, self.book.format("left", "yyyy-mm-dd"))
        elif value is None:
            self.worksheet.write_blank(self.row, column, None, look)
        else:
            self.worksheet.write_number(self.row, column, value, look)
        return 1


def _lines(words: str, width: float) -> int:
    return sum(
        max(1, math.ceil(len(line) / (width * (1.0 if len(line) > 2 * width else 1.08))))
        for line in words.split("\n")
    )


def _fitted(words: str, width: float) -> str:
    """A row has a greatest height, so very long text ends with a pointer to where it stands in full."""
    most = MAX_ROW_HEIGHT // LINE_HEIGHT
    if _lines(words, width) <= most:
        return words
    return " ".join(words.split())[: int(width * (most - 4))] + " " + _("… (in full in the dossier)")


def _in_footer(words: str) -> str:
    return " ".join(words.split())[:90].replace("&", "&&")
