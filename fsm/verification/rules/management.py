"""Are the people competent and independent, and is the safety plan kept?"""

from collections.abc import Iterator
from datetime import date

from fsm.calc.tables import LEAST_INDEPENDENCE
from fsm.records.fields import Model
from fsm.records.management import MEASURES, PHASES, Action, Assessment
from fsm.records.people import Person
from fsm.records.project import Project
from fsm.records.settings import Settings
from fsm.verification.case import Case
from fsm.verification.evidence import missing_evidence
from fsm.verification.notation import listing
from fsm.verification.operation.calendar import after
from fsm.verification.people import is_same_person, person
from fsm.verification.rules.registry import Remark, Remarks, Scope, missing_files, project_rule

PEOPLE, PLAN = "Endress+Hauser 2.7", "Endress+Hauser 2.4"
DISTANCES = ("none", "person", "department", "organisation")

assessment_rule = Scope[Assessment](
    "assessment", lambda case: ((one, one, ()) for one in case.project.assessments.values())
)
action_rule = Scope[Action]("action", lambda case: ((one, one, ()) for one in case.project.actions.values()))


def _duties(case: Case) -> Iterator[tuple[str, date, Model, str]]:
    """Who acts on which day, by which record."""
    project, plan = case.project, case.project.settings.management
    if plan:
        standing = (
            *plan.planning_team,
            *plan.assessment_team,
            *(one.responsible for one in plan.phases.values() if not one.closed),
        )
        yield from (
            (name, case.as_of, project.settings, "has a duty in the plan") for name in standing if name
        )
    for assessment in project.assessments.values():
        yield from (
            (name, assessment.date, assessment, "did it") for name in assessment.by if assessment.date
        )
    for modification in project.modifications.values():
        if modification.approved_by:
            yield modification.approved_by, modification.approved or case.as_of, modification, "approved it"
    yield from ((one.approved_by, one.date, one, "approved it") for one in project.approvals.values())


def _is_competent(who: Person, day: date) -> bool:
    return any((one.since or date.min) <= day <= (one.until or date.max) for one in who.competence)


@project_rule("competence-lapsed", "warning", PEOPLE)
def competence_lapsed(settings: Settings, case: Case) -> Remarks:
    """Did everyone who plans, tests, assesses or approves have a recorded competence on the day?"""
    if not case.project.people:
        return
    tests = (
        (one.protocol.by, one.protocol.date, one.protocol, "did it")
        for one in case.operation.logbook.protocols
    )
    for name, day, record, what in (*_duties(case), *tests):
        if (who := person(name, case.project)) and day <= case.as_of and not _is_competent(who, day):
            yield Remark(
                f"{name} {what}, with no valid competence on {day}.",
                "Renew and record it, or name someone else.",
                record=record,
            )


@project_rule("person-unknown", "warning", PEOPLE)
def person_unknown(settings: Settings, case: Case) -> Remarks:
    """Where the project has people or a plan, is everyone with a duty among the people?"""
    for name, _, record, what in _duties(case) if case.project.people or settings.management else ():
        if not person(name, case.project):
            yield Remark(
                f"{name} {what}, and is not among the people.",
                "Add the person, with their competence.",
                record=record,
            )


def _distance(assessor: str, other: str, project: Project) -> str:
    """What is not recorded counts as the same."""
    first, second = person(assessor, project), person(other, project)
    if is_same_person(assessor, other, project):
        return "none"
    for key in ("organisation", "department"):
        names = [(getattr(one, key, None) or "").casefold() for one in (first, second)]
        if all(names) and names[0] != names[1]:
            return key
    return "person"


@assessment_rule("assessor-not-independent", "error", PEOPLE)
def assessor_not_independent(assessment: Assessment, case: Case) -> Remarks:
    """Is each assessor far enough from the authors and the planning team for the highest SIL assessed?"""
    project, plan = case.project, case.project.settings.management
    if assessment.kind == "verification":
        return
    sil = max((project.sifs[name].required_sil or 0 for name in assessment.sifs or project.sifs), default=0)
    needed = {**LEAST_INDEPENDENCE, **(plan.independence if plan else {})}[
        sil if assessment.kind == "assessment" else 0
    ]
    planners = (*assessment.authors, *(plan.planning_team if plan else ()))
    if assessment.by and not planners:
        yield Remark("Independence is not shown: no author and no planning team is named.", "Add authors.")
    for assessor in assessment.by:
        if near := [
            one
            for one in planners
            if DISTANCES.index(_distance(assessor, one, project)) < DISTANCES.index(needed)
        ]:
            yield Remark(
                f"SIL {sil} needs another {needed}, and {assessor} is not shown to be that for {listing(near)}.",
                "Name another assessor, or record each one's organisation and department.",
            )


