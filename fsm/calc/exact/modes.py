"""The dangerous failures of an element or a channel, each with the tests that find it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from fsm.calc.blocks import Element, ProofTest
from fsm.calc.exact.timeline import Clock

Dates = tuple[float, ...]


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
        return sum(part.rate for part in self.hidden)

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
    life: float, renewals: Dates | None, *tests: tuple[float, float, float, Dates | None]
) -> list[tuple[float, frozenset[Clock]]]:
    """A depth of coverage is found by every test that goes at least as deep, and by the replacement."""
    clocks = {Clock(life, life) if renewals is None else Clock(life, math.inf, renewals)}
    depths, covered = [], 1.0
    for coverage, interval, offset, dates in sorted(tests, key=lambda test: -test[0]):
        depths.append((covered - coverage, frozenset(clocks)))
        clocks.add(_clock_from(interval, offset, dates))
        covered = coverage
    return [*depths, (covered, frozenset(clocks))]


def element_modes(element: Element) -> Modes:
    depths = _depths(
        element.mission_time,
        element.history and element.history.renewals,
        *[(test.coverage, test.interval, test.offset, test.dates) for test in element.tests],
    )

    rate, intensity, repair = element.rates.du, element.rates.du, element.mrt
    if stated := element.stated:
        # The rate of a saw tooth that has the stated average. More testing than stated earns nothing.
        rate, repair = stated.pfh or 0.0, 0.0
        if stated.pfd_avg is not None and stated.test_interval is not None:
            waited = sum(share * min(found).interval for share, found in depths)
            rate = 2 * stated.pfd_avg / min(stated.test_interval, waited)
        intensity = rate if stated.pfh is None else stated.pfh
    hidden = [Hidden(share * rate, found, repair) for share, found in depths if share * rate > 0]
    return Modes(hidden, intensity, element.rates.dd, element.rates.dd * element.mttr)


def typical(channels: list[Modes]) -> Modes:
    """One channel's worth of failures that would strike all channels at once.

    The rate is the geometric mean. The channels' failures are laid side by side from the soonest found to
    the latest, which pairs like with like, and the first test of any channel finds each.
    """
    if all(channel == channels[0] for channel in channels[1:]):
        return channels[0]
    rate = _geometric_mean(channel.undetected for channel in channels)
    hidden = []
    if rate > 0:
        stacks = [_stacked(channel) for channel in channels]
        start = 0.0
        for end in sorted({edge for stack in stacks for edge, _ in stack}):
            level = [next(part for edge, part in stack if edge >= end) for stack in stacks]
            clocks = frozenset().union(*(part.clocks for part in level))
            hidden.append(Hidden((end - start) * rate, clocks, max(part.repair for part in level)))
            start = end
    return Modes(
        hidden,
        _geometric_mean(channel.intensity for channel in channels),
        _geometric_mean(channel.detected for channel in channels),
        _geometric_mean(channel.under_repair for channel in channels),
    )


def _stacked(channel: Modes) -> list[tuple[float, Hidden]]:
    """The hidden failures, soonest found first, each with the share of the channel's rate up to its end."""
    ordered = sorted(
        channel.hidden,
        key=lambda part: (
            min(part.clocks).interval,
            -len(part.clocks),
            part.rate,
            sorted(part.clocks),
            part.repair,
        ),
    )
    whole, reached, stack = sum(part.rate for part in ordered), 0.0, []
    for part in ordered:
        reached += part.rate
        stack.append((min(reached / whole, 1.0), part))
    stack[-1] = 1.0, ordered[-1]
    return stack


def _geometric_mean(values: Iterable[float]) -> float:
    ordered = sorted(values)
    return float(math.prod(ordered) ** (1 / len(ordered)))
