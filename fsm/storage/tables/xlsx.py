""".xlsx and .xlsm.

openpyxl gives the workbook, its strings and its styles. The rows are read here, since its streaming reader drops
what decides a value's meaning: superscript, merged cells, and whether a formula was ever calculated.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from fsm.storage.problems import refusal
from fsm.storage.tables.cells import (
    NO_STORED_VALUE,
    STRUCK_OUT,
    Row,
    Sheet,
    Unreadable,
    Value,
    formula_error,
    raised,
    with_format,
)

CHUNK, LONGEST_ROW = 4 * 2**20, 64 * 2**20
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _VALUE, _FORMULA, _INLINE, _MERGE = (_MAIN + tag for tag in ("row", "v", "f", "is", "mergeCell"))
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*?(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*?(?:/>|></row>)')


def read_xlsx(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, rich_text=True, keep_links=False)
    if not book.worksheets:
        raise refusal(
            file, 'has no sheet that can be read. Save it as an "Excel Workbook", not in the strict format.'
        )
    # A program that cannot calculate stores 0 for each formula, and asks Excel to recalculate on opening.
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    return [_Reader(worksheet, file, never_calculated).sheet() for worksheet in book.worksheets]


class _Reader:
    def __init__(self, worksheet: Any, file: str, never_calculated: bool) -> None:
        self._worksheet, self._never_calculated = worksheet, never_calculated
        self._sheet = Sheet(file, worksheet.title, hidden=worksheet.sheet_state != "visible")
        self._styles: dict[str | None, tuple[str, bool, bool]] = {}

    def sheet(self) -> Sheet:
        number = 0
        with self._worksheet._get_source() as source:
            for element in _elements(source):
                if element.tag == _ROW:
                    number = int(float(element.get("r") or number + 1))
                    if row := self._row(element):
                        self._sheet.add(number, row)
                        if element.get("hidden") in ("1", "true"):
                            self._sheet.hidden_rows.add(number)
                    element.clear()
                elif element.tag == _MERGE:
                    left, top, right, bottom = range_boundaries(element.get("ref", ""))
                    self._sheet.merge(top, left, bottom, right)
        return self._sheet

    def _row(self, element: Element) -> Row:
        row: Row = {}
        column = 0
        for cell in element:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            number_format, is_date, struck = self._style(cell.get("s"))
            value = self._value(cell, number_format, is_date)
            if value != "":
                row[column] = STRUCK_OUT if struck else value
        return row

    def _value(self, cell: Element, number_format: str, is_date: bool) -> Value:
        kind, stored = cell.get("t", "n"), cell.findtext(_VALUE)
        if (not stored or stored == "0") and cell.find(_FORMULA) is not None:
            is_empty_text = kind == "str" and stored == ""
            if self._never_calculated or not (stored or is_empty_text):
                return NO_STORED_VALUE
        if kind == "inlineStr":
            inline = cell.find(_INLINE)
            if inline is None or (len(inline) == 1 and inline[0].tag == _MAIN + "t"):
                return _text(cell.findtext(f"{_INLINE}/{_MAIN}t", ""))
            return _text(CellRichText.from_tree(inline))
        if not stored:
            return ""
        if kind == "n":
            return (
                _as_date(float(stored), self._worksheet.parent.epoch)
                if is_date
                else with_format(float(stored), number_format)
            )
        if kind == "s":
            return _text(self._worksheet._shared_strings[int(stored)])
        if kind == "e":
            return formula_error(stored)
        return {"0": "no", "1": "yes"}[stored] if kind == "b" else _text(stored)

    def _style(self, index: str | None) -> tuple[str, bool, bool]:
        if index not in self._styles:
            cell = ReadOnlyCell(self._worksheet, 1, 1, None, style_id=int(index or 0))
            number_format = cell.number_format or "General"
            self._styles[index] = number_format, is_date_format(number_format), bool(cell.font.strike)
        return self._styles[index]


def _elements(source: IO[bytes]) -> Iterator[Element]:
    """Empty cells are dropped before parsing, so that a sheet formatted to its last row is read quickly."""
    parser: Any = XMLPullParser(("end",))
    rest = b""
    while True:
        chunk = source.read(CHUNK)
        data = rest + chunk
        if b"<!DOCTYPE" in data or b"\0" in data[:4] or len(data) > LONGEST_ROW:
            raise ValueError("its XML is not as spreadsheets write it")
        cut = max(data.rfind(b"row "), data.rfind(b"row>"), 0) if chunk else len(data)
        cut = max(data.rfind(b"<", 0, cut), 0) if chunk else cut
        parser.feed(_EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", data[:cut])))
        rest = data[cut:]
        yield from (element for _, element in parser.read_events())
        if not chunk:
            parser.close()
            return


def _text(content: Any) -> Value:
    if not isinstance(content, str):
        fonts = [getattr(run, "font", None) for run in content]
        if any(font and font.strike for font in fonts):
            return STRUCK_OUT
        content = "".join(
            raised(str(run)) if font and font.vertAlign == "superscript" else str(run)
            for run, font in zip(content, fonts, strict=True)
        )
    text: str = unescape(content) if "_x" in content else content
    return text.replace("\r\n", "\n").strip()


def _as_date(serial: float, epoch: datetime) -> date | Unreadable:
    moment = from_excel(serial, epoch) if 1 <= serial < 200_000 else None
    if isinstance(moment, datetime):
        return moment.date()
    return Unreadable("is formatted as a date or time, and is no day. Format it as a number or as text")
