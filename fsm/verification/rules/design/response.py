"""Does the SIF act in time?"""

import re

from fsm.magnitudes import at_least
from fsm.records.block import tags
from fsm.records.instrument import Instrument
from fsm.records.mentions import durations_in
from fsm.text.notation import listing, span
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.response_budget import ResponseBudget
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.loop_procedure.limits import times_allowed
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule, sif_rule

SRS = "IEC 61511-1, 10.3.2"
_DELAYS = re.compile(
    r"(?:delay\w*|damping|timer|verzöger\w*|"
    r"for(?= (?:more than|longer than|at least|\d)))\W[^;]{0,30}|\d[^;]{0,12}\bdelay",
    re.I,
)


def _passed_limit(budget: ResponseBudget, needed: float) -> str | None:
    if budget.required and not at_least(budget.required.hours, needed):
        return f"response time of {budget.required}"
    if budget.available and at_least(needed, budget.available.hours):
        return f"process safety time of {budget.available}"
    return None


@sif_rule(
    "response-too-slow",
    "error",
    SRS,
    since="0.1.0",
    state="specified",
    mends=to_change("requirements.response_time"),
)
def response_too_slow(sif: Calculation, case: Case) -> Remarks:
    """Is the response time below the process safety time, and do the delay and the devices' times fit into both?"""
    budget = case.response_budget(sif)
    if budget.required and budget.available and at_least(budget.required.hours, budget.available.hours):
        yield Remark(
            f"The response time of {budget.required} is not below the process safety time of {budget.available}.",
            "Specify a faster response, or move the trip point.",
        )
    if limit := _passed_limit(budget, budget.stated):
        what = (
            "The trip delay and the devices'" if budget.delay and budget.delay.hours else "The devices' own"
        )
        yield Remark(
            f"{what} response times add up to {span(budget.stated)}, which does not fit the {limit}.",
            "Use faster devices. A list adds times up; for parts that act side by side, write a vote such as 2oo2.",
        )


@sif_rule("measured-response-too-slow", "error", SRS, since="0.2.0", state="installed")
def measured_response_too_slow(sif: Calculation, case: Case) -> Remarks:
    """Does it still fit with the times that the latest tests have measured?"""
    budget = case.response_budget(sif)
    if not _passed_limit(budget, budget.stated) and (limit := _passed_limit(budget, budget.with_measured)):
        slower = (
            f"{one.tag} took {span(one.measured)}"
            for one in budget.timings
            if one.longest > (one.stated or 0)
        )
        yield Remark(
            f"As measured, the loop takes {span(budget.with_measured)}, which does not fit the {limit}: "
            f"{listing(slower)}.",
            "Service the slow part, and measure it again.",
        )


@sif_rule(
    "output-too-slow",
    "warning",
    SRS,
    since="0.2.0",
    mends=to_change("requirements.outputs.*.success_criterion"),
)
def output_too_slow(sif: Calculation, case: Case) -> Remarks:
    """Is each final element as quick as its success criterion asks, such as "within 8 s"?"""
    final = tags(sif.sif.final_elements)
    for one in (one for one in case.response_budget(sif).timings if one.tag in final):
        allowed = min(times_allowed(one.tag, sif.requirements), key=lambda time: time.hours, default=None)
        if allowed and one.stated and not at_least(allowed.hours, one.stated):
            yield Remark(
                f"{one.tag} takes {span(one.stated)}, and its success criterion allows {allowed}.",
                "Use a faster device, or correct the criterion.",
            )


@sif_rule("response-time-unknown", "warning", SRS, since="0.2.0")
def response_time_unknown(sif: Calculation, case: Case) -> Remarks:
    """Is the response time of every device known?"""
    budget = case.response_budget(sif)
    if not budget.unknown or not (budget.required or budget.available):
        return
    kinds = {
        tag: device and device.kind for tag in sif.instruments for device in [case.project.device_of(tag)]
    }
    timed = {kind for tag, kind in kinds.items() if tag not in budget.unknown}
    # A supply takes no time, and a valve and its actuator have one stroke between them.
    exempt = {"power_supply", *["valve"] * ("actuator" in timed), *["actuator"] * ("valve" in timed)}
    if names := listing(
        case.project.instruments[tag].device or tag for tag in budget.unknown if kinds[tag] not in exempt
    ):
        yield Remark(
            f"The response time is not shown: none is stated for {names}.",
            "Add response_time to the device or the instrument.",
        )


@instrument_rule("response-faster-than-device", "warning", since="0.2.0", mends=to_change("response_time"))
def response_faster_than_device(instrument: Instrument, case: Case) -> Remarks:
    """Is an instrument's own response time at least its device's?"""
    own, device = instrument.response_time, case.project.device_of(instrument.id)
    if own and device and device.response_time and not at_least(own.hours, device.response_time.hours):
        yield Remark(
            f"It is taken to act in {own}, and {device.id} states {device.response_time}.",
            "Use the device's time, or waive this with what makes it faster here.",
        )


def _delay_in_text(sif: Calculation) -> float:
    """The longest that the text on its logic, or a trip point, speaks of."""
    stated = sif.requirements
    texts = (stated.logic, *(one.trip_point for one in stated.measurements or ()))
    phrases = (phrase for text in texts if text for phrase in _DELAYS.findall(text))
    return max((one.hours for phrase in phrases for one in durations_in(phrase)), default=0.0)


@sif_rule(
    "trip-delay-not-counted",
    "warning",
    SRS,
    since="0.2.0",
    state="specified",
    mends=to_fill("requirements.trip_delay"),
)
def trip_delay_not_counted(sif: Calculation, case: Case) -> Remarks:
    """Does `trip_delay` cover a delay that the text of the SRS speaks of?"""
    stated, worded = sif.requirements.trip_delay, _delay_in_text(sif)
    if worded and not at_least(stated.hours if stated else 0.0, worded):
        yield Remark(
            f"The SRS speaks of a delay of {span(worded)}, and the response time counts {stated or 'none'}.",
            "State it as trip_delay.",
        )


@sif_rule("trip-delay-not-stated", "note", SRS, since="0.2.0", mends=to_fill("requirements.trip_delay"))
def trip_delay_not_stated(sif: Calculation, case: Case) -> Remarks:
    """Is the trip delay stated?"""
    if sif.requirements.response_time and not sif.requirements.trip_delay and not _delay_in_text(sif):
        yield Remark(
            "No trip delay is stated, so the response time counts none.", 'Add trip_delay; "0 s" for none.'
        )


@sif_rule(
    "response-margin-small",
    "warning",
    since="0.1.0",
    state="specified",
    mends=to_change("requirements.response_time"),
)
def response_margin_small(sif: Calculation, case: Case) -> Remarks:
    """Is the response time at most half the process safety time, as is common practice?"""
    response, available = sif.requirements.response_time, sif.requirements.process_safety_time
    if (
        response
        and available
        and response.hours < available.hours
        and not at_least(available.hours / 2, response.hours)
    ):
        yield Remark(
            f"The response time of {response} is more than half the process safety time of {available}.",
            "Specify a faster response, or waive this with the reason why the margin is enough.",
        )
