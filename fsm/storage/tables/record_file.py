"""Changes records in a table: which cells get which text. All other cells stay."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from fsm.records.kinds import Kind
from fsm.records.place import Place
from fsm.records.problems import InputError, Problem, refusal
from fsm.records.shapes import Shape, shape_of
from fsm.records.values.dates import DateOrder, parse_date
from fsm.records.values.quantities import parse_share
from fsm.storage.files.decoding import as_saved, encoded_like
from fsm.storage.tables import read_sheets
from fsm.storage.tables.cell_texts import MAX_CELL_TEXT, cell_text
from fsm.storage.tables.cell_values import NUMERIC
from fsm.storage.tables.cells import Cell
from fsm.storage.tables.columns import MAX_ITEMS, Column, KeyPath, title_of
from fsm.storage.tables.decimals import doubtful_mark, evident_marks
from fsm.storage.tables.patching.workbook import Entry, is_patchable, patched
from fsm.storage.tables.record_rows import REMARK, Table, TableRecord, find_table
from fsm.storage.yaml.record_file import Spot
from fsm.text.message import Message
from fsm.text.notation import grouped

MOST_NEW_ITEMS = 3  # a longer list goes into one cell, rather than into columns of its own
_NUMBER = re.compile(r"((?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?) *(.*)")


@lru_cache(maxsize=16)
def _tables(
    content: bytes, name: str, kind: Kind, date_order: DateOrder | None
) -> dict[str | None, tuple[Table, dict[int, TableRecord]]]:
    sheets = (one for one in read_sheets(content, name) if not (one.name or "").startswith(REMARK))
    tables = filter(None, (find_table(sheet, shape_of(kind.model), []) for sheet in sheets))
    return {one.sheet.name: (one, {row.row: row for row in one.records(date_order)}) for one in tables}


def takes_rows(content: bytes, name: str) -> bool:
    return bool(content.strip()) and (is_patchable(content) or name.casefold().endswith((".csv", ".tsv")))


class TableFile:
    def __init__(self, name: str, content: bytes, kind: Kind, date_order: DateOrder | None) -> None:
        self._name, self._content, self._shape = name, content, shape_of(kind.model)
        self._tables = _tables(content, name, kind, date_order)

    def data(self, spot: Spot) -> Any:
        return self._record(spot).data

    def place(self, spot: Spot, path: Sequence[str | int]) -> Place:
        return self._record(spot).place(path)

    def edited(self, changed: Mapping[Spot, Any], added: Sequence[Any]) -> bytes:
        """The file's new content.

        None in `changed` removes the record. In a workbook its cells are cleared, so that no formula shifts.
        """
        if not self._tables:
            raise refusal(
                self._name, Message("The file has no row of column names. Add one, or delete the file.")
            )
        sheets = {name: _SheetEdit(table, self._shape) for name, (table, _) in self._tables.items()}
        for spot, new in changed.items():
            sheets[spot[0].sheet].change(self._record(spot).row, self.data(spot), new)
        home = self._home
        end = max(number for number, row in sheets[home].table.rows.items() if row)
        for row, new in enumerate(added, start=end + 1):
            sheets[home].change(row, None, new)
        if separator := sheets[home].table.sheet.separator:
            return _edited_text(self._content, self._name, sheets[home], separator)
        if not is_patchable(self._content):
            raise refusal(
                self._name,
                Message("The file is in a format that fsm reads and cannot write. Save it as .xlsx."),
            )
        read = {str(name): set(one.table.columns) for name, one in sheets.items()}
        return patched(self._content, self._name, {str(n): one.cells for n, one in sheets.items()}, read)

    @property
    def _home(self) -> str | None:
        """The sheet that takes new records."""
        sizes = {name: (not table.sheet.hidden, len(rows)) for name, (table, rows) in self._tables.items()}
        return max(sizes, key=lambda name: sizes[name])

    def _record(self, spot: Spot) -> TableRecord:
        return self._tables[spot[0].sheet][1][spot[0].line or 0]


class _SheetEdit:
    def __init__(self, table: Table, shape: Shape) -> None:
        self.table, self._shape = table, shape
        self.cells: dict[Cell, Entry | None] = {}
        self.removed: set[int] = set()
        self._numbers = {column.path: number for number, column in table.columns.items()}
        self._last = max(max(row, default=0) for row in table.rows.values())
        self._merged = {*table.sheet.merged, *table.sheet.merged.values()}
        numeric = [number for number, column in table.columns.items() if column.shape.title in NUMERIC]
        texts = {row.get(number) for row in table.rows.values() for number in numeric}
        self._has_commas = evident_marks(one for one in texts if isinstance(one, str)) == {","}

    def change(self, row: int, old: Any, new: Any) -> None:
        if new is None:
            self.removed.add(row)
            self._clear(row, ())
        else:
            self._change(row, (), self._shape, old, new)

    def _change(self, row: int, path: KeyPath, shape: Shape, old: Any, new: Any) -> None:
        if old == new:
            return
        inner = [one for one in self._numbers if len(one) > len(path) and one[: len(path)] == path]
        is_whole = self._is_filled(row, path) or (path in self._numbers and not inner)
        item = shape.item
        if new is None:
            self._clear(row, path)
        elif shape.form == "record" and new and not is_whole and (inner or not isinstance(new, str)):
            old, new = ({"reference": one} if isinstance(one, str) else one or {} for one in (old, new))
            for key in old | new:
                self._change(row, (*path, key), shape.keys[key], old.get(key), new.get(key))
        elif shape.form == "map" and item and new and inner and not is_whole:
            for key in (old or {}) | new:
                self._change(row, (*path, key), item, (old or {}).get(key), new.get(key))
        elif item and shape.form == "list" and not is_whole and _fits_columns(path, shape, new, inner):
            old, new = (one if isinstance(one, list) else [one] * (one is not None) for one in (old, new))
            used = sorted({int(one[len(path)]) for one in inner if self._is_filled(row, one)})
            free = max(used, default=-1) + 1
            for index, slot in enumerate([*used, *range(free, free + len(new) - len(used))]):
                was, now = (one[index] if index < len(one) else None for one in (old, new))
                self._change(row, (*path, slot), item, was, now)
        else:
            self._clear(row, path)
            number = self._numbers.get(path) or self._new_column(path)
            column = self.table.columns.get(number, Column(path, shape))
            self._put(row, number, self._entry(cell_text(new, shape), column))

    def _is_filled(self, row: int, path: KeyPath) -> bool:
        return self._numbers.get(path) in self.table.rows.get(row, ())

    def _clear(self, row: int, path: KeyPath) -> None:
        for one, number in self._numbers.items():
            if one[: len(path)] == path and self._is_filled(row, one):
                self._put(row, number, None)

    def _new_column(self, path: KeyPath) -> int:
        self._last = self._numbers[path] = self._last + 1
        self.cells[self.table.header, self._last] = Entry(title_of(path, self._shape), is_header=True)
        return self._last

    def _put(self, row: int, number: int, entry: Entry | None) -> None:
        if (row, number) in self._merged:
            cause = Message("The cell is merged with other cells. Unmerge them, or make the change in Excel.")
        elif entry and len(entry.text) > MAX_CELL_TEXT:
            cause = Message(
                "The text would be longer than the {limit} characters of a cell.",
                limit=grouped(MAX_CELL_TEXT),
            )
        else:
            self.cells[row, number] = entry
            return
        raise InputError([Problem(self.table.sheet.place(row, number), cause)])

    def _entry(self, text: str, column: Column) -> Entry:
        """A cell's content, spelt so that the column's unit and the sheet's decimal mark leave its meaning alone."""
        if column.shape.title == "date":
            return Entry(parse_date(text).isoformat(), day=parse_date(text))
        if column.shape.title not in NUMERIC:
            return Entry(text)
        if column.unit == "%" and "%" not in text:
            text = f"{parse_share(text) * 100:.12g} %"
        if not (found := _NUMBER.fullmatch(text)):
            return Entry(text)
        digits, unit = found[1], found[2]
        is_bare = unit == column.unit and not (unit == "%" and 0 < float(digits) < 1)
        spelt = f"{digits}0" if doubtful_mark(digits) else digits
        text = (spelt.replace(".", ",") if self._has_commas else spelt) + text[len(digits) :]
        share = float(digits) / 100 if unit == "%" else None
        return Entry(text, number=float(digits) if is_bare else None, share=share)


