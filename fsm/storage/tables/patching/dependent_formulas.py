"""Which formulas of a workbook rest on some cells, so that their stored values would be out of date."""

import re
from collections.abc import Iterator, Mapping
from html import unescape

from fsm.storage.tables.cells import MAX_COLUMNS, Cell, column_letters, column_number
from fsm.storage.tables.patching.sheet_xml import SheetXml, attribute

Area = tuple[str | None, range, range]  # a sheet, or any; rows and columns

_ALL_ROWS, _ALL_COLUMNS = range(1, 2**20 + 1), range(1, MAX_COLUMNS + 1)
_REFERENCE = re.compile(r"(?:(.+)!)?([A-Z]{1,3})?(\d+)?(?::([A-Z]{1,3})?(\d+)?)?")
_UNTRACEABLE = re.compile(r"\b(INDIRECT|OFFSET)\(", re.IGNORECASE)


def dependents(
    sheets: Mapping[str, SheetXml], changed: Mapping[str, set[Cell]], names: Mapping[str, str]
) -> Iterator[tuple[str, int, int]]:
    """Directly or through other formulas. One that cannot be traced is taken to rest on every cell."""
    open_ones = {
        (name, row, column): list(_areas(text, name, row, names))
        for name, sheet in sheets.items()
        for row, column, text in _formulas(sheet)
    }
    fresh = [(name, row, column) for name, cells in changed.items() for row, column in cells]
    while fresh:
        fresh = [
            cell
            for cell, areas in open_ones.items()
            if any(
                sheet in (None, name.casefold()) and row in rows and column in columns
                for sheet, rows, columns in areas
                for name, row, column in fresh
            )
        ]
        for cell in fresh:
            del open_ones[cell]
        yield from fresh


def _formulas(sheet: SheetXml) -> Iterator[tuple[int, int, str]]:
    """A formula that was filled down is stored once, in its first cell."""
    from openpyxl.formula.translate import Translator

    shared = {}
    for row, column, element in sheet.formulas():
        text, address = "=" + unescape(re.sub("<[^>]*>", "", element)), f"{column_letters(column)}{row}"
        if (index := attribute(element, "si")) and text != "=":
            shared[index] = Translator(text, address)
        elif index in shared:
            text = shared[index].translate_formula(address)
        yield row, column, text


def _areas(formula: str, sheet: str, row: int, names: Mapping[str, str]) -> Iterator[Area]:
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    try:
        operands = [one.value for one in Tokenizer(formula).items if one.subtype == "RANGE"]
    except (TokenizerError, IndexError):
        operands = ["?"]
    for operand in ["?"] if _UNTRACEABLE.search(formula) else operands:
        found = _REFERENCE.fullmatch(names.get(operand.casefold(), operand).replace("$", ""))
        if "[#This Row]" in operand:
            yield sheet.casefold(), range(row, row + 1), _ALL_COLUMNS
        elif not found or not (":" in found[0] or (found[2] and found[3])):
            yield None, _ALL_ROWS, _ALL_COLUMNS
        else:
            name, left, top, right, bottom = found.groups()
            yield (
                None if ":" in (name or "") else (name or sheet).strip("'").replace("''", "'").casefold(),
                range(int(top), int(bottom or top) + 1) if top else _ALL_ROWS,
                range(column_number(left), column_number(right or left) + 1) if left else _ALL_COLUMNS,
            )
