"""Failure rates from a maker's spreadsheet: its sheets give entries, and each entry the draft of a device."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from fsm.importers.devices.checks import implausibility
from fsm.importers.devices.decimal_marks import marks_of_sheet, settled_reading
from fsm.importers.devices.details import read_details
from fsm.importers.devices.grid import CellError, Entry, Field
from fsm.importers.devices.naming import Found, Name, add_named, name_of_entry
from fsm.importers.devices.options import Options
from fsm.importers.devices.partial_stroke import credits_partial_stroke, includes_partial_stroke
from fsm.importers.devices.rates import Reading
from fsm.importers.devices.sheets import LABEL_OPTION, entries_by_sheet
from fsm.importers.devices.variants import variants_of
from fsm.importers.merging import ImportedFile, Understood
from fsm.records.place import Place
from fsm.records.quantities import FIT
from fsm.storage.additions import Draft
from fsm.storage.problems import InputError, Problem


def read_devices(file: ImportedFile, options: Options) -> Understood:
    """Raises InputError with every cell that is in doubt."""
    result, problems, found = Understood(), list[Problem](), list[Found]()
    for entries in entries_by_sheet(file, options, result, problems):
        marks = marks_of_sheet(entries, options)
        for entry in entries:
            try:
                found += filter(
                    None, [_device(one, options, marks, result, problems) for one in variants_of(entry)]
                )
            except CellError as error:
                problems.append(entry.problem(error.field, str(error)))
    add_named(found, result, problems)
    if not problems and not found:
        advice = f"no table with λDU, λD, PFD or PFH and their figures was found. {LABEL_OPTION}."
        problems += result.skipped or [Problem(Place(file.name), advice)]
    if problems:
        raise InputError(problems)
    result.warnings = list(dict.fromkeys(result.warnings))
    return result


def _device(
    entry: Entry, options: Options, marks: set[str], result: Understood, problems: list[Problem]
) -> Found | None:
    def warn(one: Field, message: str) -> None:
        result.warnings.append(entry.problem(one, f"{name}: {message}"))

    name = name_of_entry(entry, options.model)
    details, sources = read_details(entry.fields, warn)
    reading = settled_reading(entry, options, marks, details.get("test_interval"))
    origin = entry.sheet.place(entry.row, entry.column)
    if not reading.data:
        result.skipped.append(Problem(origin, f"{str(name) or 'This'} has no λDU, λD, PFD or PFH."))
        return None
    if name.model is None or name.model in ('"', "〃"):
        problems.append(Problem(origin, "the device has no name. Fill it in, or give it with --model."))
        return None
    for one, message in reading.warnings:
        warn(one, message)
    name.variant += filter(None, [details.pop("partial_stroke", None)])
    data = _record(details, reading, options)
    titles = tuple(one.title for cells in reading.sources.values() for one in cells)
    own = titles, (name.model, *name.variant, *name.spare), entry.notes, (entry.heading,)
    if includes_partial_stroke(*own, *entry.remarks, (entry.sheet.name or "",), entry.statements):
        data["includes_partial_stroke"] = True
    if "lambda_du" in reading.rates:
        for doubt in _doubts(entry, name, reading, options):
            warn(reading.sources["lambda_du"][0], doubt)
    if entry.row in entry.sheet.hidden_rows:
        result.warnings.append(Problem(origin, f"{name}: the row is hidden, and is read all the same."))
    used = reading.sources | {key: [one] for key, one in sources.items() if one.row}
    cells = {
        key: ", ".join(entry.sheet.address(one.row, one.column) for one in found)
        for key, found in used.items()
        if key in data
    }
    return Found(entry, name, Draft(data, origin, cells))


def _doubts(entry: Entry, name: Name, reading: Reading, options: Options) -> Iterator[str]:
    """About the figure that is taken as λDU."""
    words = " ".join((str(name), *name.spare, *chain(*entry.remarks)))
    if doubt := implausibility(reading.rates["lambda_du"] / FIT, options.kind, words):
        yield doubt
    cell = reading.sources["lambda_du"][0]
    if (credited := credits_partial_stroke(cell.title)) and (
        shared := [one.title for one, *_ in reading.sources.values() if not credits_partial_stroke(one.title)]
    ):
        yield f"These are taken to hold with the test too: {', '.join(dict.fromkeys(shared))}. Check that."
    if credited is None and cell.label.qualifier and cell.label.qualifier not in str(name):
        yield f'"{cell.title}" is taken as λDU.'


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
