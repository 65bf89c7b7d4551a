"""Was each modification followed by the tests that it calls for?"""

from datetime import date

from fsm.records.mentions import mentioned
from fsm.records.modification import Modification
from fsm.records.settings import Settings
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing
from fsm.verification.case import Case
from fsm.verification.changes.retests import Retest, retests
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.management.changes import CHANGE, modification_rule
from fsm.verification.rules.registry import Remark, Remarks, project_rule


def _called_for(modification: Modification, case: Case) -> list[Retest]:
    """By the changes that it lists, or without any by the SIFs and instruments that it speaks of."""
    project = case.project
    changes = [(one.record, one.field) for one in modification.changes if one.new or one.field]
    if not modification.changes:
        text = f"{modification.title or ''} {modification.impact or ''} {modification.reason or ''}"
        is_design = modification.return_to not in ("operation", "modification", "decommissioning")
        named = mentioned(text, (*project.sifs, *case.sifs_of_instrument)) if is_design else []
        sifs = (name for one in named for name in case.sifs_of_instrument.get(one, (one,)))
        changes = [(name, None) for name in dict.fromkeys(sifs)]
    found = []
    for record, field in changes:
        if record in project.sifs:
            found += retests("sifs", record, field, [record])
        elif record in project.program_requirements:
            found += retests(
                "program_requirements",
                record,
                field,
                project.program_requirements[record].sifs or list(project.sifs),
            )
        elif record in case.sifs_of_instrument:
            found += retests("instruments", record, field, case.sifs_of_instrument[record])
    return list(dict.fromkeys(found))


def _is_done(test: Retest, since: date, case: Case) -> bool:
    if test.kind == "commissioning":
        return any(day >= since for day in case.operation.logbook.logs[test.subject].commissioned)
    return any(day >= since for day in case.milestones.validations(case.calculations[test.subject]))


def _is_asked(test: Retest, case: Case) -> bool:
    names = case.sifs_of_instrument[test.subject] if test.kind == "commissioning" else (test.subject,)
    return any(case.milestones.is_in_service(case.calculations[name]) for name in names)


def tests_called_for(modification: Modification, case: Case) -> list[Retest]:
    """Of SIFs in service."""
    return [one for one in _called_for(modification, case) if _is_asked(one, case)]


@modification_rule("modification-not-tested", "warning", CHANGE, since="0.2.0")
def modification_not_tested(modification: Modification, case: Case) -> Remarks:
    """Once a modification of a SIF in service is in the records, have its commissioning and validation followed?"""
    control = case.change_control
    is_made = modification.status in ("implemented", "closed") or (
        modification.is_approved
        and (modification not in control.pending or bool(control.listed_by(modification)))
    )
    tests = tests_called_for(modification, case) if is_made else []
    since = modification.implemented or modification.approved
    if tests and not since:
        yield Remark(
            f"It calls for {listing(tests)}, and has no date after which they count.", "Add implemented."
        )
    elif since and (lacking := [one for one in tests if not _is_done(one, since, case)]):
        yield Remark(
            f"It calls for {listing(lacking)}, and no passed one is recorded from {since} on.",
            "Do and record them before the SIF returns to service.",
            sifs=tuple(one.subject for one in lacking if one.kind == "validation"),
        )


@modification_rule(
    "implemented-before-approval", "warning", CHANGE, since="0.2.0", mends=to_change("implemented")
)
def implemented_before_approval(modification: Modification, case: Case) -> Remarks:
    """Was it approved before it was carried out?"""
    done, approved = modification.implemented, modification.approved
    if done and done <= case.as_of and (not modification.is_approved or (approved and approved > done)):
        when = f"only on {approved}" if modification.is_approved else "by nobody"
        yield Remark(
            f"It was carried out on {done}, and approved {when}.",
            "Find out why, and waive this with the reason.",
        )


@project_rule("approval-not-counted", "warning", since="0.2.0", mends=to_change("approved_by", "by"))
def approval_not_counted(settings: Settings, case: Case) -> Remarks:
    """Does each approval name a person?"""
    for approval in case.project.approvals.values():
        if not gives_a_ground(approval.approved_by):
            yield Remark(
                f'It is approved by "{approval.approved_by}", which is no name, so it does not count.',
                'Have the design approved with "fsm approve".',
                record=approval,
            )
