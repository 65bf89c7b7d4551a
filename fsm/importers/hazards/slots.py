"""Which columns of a worksheet describe one layer together: its name, its worth, and the questions on it."""

import contextlib
import math
import re
from dataclasses import dataclass, field, replace
from itertools import permutations

from fsm.importers.hazards.columns import LAYERS, NO_IPL, UNSETTLED, Column
from fsm.importers.hazards.numbers import is_number
from fsm.importers.hazards.phrases import LAYER_KINDS
from fsm.importers.hazards.sheet import Worksheet
from fsm.importers.sheets.words import folded
from fsm.records.values.numbers import parse_number
from fsm.storage.tables.cells import as_text
from fsm.text.message import Message

# Not translated: words that the importer knows.
YES = ("yes", "y", "x", "true", "ja", "j", "oui", "✓", "✔", "ipl", "existing", "installed", "in place", "in service",
       "valid", "credited", "vorhanden")  # fmt: skip
NO = ("no", "n", "false", "nein", "non")


@dataclass(slots=True)
class Slot:
    """The columns that describe one layer."""

    first: Column
    texts: dict[str, int] = field(default_factory=dict)  # by role
    figures: list[int] = field(default_factory=list)  # only the first can earn credit by itself
    questions: list[int] = field(default_factory=list)  # each needs a yes
    unclear: list[int] = field(default_factory=list)  # questions that are not understood

    @property
    def may_earn(self) -> bool:
        return self.first.meaning in LAYERS and not self.unclear


def find_slots(sheet: Worksheet) -> list[Slot]:
    """The slots of a worksheet.

    A figure that belongs to no layer is changed in `sheet.columns` to what it is instead.
    """
    slots: list[Slot] = []
    current: Slot | None = None
    ahead: list[int] = []
    asks_ahead: bool | None = None  # whether "Is IPL?" stands before what it asks about
    past_limit = False
    for number, column in sheet.columns.items():
        past_limit = past_limit or column.meaning == "tolerable_frequency"
        answers = _holds_answers(sheet, number)
        is_of_current = (
            current and not current.figures and column.subject in (frozenset(), current.first.subject)
        )
        if column.meaning in LAYERS and answers and is_of_current and column.role == "name":
            column = sheet.columns[number] = replace(column, meaning="credited")
        if column.meaning == "credited":
            asks_ahead = not slots if asks_ahead is None else asks_ahead
            if asks_ahead:
                ahead.append(number)
            elif owner := _by_subject(slots, column) or current:
                owner.questions.append(number)
            else:
                sheet.columns[number] = replace(
                    column, meaning="ignore", why=Message("It asks about no layer.")
                )
        elif answers and current and _is_unclear(column):
            sheet.columns[number] = replace(
                column, meaning=UNSETTLED, why=Message("It is not known what it asks.")
            )
            current.unclear.append(number)
        elif column.meaning in LAYERS and (owner := _owner(slots, current, column)):
            _add(owner, number, column)
            current = owner
        elif column.meaning in LAYERS and column.is_bare:
            sheet.columns[number], current = _without_layer(column, past_limit=past_limit), None
        elif column.meaning in (*LAYERS, NO_IPL):
            current, ahead = Slot(column, questions=ahead), []
            _add(current, number, column)
            slots.append(current)
        elif not (current and _lies_within(current, column)):
            current = None
    for slot in slots:
        _settle_credits(sheet, slot)
    return slots


def _settle_credits(sheet: Worksheet, slot: Slot) -> None:
    """Takes a column "Credit" for powers of ten where it says the same as the PFDs beside it."""
    for column, other in permutations(slot.figures, 2):
        pfds, credits = sheet.values(other), sheet.values(column)
        if sheet.columns[column].scale == "credit" and (rows := pfds.keys() & credits.keys()):
            with contextlib.suppress(ValueError):
                pairs = [[parse_number(as_text(found[row])) for found in (pfds, credits)] for row in rows]
                if all(math.isclose(pfd, 10**-credit, rel_tol=0.1) for pfd, credit in pairs):
                    sheet.columns[column] = replace(sheet.columns[column], scale="credits")


def _is_unclear(column: Column) -> bool:
    return column.meaning == UNSETTLED or not (column.is_stated or column.reading.is_whole)


def _holds_answers(sheet: Worksheet, column: int) -> bool:
    lines = {line for value in sheet.values(column).values() for line in as_text(value).split("\n")}
    return bool(lines) and all(folded(line) in YES + NO for line in lines)


def _by_subject(slots: list[Slot], column: Column) -> Slot | None:
    return next(
        (slot for slot in reversed(slots) if column.subject and slot.first.subject == column.subject), None
    )


def _owner(slots: list[Slot], current: Slot | None, column: Column) -> Slot | None:
    namesake = _by_subject(slots, column)
    if column.role == "worth":
        if namesake and (namesake is current or not namesake.figures):
            return namesake
        is_open = current and not current.figures and not current.first.subject
        is_other_kind = current and column.meaning == "sif" and current.first.meaning != "sif"
        return current if (is_open or not column.subject) and not is_other_kind else None
    if namesake and column.role not in namesake.texts:
        return namesake
    if (
        not current
        or column.role in current.texts
        or column.subject
        or current.first.meaning != column.meaning
    ):
        return current if current and not column.subject and column.reading.only("type", "tag") else None
    return None if current.figures and current.texts and column.role in ("name", "description") else current


def _add(slot: Slot, number: int, column: Column) -> None:
    if column.role == "worth":
        slot.figures.append(number)
    else:
        slot.texts[column.role] = number


def _without_layer(column: Column, *, past_limit: bool) -> Column:
    if past_limit and column.reading.only("rrf"):
        return replace(column, meaning="required_rrf")
    return replace(column, meaning=UNSETTLED, why=Message("It stands beside no layer."))


def names_in_cells(sheet: Worksheet, slot: Slot) -> bool:
    """Whether the cells name a slot's layers, as against a layer that only its header names."""
    values = (value for column in slot.texts.values() for value in sheet.values(column).values())
    is_kind = bool(slot.first.subject.intersection(LAYER_KINDS))
    return not is_kind and any(not is_number(value) and re.search(r"\w", as_text(value)) for value in values)


def _lies_within(slot: Slot, column: Column) -> bool:
    """Whether a column stands among those of a layer.

    A remark on a layer does not part it from the columns that follow.
    """
    if column.meaning == "recommendation":
        return column.reading.has(*LAYERS)
    return column.meaning == "ignore" and not slot.figures and column.reading.has("aside", "sil", *LAYERS)
