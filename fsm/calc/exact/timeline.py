"""Cuts a mission at every test date, and integrates over the smooth stretches in between."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsm.calc.blocks import TooLargeError
from fsm.text.message import Message
from fsm.text.notation import grouped

Array = NDArray[np.float64]

MAX_DATES = 200_000
NEVER = 1e18


class Clock(NamedTuple):
    """The dates of a test or a renewal, which are called its strokes.

    It strikes at `first`, and then after every `interval`; or, with an infinite `first`, on its `dates`.
    """

    interval: float
    first: float
    dates: tuple[float, ...] = ()
    origins: tuple[float, ...] = ()  # of real renewals: from each date on, the age counts from its origin


class Bypass(NamedTuple):
    """A time out of service, which lasts for `duration` up to each stroke of the clock."""

    clock: Clock
    duration: float


def edges(strokes: Iterable[tuple[Clock, float]], span: float) -> Array:
    """The dates that cut a mission: 0, the span, and every stroke of each clock, moved by its delay."""
    series, single = [], [0.0, span]
    for (interval, first, real, _), delay in strokes:
        if first + delay < span:
            series.append((first + delay, interval))
        if real:
            single += [date + delay for date in real if 0 < date + delay < span]
    count = len(single) + sum((span - start) / interval for start, interval in series)
    if count > MAX_DATES:
        raise TooLargeError(
            Message(
                "The schedule has {count:,.0f} test dates in the mission time, and the exact method's limit "
                "is {limit}.",
                count=count,
                limit=grouped(MAX_DATES),
            )
        )
    dates = np.concatenate([single, *(np.arange(start, span, interval) for start, interval in series)])
    dates = np.minimum(np.maximum(dates, 0.0), span) if series else dates
    dates.sort()
    return dates[np.concatenate(((True,), dates[1:] > dates[:-1]))]


def graded(dates: Array, rate: float) -> Array:
    """Cuts stretches at 1/rate, 2/rate, 4/rate ..., where exp(−rate·t) bends too much for one piece."""
    starts, lengths = dates[:-1], np.diff(dates)
    doublings = math.ceil(math.log2(max(1.0, rate * lengths.max())))
    cuts = [starts[lengths > 2**step / rate] + 2**step / rate for step in range(doublings)]
    return np.unique(np.concatenate([dates, *cuts]))


def last_strokes(strokes: list[tuple[Clock, float]], times: Array) -> Array:
    """For each clock (rows) and time (columns), the latest stroke at least its delay ago.

    Before a planned clock's first stroke that is 0, when all was new. A clock with real dates has none then.
    """
    last, earliest = np.empty((len(strokes), len(times))), float(times.min(initial=math.inf))
    planned = {
        row: (*clock[:2], delay) for row, (clock, delay) in enumerate(strokes) if clock.first != math.inf
    }
    if planned:
        interval, first, delay = np.array(list(planned.values())).T[:, :, None]
        count = np.floor((times - (first + delay)) / interval)
        last[list(planned)] = np.where(count >= 0, first + count * interval, 0.0)
    for row, (clock, wait) in enumerate(strokes):
        if row in planned:
            continue
        if not clock.dates or clock.dates[-1] + wait < earliest:
            last[row] = (clock.origins or clock.dates)[-1] if clock.dates else -NEVER
        else:
            dates = np.array((-NEVER, *clock.dates))
            origins = np.array((-NEVER, *clock.origins)) if clock.origins else dates
            last[row] = origins[dates[1:].searchsorted(times - wait if wait else times)]
    return last


def bypassed(bypass: Bypass, times: Array) -> NDArray[np.bool_]:
    (interval, first, real, _), duration = bypass
    if first == math.inf:
        dates = np.array((*real, NEVER))
        until_next: Array = dates[dates.searchsorted(times)] - times
        return until_next < duration
    since_start = times - (first - duration)
    return (since_start >= 0) & (since_start % interval < duration)


@cache
def gauss_points(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on 0..1, exact for a polynomial of degree 2·count − 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@lru_cache(maxsize=64)  # each depth of a common cause asks again
def all_renewed(clocks: frozenset[Clock]) -> Clock:
    """The renewals of what several units share, which is as old as the oldest of them.

    A new unit tells nothing of the others.
    """
    dates = sorted({date for clock in clocks for date in clock.dates})
    origins = [
        min(one.origins[max(bisect_right(one.dates, date) - 1, 0)] for one in clocks) for date in dates
    ]
    return Clock(min(one.interval for one in clocks), math.inf, tuple(dates), tuple(origins))
