"""A protocol's readings against its procedure's limits."""

import math
from dataclasses import dataclass

from fsm.records.procedure import TRIP_POINT, Procedure, Step
from fsm.records.values.numbers import parse_signed, split_signed
from fsm.text.message import Message
from fsm.verification.operation.reading_limits import Limits, split_limits
from fsm.verification.operation.reading_values import is_plain, values_in


@dataclass(frozen=True, slots=True)
class Judgement:
    """What speaks against a protocol, in whole sentences."""

    breaches: tuple[Message, ...] = ()
    gaps: tuple[Message, ...] = ()  # what could not be judged
    trip_seconds: float | None = None  # the longest reading of a step that times the trip
    is_slow: bool = False  # the trip took longer than a limit allows


def limits_of(step: Step, trip_point: str | None) -> Limits | None:
    """The step's limits, or None where it needs a trip point and the SRS has no single number for it."""
    low, high = -math.inf if step.min is None else step.min, math.inf if step.max is None else step.max
    unit = step.unit or ""
    if step.nominal is not None:
        try:
            nominal, stated = (
                split_signed(trip_point or "")
                if step.nominal == TRIP_POINT
                else (parse_signed(step.nominal), unit)
            )
        except ValueError:
            return None
        if unit and stated != unit:
            return None
        deviation, unit = step.allowed_deviation or 0.0, stated
        low, high = max(low, nominal - deviation), min(high, nominal + deviation)
    return Limits(low, high, step.outside, unit)


def judge(
    readings: dict[str, str], procedure: Procedure | None, trip_point: str | None, *, as_left: bool = False
) -> Judgement:
    """Holds each reading against its step. A set point is held against the limits that the reading keeps."""
    steps = {step.reading.casefold(): step for step in procedure.steps if step.reading} if procedure else {}
    given = {name.casefold() for name in readings}
    missing = (step.reading for name, step in steps.items() if name not in given)
    breaches, gaps = [], [Message('"{name}" is missing.', name=name) for name in missing]
    times: list[float] = []
    is_slow = False
    for name, stored in readings.items():
        step = steps.get(name.casefold())
        limits = limits_of(step, trip_point) if step else None
        text, kept = split_limits(stored)
        if kept and not (step and limits and step.nominal != TRIP_POINT):
            limits = kept
        if limits is None:
            gaps.append(Message('"{name}" has no limits.', name=name))
            continue
        values = values_in(text, limits.unit)
        if step and step.times_the_trip:
            times += values_in(text, "s")
            is_slow |= any(value > limits.high and not limits.admits(value) for value in values)
        if not all(map(limits.admits, values)):
            breaches.append(_breach(name, text, limits, as_left=as_left))
        elif not is_plain(text, limits.unit):
            gaps.append(_no_number(name, text, limits.unit))
    return Judgement(tuple(breaches), tuple(gaps), max(times, default=None), is_slow)


def _breach(name: str, text: str, limits: Limits, *, as_left: bool) -> Message:
    if as_left:
        return Message("As left, {name} is {value}, against {limits}.", name=name, value=text, limits=limits)
    return Message("As found, {name} is {value}, against {limits}.", name=name, value=text, limits=limits)


def _no_number(name: str, text: str, unit: str) -> Message:
    if unit:
        return Message('"{name}" is "{text}", which is no number in {unit}.', name=name, text=text, unit=unit)
    return Message('"{name}" is "{text}", which is no number.', name=name, text=text)
