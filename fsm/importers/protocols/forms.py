"""A sheet that `fsm forms` wrote, and someone has filled in."""

from datetime import date
from typing import Any

from fsm.importers.ledger import Understood
from fsm.records.forms import ANSWERS, CHECKS, IDENTITY, MARK, STEPS
from fsm.records.protocol import Protocol
from fsm.records.shapes import shape_of
from fsm.records.values.dates import DateOrder
from fsm.storage.changing.drafts import Draft
from fsm.storage.problems import Problem
from fsm.storage.tables.cell_values import CellReader
from fsm.storage.tables.cells import Sheet, Unreadable, as_text
from fsm.storage.tables.columns import Column

_KEYS = {label: key for key, label in (IDENTITY | CHECKS | ANSWERS).items()}
_READINGS = {STEPS.index("As found") + 1: "readings", STEPS.index("As left") + 1: "readings_as_left"}


def is_form(sheet: Sheet) -> bool:
    return any(as_text(row.get(1, "")).startswith(MARK) for row in list(sheet.rows.values())[:3])


def read_form(sheet: Sheet, date_order: DateOrder | None, understood: Understood) -> None:
    problems, ledger = understood.problems, understood.ledger
    draft = Draft({}, sheet.place(1))
    data: dict[str, Any] = draft.data
    in_steps, previous = False, 0
    for number, row in sheet.rows.items():
        label = as_text(row.get(1, ""))
        is_header = tuple(map(as_text, row.values())) == STEPS
        in_steps, previous = is_header or (in_steps and number == previous + 1), number
        ledger.row(sheet.name, number, ignored="is printed on the form, or not filled in")
        for column, value in row.items():
            try:
                if in_steps and not is_header and label and column in _READINGS:
                    if isinstance(value, Unreadable):
                        raise ValueError(f"the cell {value.reason}.")
                    if isinstance(value, date):
                        raise ValueError(
                            f"the cell is the date {value}. Excel makes one of a reading such as 6.5. "
                            "Format the cell as text, and retype it."
                        )
                    data.setdefault(_READINGS[column], {})[label] = as_text(value)
                    ledger.row(sheet.name, number, f"reading {label}")
                elif not in_steps and label in _KEYS and column == 2:
                    key = _KEYS[label]
                    reader = CellReader(
                        Column((key,), shape_of(Protocol).keys[key], "s" * (key == "response_time")),
                        date_order,
                    )
                    data[key], draft.cells[key] = reader.read(value), sheet.address(number, column)
                    ledger.row(sheet.name, number, key)
            except ValueError as error:
                problems.append(Problem(sheet.place(number, column), f"{label}: {error}"))
    for column, use in {1: "labels", 2: "answers", **_READINGS}.items():
        ledger.column(sheet.name, column, (1, max(sheet.rows)), "", use)
    if data.keys() <= IDENTITY.keys():
        understood.skipped.append(Problem(draft.origin, "the form is not filled in."))
        ledger.ignore_sheet(sheet, "the form is not filled in")
    elif lacking := [ANSWERS[key] for key in ("date", "result") if key not in data]:
        problems.append(
            Problem(draft.origin, f'the form is filled in only in part. Add "{lacking[0]}", or clear it.')
        )
    else:
        understood.drafts.append(draft)
