"""How likely a basic event is to have occurred, over times (rows) and draws (columns)."""

from __future__ import annotations

from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fsm.calc.exact import timeline
from fsm.calc.exact.timeline import Array, Bypass, Clock

Value = float | Array  # one number, or one for each draw


class Moments(NamedTuple):
    """Times, each with a time inside its stretch, which says on which side of a test it lies."""

    times: Array
    inside: Array


class Test(NamedTuple):
    clock: Clock
    coverage: Value
    bypass: float = 0.0


@dataclass(frozen=True, slots=True)
class Constant:
    probability: Value


@dataclass(frozen=True, slots=True)
class Hidden:
    """A hidden failure, with or without tests: q = 1 − exp(−λ·age).

    Each depth of coverage has its own age, as in the exact method.
    """

    rate: Value
    tests: tuple[Test, ...] = ()
    mrt: float = 0.0


@dataclass(frozen=True, slots=True)
class Repairable:
    """A failure that shows at once: q = λ/(λ + μ)·(1 − exp(−(λ + μ)·t)), with μ = 1/MTTR."""

    rate: Value
    mttr: float


@dataclass(frozen=True, slots=True)
class TestedAndRepaired:
    """A hidden failure that each test sends to a repair, which ends at a constant rate."""

    rate: Value
    clock: Clock
    repair_rate: float


@dataclass(frozen=True, slots=True)
class Part:
    """A share of another law's probability and intensity."""

    whole: Hidden | Repairable | TestedAndRepaired
    share: Value


Law = Constant | Hidden | Repairable | TestedAndRepaired | Part


def clock(interval: float, offset: float) -> Clock:
    return Clock(interval, offset or interval)


def probability(law: Law, moments: Moments) -> Value:
    """The probability q(t) of an event. A constant keeps its own shape, which broadcasts against the others."""
    match law:
        case Constant():
            return law.probability
        case Part():
            return law.share * probability(law.whole, moments)
        case Repairable():
            total = law.rate + 1 / law.mttr
            return -law.rate / total * np.expm1(-total * moments.times[:, None])
        case TestedAndRepaired():
            return _tested_and_repaired(law, moments)
    down: Array = -_age(law, moments) * law.rate
    np.negative(np.expm1(down, out=down), out=down)
    for test in law.tests:
        if test.bypass:
            down[timeline.bypassed(Bypass(test.clock, test.bypass), moments.inside)] = 1.0
    return down


def intensity(law: Law, down: Value) -> Value:
    """The unconditional failure intensity w(t) = λ·(1 − q(t))."""
    if isinstance(law, Constant):
        return 0.0
    return law.whole.rate * (law.share - down) if isinstance(law, Part) else law.rate * (1 - down)


def strokes(law: Law) -> set[tuple[Clock, float]]:
    """Where the probability jumps or bends: clocks, each with a delay."""
    match law:
        case Part():
            return strokes(law.whole)
        case TestedAndRepaired():
            return {(law.clock, 0.0)}
        case Hidden():
            bypasses = {(one.clock, delay) for one in law.tests if one.bypass for delay in (-one.bypass, 0.0)}
            return {(test.clock, law.mrt) for test in law.tests} | bypasses
    return set()


def failure_rate(law: Law) -> Value:
    return 0.0 if isinstance(law, Constant) else law.whole.rate if isinstance(law, Part) else law.rate


def repair_rate(law: Law) -> float:
    if isinstance(law, Part):
        return repair_rate(law.whole)
    if isinstance(law, Repairable):
        return 1 / law.mttr
    return law.repair_rate if isinstance(law, TestedAndRepaired) else 0.0


def for_draws(law: Any, chosen: Any) -> Any:
    """The same law with only some of its draws."""
    if isinstance(law, np.ndarray):
        return law[chosen]
    if is_dataclass(law) and not isinstance(law, type):
        return replace(law, **{one.name: for_draws(getattr(law, one.name), chosen) for one in fields(law)})
    if isinstance(law, Test):
        return law._replace(coverage=for_draws(law.coverage, chosen))
    return tuple(for_draws(test, chosen) for test in law) if type(law) is tuple else law


def _age(law: Hidden, moments: Moments) -> Array:
    """The time since a failure could last be found, averaged over the depths of coverage."""
    times = moments.times[:, None]
    if not law.tests:
        return times
    last = timeline.last_strokes([(test.clock, law.mrt) for test in law.tests], moments.inside)
    coverages = np.stack(np.broadcast_arrays(*(np.atleast_1d(test.coverage) for test in law.tests)))
    # Going back in time, each test counts for the depth that it adds to the later ones.
    age: Any = 0.0
    covered: Any = 0.0
    for tests in np.argsort(-last, axis=0):
        deeper = np.maximum(covered, coverages[tests])
        age = age + (deeper - covered) * np.maximum(times - last[tests, np.arange(len(tests)), None], 0.0)
        covered = deeper
    mean: Array = age + (1 - covered) * times
    return mean


def _tested_and_repaired(law: TestedAndRepaired, moments: Moments) -> Array:
    rate, repair, (interval, first, *_) = law.rate, law.repair_rate, law.clock

    def after_test(down: Any, time: Any) -> Any:
        return down * still_lost(time) - np.expm1(-rate * time)

    def still_lost(time: Any) -> Any:
        """How much less likely a part is up if the test found it failed than if it found it working."""
        gap = np.maximum(abs(repair - rate) * time, 1e-300)
        repaired_and_up = repair * time * np.exp(-np.minimum(rate, repair) * time) * -np.expm1(-gap) / gap
        return np.exp(-rate * time) - repaired_and_up

    times = moments.times[:, None]
    periods = np.floor((moments.inside[:, None] - first) / interval)
    # From test to test q → a·q + b, which tends to b/(1 − a).
    carried = still_lost(interval)
    settled = -np.expm1(-rate * interval) / np.maximum(1 - carried, 1e-300)
    at_test = settled + (-np.expm1(-rate * first) - settled) * carried ** np.maximum(periods, 0).astype(int)
    since = np.maximum(times - first - periods * interval, 0.0)
    return np.where(periods < 0, -np.expm1(-rate * times), after_test(at_test, since)).clip(0.0, 1.0)
