"""The readings of a unit that are within their limits, and at their pace will not be at the next test."""

import math
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from fsm.verification.operation.reading_limits import Limits

LEAST_SHARE = (
    0.5  # of the time to the next test; over less, the scatter of two readings would pass for a pace
)


class Reading(NamedTuple):
    day: date
    found: float
    left: float


class Drift(NamedTuple):
    first: Reading
    last: Reading
    expected: float  # at the next test


def drift_of(readings: list[Reading], limits: Limits, next_test: date) -> Drift | None:
    """The pace is from each value as left to the next as found, so an adjustment does not hide it.

    >>> times = [Reading(date(year, 1, 1), time, time) for year, time in ((2025, 3.0), (2026, 4.0), (2027, 5.0))]
    >>> drift_of(times, Limits(-math.inf, 5.5, None, "s"), date(2028, 1, 1)).expected
    6.0
    >>> drift_of(times, Limits(-math.inf, 6.0, None, "s"), date(2028, 1, 1))
    """
    last = readings[-1]
    ahead = (next_test - last.day).days
    if ahead <= 0 or not limits.admits(last.left):
        return None
    for window in _windows(readings, limits, ahead):
        steps = [later.found - earlier.left for earlier, later in pairwise(window)]
        expected = last.left + sum(steps) / (last.day - window[0].day).days * ahead
        if steps[-1] * sum(steps) > 0 and not limits.admits(expected):
            return Drift(window[0], last, expected)
    return None


def _windows(readings: list[Reading], limits: Limits, ahead: int) -> Iterator[list[Reading]]:
    """The last three readings, and the last two where there is one limit. Within a band, two show only scatter."""
    is_band = math.isfinite(limits.low) and math.isfinite(limits.high)
    for least in (3,) if is_band else (3, 2):
        for count in range(least, len(readings) + 1):
            if (readings[-1].day - readings[-count].day).days >= LEAST_SHARE * ahead:
                yield readings[-count:]
                break
