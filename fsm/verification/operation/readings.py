"""A protocol's readings against its procedure's limits."""

import math
import re
from dataclasses import dataclass

from fsm.records.procedure import TRIP_POINT, Procedure, Step
from fsm.records.values.numbers import parse_signed, split_signed

TOLERANCE = 1e-9  # so that a reading on a limit is within it


@dataclass(frozen=True, slots=True)
class Limits:
    low: float
    high: float
    outside: tuple[float, float] | None
    unit: str

    def admits(self, value: float) -> bool:
        slack = TOLERANCE * max(1.0, abs(value))
        between = self.outside is not None and self.outside[0] + slack < value < self.outside[1] - slack
        return self.low - slack <= value <= self.high + slack and not between

    def __str__(self) -> str:
        """
        >>> str(Limits(11.68, 12.32, None, "mA")), str(Limits(-math.inf, math.inf, (3.6, 21), "mA"))
        ('11.68 to 12.32 mA', '≤ 3.6 or ≥ 21 mA')
        """
        low, high = math.isfinite(self.low), math.isfinite(self.high)
        parts = (
            [f"{self.low:.6g} to {self.high:.6g}"]
            if low and high
            else [f"≥ {self.low:.6g}"] * low + [f"≤ {self.high:.6g}"] * high
        )
        parts += [f"≤ {self.outside[0]:.6g} or ≥ {self.outside[1]:.6g}"] if self.outside else []
        return f"{', '.join(parts)} {self.unit}".rstrip()


@dataclass(frozen=True, slots=True)
class Judgement:
    breaches: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()  # what could not be judged


def limits_of(step: Step, trip_point: str | None) -> Limits | None:
    """None where the step needs a trip point and the SRS has no single number for it."""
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


def with_limits(value: float, limits: Limits) -> str:
    """A reading that keeps the limits of its day, so that a later change of a set point cannot fail it.

    >>> with_limits(5.52, Limits(5.3, 5.7, None, "barg"))
    '5.52 barg (limits: 5.3 to 5.7 barg)'
    """
    return f"{value:.9g} {limits.unit}".rstrip() + f" (limits: {limits})"


def _own_limits(text: str) -> tuple[str, Limits] | None:
    """The inverse of `with_limits`."""
    reading, _, printed = text.partition(" (limits: ")
    between = re.match(r"(?:(\S+) to ([^\s,)]+)|≥ ([^\s,)]+)|≤ ([^\s,)]+)(?![^\s,)]| or ≥))?(?:, )?", printed)
    outside = re.match(r"≤ (\S+) or ≥ ([^\s)]+)", rest := printed[between.end() :]) if between else None
    if not between or not (between[0] or outside):
        return None
    try:
        low, high = float(between[1] or between[3] or "-inf"), float(between[2] or between[4] or "inf")
        ends = (float(outside[1]), float(outside[2])) if outside else None
    except ValueError:
        return None
    return reading, Limits(low, high, ends, rest[outside.end() if outside else 0 :].removesuffix(")").strip())


def judge(readings: dict[str, str], procedure: Procedure | None, trip_point: str | None) -> Judgement:
    steps = {step.reading.casefold(): step for step in procedure.steps if step.reading} if procedure else {}
    given = {name.casefold() for name in readings}
    breaches, gaps = [], [f'"{step.reading}" is missing' for name, step in steps.items() if name not in given]
    for name, text in readings.items():
        limits = limits_of(steps[name.casefold()], trip_point) if name.casefold() in steps else None
        if kept := _own_limits(text):
            is_fixed = limits and steps[name.casefold()].nominal != TRIP_POINT
            text, limits = kept[0], limits if is_fixed else kept[1]
        try:
            value, unit = split_signed(text)
        except ValueError:
            value, unit = 0.0, None
        if limits is None:
            gaps.append(f'"{name}" has no limits')
        elif unit not in ("", limits.unit):
            gaps.append(f'"{name}" is "{text}", which is no number{f" in {limits.unit}" * bool(limits.unit)}')
        elif not limits.admits(value):
            breaches.append(f"{name} is {text}, against {limits}")
    return Judgement(tuple(breaches), tuple(gaps))
