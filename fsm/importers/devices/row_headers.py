"""The header of a table with a device in each row. It may take several rows."""

import re
from dataclasses import dataclass, field, replace

from fsm.importers.devices.grid import Grid, as_name, is_one_text, is_unit
from fsm.importers.devices.labels import (
    ANCHORS,
    FIGURES,
    IGNORED,
    MEAN_TIME,
    NAMES,
    RATES,
    Label,
    half_of_rate,
    read_label,
)
from fsm.importers.sheets.words import folded
from fsm.storage.tables.cells import Row, Value, as_text

HEADER_ROWS = 3
_OTHER_HEADING = re.compile(rf"{MEAN_TIME}|\doo\d", re.IGNORECASE)
_WHOLES = ("lambda_s", "lambda_d", "lambda_total")  # labels that may head several columns


@dataclass(slots=True)
class Header:
    rows: list[int]
    labels: dict[int, Label] = field(default_factory=dict)
    titles: dict[int, str] = field(default_factory=dict)
    groups: dict[int, str] = field(default_factory=dict)

    @property
    def score(self) -> float:
        meanings = [label.meaning for label in self.labels.values() if label.meaning != "ignore"]
        precise = sum(meaning in RATES and meaning not in _WHOLES for meaning in meanings)
        return (
            len(meanings) + precise - len(self.rows) / 10
            if any(meaning in ANCHORS for meaning in meanings)
            else 0
        )

    def columns(self, *meanings: str) -> list[int]:
        return [column for column, label in self.labels.items() if label.meaning in meanings]


def find_header(grid: Grid, waiting: list[int]) -> Header | None:
    wide = [n for n in waiting[-8:] if not is_one_text(grid.rows[n]) or min(grid.rows[n]) > 1]
    candidates = (
        wide[max(0, end - size) : end]
        for end in range(1, len(wide) + 1)
        for size in range(1, HEADER_ROWS + 1)
    )
    core = max(
        (_read_header(grid, rows) for rows in candidates), key=lambda header: header.score, default=None
    )
    if not core or not core.score:
        return None
    # Further rows add a unit, or say which variant a column is for.
    figures, names = core.columns(*FIGURES), core.columns(*NAMES)

    def is_part(number: int) -> bool:
        row = grid.rows[number]
        names_device = any(
            c in row and not grid.label(row[c]) and not is_unit(as_text(row[c])) for c in names
        )
        is_header = any(column in row for column in figures) or all(
            half_of_rate(as_text(value)) for value in row.values()
        )
        return is_header and not (number > core.rows[-1] and names_device)

    upper = [n for n in wide if core.rows[0] - 2 <= n < core.rows[0] and is_part(n) and not grid.detail(n)]
    lower = [n for n in wide if core.rows[-1] < n <= core.rows[-1] + 2 and is_part(n)]
    header = _read_header(grid, [*upper, *core.rows, *lower], core)
    grid.taken.update(header.rows)
    return header


def _read_header(grid: Grid, rows: list[int], core: Header | None = None) -> Header:
    header = Header(rows)
    columns = sorted({column for number in rows for column in grid.rows[number]})
    spread = [
        _spread(grid, grid.rows[number], columns) if number != rows[-1] else grid.rows[number]
        for number in rows
    ]
    for column in columns:
        texts = list(dict.fromkeys(as_text(row[column]) for row in spread if column in row))
        own = [grid.rows[number].get(column) for number in rows]
        label = (core and core.labels.get(column)) or _column_label(grid, texts, own)
        names = [
            as_name(text) for text in texts if not (read := grid.label(text)) or read.meaning == "ignore"
        ]
        if not label or label.meaning not in (*RATES, "lambda_total", "no_effect", "pfd_avg", "mttf_d"):
            texts = [as_text(value) for value in dict.fromkeys(own) if value is not None] or texts
        header.titles[column] = " ".join(texts)
        if label:
            header.labels[column] = _with_units(label, texts)
            header.groups[column] = ", ".join(filter(None, (*names, label.qualifier)))
    return header


def _spread(grid: Grid, row: Row, columns: list[int]) -> Row:
    """A header row with its headings repeated over the columns that they head.

    Without merged cells, a heading over several columns stands only over the first.
    """
    spread: Row = {}
    last = None
    for column in columns:
        if column in row:
            label = grid.label(row[column])
            heads = (
                not label
                or label.meaning in (*_WHOLES, "pfd_avg")
                or _OTHER_HEADING.search(as_text(row[column]))
            )
            last = row[column] if heads and not grid.sheet.merged else None
        if (value := row.get(column, last)) is not None:
            spread[column] = value
    return spread


def _column_label(grid: Grid, texts: list[str], own: list[Value | None]) -> Label | None:
    """The lowest cell that means something, unless the cells together mean something more precise."""
    alone = next(filter(None, map(grid.label, reversed(own))), None)
    together = grid.label(*texts)
    refines = together and (
        alone is None
        or (alone.meaning in _WHOLES and together.meaning in RATES and together.meaning != alone.meaning)
    )
    if len(texts) > 1 and re.search(MEAN_TIME, folded(texts[0])) and half_of_rate(texts[-1]):
        return together if together and together.meaning == "mttf_d" else IGNORED  # it is no rate
    return together if refines else alone


def _with_units(label: Label, texts: list[str]) -> Label:
    """A label with the units of the lowest header cell that has any."""
    stated = [read for text in reversed(texts) if (read := read_label(text, label.meaning))]
    unit = next((read for read in stated if read.units or read.doubt), label)
    return replace(
        label,
        units=unit.units,
        scale=next((read.scale for read in stated if read.scale != 1), 1.0),
        doubt=label.doubt or unit.doubt,
        interval=label.interval or next((read.interval for read in stated if read.interval), None),
    )
