"""Is the specification whole, and does the design keep to it?"""

import re

from fsm.calc.blocks import distinct_elements
from fsm.magnitudes import at_least
from fsm.records.block import tags
from fsm.records.device import Device
from fsm.records.key_names import named
from fsm.records.mentions import durations_in
from fsm.records.requirements import TOPICS
from fsm.records.source import is_stated
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing, per_year
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

SRS = "IEC 61511-1, 10.3.2"
_DIRECTION_WORDS = {
    "high": re.compile(r"\bhigh[ -](trip|level|alarm)\b|\bmax(imum)?\b(?!\.? ?\d)", re.IGNORECASE),
    "low": re.compile(r"\blow[ -](trip|level|alarm)\b|\bmin(imum)?\b(?!\.? ?\d)", re.IGNORECASE),
}


@sif_rule(
    "safe-state-missing",
    "error",
    SRS,
    since="0.1.0",
    state="specified",
    mends=to_fill("requirements.safe_state"),
)
def safe_state_missing(sif: Calculation, case: Case) -> Remarks:
    """Is the safe state defined?"""
    if not gives_a_ground(sif.requirements.safe_state):
        yield Remark("No safe state is defined.", "Add safe_state under requirements.")


@sif_rule(
    "requirement-missing",
    "warning",
    SRS,
    since="0.1.0",
    state="specified",
    mends=to_fill(*(f"requirements.{key}" for key in TOPICS)),
)
def requirement_missing(sif: Calculation, case: Case) -> Remarks:
    """Is every other topic of the specification covered, by the SIF or by the general requirements?"""
    stated = sif.requirements
    covered = {*case.topics_of(sif), "safe_state"}
    missing = [named(key) for key in TOPICS if key not in covered]
    for items, keys, label in (
        (
            stated.measurements,
            ("instruments", "range", "accuracy", "trip_point", "direction"),
            "a measurement",
        ),
        (stated.outputs, ("instruments", "action", "success_criterion"), "an output"),
    ):
        missing += [
            f"{named(key)} of {label}"
            for item in items or ()
            for key in keys
            if not is_stated(getattr(item, key))
        ]
    if missing:
        yield Remark(
            f"The SRS does not state {listing(missing, most=40)}.",
            'Add each under requirements, in the SIF or for all SIFs in project.yaml. "None, because ..." counts.',
        )


@sif_rule("requirement-names-other-tag", "warning", since="0.1.0")
def requirement_names_other_tag(sif: Calculation, case: Case) -> Remarks:
    """Are the instruments of the measurements and outputs in the design?"""
    for items, key in (
        (sif.requirements.measurements, "sensors"),
        (sif.requirements.outputs, "final_elements"),
    ):
        drawn = tags(getattr(sif.sif, key))
        if drawn and (
            absent := [tag for item in items or () for tag in item.instruments if tag not in drawn]
        ):
            yield Remark(
                f"The requirements name {listing(absent)}, which is not under {key}, and is in no figure.",
                "Add it to the design. Waive this for an action that safety does not need.",
            )


def _direction_of(device: Device) -> str | None:
    hinted = [
        direction for direction, words in _DIRECTION_WORDS.items() if words.search(device.variant or "")
    ]
    return device.trip_direction or (hinted[0] if len(hinted) == 1 else None)


@sif_rule("trip-direction-mismatch", "error", since="0.1.0")
def trip_direction_mismatch(sif: Calculation, case: Case) -> Remarks:
    """Do the devices' rates hold for the SIF's trip direction and trip principle?"""
    for measurement in sif.requirements.measurements or ():
        single = len(sif.requirements.measurements or ()) == 1
        for tag in measurement.instruments or (tags(sif.sif.sensors) if single else ()):
            device = case.project.device_of(tag)
            direction = _direction_of(device) if device else None
            if device and direction and measurement.direction and direction != measurement.direction:
                yield Remark(
                    f"{tag} trips on a {measurement.direction} value, but the rates of {device.id} hold for a "
                    f"{direction} trip. Its safe and dangerous failures differ with the direction.",
                    "Use the maker's rates for this direction as a device of their own, with its trip_direction.",
                )
    principle = sif.requirements.trip_principle
    for device in case.devices_of(sif) if principle else ():
        if device.trip_principle and device.trip_principle != principle:
            yield Remark(
                f"The SIF is to {principle} to trip, but the rates of {device.id} hold for {device.trip_principle}.",
                "Use the maker's rates for this trip principle as a device of their own.",
            )


@sif_rule(
    "spurious-trip-limit", "warning", SRS, since="0.1.0", mends=to_change("requirements.spurious_trip_limit")
)
def spurious_trip_limit(sif: Calculation, case: Case) -> Remarks:
    """Is the spurious-trip rate known, and within the limit?"""
    limit = sif.requirements.spurious_trip_limit
    if not limit or not sif.subsystems:
        return
    if sif.spurious_rate is None:
        unknown = [one.tag for one in distinct_elements(sif.block) if not one.capability.safe_rates_known]
        cause = (
            f"the device of {listing(unknown)} states no safe failure rate" if unknown else "a vote has no β"
        )
        yield Remark(
            f"The spurious-trip limit of {limit} cannot be checked: {cause}.", "Add lambda_su or beta."
        )
    elif not at_least(limit.per_hour, sif.spurious_rate):
        yield Remark(
            f"The spurious-trip rate is {per_year(sif.spurious_rate, limit.per_hour)}, above the limit of {limit}.",
            "Use a vote that needs two channels to trip, such as 2oo3, or devices with fewer safe failures.",
        )


@sif_rule(
    "repair-time-above-assumed", "warning", SRS, since="0.1.0", mends=to_change("requirements.repair_time")
)
def repair_time_above_assumed(sif: Calculation, case: Case) -> Remarks:
    """Is the repair time that the SRS allows no longer than the MTTR in the calculation?"""
    allowed = sif.requirements.repair_time
    if allowed and (quicker := [one.tag for one in distinct_elements(sif.block) if one.mttr < allowed.hours]):
        yield Remark(
            f"The SRS allows {allowed} for a repair, but the calculation assumes less for {listing(quicker)}.",
            "Raise mttr and mrt to the time that is allowed, or shorten repair_time.",
        )


@sif_rule(
    "bypass-time-differs-from-text",
    "warning",
    SRS,
    since="0.2.0",
    state="specified",
    mends=to_change("requirements.bypass_time"),
)
def bypass_time_differs_from_text(sif: Calculation, case: Case) -> Remarks:
    """Is the bypass time that is enforced the longest that the text on bypasses names?"""
    stated = sif.requirements
    enforced, worded = stated.bypass_time or stated.repair_time, durations_in(stated.bypasses)
    if enforced and worded and enforced.hours != (longest := max(worded, key=lambda one: one.hours)).hours:
        yield Remark(
            f"The text on bypasses allows {longest}, and {enforced} is enforced.",
            "Make bypass_time agree with the text.",
        )
