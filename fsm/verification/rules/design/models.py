"""Are the models solved and soundly used, and is an uncertain result likely enough to meet its target?"""

from dataclasses import replace

from fsm.calc import exact
from fsm.calc.blocks import Element, TooLargeError, Vote, distinct_elements, in_series
from fsm.magnitudes import at_least
from fsm.records.device import Device
from fsm.records.instrument import Instrument
from fsm.records.models.record import ModelRecord
from fsm.text.notation import listing, percent, percent_down, scientific, span
from fsm.verification.case import Case
from fsm.verification.design.block_names import block_name
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, Scope, device_rule, instrument_rule, sif_rule

CONFIDENCE = 0.9
NOTABLE_GAIN = 2.0  # of a model over the plain vote
ROUTE_2H = "IEC 61508-2, route 2H"

model_rule = Scope[ModelRecord](
    "model",
    lambda case: ((one, one, case.sifs_of_model.get(name, ())) for name, one in case.project.models.items()),
)


@model_rule("model-not-solved", "error", since="0.1.0")
def model_not_solved(model: ModelRecord, case: Case) -> Remarks:
    """Can the model be solved, with its distributions, and within the limits of size?"""
    result = case.models[model.id]
    if result.refusal or result.study_refusal:
        what = "model" if result.refusal else "uncertainty of the model"
        yield Remark(
            f"The {what} is not calculated: {result.refusal or result.study_refusal}.",
            'Correct the model. "fsm analyse" runs its file alone.',
        )


@device_rule("model-gives-no-rate", "error", since="0.1.0", mends=to_change("failure_model"))
def model_gives_no_rate(device: Device, case: Case) -> Remarks:
    """Does a device's model describe failures that only build up, so that a rate can stand for it?"""
    if device.failure_model and (obstacle := case.models[device.failure_model].device_obstacle):
        yield Remark(
            f"The model {device.failure_model} cannot give λDU, so its SIFs are not calculated: {obstacle}.",
            "Model only the undetected failures of one untested device, or name the model on a vote.",
        )


@instrument_rule("model-mission-too-short", "error", since="0.1.0", mends=to_change("mission_time"))
def model_mission_too_short(instrument: Instrument, case: Case) -> Remarks:
    """Does the model of an instrument's device reach over the instrument's whole mission time?"""
    device = case.project.device_of(instrument.id)
    if device and device.failure_model:
        from fsm.verification.models.in_sifs import outlives

        model = case.project.models[device.failure_model]
        mission = instrument.mission_time or case.project.settings.defaults.mission_time
        if mission and model.mission_time and outlives(mission.hours, model):
            yield Remark(
                f"Its mission time is {mission}, and the model {model.id} reaches only to {model.mission_time}. "
                "The failure rate may rise after that, so its SIFs are not calculated.",
                f"Give the model a mission_time of {mission}, or renew the instrument sooner.",
            )


@sif_rule("model-does-not-fit", "error", since="0.1.0")
def model_does_not_fit(sif: Calculation, case: Case) -> Remarks:
    """Does a block's model have the block's mission time and tests, and share no instrument with the rest?"""
    for vote, obstacle in case.loops.model_obstacles(sif.sif) if case.project.models else ():
        yield Remark(
            f"The model {vote.model} cannot stand in for the {vote.vote}, so the SIF is not calculated: {obstacle}.",
            "Make the model and the instruments agree, or let one model cover all that depends on each other.",
        )


def _modelled(sif: Calculation, case: Case) -> list[Vote]:
    parts = in_series(sif.block) if case.project.models else ()
    return [part for part in parts if isinstance(part, Vote) and part.modelled]


@sif_rule("model-stands-in", "note", since="0.1.0")
def model_stands_in(sif: Calculation, case: Case) -> Remarks:
    """Do the figures of every block follow from its instruments, and so from their real history?"""
    for vote in _modelled(sif, case):
        assert vote.modelled
        yield Remark(
            f"The model {vote.modelled.name} gives the figures of the {block_name(vote)}. It knows no real test "
            "date, so no test of the block can be deferred. After a late test or an outage, the achieved SIL "
            "uses the vote.",
            "Check that the model has every failure of these instruments, common causes included.",
        )


