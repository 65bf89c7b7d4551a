"""The dangerous failures of an element or a channel, each with the tests that find it."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from fsm.calc.blocks import Element, ProofTest
from fsm.calc.exact import timeline
from fsm.calc.exact.timeline import Clock

Dates = tuple[float, ...]
_rate: Callable[[Hidden], float] = attrgetter("rate")


class Hidden(NamedTuple):
    """Failures that stay until one of `clocks` finds them, and then for `repair` hours more."""

    rate: float
    clocks: frozenset[Clock]
    repair: float


class Modes(NamedTuple):
    """The dangerous failures of an element, or of a channel taken as a whole."""

    hidden: list[Hidden]
    intensity: float  # of the hidden failures; their rate, except where a maker states PFH
    detected: float
    under_repair: float  # λDD·MTTR

    @property
    def undetected(self) -> float:
        return sum(map(_rate, self.hidden))

    @property
    def can_fail(self) -> bool:
        return bool(self.hidden or self.intensity or self.detected)

    def scaled(self, undetected: float, detected: float) -> Modes:
        if undetected == detected == 1:
            return self
        hidden = [Hidden(rate * undetected, clocks, repair) for rate, clocks, repair in self.hidden]
        return Modes(
            hidden, self.intensity * undetected, self.detected * detected, self.under_repair * detected
        )


def clock_of(test: ProofTest) -> Clock:
    return _clock_from(test.interval, test.offset, test.dates)


def _clock_from(interval: float, offset: float, dates: Dates | None) -> Clock:
    return Clock(interval, offset or interval) if dates is None else Clock(interval, math.inf, dates)


@lru_cache(maxsize=1024)
def _depths(
    life: float, renewals: tuple[Dates, Dates] | None, *tests: tuple[float, float, float, Dates | None]
) -> list[tuple[float, frozenset[Clock]]]:
    """Each depth of coverage as its share of λDU and the clocks that find it.

    Those are every test that goes at least as deep, and the replacement.
    """
    clocks = {Clock(life, life) if renewals is None else Clock(life, math.inf, *renewals)}
    depths, covered = [], 1.0
    for coverage, interval, offset, dates in sorted(tests, key=lambda test: -test[0]):
        depths.append((covered - coverage, frozenset(clocks)))
        clocks.add(_clock_from(interval, offset, dates))
        covered = coverage
    return [*depths, (covered, frozenset(clocks))]


def added(parts: list[Modes]) -> Modes:
    """The failures of parts in series."""
    if len(parts) == 1:
        return parts[0]
    return Modes(
        [hidden for part in parts for hidden in part.hidden],
        sum(part.intensity for part in parts),
        sum(part.detected for part in parts),
        sum(part.under_repair for part in parts),
    )


def element_modes(element: Element) -> Modes:
    """The dangerous failures of an element, with the hidden ones deepest first."""
    history = element.history
    depths = _depths(
        element.mission_time,
        history and (history.renewals, history.origins or history.renewals),
        *[(test.coverage, test.interval, test.offset, test.dates) for test in element.tests],
    )

    rate, intensity, repair = element.rates.du, element.rates.du, element.mrt
    if stated := element.stated:
        rate, repair = stated.pfh or 0.0, 0.0
        if stated.pfd_avg is not None and stated.test_interval is not None:
            # The stated average at the stated interval, and no less at the planned ones: more tests earn nothing.
            plan = [(test.coverage, test.interval, test.offset, None) for test in element.tests]
            rate = max(
                _rate_with_average(stated.pfd_avg, stated.test_interval),
                _rate_with_average(stated.pfd_avg, element.mission_time, *plan),
            )
        intensity = rate if stated.pfh is None else stated.pfh
    hidden = [Hidden(share * rate, found, repair) for share, found in depths if share * rate > 0]
    return Modes(hidden, intensity, element.rates.dd, element.rates.dd * element.mttr)


@lru_cache(maxsize=1024)
def _rate_with_average(pfd_avg: float, life: float, *tests: tuple[float, float, float, None]) -> float:
    """The rate whose saw tooth has this average over one life, by Newton's method from below."""
    depths = _depths(life, None, *tests)
    dates = timeline.edges({(clock, 0.0) for _, clocks in depths for clock in clocks}, life)
    starts, lengths = dates[:-1], np.diff(dates)
    ages = sum(
        share
        * (starts - timeline.last_strokes([(one, 0.0) for one in clocks], starts + lengths / 2).max(axis=0))
        for share, clocks in depths
    )
    fractions, weights = timeline.gauss_points(24)
    ages = np.maximum(ages, 0.0)[:, None] + lengths[:, None] * fractions
    rate, wanted = 0.0, min(pfd_avg, 1 - 1e-9) * life
    for _ in range(60):
        missing = wanted + float(lengths @ np.expm1(-rate * ages) @ weights)
        if missing <= wanted * 1e-14:
            break
        rate += missing / float(lengths @ (ages * np.exp(-rate * ages)) @ weights)
    return rate
