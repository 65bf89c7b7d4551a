"""Protocols from completed forms, from a table of them, or from a maintenance system's work orders."""

from collections import defaultdict
from pathlib import PurePath

from fsm.importers.merging import ImportedFile, Understood, citation, name_of_copy
from fsm.importers.protocols.forms import is_form, read_form
from fsm.importers.protocols.orders import Choices, OrderReader
from fsm.records.forms import CHECKS
from fsm.records.logs import Protocol
from fsm.records.project import PROTOCOLS, Project
from fsm.records.shapes import shape_of
from fsm.storage.additions import Draft, free_name, validated
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.table_records import find_table
from fsm.storage.writing import yaml_text

OUTCOME = ("result", "as_left", "repair", "readings", "readings_as_left", "response_time", *CHECKS)


def read_protocols(
    file: ImportedFile, project: Project, sheet_name: str | None, choices: Choices
) -> Understood:
    understood, problems, is_known = Understood(), list[Problem](), False
    date_order = choices.date_order or project.settings.date_order
    for sheet in file.sheets(sheet_name):
        if sheet_name not in (None, sheet.name):
            continue
        orders = OrderReader(sheet, project, choices, understood, problems)
        if is_form(sheet):
            read_form(sheet, date_order, understood, problems)
        elif orders.find_header():
            orders.read(date_order)
        elif (table := find_table(sheet, shape_of(Protocol), [])) and any(
            one.path == ("date",) for one in table.columns.values()
        ):
            records = (find_table(sheet, shape_of(Protocol), problems) or table).records(date_order)
            understood.drafts += [Draft(record.data, record.place()) for record in records]
        else:
            continue
        is_known = True
    if problems:
        raise InputError(problems)
    if not is_known:
        advice = 'Work orders need columns for the asset and the finish date; --label "Done=date" names one.'
        raise refusal(file.name, f"holds no test form, protocols or work orders. {advice}")
    return understood


def plan_protocols(
    project: Project, understood: Understood, file: ImportedFile
) -> tuple[list[Draft], dict[str, bytes]]:
    """Those that are new, and the files that add them. No file that is there is touched."""
    present: dict[object, list[Protocol]] = defaultdict(list)
    for one in project.protocols.values():
        present[_occasion(one)].append(one)
    orders = {(one.order, one.subject): one for one in project.protocols.values() if one.order}
    new, drafts = [], understood.drafts
    for draft, record in zip(drafts, validated(PROTOCOLS, drafts, project), strict=True):
        same_day = present[_occasion(record)]
        if any(_adds_nothing(record, one) for one in same_day):
            continue
        if not same_day and (earlier := orders.get((record.order, record.subject))):
            reason = f'order {record.order} is recorded already, as "{earlier.name}".'
            understood.skipped.append(Problem(draft.origin, reason))
            continue
        if same_day:
            message = f'"{record.name}" differs from an earlier one. Both are kept, and any failure counts.'
            understood.warnings.append(Problem(draft.origin, message))
        same_day.append(record)
        new.append(draft)
    if not new:
        return [], {}
    text = yaml_text([one.data | {"source": citation(file, one.origin.sheet)} for one in new])
    return new, {
        name_of_copy(file): file.content,
        free_name(project, PROTOCOLS, PurePath(file.name).stem): text.encode(),
    }


def _occasion(protocol: Protocol) -> object:
    return protocol.kind, protocol.subject, (protocol.test or "").casefold(), protocol.date


def _adds_nothing(new: Protocol, known: Protocol) -> bool:
    """A work order and a form may report the same test, one of them with less detail."""
    return all(getattr(new, key) in (None, {}, getattr(known, key)) for key in OUTCOME)
