"""Were the program, the factory test and the validation checked requirement by requirement?"""

from fsm.records.block import tags
from fsm.records.program_requirement import ProgramRequirement
from fsm.records.values.fields import says_something
from fsm.text.notation import listing
from fsm.text.suggestions import did_you_mean
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.program import is_verified
from fsm.verification.operation.instrument_log import Judged
from fsm.verification.rules.operation.protocols import protocol_rule
from fsm.verification.rules.registry import Remark, Remarks, Scope, sif_rule
from fsm.verification.summaries.validation_plan import check_name, validation_plan

program_rule = Scope[ProgramRequirement](
    "program requirement",
    lambda case: ((one, one, one.sifs) for one in case.project.program_requirements.values()),
)


@program_rule("program-requirement-not-verified", "warning", since="0.2.0", state="installed", groups=True)
def program_requirement_not_verified(requirement: ProgramRequirement, case: Case) -> Remarks:
    """Once its SIFs are installed, has the latest verification that names it passed?"""
    sifs = (case.calculations[name] for name in requirement.sifs or case.calculations)
    if not says_something(requirement.text):
        yield Remark("Its text is a placeholder.", "Write what the program must do.")
    elif not is_verified(requirement, case.project, case.as_of) and any(
        one.sif.state == "installed" or case.milestones.is_in_service(one) for one in sifs
    ):
        yield Remark(
            "No passed verification names it.",
            "Check it, and list it under that verification's requirements.",
        )


@sif_rule(
    "factory-test-not-passed",
    "warning",
    since="0.2.0",
    state="installed",
    action=Action("record", kind="factory_test"),
)
def factory_test_not_passed(sif: Calculation, case: Case) -> Remarks:
    """Has its last factory acceptance test passed? Under a management plan, a SIF with a logic solver needs one."""
    tests, logic = case.operation.logbook.factory_tests, tags(sif.sif.subsystems.get("logic"))
    own = tests.get(sif.sif.id) or [one for tag in logic for one in tests.get(tag, ())]
    last = max(own, key=lambda one: (one.protocol.date, not one.ends_passed), default=None)
    if last and not last.ends_passed:
        yield Remark(
            f"Its factory acceptance test of {last.protocol.date} did not pass.",
            "Correct the fault, and test it again.",
        )
    elif not last and logic and case.project.settings.management and case.milestones.is_in_service(sif):
        yield Remark("No factory acceptance test is recorded.", "Add a protocol of the kind factory_test.")


@sif_rule(
    "validation-incomplete",
    "warning",
    since="0.2.0",
    state="installed",
    action=Action("record", kind="validation"),
)
def validation_incomplete(sif: Calculation, case: Case) -> Remarks:
    """Where a validation lists checks, or there is a management plan, has each planned check passed?"""
    protocols = case.operation.logbook.protocols_of_sif.get(sif.sif.id, ())
    stated = [key for one in protocols if one.protocol.kind == "validation" for key in one.protocol.checks]
    if not (stated or case.project.settings.management) or not case.milestones.is_validated(sif):
        return
    plan = validation_plan(sif, case)
    keys, remedy = (
        [one.key for one in plan],
        "Put each result under checks. The SRS prints the plan with its names.",
    )
    if unknown := [key for key in stated if check_name(key) not in map(check_name, keys)]:
        yield Remark(
            f'Its validation plan has no check "{unknown[0]}".{did_you_mean(unknown[0], keys)}', remedy
        )
    elif not stated:
        yield Remark("Its validation says only that it passed, with no result for any requirement.", remedy)
    elif lacking := [one.key for one in plan if one.result != "pass"]:
        yield Remark(f"Its validation has no pass for {listing(lacking)}.", remedy)


@protocol_rule("equipment-not-calibrated", "warning", since="0.2.0")
def equipment_not_calibrated(judged: Judged, case: Case) -> Remarks:
    """Was the test equipment within its calibration on the day?"""
    for one in judged.protocol.equipment:
        if not one.calibrated_until:
            yield Remark(f"No calibration is stated for {one.id}.", "Add calibrated_until.")
        elif one.calibrated_until < judged.protocol.date:
            yield Remark(
                f"The calibration of {one.id} had ended on {one.calibrated_until}.",
                "Have it calibrated. If it was out of tolerance, repeat the test.",
            )


@protocol_rule("equipment-not-named", "note", since="0.2.0")
def equipment_not_named(judged: Judged, case: Case) -> Remarks:
    """Under a management plan, does a protocol with readings name its test equipment?"""
    if judged.protocol.readings and not judged.protocol.equipment and case.project.settings.management:
        yield Remark("It has readings, and names no test equipment.", "Add equipment, with its calibration.")
