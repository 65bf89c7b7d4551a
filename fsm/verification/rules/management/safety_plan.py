"""Is the safety plan whole, and is it kept?"""

from dataclasses import replace
from datetime import date

from fsm.records.action import Action as ActionRecord
from fsm.records.assessment import Assessment
from fsm.records.key_names import named
from fsm.records.safety_plan import MEASURES, PHASES
from fsm.records.settings import Settings
from fsm.records.source import is_stated
from fsm.records.values.fields import says_something
from fsm.records.values.vocabulary import STATES
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.milestones import is_passed
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.calendar import after
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    Scope,
    assessment_rule,
    missing_files,
    project_rule,
    sif_rule,
)
from fsm.verification.summaries.evidence import missing_evidence

PLAN = "Endress+Hauser 2.4"
_PLAN_TOPICS = (
    "objective",
    "planning_team",
    "assessment_team",
    "change_procedure",
    "audit_interval",
    "assessment_interval",
    "audit_procedure",
    "applicable_documents",
    "revision_service",
)

action_rule = Scope[ActionRecord](
    "action", lambda case: ((one, one, ()) for one in case.project.actions.values())
)


def _is_repeated_by(first: Assessment, second: Assessment, as_of: date) -> bool:
    return (
        (first.kind, first.stage, first.phase, first.modification)
        == (second.kind, second.stage, second.phase, second.modification)
        and (not second.sifs or (bool(first.sifs) and set(first.sifs) <= set(second.sifs)))
        and first.date is not None
        and second.date is not None
        and first.date < second.date <= as_of
    )


@assessment_rule(
    "assessment-not-passed", "warning", PLAN, since="0.1.0", mends=to_fill("date", "result", "by")
)
def assessment_not_passed(assessment: Assessment, case: Case) -> Remarks:
    """Is it done by its date and passed by a named person, or followed by one that is?"""
    kind, others = (
        assessment.kind.replace("security", "security risk assessment"),
        case.project.assessments.values(),
    )
    if not assessment.date and not assessment.due:
        yield Remark(f"The {kind} is neither done nor planned for a date.", "Add date or due.")
    elif not assessment.date or assessment.date > case.as_of:
        if assessment.due and assessment.due < case.as_of:
            yield Remark(
                f"The {kind} is overdue: it was due on {assessment.due}.",
                "Do it, or plan it again.",
                traits=("overdue_duty",),
            )
    elif not is_passed(assessment) and not any(
        _is_repeated_by(assessment, one, case.as_of) and is_passed(one) for one in others
    ):
        yield {
            "fail": Remark(f"The {kind} failed.", "Close its actions and repeat it."),
            "pass": Remark(f"The {kind} does not say who did it, and so does not count.", "Add by."),
            None: Remark(f"The {kind} has no result.", "Add its result."),
        }[assessment.result]


@project_rule(
    "audit-overdue",
    "warning",
    PLAN,
    since="0.1.0",
    action=Action("add", kind="assessments", values=(("kind", "audit"),)),
)
def audit_overdue(settings: Settings, case: Case) -> Remarks:
    """Is the last audit, or before the first one the start of service, within the audit interval?"""
    if not (settings.management and (interval := settings.management.audit_interval)):
        return
    audits = [one for one in case.project.assessments.values() if one.kind == "audit"]
    last = max((one.date for one in audits if one.date and one.date <= case.as_of), default=None)
    since = last or min((one.start for one in case.service.achieved.values()), default=case.as_of)
    due = after(since, interval)
    if due < case.as_of:
        yield Remark(
            f"An audit was due on {due}, and is overdue.",
            "Hold one, and record it.",
            traits=("overdue_duty",),
        )
    elif not last and not any(one.due and one.due <= due for one in audits):
        yield Remark(f"No audit is recorded, or planned by {due}.", "Add one to the assessments.")


