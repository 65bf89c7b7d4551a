"""Finds the tables in a maker's file, and gives their entries what is said around them."""

from itertools import pairwise

from fsm.importers.devices.by_columns import entries_by_columns
from fsm.importers.devices.by_parameters import entries_by_parameters
from fsm.importers.devices.by_rows import entries_by_rows
from fsm.importers.devices.grid import Entry, Grid, is_value
from fsm.importers.devices.labels import NAMES, NAMING
from fsm.importers.devices.matrix import with_halves_joined
from fsm.importers.devices.notes import footnotes, general_statements, notes_of
from fsm.importers.devices.options import Options
from fsm.importers.merging import ImportedFile, Understood
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import as_text

LABEL_OPTION = 'Say what a label means with --label, such as --label "Hidden faults=lambda_du"'


def entries_by_sheet(
    file: ImportedFile, options: Options, result: Understood, problems: list[Problem]
) -> list[list[Entry]]:
    """A sheet without a table, such as a cover, may still name the maker or the unit."""
    tables: list[tuple[Grid, list[Entry]]] = []
    covers: list[Grid] = []
    wanted = options.sheet
    for sheet in file.sheets(wanted):
        grid, faults = Grid(sheet, options), list[Problem]()
        entries = with_halves_joined(
            [*entries_by_parameters(grid), *entries_by_columns(grid), *entries_by_rows(grid, faults)]
        )
        if not entries and not faults:
            covers += [] if sheet.hidden else [grid]
            if not (wanted or sheet.hidden) and (row := _header_of_devices(grid)):
                message = f"This table has no λDU, λD, PFD or PFH that is understood. {LABEL_OPTION}."
                result.skipped.append(Problem(sheet.place(row), message))
        elif sheet.name == wanted or not (wanted or sheet.hidden):
            tables.append((grid, entries))
            problems += faults
            for title, cell in grid.unread.items():
                message = f'"{title}" is not read. If it is a failure rate, say which with --label.'
                result.warnings.append(Problem(sheet.place(*cell), message))
        elif not wanted:
            result.skipped.append(
                Problem(sheet.place(1), "The sheet is hidden. Name it with --sheet to read it.")
            )
    for grid, entries in tables:
        _add_surroundings(entries, grid, covers)
    return [entries for _, entries in tables]


def _add_surroundings(entries: list[Entry], grid: Grid, covers: list[Grid]) -> None:
    own_text = (*grid.loose_text(), grid.sheet.name or "")
    background = own_text, tuple(text for cover in covers for text in cover.loose_text())
    details = grid.details() + [
        one._replace(row=0) for cover in covers for one in cover.details() if one.label.meaning in NAMING
    ]
    by_mark, statements = footnotes(own_text), general_statements(own_text)
    for entry in entries:
        entry.notes, entry.statements, entry.background = notes_of(entry, by_mark), statements, background
        for one in details:
            if _lacks(entry, one.label.meaning):
                entry.fields.append(one)


def _lacks(entry: Entry, meaning: str) -> bool:
    return not (entry.other_text or entry.has(*NAMES)) if meaning in NAMES else not entry.has(meaning)


def _header_of_devices(grid: Grid) -> int | None:
    """On a sheet without known rates: a row that heads a list of devices with figures all the same."""
    for number, below in pairwise(grid.rows):
        first, *others = grid.rows[number].values()
        label = grid.label(first)
        is_header = len(others) > 1 or any("[" in as_text(one) for one in others)
        has_figures = not any(map(is_value, others)) and any(map(is_value, grid.rows[below].values()))
        if label and label.meaning in ("model", "name", "type") and is_header and has_figures:
            return number
    return None
