"""Failure rates from a maker's spreadsheet."""

from dataclasses import replace
from typing import Any

from fsm.importers.devices.by_columns import entries_by_columns
from fsm.importers.devices.by_rows import entries_by_rows
from fsm.importers.devices.details import implausibility, includes_partial_stroke, read_details
from fsm.importers.devices.grid import Entry, Field, Grid
from fsm.importers.devices.labels import FIGURES, RATES
from fsm.importers.devices.naming import Name, id_of, name_of_entry, tell_apart
from fsm.importers.devices.notes import footnotes, general_statements, header_of_devices, notes_of
from fsm.importers.devices.options import Options
from fsm.importers.devices.rates import CellError, Reading, read_rates
from fsm.importers.merging import Draft, ImportedFile, Understood
from fsm.records.project import Place
from fsm.records.quantities import FIT, parse_duration
from fsm.records.suggestions import did_you_mean
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.tables import read_sheets
from fsm.storage.tables.cells import as_text
from fsm.storage.tables.decimals import doubtful_mark, evident_marks, settled

LABEL_OPTION = 'Say what a label means with --label, such as --label "Hidden faults=lambda_du"'


def read_devices(file: ImportedFile, options: Options) -> Understood:
    """Raises InputError with every cell that is in doubt."""
    return _Import(file, options).run()