@action_rule("action-overdue", "warning", PLAN, since="0.1.0", mends=to_fill("owner", "due", "closed"))
def action_overdue(action: ActionRecord, case: Case) -> Remarks:
    """Does each open action have an owner and a date that has not passed?"""
    if action.closed and action.closed <= case.as_of:
        return
    if action.due and action.due < case.as_of:
        yield Remark(
            f"It is overdue: {action.owner or 'nobody'} was to do it by {action.due}.",
            "Close it, or agree a new date.",
            traits=("overdue_duty",),
        )
    elif not action.due or not says_something(action.owner):
        yield Remark("It has no owner or no date.", "Add owner and due.")


@sif_rule(
    "state-behind-records", "warning", PLAN, since="0.1.0", state="identified", mends=to_change("state")
)
def state_behind_records(sif: Calculation, case: Case) -> Remarks:
    """Is a SIF that is said not to operate yet without proof tests, demands and trips of its own?"""
    state = sif.sif.state
    if state in STATES[: STATES.index("operating")] and (since := case.milestones.first_sign_of_service(sif)):
        yield Remark(
            f"Its state is {state}, and its records show service since {since}. Its operation is not judged.",
            'Write "state: operating".',
        )


@project_rule(
    "phase-closed-without-evidence", "error", PLAN, since="0.1.0", mends=to_fill("management.phases")
)
def phase_closed_without_evidence(settings: Settings, case: Case) -> Remarks:
    """Does each closed phase have its evidence?"""
    for phase, plan in settings.management.phases.items() if settings.management else ():
        if plan.closed and plan.closed <= case.as_of and (gaps := missing_evidence(phase, case)):
            yield Remark(
                f"The phase {named(phase)} is closed without {listing(gaps, most=6)}.",
                "Add the evidence, or reopen the phase.",
            )


@project_rule("plan-incomplete", "warning", PLAN, since="0.1.0", mends=to_fill("management"))
def plan_incomplete(settings: Settings, case: Case) -> Remarks:
    """Does the management plan cover its topics and phases, with two separate teams?"""
    if plan := settings.management:
        gaps = [named(key) for key in _PLAN_TOPICS if not is_stated(getattr(plan, key))]
        gaps += [
            f"the phase {named(name)}"
            for name in PHASES
            if not ((one := plan.phases.get(name)) and is_stated((one.activities, one.responsible)))
        ]
        if gaps:
            yield Remark(
                f"The management plan lacks {listing(gaps, most=20)}.",
                "Add them under management in project.yaml.",
            )
        if both := [
            one
            for one in plan.assessment_team
            if any(is_same_person(one, other, case.project) for other in plan.planning_team)
        ]:
            yield Remark(
                f"{listing(both)} is in both the planning and the assessment team.", "Keep the teams apart."
            )


@project_rule(
    "measure-open", "warning", "Endress+Hauser 2.5", since="0.1.0", mends=to_fill("management.measures")
)
def measure_open(settings: Settings, case: Case) -> Remarks:
    """Is each measure against systematic faults applied or ruled out, with evidence?"""
    if plan := settings.management:
        pending = [
            name
            for name in MEASURES
            if not (
                (one := plan.measures.get(name)) and one.status != "open" and says_something(one.evidence)
            )
        ]
        if pending:
            yield Remark(
                f"These measures are open or have no evidence: {listing(map(named, pending), most=20)}.",
                "Answer each under management.measures.",
            )


@project_rule("management-evidence-missing", "error", since="0.1.0")
def management_evidence_missing(settings: Settings, case: Case) -> Remarks:
    """Is every file that the plan, a person, an assessment, a hazard or a SIF names in the project?"""
    project = case.project
    yield from missing_files(settings.model_copy(update={"logo": None}), case)
    for record in (
        *project.people.values(),
        *project.assessments.values(),
        *project.hazards.values(),
        *(one for one in project.sifs.values() if one.common_cause_review),
    ):
        yield from (replace(remark, record=record) for remark in missing_files(record, case))
