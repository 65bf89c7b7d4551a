"""Is the security of the SIS assessed, and the assessment kept up?"""

from datetime import date

from fsm.records.assessment import Assessment
from fsm.records.prose import gives_a_ground, says_something
from fsm.records.settings import Settings
from fsm.text.message import Message, Spoken
from fsm.text.notation import listing
from fsm.text.wording import Action, Named
from fsm.verification.case import Case
from fsm.verification.management.milestones import is_passed
from fsm.verification.mending_keys import to_fill
from fsm.verification.operation.calendar import day_after
from fsm.verification.rule import Breach
from fsm.verification.rules.management.assessments import done_assessments
from fsm.verification.rules.registry import Remark, Remarks, project_rule

_ASSESS = Action("add", kind="assessments", values=(("kind", "security"),))

security_not_assessed = Breach(
    "security-not-assessed",
    "warning",
    asks="Does a passed security risk assessment cover each SIF in service that has a logic solver?",
    since="0.2.0",
    action=_ASSESS,
)
security_assessment_incomplete = Breach(
    "security-assessment-incomplete",
    "warning",
    asks="Does the latest security risk assessment have its scope, threats with measures, and a review to come?",
    since="0.2.0",
    mends=to_fill("scope", "review_due", "threats"),
)


@project_rule.asking(
    "security-in-doubt",
    security_not_assessed,
    security_assessment_incomplete,
    basis="IEC 61511-1, 8.2.4, unconfirmed",
)
def security_in_doubt(settings: Settings, case: Case) -> Remarks:
    """Does each SIF in service with a logic solver have a passed, whole and current security risk assessment?"""
    done = done_assessments(case, "security")
    passed = list(filter(is_passed, done))
    if all(assessment.sifs for assessment in passed):
        covered = {name for assessment in passed for name in assessment.sifs}
        if lacking := [
            name
            for name, sif in case.calculations.items()
            if name not in covered and "logic" in sif.sif.subsystems and case.milestones.is_in_service(sif)
        ]:
            yield Remark(
                Message(
                    "No security risk assessment of the SIS is recorded for {sifs}.",
                    sifs=listing(lacking, most=6),
                ),
                Message("Add one, with its scope, threats, measures and date of review."),
                breach=security_not_assessed,
            )
    for assessment in done:
        if not any(_replaces(later, assessment) for later in passed):
            yield from _flaws_of(assessment, case.as_of)


def _replaces(later: Assessment, earlier: Assessment) -> bool:
    covers_it = not later.sifs or (bool(earlier.sifs) and set(earlier.sifs) <= set(later.sifs))
    return covers_it and (later.date or date.min) > (earlier.date or date.min)


def _flaws_of(assessment: Assessment, as_of: date) -> Remarks:
    answered = {
        "scope": gives_a_ground(assessment.scope),
        "review_due": bool(assessment.review_due),
        "threats": any(says_something(threat.threat) for threat in assessment.threats),
    }
    gaps: list[Spoken] = [Named(key) for key, is_answered in answered.items() if not is_answered]
    gaps += [
        Message('measures against "{threat}"', threat=threat.threat)
        for threat in assessment.threats
        if not gives_a_ground(threat.measures)
    ]
    if gaps:
        yield Remark(
            Message("It lacks: {keys}.", keys=listing(gaps)),
            Message("Add what is missing."),
            record=assessment,
            breach=security_assessment_incomplete,
        )
    if assessment.review_due and assessment.review_due < as_of:
        yield Remark(
            Message("Its review is overdue: it was due on {day}.", day=assessment.review_due),
            Message("Review it, and record the review as a new assessment."),
            record=assessment,
            key=("review_due",),
            arose=day_after(assessment.review_due),
            breach=security_assessment_incomplete,
            action=_ASSESS,
        )
