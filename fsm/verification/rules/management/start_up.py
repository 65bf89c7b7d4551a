"""Was each SIF commissioned, validated and assessed, in that order, before it went into service?"""

from datetime import date

from fsm.text.message import Message, sentences
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.milestones import is_passed
from fsm.verification.rules.registry import Remark, Remarks, sif_rule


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
    if (
        not milestones.is_in_service(sif)
        or (case.in_force.added("sifs", sif.sif.id) or date.min) > case.as_of
    ):
        return
    in_place = milestones.in_place(sif)
    if sif.instruments and not in_place:
        return
    lacking = [tag for tag in in_place if not milestones.commissionings(tag)]
    gaps = []
    if not milestones.is_validated(sif):
        gaps.append(
            Message(
                "It is in service with no passed validation since its last instrument was installed on {day}.",
                day=milestones.completed(sif),
            )
            if milestones.validations(sif)
            else Message("It is in service with no passed validation.")
        )
    if lacking:
        tags = listing(lacking, most=6)
        gaps.append(
            Message(
                "It is in service with no passed commissioning of {tags} since the installation.", tags=tags
            )
            if any(case.operation.logbook.logs[tag].commissioned for tag in lacking)
            else Message("It is in service with no passed commissioning of {tags}.", tags=tags)
        )
    if gaps:
        add = (
            Message("Add the protocols, or fill in and import the commissioning forms.")
            if lacking
            else Message("Add its protocol.")
        )
        yield Remark(
            sentences(*gaps),
            sentences(add, Message("If it is not yet in service, state that.")),
            action=None if lacking else Action("record", kind="validation"),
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
    assessed = [done.date for done in milestones.before_start_up(sif) if is_passed(done) and done.date]
    service = milestones.first_sign_of_service(sif)
    # A later validation or assessment mends one that came too early. Nothing mends one that came too late.
    last_validated, first_assessed, last_assessed = (
        max(validations, default=None),
        min(assessed, default=None),
        max(assessed, default=None),
    )
    wrong = []
    if _is_after(commissioned, last_validated):
        wrong.append(
            Message(
                "Its last commissioning ({day}) came after its validation ({other}).",
                day=commissioned,
                other=last_validated,
            )
        )
    if _is_after(validated, last_assessed):
        wrong.append(
            Message(
                "Its validation ({day}) came after stage 3 ({other}).", day=validated, other=last_assessed
            )
        )
    if _is_after(validated, service):
        wrong.append(
            Message(
                "Its validation ({day}) came after its first test or demand in service ({other}).",
                day=validated,
                other=service,
            )
        )
    if _is_after(first_assessed, service):
        wrong.append(
            Message(
                "Stage 3 ({day}) came after its first test or demand in service ({other}).",
                day=first_assessed,
                other=service,
            )
        )
    if wrong and milestones.is_validated(sif) == bool(validations):
        yield Remark(
            sentences(Message("The dates are out of order."), *wrong),
            Message(
                "Correct the dates. If they are right, assess what that meant, and waive this with the outcome."
            ),
        )


def _is_after(day: date | None, other: date | None) -> bool:
    return day is not None and other is not None and day > other