class _Import:
    def __init__(self, file: ImportedFile, options: Options) -> None:
        self._file, self._options = file, options
        self._result = Understood()
        self._problems: list[Problem] = []

    def run(self) -> Understood:
        found: list[tuple[Entry, Name, Draft]] = []
        for entries in self._entries():
            marks = self._decimal_marks(entries)
            for entry in entries:
                try:
                    found += [
                        device for variant in _variants(entry) if (device := self._device(variant, marks))
                    ]
                except CellError as error:
                    self._problems.append(_problem(entry, error.field, str(error)))
        self._name(found)
        if not self._problems and not found:
            advice = f"no table with λDU, λD, PFD or PFH and their figures was found. {LABEL_OPTION}."
            self._problems += self._result.skipped or [Problem(Place(self._file.name), advice)]
        if self._problems:
            raise InputError(self._problems)
        self._result.warnings = list(dict.fromkeys(self._result.warnings))
        return self._result

    def _entries(self) -> list[list[Entry]]:
        """By sheet. A sheet without a table, such as a cover, may still name the maker or the unit."""
        sheets, wanted = read_sheets(self._file.content, self._file.name), self._options.sheet
        names = [sheet.name or "" for sheet in sheets]
        if wanted and wanted not in names:
            raise refusal(self._file.name, f'has no sheet "{wanted}".{did_you_mean(wanted, names)}')
        tables: list[tuple[Grid, list[Entry]]] = []
        covers: list[Grid] = []
        for sheet in sheets:
            grid, problems = Grid(sheet, self._options), list[Problem]()
            entries = [*entries_by_columns(grid), *entries_by_rows(grid, problems)]
            if not entries and not problems:
                covers += [] if sheet.hidden else [grid]
                if not (wanted or sheet.hidden) and (row := header_of_devices(grid)):
                    message = f"This table has no λDU, λD, PFD or PFH that is understood. {LABEL_OPTION}."
                    self._result.skipped.append(Problem(sheet.place(row), message))
            elif sheet.name == wanted or not (wanted or sheet.hidden):
                tables.append((grid, entries))
                self._problems += problems
                for title, cell in grid.unread.items():
                    message = f'"{title}" is not read. If it is a failure rate, say which with --label.'
                    self._result.warnings.append(Problem(sheet.place(*cell), message))
            elif not wanted:
                self._result.skipped.append(
                    Problem(sheet.place(1), "The sheet is hidden. Name it with --sheet to read it.")
                )
        cover_text = tuple(text for cover in covers for text in cover.loose_text())
        on_cover = [
            one._replace(row=0)
            for cover in covers
            for one in cover.details()
            if one.label.meaning in ("manufacturer", "model", "name")
        ]
        for grid, entries in tables:
            own_text, details = (*grid.loose_text(), grid.sheet.name or ""), grid.details()
            by_mark, statements = footnotes(own_text), general_statements(own_text)
            for entry in entries:
                entry.notes, entry.statements = notes_of(entry, by_mark), statements
                entry.remarks = (*entry.remarks, own_text, cover_text)
                for one in (*details, *on_cover):
                    if _lacks(entry, one.label.meaning):
                        entry.fields.append(one)
        return [entries for _, entries in tables]

    def _decimal_marks(self, entries: list[Entry]) -> set[str]:
        if self._options.decimal:
            return {"," if self._options.decimal == "comma" else "."}
        figures = (one.value for entry in entries for one in entry.fields if one.label.meaning in FIGURES)
        return evident_marks({value for value in figures if isinstance(value, str)})

    def _reading(self, entry: Entry, marks: set[str], interval: str | None) -> Reading:
        """A number such as 4,062 is settled by the sheet's other numbers, or by the maker's own sums."""
        period = parse_duration(interval) if interval else None
        doubtful = next(
            (
                one
                for one in entry.fields
                if isinstance(one.value, str) and one.label.meaning in FIGURES and doubtful_mark(one.value)
            ),
            None,
        )
        if not doubtful or self._options.decimal:
            return read_rates(entry, self._options, min(marks, default=None), period)
        readings: dict[str, Reading] = {}
        errors = []
        for mark in ".,":
            try:
                readings[mark] = read_rates(entry, self._options, mark, period)
            except CellError as error:
                errors.append(error)
        if not readings:
            raise errors[0]
        text = as_text(doubtful.value or "")
        if len(readings) == 2 and readings["."].data == readings[","].data:
            return min(readings.values(), key=lambda reading: reading.mismatches)
        by_sums = {
            mark for mark, reading in readings.items() if reading.agreements and not reading.mismatches
        }
        is_plain_english = doubtful_mark(text) == "." and not marks and not _looks_continental(entry)
        votes = [found for found in (marks, by_sums) if len(found) == 1] or [{"."}] * is_plain_english
        if not votes or votes[0] != votes[-1] or min(votes[0]) not in readings:
            choices = " or ".join(sorted(settled(text, mark) for mark in ".,"))
            raise CellError(
                doubtful, f'"{text}" could be {choices}. Say which with --decimal point or --decimal comma.'
            )
        return readings[min(votes[0])]

    def _device(self, entry: Entry, marks: set[str]) -> tuple[Entry, Name, Draft] | None:
        def warn(one: Field, message: str) -> None:
            self._result.warnings.append(_problem(entry, one, f"{name}: {message}"))

        name = name_of_entry(entry, self._options.model)
        details, sources = read_details(entry.fields, warn)
        reading = self._reading(entry, marks, details.get("test_interval"))
        origin = entry.sheet.place(entry.row, entry.column)
        if not reading.data:
            self._result.skipped.append(Problem(origin, f"{name} has no λDU, λD, PFD or PFH."))
            return None
        if name.model is None or name.model in ('"', "〃"):
            self._problems.append(
                Problem(origin, "the device has no name. Fill it in, or give it with --model.")
            )
            return None
        for one, message in reading.warnings:
            warn(one, message)
        name.variant += filter(None, [details.pop("partial_stroke", None)])
        data = _record(details, reading, self._options)
        if includes_partial_stroke(
            (name.model, *name.variant, *name.spare),
            entry.notes,
            (entry.heading,),
            *entry.remarks[:3],
            (entry.sheet.name or "",),
            entry.statements,
        ):
            data["includes_partial_stroke"] = True
        if "lambda_du" in reading.rates:
            (cell, *_), words = (
                reading.sources["lambda_du"],
                " ".join((entry.heading, str(name), *name.spare, *entry.remarks[2])),
            )
            if doubt := implausibility(reading.rates["lambda_du"] / FIT, self._options.kind, words):
                warn(cell, doubt)
            if cell.label.qualifier and cell.label.qualifier not in str(name):
                warn(cell, f'"{cell.title}" is taken as λDU.')
        if entry.row in entry.sheet.hidden_rows:
            self._result.warnings.append(
                Problem(origin, f"{name}: the row is hidden, and is read all the same.")
            )
        used = reading.sources | {key: [one] for key, one in sources.items() if key in data and one.row}
        cells = {
            key: ", ".join(entry.sheet.address(one.row, one.column) for one in found)
            for key, found in used.items()
            if key in data
        }
        return entry, name, Draft(data, origin, cells)

    def _name(self, found: list[tuple[Entry, Name, Draft]]) -> None:
        tell_apart([name for _, name, _ in found], [entry for entry, _, _ in found])
        by_name: dict[tuple[str, ...], Draft] = {}
        ids: set[str] = set()
        for _, name, draft in found:
            first = by_name.setdefault(name.key, draft)
            if first is draft:
                identifier = id_of(name, plain=id_of(name).casefold() not in ids)
                ids.add(identifier.casefold())
                head = {
                    "id": identifier,
                    "manufacturer": draft.data.get("manufacturer"),
                    "model": name.model,
                    "variant": ", ".join(name.variant),
                }
                draft.data = {key: value for key, value in head.items() if value} | draft.data
                self._result.drafts.append(draft)
            elif draft.data.items() <= first.data.items():
                self._result.skipped.append(Problem(draft.origin, f"{name} repeats {first.origin}."))
            else:
                message = (
                    f"{name} also stands at {first.origin}, with other figures. Give each its own variant."
                )
                self._problems.append(Problem(draft.origin, message))


