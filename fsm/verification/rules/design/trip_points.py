"""Can each trip point be measured, and does it come before the limit of the process?"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from fsm.records.block import tags
from fsm.records.instrument import Instrument
from fsm.records.requirements import Measurement
from fsm.records.values.fields import says_something
from fsm.records.values.process_values import Range, Value, read_range, read_value
from fsm.text.notation import listing
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule, sif_rule

_TITLE = re.compile(r"\W*(high|low)\b(?!.*\b(high|low)\b)", re.IGNORECASE)


class Scale(NamedTuple):
    """A measurement's values in one unit: that of its range, or else of its trip point."""

    range: Range | None
    point: float | None
    limit: float | None
    error: float


def _is_percent(value: Value | Range) -> bool:
    return value.unit is not None and value.unit.measure == "per cent"


@lru_cache(maxsize=1024)
def _scale(
    of_range: str | None, trip_point: str | None, of_accuracy: str | None, design_limit: str | None
) -> Scale:
    span, point = read_range(of_range), read_value(trip_point)
    unit = span.unit if span else point.unit if point else None

    def placed(value: Value | None) -> float | None:
        if value and span and _is_percent(value) and not _is_percent(span) and value.within(unit) is None:
            return span.low + value.number / 100 * (span.high - span.low)
        return value.within(unit) if value else None

    if point and placed(point) is None:  # the limit may still be in the trip point's unit
        span, unit = None, point.unit
    error, accuracy = 0.0, read_value(of_accuracy)
    if accuracy and accuracy.unit and _is_percent(accuracy) and span:
        error = accuracy.number / 100 * (span.high - span.low)
    elif accuracy and accuracy.unit and unit and accuracy.unit.measure == unit.measure:
        error = accuracy.number * accuracy.unit.factor / unit.factor
    return Scale(span, placed(point), placed(read_value(design_limit)), abs(error))


def _scales(sif: Calculation) -> Iterator[tuple[Measurement, Scale]]:
    return (
        (one, _scale(one.range, one.trip_point, one.accuracy, one.design_limit))
        for one in sif.requirements.measurements or ()
        if says_something(one.trip_point)
    )


@sif_rule(
    "trip-point-outside-range",
    "error",
    since="0.1.0",
    error_since="0.2.0",
    state="specified",
    mends=to_change("requirements.measurements.*.trip_point"),
)
def trip_point_outside_range(sif: Calculation, case: Case) -> Remarks:
    """Is the trip point inside the measuring range?"""
    for measurement, (span, point, _, _) in _scales(sif):
        if span and point is not None and not span.low < round(point, 9) < span.high:
            yield Remark(
                f"The trip point of {measurement.trip_point} is not inside the range of {measurement.range}.",
                "Correct one of them. A transmitter cannot report a value beyond its range.",
            )


def _room(measurement: Measurement, scale: Scale) -> float | None:
    """From the trip point to the design limit, in the direction of the trip."""
    if scale.point is None or scale.limit is None or not measurement.direction:
        return None
    return round(
        scale.limit - scale.point if measurement.direction == "high" else scale.point - scale.limit, 9
    )


@sif_rule(
    "trip-point-beyond-limit",
    "error",
    since="0.2.0",
    state="specified",
    mends=to_change("requirements.measurements.*.trip_point"),
)
def trip_point_beyond_limit(sif: Calculation, case: Case) -> Remarks:
    """Does it trip before the design limit is reached?"""
    for measurement, scale in _scales(sif):
        if (room := _room(measurement, scale)) is not None and room <= 0:
            yield Remark(
                f"The trip point of {measurement.trip_point} does not come before the design limit of "
                f"{measurement.design_limit}.",
                "Move the trip point, or correct the direction.",
            )


@sif_rule(
    "trip-point-margin-small",
    "warning",
    since="0.2.0",
    state="specified",
    mends=to_change("requirements.measurements.*.trip_point"),
)
def trip_point_margin_small(sif: Calculation, case: Case) -> Remarks:
    """Is the trip point further from the design limit, and from the end of the range, than the accuracy?"""
    for measurement, scale in _scales(sif):
        rooms = {f"design limit of {measurement.design_limit}": _room(measurement, scale)}
        if scale.range and scale.point is not None and measurement.direction:
            end = scale.range.high if measurement.direction == "high" else scale.range.low
            rooms[f"end of the range of {measurement.range}"] = _room(measurement, scale._replace(limit=end))
        if near := [name for name, room in rooms.items() if room is not None and 0 < room < scale.error]:
            yield Remark(
                f"With an accuracy of {measurement.accuracy}, a trip at {measurement.trip_point} may not come before "
                f"the {near[0]}.",
                "Move the trip point.",
            )


@sif_rule(
    "trip-point-not-compared",
    "warning",
    since="0.2.0",
    state="specified",
    mends=to_fill("requirements.measurements.*.range", "requirements.measurements.*.design_limit"),
)
def trip_point_not_compared(sif: Calculation, case: Case) -> Remarks:
    """Can the trip point be compared with the range, where the sensor has one, and with the design limit?"""
    for measurement, scale in _scales(sif):
        devices = [case.project.device_of(tag) for tag in measurement.instruments or tags(sif.sif.sensors)]
        has_range = re.search(r"\d", measurement.range or "") or any(
            one and one.kind == "transmitter" for one in devices
        )
        others = {
            "range": has_range
            and says_something(measurement.range)
            and not (scale.range and scale.point is not None),
            "design_limit": measurement.design_limit and (scale.point is None or scale.limit is None),
        }
        if failed := [
            f'the {key.replace("_", " ")} "{getattr(measurement, key)}"' for key in others if others[key]
        ]:
            yield Remark(
                f'The trip point "{measurement.trip_point}" is not compared with {listing(failed)}.',
                'Write numbers without a thousands comma, in units of one measure, and a range like "0 to 10 barg".',
            )


@sif_rule(
    "direction-differs-from-title",
    "warning",
    since="0.2.0",
    state="specified",
    mends=to_change("requirements.measurements.*.direction"),
)
def direction_differs_from_title(sif: Calculation, case: Case) -> Remarks:
    """Does a SIF whose title begins with high or low trip in that direction?"""
    titled, directions = (
        _TITLE.match(sif.sif.title or ""),
        {one.direction for one in sif.requirements.measurements or ()},
    )
    if titled and directions and not directions & {titled[1].casefold(), None}:
        yield Remark(
            f"Its title says {titled[1].casefold()}, and it trips the other way.", "Correct one of them."
        )


@instrument_rule("ranges-differ", "warning", since="0.2.0", state="specified")
def ranges_differ(instrument: Instrument, case: Case) -> Remarks:
    """Does a sensor have the same range in all its SIFs?"""
    sifs = case.sifs_of_instrument[instrument.id]
    stated = (case.calculations[name].requirements.measurements or () for name in sifs if len(sifs) > 1)
    texts = list(
        dict.fromkeys(one.range for each in stated for one in each if instrument.id in one.instruments)
    )
    spans = list(filter(None, map(read_range, texts))) if len(texts) > 1 else []
    ends = [[Value(end, one.unit).within(spans[0].unit) for end in one[:2]] for one in spans]
    if len({tuple(end if end is None else f"{end + 1:.3g}" for end in each) for each in ends}) > 1:
        yield Remark(
            f"Its SIFs give it different ranges: {listing(filter(None, texts))}.", "Correct one of them."
        )
