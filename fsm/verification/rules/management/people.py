"""Are the people known, competent and independent?"""

from collections.abc import Iterator
from datetime import date

from fsm.calc.tables import LEAST_INDEPENDENCE
from fsm.records.assessment import Assessment
from fsm.records.safety_plan import PHASES
from fsm.records.settings import Settings
from fsm.records.values.fields import Model, gives_a_ground, says_something
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.management.people import DISTANCES, distance, is_competent, person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    assessment_rule,
    project_rule,
)

PEOPLE = "Endress+Hauser 2.7"
# By stage, the last phase whose work an assessment judges.
_ASSESSED_UP_TO = {"1": "specification", "2": "application_program", "3": "validation", "4": "operation"}


def _duties(case: Case) -> Iterator[tuple[str, date, Model, str]]:
    """Who acts on which day, by which record. Tests are left to `_testers`."""
    project, today = case.project, case.as_of
    duties: list[tuple[str | None, date | None, Model, str]] = []
    if plan := project.settings.management:
        standing = [(name, today) for name in (*plan.planning_team, *plan.assessment_team)]
        standing += [
            (one.responsible, min(one.closed or today, today))
            for one in plan.phases.values()
            if one.responsible
        ]
        duties += [
            (name, day, project.settings, "has a duty in the plan") for name, day in dict.fromkeys(standing)
        ]
    duties += [(name, one.date, one, "did it") for one in project.assessments.values() for name in one.by]
    duties += [
        (one.approved_by, one.approved or today, one, "approved it") for one in project.modifications.values()
    ]
    duties += [(one.approved_by, one.date or today, one, "approved it") for one in project.deferrals.values()]
    duties += [(one.approved_by, one.date, one, "approved it") for one in project.approvals.values()]
    duties += [(one.approved_by, one.date, one, "approved it") for one in project.events.values()]
    return ((name, day, record, what) for name, day, record, what in duties if name and day and day <= today)


def _testers(case: Case) -> Iterator[tuple[str, date, Model, str]]:
    protocols = (one.protocol for one in case.operation.logbook.protocols)
    return ((one.by, one.date, one, "did it") for one in protocols if one.by)


@project_rule("competence-lapsed", "warning", PEOPLE, since="0.1.0", mends=to_fill("competence"))
def competence_lapsed(settings: Settings, case: Case) -> Remarks:
    """Did everyone who plans, tests, assesses or approves have a dated competence on the day?"""
    for name, day, record, what in (*_duties(case), *_testers(case)) if case.project.people else ():
        if (who := person(name, case.project)) and not is_competent(who, day):
            yield Remark(
                f"{name} {what}, with no valid competence on {day}.",
                "Record it with since or until, renew it, or name someone else.",
                record=record,
            )


@project_rule("person-unknown", "warning", PEOPLE, since="0.1.0", action=Action("add", kind="people"))
def person_unknown(settings: Settings, case: Case) -> Remarks:
    """Where the project has people or a plan, is every author, tester and holder of a duty among the people?"""
    project = case.project
    if not (project.people or settings.management):
        return
    named: list[tuple[str | None, Model, str]] = [
        (name, record, what) for name, _, record, what in _duties(case)
    ]
    # Under an unknown name, an author could approve their own work unnoticed.
    named += [(name, one, "is its author") for one in project.assessments.values() for name in one.authors]
    named += [(one.prepared_by, one, "is its author") for one in project.approvals.values()]
    named += [
        (one.requested_by, one, "requested it") for one in project.modifications.values() if one.is_approved
    ]
    named += [(name, record, what) for name, _, record, what in _testers(case)]
    seen: set[str | None] = {None}
    for name, record, what in named:
        if name not in seen and gives_a_ground(name) and not person(name, project):
            yield Remark(
                f"{name} {what}, and is not among the people.",
                "Add the person, with their competence.",
                record=record,
            )
        seen.add(name)


def _checked_people(assessment: Assessment, case: Case) -> list[str]:
    """Whose work it judges."""
    names: list[str | None] = [*assessment.authors]
    if plan := case.project.settings.management:
        if assessment.kind == "verification":
            phases = [name for name in PHASES if name == assessment.phase and not names]
        else:
            last = _ASSESSED_UP_TO.get(assessment.stage or "", PHASES[-1])
            phases = list(PHASES[: PHASES.index(last) + 1])
            names += plan.planning_team
        names += [plan.phases[name].responsible for name in phases if name in plan.phases]
    return [name for name in dict.fromkeys(names) if name and says_something(name)]


def _highest_sil(assessment: Assessment, case: Case) -> int:
    levels = (
        level or 0
        for name in assessment.sifs or case.project.sifs
        for level in (case.project.sifs[name].required_sil, case.allocations[name].sil)
    )
    return min(max(levels, default=0), max(LEAST_INDEPENDENCE))


@assessment_rule("assessor-not-independent", "error", PEOPLE, since="0.1.0", mends=to_change("by"))
def assessor_not_independent(assessment: Assessment, case: Case) -> Remarks:
    """Is each assessor far enough from the authors, planners and those responsible, for the highest SIL assessed?"""
    if assessment.kind == "security":
        return
    project, checked = case.project, _checked_people(assessment, case)
    if assessment.by and not checked:
        yield Remark("Independence is not shown: nobody is named whose work is checked.", "Add authors.")
    if assessment.kind == "verification" and assessment.authors:
        return  # own-work-approved asks this
    sil = _highest_sil(assessment, case) if assessment.kind == "assessment" else 0
    stated = project.settings.management.independence if project.settings.management else {}
    # What the site asks for one SIL holds for the higher ones too.
    asked = [stated.get(sil, LEAST_INDEPENDENCE[sil]), *(one for level, one in stated.items() if level < sil)]
    needed = max(asked, key=DISTANCES.index)
    too_near = DISTANCES[: DISTANCES.index(needed)]
    for assessor in assessment.by:
        if near := [one for one in checked if distance(assessor, one, project) in too_near]:
            yield Remark(
                f"{f'SIL {sil}' if sil else 'It'} needs another {needed}, "
                f"and {assessor} is not shown to be that for {listing(near)}.",
                "Name another assessor or the authors, or record each one's organisation and department.",
            )
