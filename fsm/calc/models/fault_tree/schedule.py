"""The times at which a tree is evaluated."""

from collections.abc import Sequence

import numpy as np

from fsm.calc.exact import timeline
from fsm.calc.exact.timeline import Array
from fsm.calc.models.fault_tree import laws
from fsm.calc.models.fault_tree.laws import Constant, Law, Moments
from fsm.calc.models.outcome import ModelError, time_asked
from fsm.text.message import Message

INSTANT = 1e-7  # hours; dates closer than this differ by rounding alone


def moment(events: Sequence[tuple[str, Law]], mission_time: float | None, time: float | None) -> Moments:
    """The time asked for, or else the mission's end. At a test it is the moment before, when PFD(t) peaks."""
    if mission_time is None and time is None:
        if timed := [name for name, law in events if not isinstance(law, Constant)]:
            raise ModelError(
                Message(
                    'The event "{name}" has a rate, so the tree needs a mission time or a time.',
                    name=timed[0],
                )
            )
        time = 0.0
    at = time_asked(mission_time, time)
    return Moments(np.array([float(at)]), np.array([max(at - INSTANT, 0.0)]))


def stretches(events: Sequence[Law], span: float) -> Array:
    """The dates between which every event's probability is smooth."""
    dates = timeline.edges(set().union(*map(laws.strokes, events)), span)
    distinct = dates[np.concatenate(((True,), np.diff(dates) > INSTANT))]
    return np.append(distinct[: max(1, len(distinct) - 1)], span)


def graded(events: Sequence[Law], dates: Array) -> Array:
    """The same dates, and more of them where a high rate or a repair bends the curve."""
    failing = sum(float(np.max(laws.failure_rate(law))) for law in events)
    after_tests = max((laws.repair_rate(law) for law in events if laws.strokes(law)), default=0.0)
    dates = timeline.graded(dates, failing + after_tests)
    # What is repaired at once settles once, at the start.
    fastest = max(map(laws.repair_rate, events), default=0.0)
    settling = timeline.graded(dates[[0, -1]], fastest)
    slowest = min((rate for rate in map(laws.repair_rate, events) if rate), default=np.inf)
    return np.union1d(dates, settling[settling <= 64 / slowest])


def within(dates: Array, fractions: Array) -> Moments:
    """The given fractions of each stretch."""
    starts, lengths = dates[:-1, None], np.diff(dates)[:, None]
    return Moments((starts + lengths * fractions).ravel(), (starts + lengths / 2).repeat(len(fractions)))


def shares(dates: Array, weights: Array) -> Array:
    """What each moment of `within` weighs in the mean over the whole span."""
    return np.outer(np.diff(dates) / dates[-1], weights).ravel()
