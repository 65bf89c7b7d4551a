"""The XML of one worksheet, as text in which single cells can be exchanged."""

import re
from collections.abc import Iterator

from fsm.storage.tables.cells import column_letters, column_number

_DATA = re.compile(r"<(\w+:|)sheetData\b[^>]*?(?:/>|>(.*)</\1sheetData>)", re.DOTALL)
_FORMULA = re.compile(r"<(\w+:|)f\b[^>]*?(?:/>|>.*?</\1f>)", re.DOTALL)
_VALUE = re.compile(r"<(\w+:|)v\b[^>]*?(?:/>|>.*?</\1v>)", re.DOTALL)


def attribute(element: str, name: str) -> str | None:
    found = re.search(rf"""\s{name}=["']([^"']*)""", element[: element.find(">")])
    return found[1] if found else None


class SheetXml:
    def __init__(self, text: str) -> None:
        data = _DATA.search(text)
        self._prefix = data[1] if data else ""
        self._head, self._tail = (text[: data.start()], text[data.end() :]) if data else (text, "")
        self._rows: dict[int, str] = {}
        self._opened: dict[int, dict[int, str]] = {}
        self._changed: set[int] = set()
        self._column_styles = [
            (int(attribute(one, "min") or 0), int(attribute(one, "max") or 0), attribute(one, "style"))
            for one in self._elements("col", self._head)
        ]
        number = 0
        for row in self._elements("row", (data and data[2]) or ""):
            stated = attribute(row, "r")
            number = int(float(stated or number + 1))
            self._rows[number] = row if stated else row.replace("row", f'row r="{number}"', 1)

    @property
    def is_changed(self) -> bool:
        return bool(self._changed)

    def formula(self, row: int, column: int) -> str | None:
        found = _FORMULA.search(self._cells(row).get(column, ""))
        return found[0] if found else None

    def formulas(self) -> Iterator[tuple[int, int, str]]:
        for row, text in self._rows.items():
            for column in self._cells(row) if f"<{self._prefix}f" in text else ():
                if formula := self.formula(row, column):
                    yield row, column, formula

    def style(self, row: int, column: int, *, like_neighbour: bool) -> str:
        """The cell's own, or else its column's, or else that of the cell above where that holds a number."""
        cells = self._cells(row)
        if like_neighbour and column - 1 in cells:
            return attribute(cells[column - 1], "s") or "0"
        if column in cells:
            return attribute(cells[column], "s") or "0"
        styles = (style for first, last, style in self._column_styles if first <= column <= last)
        above = self._cells(row - 1).get(column, "")
        is_number = attribute(above, "t") in (None, "n")
        return next(styles, None) or (is_number and attribute(above, "s")) or "0"

    def put(self, row: int, column: int, style: str, kind: str, content: str) -> None:
        attributes = f' s="{style}"' * (style != "0") + f' t="{kind}"' * bool(kind)
        cell = f'<c r="{column_letters(column)}{row}"{attributes}>{content}</c>'
        self._cells(row)[column] = re.sub("(</?)", rf"\g<1>{self._prefix}", cell) if self._prefix else cell
        self._changed.add(row)

    def forget_value(self, row: int, column: int) -> None:
        """So that the program that opens the sheet calculates the formula anew."""
        cell = _VALUE.sub("", self._cells(row)[column])
        marked = cell if ' ca="' in cell else cell.replace(f"<{self._prefix}f", f'<{self._prefix}f ca="1"', 1)
        self._cells(row)[column] = marked
        self._changed.add(row)

    def text(self) -> str:
        prefix, rows = self._prefix, dict(self._rows)
        for number in self._changed:
            start = rows.get(number, f'<{prefix}row r="{number}">').partition(">")[0].rstrip("/")
            cells = "".join(cell for _, cell in sorted(self._opened[number].items()))
            rows[number] = re.sub(r' spans="[^"]*"', "", start) + f">{cells}</{prefix}row>"
        widest = max(max(self._opened[number]) for number in self._changed)
        head = re.sub(
            r'(dimension ref=")(?:[A-Z]+\d+:)?([A-Z]+)\d+',
            lambda old: f"{old[1]}A1:{column_letters(max(widest, column_number(old[2])))}{max(rows)}",
            self._head,
        )
        body = "".join(row for _, row in sorted(rows.items()))
        return f"{head}<{prefix}sheetData>{body}</{prefix}sheetData>{self._tail}"

    def _cells(self, row: int) -> dict[int, str]:
        if row not in self._opened:
            cells, column = self._opened.setdefault(row, {}), 0
            for cell in self._elements("c", self._rows.get(row, "")):
                address = attribute(cell, "r")
                column = column_number(address.rstrip("0123456789")) if address else column + 1
                cells[column] = (
                    cell if address else cell.replace("c", f'c r="{column_letters(column)}{row}"', 1)
                )
        return self._opened[row]

    def _elements(self, tag: str, text: str) -> Iterator[str]:
        opening, closing, position = (
            re.compile(rf"<{self._prefix}{tag}\b[^>]*>"),
            f"</{self._prefix}{tag}>",
            0,
        )
        while found := opening.search(text, position):
            position = (
                found.end() if found[0].endswith("/>") else text.index(closing, found.end()) + len(closing)
            )
            yield text[found.start() : position]
