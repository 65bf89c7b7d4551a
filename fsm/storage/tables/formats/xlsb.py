""".xlsb. calamine gives the values. Formats, fonts, errors and merged cells are looked up here, since it drops them."""

import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetVisibleEnum
from xlrd import error_text_from_code

from fsm.records.problems import refusal
from fsm.storage.tables.cells import (
    MAX_TEXT_BYTES,
    NO_DAY,
    Row,
    Sheet,
    Unreadable,
    Value,
    formula_error,
    from_runs,
    struck,
    with_format,
)
from fsm.storage.tables.formats.xlsx_parts import Style, relations, style_of
from fsm.text.message import Message
from fsm.text.notation import grouped

MAX_AREA = 50_000_000  # calamine holds a sheet as a full rectangle
# Record types of [MS-XLSB].
ROW, STRING_ITEM, FONT, FORMAT, STYLE, SHEET_DATA, DIMENSIONS, SHEET, MERGE = (
    0,
    19,
    43,
    44,
    47,
    145,
    148,
    156,
    176,
)
CELL_STYLES = 617
CELLS, ERROR_CELLS = range(2, 12), (3, 11)
HIDDEN_ROW, STRUCK_FONT, RAISED_FONT = 0x10, 0x08, 1
MIXED_FONTS = Unreadable(
    Message(
        "The cell has digits in two fonts, perhaps a footnote, which .xlsb does not show. Save it as .xlsx."
    )
)


def read_xlsb(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    parts = _parts_by_sheet(archive)
    for part in parts.values():
        _refuse_wide_sheet(archive, part, file)
    fonts, styles = _styles(_part(archive, "xl/styles.bin", file))
    marked = _texts_in_several_fonts(_part(archive, "xl/sharedStrings.bin", file), fonts)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in (one for one in book.sheets_metadata if one.name in parts):
        rows = defaultdict[int, Row](dict)
        for number, cells in enumerate(
            book.get_sheet_by_name(about.name).to_python(skip_empty_area=False), start=1
        ):
            for column, cell in enumerate(cells, start=1):
                if cell != "" and (value := marked.get(cell) or _value(cell)) != "":
                    rows[number][column] = value
        sheets.append(Sheet(file, about.name, hidden=about.visible != SheetVisibleEnum.Visible))
        _fill(sheets[-1], rows, archive.read(parts[about.name]), styles)
    return sheets


def _fill(sheet: Sheet, rows: defaultdict[int, Row], records: bytes, styles: list[Style]) -> None:
    number, merges = 0, []
    for kind, content in _records(records):
        if kind == ROW:
            number = struct.unpack_from("<I", content)[0] + 1
            if content[11] & HIDDEN_ROW:
                sheet.hidden_rows.add(number)
        elif kind in CELLS:
            column, index = struct.unpack_from("<IH", content)
            row, style = rows[number], styles[index] if index < len(styles) else Style()
            if kind in ERROR_CELLS:
                row[column + 1] = formula_error(error_text_from_code.get(content[8], ""))
            elif (value := row.get(column + 1)) is not None:
                value = with_format(value, style.number_format) if isinstance(value, float) else value
                row[column + 1] = struck(value) if style.struck else value
        elif kind == MERGE:
            merges.append(struct.unpack_from("<4I", content))
    for number in sorted(number for number, row in rows.items() if row):
        sheet.add(number, dict(sorted(rows[number].items())))
    for top, bottom, left, right in merges:
        sheet.merge(top + 1, left + 1, bottom + 1, right + 1)


def _value(cell: object) -> Value:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    return NO_DAY if isinstance(cell, time | timedelta) else str(cell).replace("\r\n", "\n").strip()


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


def _part(archive: zipfile.ZipFile, name: str, file: str) -> bytes:
    if name not in archive.namelist():
        return b""
    if archive.getinfo(name).file_size > MAX_TEXT_BYTES:
        raise refusal(
            file,
            Message(
                "The file has more than the limit of {limit} MB of texts or styles. Save it as .xlsx.",
                limit=MAX_TEXT_BYTES // 2**20,
            ),
        )
    return archive.read(name)


def _parts_by_sheet(archive: zipfile.ZipFile) -> dict[str, str]:
    targets, parts = relations(archive, "xl/workbook.bin"), {}
    for kind, content in _records(archive.read("xl/workbook.bin")):
        if kind == SHEET:
            relation, end = _text(content, 8)
            if targets[relation][0] == "worksheet":
                parts[_text(content, end)[0]] = targets[relation][1]
    return parts


def _styles(data: bytes) -> tuple[list[tuple[bool, bool]], list[Style]]:
    """Whether each font is raised and struck, and the styles of cells."""
    fonts: list[tuple[bool, bool]] = []
    formats: dict[int, str] = {}
    styles: list[Style] = []
    for kind, content in _records(data):
        if kind == FONT:
            _, marks, _, position = struct.unpack_from("<4H", content)
            fonts.append((position == RAISED_FONT, bool(marks & STRUCK_FONT)))
        elif kind == FORMAT:
            formats[struct.unpack_from("<H", content)[0]] = _text(content, 2)[0]
        elif kind == CELL_STYLES:
            styles = []  # those before are of named styles
        elif kind == STYLE:
            _, number_format, font = struct.unpack_from("<3H", content)
            styles.append(style_of(number_format, formats, struck=font < len(fonts) and fonts[font][1]))
    return fonts, styles


def _texts_in_several_fonts(strings: bytes, fonts: list[tuple[bool, bool]]) -> dict[object, Value]:
    """calamine gives only their letters, so a plain text with the same letters is taken for such a one."""
    found: dict[object, Value] = {}
    for kind, content in _records(strings):
        if kind == STRING_ITEM and content[0] & 1:
            text, end = _text(content, 1)
            count = struct.unpack_from("<I", content, end)[0]
            runs = [(0, 0), *(struct.unpack_from("<HH", content, end + 4 + 4 * run) for run in range(count))]
            if any(start and re.fullmatch(r"\d\d", text[start - 1 : start + 1]) for start, _ in runs):
                found[text] = MIXED_FONTS
            elif all(font < len(fonts) for _, font in runs):
                ends = [*(start for start, _ in runs[1:]), len(text)]
                pieces = (
                    (text[start:stop], fonts[font][0], fonts[font][1])
                    for (start, font), stop in zip(runs, ends, strict=True)
                )
                found[text] = from_runs(pieces)
    return found


def _refuse_wide_sheet(archive: zipfile.ZipFile, part: str, file: str) -> None:
    with archive.open(part) as stream:
        records = _records(stream.read(65536))
    kind, content = next(record for record in records if record[0] in (DIMENSIONS, SHEET_DATA))
    _, bottom, _, right = struct.unpack("<4I", content) if kind == DIMENSIONS else (0, 0, 0, 0)
    if (bottom + 1) * (right + 1) > MAX_AREA:
        raise refusal(
            file,
            Message(
                "The file has a sheet that spans more than the limit of {limit} cells. Save it as .xlsx.",
                limit=grouped(MAX_AREA),
            ),
        )