@assessment_rule("assessment-not-passed", "warning", PLAN)
def assessment_not_passed(assessment: Assessment, case: Case) -> Remarks:
    """Is it done by its date, and passed or followed by one that passed?"""
    is_done = assessment.date is not None and assessment.date <= case.as_of
    same = (
        one
        for one in case.project.assessments.values()
        if (one.kind, one.stage, one.phase, one.sifs)
        == (assessment.kind, assessment.stage, assessment.phase, assessment.sifs)
    )
    if not is_done and assessment.due and assessment.due < case.as_of:
        yield Remark(
            f"The {assessment.kind} is overdue: it was due on {assessment.due}.", "Do it, or plan it anew."
        )
    elif is_done and not any(
        one.result == "pass" and one.date and (assessment.date or one.date) <= one.date <= case.as_of
        for one in same
    ):
        yield Remark(
            f"The {assessment.kind} {'failed' if assessment.result else 'has no result'}.",
            "Close its actions and repeat it, or add its result.",
        )


@project_rule("audit-overdue", "warning", PLAN)
def audit_overdue(settings: Settings, case: Case) -> Remarks:
    """Was the last audit within the audit interval?"""
    if settings.management and (interval := settings.management.audit_interval):
        audits = [one for one in case.project.assessments.values() if one.kind == "audit"]
        last = max((one.date for one in audits if one.date and one.date <= case.as_of), default=None)
        if last and after(last, interval) < case.as_of:
            yield Remark(
                f"An audit was due on {after(last, interval)}, and is overdue.", "Hold one, and record it."
            )
        elif not last and not any(one.due for one in audits):
            yield Remark("No audit is recorded or planned.", "Add one to the assessments.")


@action_rule("action-overdue", "warning", PLAN)
def action_overdue(action: Action, case: Case) -> Remarks:
    """Does each open action have an owner and a date that has not passed?"""
    if action.closed and action.closed <= case.as_of:
        return
    if action.due and action.due < case.as_of:
        yield Remark(
            f"It is overdue: {action.owner or 'nobody'} was to do it by {action.due}.",
            "Close it, or agree a new date.",
        )
    elif not action.due or not action.owner:
        yield Remark("It has no owner or no date.", "Add owner and due.")


@project_rule("phase-closed-without-evidence", "error", PLAN)
def phase_closed_without_evidence(settings: Settings, case: Case) -> Remarks:
    """Does each closed phase have its evidence?"""
    for phase, plan in settings.management.phases.items() if settings.management else ():
        if plan.closed and plan.closed <= case.as_of and (gaps := missing_evidence(phase, case)):
            yield Remark(
                f"The phase {phase} is closed without {listing(gaps, most=6)}.",
                "Add the evidence, or reopen the phase.",
            )


@project_rule("plan-incomplete", "warning", PLAN)
def plan_incomplete(settings: Settings, case: Case) -> Remarks:
    """Does the management plan cover its topics and phases, with two separate teams?"""
    if plan := settings.management:
        keys = (
            "objective",
            "planning_team",
            "assessment_team",
            "change_procedure",
            "audit_interval",
            "audit_procedure",
        )
        gaps = [key for key in keys if not getattr(plan, key)]
        gaps += [
            f"the phase {name}"
            for name in PHASES
            if not ((one := plan.phases.get(name)) and one.activities and one.responsible)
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


@project_rule("measure-open", "warning", "Endress+Hauser 2.5")
def measure_open(settings: Settings, case: Case) -> Remarks:
    """Is each measure against systematic faults applied or ruled out, with evidence?"""
    if plan := settings.management:
        pending = [
            name
            for name in MEASURES
            if not ((one := plan.measures.get(name)) and one.status != "open" and one.evidence)
        ]
        if pending:
            yield Remark(
                f"These measures are open or have no evidence: {listing(pending, most=20)}.",
                "Answer each under management.measures.",
            )


@project_rule("management-evidence-missing", "error")
def management_evidence_missing(settings: Settings, case: Case) -> Remarks:
    """Is every file that the plan, a person, an assessment or a hazard names in the project?"""
    project = case.project
    yield from missing_files(settings.management, case) if settings.management else ()
    for record in (*project.people.values(), *project.assessments.values(), *project.hazards.values()):
        yield from (Remark(one.message, one.remedy, record=record) for one in missing_files(record, case))
