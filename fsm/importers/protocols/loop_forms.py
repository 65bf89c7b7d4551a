"""Reads a filled-in loop form into a protocol for each of its instruments."""

from contextlib import suppress
from datetime import date

from fsm.importers.ledger import Understood
from fsm.importers.protocols.forms import NOT_FILLED_IN
from fsm.importers.protocols.loop_sheet import LoopSheet, read_loop_sheet
from fsm.records import forms
from fsm.records.problems import Problem
from fsm.records.values.dates import DateOrder
from fsm.storage.changing.drafts import Draft
from fsm.storage.tables.cells import Sheet
from fsm.text.message import Message, joined, message_of, sentences
from fsm.text.wording import Action, for_programs
from fsm.verification.operation.loop_procedure.answers import FilledIn
from fsm.verification.operation.loop_procedure.instruments import Design
from fsm.verification.operation.loop_procedure.outcome import not_in_force, outcome_of
from fsm.verification.operation.loop_procedure.procedure import LoopProcedure, Scope
from fsm.verification.operation.loop_procedure.sections import procedure_of_form


def read_loop_form(
    sheet: Sheet, design: Design, date_order: DateOrder | None, understood: Understood
) -> None:
    form, place = read_loop_sheet(sheet, date_order, understood), sheet.place(1)
    if not form.steps:
        understood.refuse(
            place, Message("no step of the form is found. Put back its titles, such as No. and As found.")
        )
        return
    if not form.is_filled_in:
        understood.skipped.append(Problem(place, NOT_FILLED_IN))
        understood.ledger.ignore_sheet(sheet, NOT_FILLED_IN)
        return
    understood.problems += form.problems
    try:
        procedure, is_in_force = _procedure_of_its_day(form, design)
    except LookupError as error:
        advice = Message(
            "Write it anew, carry over the answers that still hold, and test the rest. "
            "Any failure on it is not recorded until then."
        )
        mismatch = joined(": ", Message("the form no longer matches the design"), message_of(error))
        understood.refuse(place, sentences(mismatch, advice, Action("forms")))
        return
    values = form.values
    if not values.get("date"):
        if "date" not in values:
            understood.refuse(
                place, Message('the form is filled in only in part. Add "Date" at its end, or clear it.')
            )
        return
    rows = {step.key: form.steps[step.number] for step in procedure.steps if step.number in form.steps}
    filled = FilledIn(
        answers={key: row.answer for key, row in rows.items()},
        date=date.fromisoformat(values["date"]),
        by=values.get("by"),
        witness=values.get("witness"),
        order=values.get("order"),
        notes=values.get("notes"),
        equipment=form.equipment,
    )
    outcome = outcome_of(design.project, procedure, filled)
    for step, column, message in outcome.bad_entries:
        row = rows[step.key]
        understood.refuse(
            sheet.place(row.row, row.columns[column]),
            joined(": ", Message("step {number}", number=step.number), message),
        )
    for warning in outcome.warnings if is_in_force else (not_in_force(filled.date), *outcome.warnings):
        understood.warn(place, warning)
    understood.drafts += [Draft(data, place) for data in outcome.protocols]
    understood.events += [Draft(data, place) for data in outcome.events]


def _procedure_of_its_day(form: LoopSheet, design: Design) -> tuple[LoopProcedure, bool]:
    """The form's procedure, and whether it is of the plant in force on its date. Else it is of the design."""
    day = form.values.get("date")
    plant = design.in_force_on(date.fromisoformat(day)) if day else design
    if plant is not design:
        with suppress(LookupError):
            return _procedure(form, plant), True
    return _procedure(form, design), plant is design


def _procedure(form: LoopSheet, design: Design) -> LoopProcedure:
    """The form's procedure, made anew from the records so that no limit is ever taken from the sheet.

    Raises LookupError where the two differ.
    """
    if lacking := [label for key, label in forms.LOOP_IDENTITY.items() if not form.values.get(key)]:
        raise LookupError(Message('its row "{label}" is missing.', label=lacking[0]))
    elsewhere = {
        tag: text.removeprefix(forms.TESTED_WITH)
        for tag, text in form.tests.items()
        if text.startswith(forms.TESTED_WITH)
    }
    tests = {
        tag: text for tag, text in form.tests.items() if tag not in elsewhere and text != forms.NOT_UNDER_TEST
    }
    scope = Scope(sif=form.values["sif"], name=form.values["test"], tests=tests, elsewhere=elsewhere)
    procedure = procedure_of_form(design, scope, form.values["design"])
    difference = _difference(form, procedure)
    if difference or procedure.fingerprint != form.values["design"]:
        raise LookupError(difference or Message("a device or the vote has changed, or a row was deleted."))
    return procedure


def _difference(form: LoopSheet, procedure: LoopProcedure) -> Message | None:
    """How the printed form differs from the procedure, if it does.

    What the technician has read must be what is judged. A row that was deleted only counts as blank.
    """
    if added := [instrument.tag for instrument in procedure.instruments if instrument.tag not in form.tests]:
        return Message("it does not list {tag}, which is part of {sif}.", tag=added[0], sif=procedure.sif)
    steps = {step.number: step for step in procedure.steps}
    for number, row in form.steps.items():
        if number not in steps:
            return Message("there is no step {number}.", number=number)
        with for_programs():  # as a form prints the cells that are read back
            action, expected = (
                " ".join(str(text).split()) for text in (steps[number].action, steps[number].expected)
            )
        if expected and row.printed[1] != expected:
            return Message(
                'step {number} expects "{printed}", and now "{expected}".',
                number=number,
                printed=row.printed[1],
                expected=expected,
            )
        if row.printed[0][:200] != action[:200]:  # a sheet cuts very long texts
            return Message('step {number} now reads "{action}".', number=number, action=action[:200])
    return None