@sif_rule("model-far-below-vote", "warning", since="0.1.0")
def model_far_below_vote(sif: Calculation, case: Case) -> Remarks:
    """Does a block's model give at least half of what the block's own rates, tests and β give?"""
    for vote in _modelled(sif, case):
        try:
            modelled, plain = (
                sif.measure(exact.figures(one, detected_faults_trip=sif.trips, spans=(sif.span,)))
                for one in (vote, replace(vote, modelled=None))
            )
        except TooLargeError:
            continue
        if vote.modelled and modelled is not None and plain and modelled * NOTABLE_GAIN < plain:
            yield Remark(
                f"The model {vote.modelled.name} gives {scientific(modelled)}, and the {block_name(vote)} by its "
                f"own rates, tests and β gives {scientific(plain)}.",
                "Check the model for a missing failure or common cause. Waive this with what makes the difference.",
            )


@sif_rule("model-clock-is-no-test", "warning", since="0.1.0")
def model_clock_is_no_test(sif: Calculation, case: Case) -> Remarks:
    """Does each clock of a block's Petri net strike only when one of the block's instruments is tested?"""
    for vote in _modelled(sif, case):
        from fsm.verification.models.schedule import stray_clocks

        assert vote.modelled
        model, tests = vote.modelled.name, [test for one in distinct_elements(vote) for test in one.tests]
        for name, delay in stray_clocks(case.project.models[model], tests).items():
            yield Remark(
                f'In the model {model}, "{name}" fires every {span(delay)}, and the {block_name(vote)} is not '
                "tested on all those dates. If it stands for a proof test, the result may be too low.",
                "Give it the delay of the real test. Waive this if it stands for something else.",
            )


@sif_rule("uncertainty-not-calculated", "error", since="0.1.0")
def uncertainty_not_calculated(sif: Calculation, case: Case) -> Remarks:
    """Can the distributions of its inputs be carried through to its result?"""
    uncertainty = case.uncertainties.get(sif.sif.id)
    if uncertainty and uncertainty.refusal:
        yield Remark(
            f"The uncertainty of the result is not calculated: {uncertainty.refusal}.",
            "Correct the distributions, or remove them.",
        )


@sif_rule(
    "confidence-too-low", "error", ROUTE_2H, since="0.1.0", traits=("rests_on_design", "rests_on_hazards")
)
def confidence_too_low(sif: Calculation, case: Case) -> Remarks:
    """On route 2H, is the target met with a confidence of more than 90 %?"""
    uncertainty = case.uncertainties.get(sif.sif.id)
    if not uncertainty or uncertainty.confidence is None or not uncertainty.study or not sif.is_on_route_2h:
        return
    if at_least(CONFIDENCE, uncertainty.confidence):
        yield Remark(
            f"Route 2H asks for a confidence of more than {percent(CONFIDENCE)} that the target is met. "
            f"{percent_down(uncertainty.meeting)} of {uncertainty.study.spread.draws:,} draws meet it, which "
            f"shows {percent_down(uncertainty.confidence)}.",
            "Test more often, add a channel, or narrow the distributions with more field data.",
        )


@sif_rule("confidence-not-shown", "warning", ROUTE_2H, since="0.1.0")
def confidence_not_shown(sif: Calculation, case: Case) -> Remarks:
    """On route 2H, does the failure data of every device have a distribution?"""
    lacking = [
        name
        for subsystem in sif.subsystems
        if subsystem.route == "2H"
        for part in in_series(subsystem.block)
        for name in _taken_as_certain(part, sif, case)
    ]
    if lacking:
        yield Remark(
            f"Route 2H asks for a confidence of more than {percent(CONFIDENCE)} that the target is met. That is "
            f"not shown, since the data of {listing(lacking)} is taken as certain.",
            'State its uncertainty, as in "uncertainty: {lambda_du: lognormal 3}".',
        )


def _taken_as_certain(part: Element | Vote, sif: Calculation, case: Case) -> list[str]:
    project = case.project
    if isinstance(part, Vote) and part.modelled:
        return [] if project.models[part.modelled.name].uncertainty else [part.modelled.name]
    found = []
    for device in filter(None, (project.device_of(one.tag) for one in distinct_elements(part))):
        stated = "pfd_avg" if sif.low_demand else "pfh"
        key = stated if device.states_figures else "b10d" if device.b10d else "lambda_du"
        is_drawn = project.models[device.failure_model].uncertainty if device.failure_model else None
        found += [] if is_drawn or getattr(device.uncertainty, key, None) else [device.id]
    return found
