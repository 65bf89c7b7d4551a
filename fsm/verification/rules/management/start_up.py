"""Was each SIF commissioned, validated and assessed, in that order, before it went into service?"""

from datetime import date

from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.milestones import is_passed
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

STAGE_3 = "Endress+Hauser 2.4"


@sif_rule(
    "not-commissioned",
    "warning",
    "Endress+Hauser 5.1",
    since="0.1.0",
    state="operating",
    action=Action("record", kind="commissioning"),
)
def not_commissioned(sif: Calculation, case: Case) -> Remarks:
    """Has a SIF in service been validated, and each of its instruments commissioned, since they were installed?"""
    milestones = case.milestones
    if not milestones.is_in_service(sif):
        return
    lacking = [tag for tag in sif.instruments if not milestones.commissionings(tag)]
    since = f" since its last instrument was installed on {milestones.completed(sif)}" * bool(
        milestones.validations(sif)
    )
    gaps = [f"no passed validation{since}"] * (not milestones.is_validated(sif))
    if lacking:
        too_early = any(case.operation.logbook.logs[tag].commissioned for tag in lacking)
        gaps.append(
            f"no passed commissioning of {listing(lacking, most=6)}{' since its installation' * too_early}"
        )
    if gaps:
        protocols = (
            'Add the protocols; "fsm forms --commissioning" prints them.' if lacking else "Add its protocol."
        )
        yield Remark(
            f"It is in service with {listing(gaps)}.", f"{protocols} If it is not yet in service, state that."
        )


@sif_rule(
    "stage-3-missing",
    "warning",
    STAGE_3,
    since="0.2.0",
    state="operating",
    action=Action("add", kind="assessments", values=(("kind", "assessment"), ("stage", "3"))),
)
def stage_3_missing(sif: Calculation, case: Case) -> Remarks:
    """Does a SIF in service have a passed assessment of stage 3, from a time when it was there?"""
    if case.milestones.is_in_service(sif):
        done = case.milestones.before_start_up(sif)
        if not any(is_passed(one) or one.result == "fail" for one in done):
            yield Remark(
                "It is in service with no passed assessment of stage 3 that dates from its installation or later.",
                "Have it assessed, and record that with its stage and its sifs.",
            )


@sif_rule("stage-3-failed", "error", STAGE_3, since="0.2.0", state="operating")
def stage_3_failed(sif: Calculation, case: Case) -> Remarks:
    """Is a SIF in service free of a failed assessment of stage 3 that no passed one has followed?"""
    judged = [one for one in case.milestones.before_start_up(sif) if is_passed(one) or one.result == "fail"]
    if judged and not is_passed(judged[-1]) and case.milestones.is_in_service(sif):
        yield Remark(
            f"It is in service, and the assessment {judged[-1].id} before its start-up failed on {judged[-1].date}.",
            "Close the assessment's actions, and have it repeated.",
        )


@sif_rule("dates-out-of-order", "warning", since="0.2.0", state="installed")
def dates_out_of_order(sif: Calculation, case: Case) -> Remarks:
    """Do commissioning, validation, stage 3 and the first proof test or demand follow one another?"""
    milestones = case.milestones
    if not (sif.sif.id in case.operation.logbook.protocols_of_sif or milestones.is_in_service(sif)):
        return
    validations = milestones.validations(sif)
    commissioned = max(
        (days[0] for days in map(milestones.commissionings, sif.instruments) if days), default=None
    )
    validated = min(validations, default=None)
    assessed = [one.date for one in milestones.before_start_up(sif) if is_passed(one) and one.date]
    service = milestones.first_sign_of_service(sif)
    # A later validation or assessment mends one that came too early. Nothing mends one that came too late.
    steps: list[tuple[str, date | None, str, date | None]] = [
        ("its last commissioning", commissioned, "its validation", max(validations, default=None)),
        ("its validation", validated, "stage 3", max(assessed, default=None)),
        ("its validation", validated, "its first test or demand in service", service),
        ("stage 3", min(assessed, default=None), "its first test or demand in service", service),
    ]
    wrong = [
        f"{first} ({early}) came after {second} ({late})"
        for first, early, second, late in steps
        if early and late and early > late
    ]
    if wrong and milestones.is_validated(sif) == bool(validations):
        yield Remark(
            f"The dates are out of order: {listing(wrong)}.",
            "Correct the dates. If they are right, assess what that meant, and waive this with the outcome.",
        )
