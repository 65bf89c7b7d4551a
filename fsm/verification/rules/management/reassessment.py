"""Is the SIS assessed again in service, after modifications, and for its security?"""

from datetime import date

from fsm.records.assessment import Assessment
from fsm.records.key_names import none_of
from fsm.records.modification import Modification
from fsm.records.settings import Settings
from fsm.records.values.fields import gives_a_ground, says_something
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.management.milestones import is_passed
from fsm.verification.operation.calendar import after
from fsm.verification.rules.management.changes import modification_rule
from fsm.verification.rules.management.retests import tests_called_for
from fsm.verification.rules.registry import Remark, Remarks, assessment_rule, project_rule

SECURITY = "IEC 61511-1, 8.2.4, unconfirmed"


def _done(case: Case, kind: str, stage: str | None = None) -> list[Assessment]:
    return [
        one
        for one in case.project.assessments.values()
        if one.kind == kind and (stage is None or one.stage == stage) and one.date and one.date <= case.as_of
    ]


@project_rule(
    "security-not-assessed",
    "warning",
    SECURITY,
    since="0.2.0",
    action=Action("add", kind="assessments", values=(("kind", "security"),)),
)
def security_not_assessed(settings: Settings, case: Case) -> Remarks:
    """Does a passed security risk assessment cover each SIF in service that has a logic solver?"""
    passed = [one for one in _done(case, "security") if is_passed(one)]
    if any(not one.sifs for one in passed):
        return
    covered = {name for one in passed for name in one.sifs}
    lacking = [
        name
        for name, sif in case.calculations.items()
        if name not in covered and "logic" in sif.sif.subsystems and case.milestones.is_in_service(sif)
    ]
    if lacking:
        yield Remark(
            f"No security risk assessment of the SIS is recorded for {listing(lacking, most=6)}.",
            "Add an assessment of the kind security, with its scope, threats, measures and review_due.",
        )


@assessment_rule("security-assessment-incomplete", "warning", SECURITY, since="0.2.0")
def security_assessment_incomplete(assessment: Assessment, case: Case) -> Remarks:
    """Does the latest security risk assessment have its scope, threats with measures, and a review to come?"""
    if assessment.kind != "security" or not assessment.date or assessment.date > case.as_of:
        return
    later = (
        one for one in _done(case, "security") if (one.date or date.min) > assessment.date and is_passed(one)
    )
    if any(not one.sifs or (assessment.sifs and set(assessment.sifs) <= set(one.sifs)) for one in later):
        return
    gaps = ["scope"] * (not gives_a_ground(assessment.scope)) + ["review_due"] * (not assessment.review_due)
    gaps += ["threats"] * (not any(says_something(one.threat) for one in assessment.threats))
    gaps += [
        f'measures against "{one.threat}"' for one in assessment.threats if not gives_a_ground(one.measures)
    ]
    if gaps:
        yield Remark(f"It has {listing(none_of(gaps))}.", "Add what is missing.")
    if assessment.review_due and assessment.review_due < case.as_of:
        yield Remark(
            f"Its review is overdue: it was due on {assessment.review_due}.",
            "Review it, and record the review as a new assessment.",
        )


@project_rule(
    "stage-4-overdue",
    "warning",
    since="0.2.0",
    action=Action("add", kind="assessments", values=(("kind", "assessment"), ("stage", "4"))),
)
def stage_4_overdue(settings: Settings, case: Case) -> Remarks:
    """Is each SIF's last assessment of stage 4, or else its start of service, within the plan's interval?"""
    if not (settings.management and (interval := settings.management.assessment_interval)):
        return
    passed, late = [one for one in _done(case, "assessment", "4") if is_passed(one)], {}
    for name, service in case.service.achieved.items():
        days = (one.date for one in case.milestones.covering(case.calculations[name], passed) if one.date)
        if (due := after(max((service.start, *days)), interval)) < case.as_of:
            late[name] = due
    if late:
        yield Remark(
            f"An assessment of stage 4 is overdue for {listing(late, most=6)}; "
            f"the first was due on {min(late.values())}.",
            "Have the experience of operation assessed, and record that.",
        )


@modification_rule(
    "stage-5-missing",
    "warning",
    since="0.2.0",
    action=Action("add", kind="assessments", values=(("kind", "assessment"), ("stage", "5"))),
)
def stage_5_missing(modification: Modification, case: Case) -> Remarks:
    """Has a modification of equipment or behaviour in service, once carried out, a passed assessment of stage 5?"""
    is_dated = modification.is_approved and (modification.implemented or date.max) <= case.as_of
    if not (is_dated or modification.status in ("implemented", "closed")) or not tests_called_for(
        modification, case
    ):
        return
    own = [one for one in _done(case, "assessment", "5") if one.modification == modification.id]
    last = max(own, key=lambda one: (one.date, not is_passed(one)), default=None)
    if not (last and is_passed(last) and (last.date or date.min) >= (modification.approved or date.min)):
        yield Remark(
            "No passed assessment of stage 5 has followed it.",
            f'Have it assessed, and record that with "stage: 5" and "modification: {modification.id}".',
        )
