""".xls, through xlrd, which also gives superscript, number formats and merged cells."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from fsm.storage.tables.cells import (
    NO_DAY,
    Row,
    Sheet,
    Value,
    formula_error,
    from_runs,
    struck,
    with_format,
)

SUPERSCRIPT = 1


def read_xls(data: bytes, file: str) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = []
    for source in book.sheets():
        sheet = Sheet(file, source.name, hidden=bool(source.visibility))
        for index in range(source.nrows):
            cells = (
                (column + 1, _value(book, source, index, column)) for column in range(source.row_len(index))
            )
            row: Row = {column: value for column, value in cells if value != ""}
            if row:
                sheet.add(index + 1, row)
        sheet.hidden_rows = {index + 1 for index, info in source.rowinfo_map.items() if info.hidden}
        for top, bottom, left, right in source.merged_cells:
            sheet.merge(top + 1, left + 1, bottom, right)
        sheets.append(sheet)
    return sheets


def _value(book: Any, source: Any, row: int, column: int) -> Value:
    cell = source.cell(row, column)
    if cell.value == "":
        return ""
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_TEXT:
        runs = [
            (0, style.font_index),
            *source.rich_text_runlist_map.get((row, column), ()),
            (len(cell.value), 0),
        ]
        pieces = [
            (cell.value[start:end], book.font_list[font])
            for (start, font), (end, _) in pairwise(runs)
            if end > start
        ]
        return from_runs(
            (text, font.escapement == SUPERSCRIPT, bool(font.struck_out)) for text, font in pieces
        )
    if book.font_list[style.font_index].struck_out:
        return struck(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return formula_error(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "yes" if cell.value else "no"
    if cell.ctype == xlrd.XL_CELL_DATE:
        day: Value = xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        return day if cell.value >= 1 else NO_DAY
    return with_format(float(cell.value), book.format_map[style.format_key].format_str or "General")