def _fits_columns(path: KeyPath, shape: Shape, new: Any, inner: list[KeyPath]) -> bool:
    items = new if isinstance(new, list) else [new]
    if not (items and all(items) and (inner or (shape.item and shape.item.form == "record"))):
        return False
    there = len({one[len(path)] for one in inner})
    is_too_long = len(cell_text(new, shape)) > MAX_CELL_TEXT and len(items) <= MAX_ITEMS
    return is_too_long or len(items) <= there + MOST_NEW_ITEMS * (path != ("changes",))


def _edited_text(content: bytes, name: str, edit: _SheetEdit, separator: str) -> bytes:
    text = as_saved(content, name).replace("\r\r\n", "\r\n")
    lines = list(io.StringIO(text, newline=""))
    newline = found[0] if (found := re.search(r"\r\n?|\n", text)) else "\r\n"
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    rows: dict[int, tuple[str, list[str]]] = {}
    for number, fields in enumerate(reader, start=1):
        rows[number], start = ("".join(lines[start : reader.line_num]), fields), reader.line_num
    for (number, column), entry in edit.cells.items():
        fields = rows.get(number, ("", []))[1]
        fields += [""] * (column - len(fields))
        # A leading space keeps Excel from taking text for a formula, and is dropped on reading.
        field = entry.text if entry else ""
        fields[column - 1] = f" {field}" if re.match(r"[=@]|[+-]\D", field) else field
        rows[number] = "", fields
    width, result = len(rows[edit.table.header][1]), io.StringIO()
    writer = csv.writer(result, delimiter=separator, lineterminator=newline)
    for number, (saved, fields) in sorted(rows.items()):
        if saved:
            result.write(saved if saved.endswith(("\n", "\r")) else saved + newline)
        elif number not in edit.removed:
            writer.writerow(fields + [""] * (width - len(fields)))
    return encoded_like(content, result.getvalue(), is_for_excel=True)