def _record(details: dict[str, Any], reading: Reading, options: Options) -> dict[str, Any]:
    data = {
        "manufacturer": details.get("manufacturer") or options.manufacturer,
        "kind": options.kind,
        "type": details.get("type"),
    }
    data |= reading.data | {
        key: details.get(key) for key in ("proof_test_coverage", "systematic_capability", "useful_lifetime")
    }
    # Beside rates without a safe one, a bare "SIL" would stand in for the SFF, though it may assume redundancy.
    if "lambda_du" not in data or "lambda_su" in data:
        data["hardware_sil"] = details.get("hardware_sil")
    if reference := details.get("certificate"):
        until = {"valid_until": details["valid_until"]} if "valid_until" in details else {}
        data["suitability"] = {"basis": "certificate", "reference": reference, **until}
    return {key: value for key, value in data.items() if value is not None}


def _variants(entry: Entry) -> list[Entry]:
    """Where a rate stands several times, each must be under the heading of a variant that has all rates."""
    rates = [one for one in entry.fields if one.label.meaning in RATES]
    meanings = sorted({one.label.meaning for one in rates})
    if len(meanings) == len(rates):
        return [entry]
    groups = dict.fromkeys(one.group for one in rates)
    if any(sorted(one.label.meaning for one in rates if one.group == group) != meanings for group in groups):
        twice = next(
            one
            for n, one in enumerate(rates)
            if any(other.label.meaning == one.label.meaning for other in rates[:n])
        )
        raise CellError(
            twice, f'is a second {twice.label.meaning}. Leave one out with --label "{twice.title}=ignore".'
        )
    return [
        replace(
            entry,
            names=(*entry.names, group) if group else entry.names,
            fields=[one for one in entry.fields if one.label.meaning not in FIGURES or one.group == group],
        )
        for group in groups
    ]


def _lacks(entry: Entry, meaning: str) -> bool:
    names = ("model", "name")
    if meaning in names and entry.other_text:
        return False
    return all(one.label.meaning not in (names if meaning in names else (meaning,)) for one in entry.fields)


def _looks_continental(entry: Entry) -> bool:
    """Where 1.277 may well mean 1277."""
    words = " ".join(
        (*(one.title for one in entry.fields), *(text for group in entry.remarks[:-1] for text in group))
    ).casefold()
    return entry.sheet.separator == ";" or any(
        word in words for word in ("ausf", "gerät", "gefähr", "herstell", "défaill", "taux", "appareil")
    )


def _problem(entry: Entry, one: Field, message: str) -> Problem:
    sheet = entry.sheet
    return Problem(sheet.place(one.row, one.column) if one.row else sheet.place(entry.row), message)
