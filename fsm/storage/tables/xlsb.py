""".xlsb, through calamine. It gives no formats, so text with parts in another font is looked up here."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from datetime import date, datetime

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fsm.storage.problems import refusal
from fsm.storage.tables.cells import Row, Sheet, Unreadable, Value

MAX_AREA = 50_000_000  # calamine holds a sheet as a full rectangle
STRING_ITEM, DIMENSIONS, SHEET_DATA = 19, 148, 145  # record types of [MS-XLSB]
MIXED_FONTS = Unreadable(
    "has digits in two fonts, perhaps a footnote, which .xlsb does not show. Save it as .xlsx"
)


def read_xlsb(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    _refuse_wide_sheets(archive, file)
    doubtful = _numbers_in_two_fonts(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        sheet = Sheet(file, about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        for number, cells in enumerate(
            book.get_sheet_by_name(about.name).to_python(skip_empty_area=False), start=1
        ):
            values = (
                (column, MIXED_FONTS if cell in doubtful else _value(cell))
                for column, cell in enumerate(cells, start=1)
            )
            row: Row = {column: value for column, value in values if value != ""}
            if row:
                sheet.add(number, row)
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


def _numbers_in_two_fonts(archive: zipfile.ZipFile) -> set[str]:
    found = set()
    name = "xl/sharedStrings.bin"
    for kind, content in _records(archive.read(name) if name in archive.namelist() else b""):
        if kind == STRING_ITEM and content[0] & 1:
            end = 5 + 2 * struct.unpack_from("<I", content, 1)[0]
            text = content[5:end].decode("utf-16-le")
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
