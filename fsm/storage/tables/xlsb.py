""".xlsb, through calamine. It gives neither formats nor errors, so mixed fonts and error cells are looked up here."""

import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetVisibleEnum
from xlrd import error_text_from_code

from fsm.storage.problems import refusal
from fsm.storage.tables.cells import Row, Sheet, Unreadable, Value, formula_error

MAX_AREA = 50_000_000  # calamine holds a sheet as a full rectangle
# Record types of [MS-XLSB].
ROW, STRING_ITEM, SHEET_DATA, DIMENSIONS, SHEET = 0, 19, 145, 148, 156
ERROR_CELLS = (3, 11)
MIXED_FONTS = Unreadable(
    "has digits in two fonts, perhaps a footnote, which .xlsb does not show. Save it as .xlsx"
)


def read_xlsb(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    _refuse_wide_sheets(archive, file)
    doubtful, parts = _numbers_in_two_fonts(archive), _parts_by_sheet(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        sheet = Sheet(file, about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        rows = _error_cells(archive.read(parts[about.name]))
        table = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        for number, cells in enumerate(table, start=1):
            for column, cell in enumerate(cells, start=1):
                if (value := MIXED_FONTS if cell in doubtful else _value(cell)) != "":
                    rows[number].setdefault(column, value)
        for number in sorted(rows):
            sheet.add(number, dict(sorted(rows[number].items())))
        sheets.append(sheet)
    return sheets


def _value(cell: object) -> Value:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    return str(cell).strip()


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each is a type and a size, both in groups of seven bits, and then its content."""
    position = 0
    while position < len(data):
        header = []
        for _ in range(2):
            number = shift = 0
            while data[position] & 0x80:
                number, shift, position = number | (data[position] & 0x7F) << shift, shift + 7, position + 1
            header.append(number | data[position] << shift)
            position += 1
        yield header[0], data[position : position + header[1]]
        position += header[1]


def _text(content: bytes, start: int) -> tuple[str, int]:
    """With the place where it ends."""
    end = start + 4 + 2 * struct.unpack_from("<I", content, start)[0]
    return content[start + 4 : end].decode("utf-16-le"), end


def _parts_by_sheet(archive: zipfile.ZipFile) -> dict[str, str]:
    targets = {
        one.get("Id"): one.get("Target", "") for one in fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    }
    parts = {}
    for kind, content in _records(archive.read("xl/workbook.bin")):
        if kind == SHEET:
            relation, end = _text(content, 8)
            parts[_text(content, end)[0]] = "xl/" + targets[relation].removeprefix("/xl/")
    return parts


def _error_cells(sheet: bytes) -> defaultdict[int, Row]:
    found, row = defaultdict[int, Row](dict), 0
    for kind, content in _records(sheet):
        if kind == ROW:
            (row,) = struct.unpack_from("<I", content)
        elif kind in ERROR_CELLS:
            column, _, code = struct.unpack_from("<IIB", content)
            found[row + 1][column + 1] = formula_error(error_text_from_code.get(code, ""))
    return found


def _numbers_in_two_fonts(archive: zipfile.ZipFile) -> set[str]:
    found = set()
    name = "xl/sharedStrings.bin"
    for kind, content in _records(archive.read(name) if name in archive.namelist() else b""):
        if kind == STRING_ITEM and content[0] & 1:
            text, end = _text(content, 1)
            starts = (
                struct.unpack_from("<H", content, end + 4 + 4 * run)[0]
                for run in range(struct.unpack_from("<I", content, end)[0])
            )
            if any(start and re.fullmatch(r"\d\d", text[start - 1 : start + 1]) for start in starts):
                found.add(text)
    return found


def _refuse_wide_sheets(archive: zipfile.ZipFile, file: str) -> None:
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
            with archive.open(name) as stream:
                records = _records(stream.read(65536))
            kind, content = next(record for record in records if record[0] in (DIMENSIONS, SHEET_DATA))
            _, bottom, _, right = struct.unpack("<4I", content) if kind == DIMENSIONS else (0, 0, 0, 0)
            if (bottom + 1) * (right + 1) > MAX_AREA:
                raise refusal(
                    file,
                    f"has a sheet that spans more than the limit of {MAX_AREA:,} cells. Save it as .xlsx.",
                )
