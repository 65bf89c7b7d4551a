"""PFD(t), PFDavg, PFH, cut sets and importances of a tree with one set of values."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from fsm.calc.blocks import TooLargeError
from fsm.calc.exact import timeline
from fsm.calc.exact.timeline import Array
from fsm.calc.models.curves import thinned
from fsm.calc.models.fault_tree import laws, schedule
from fsm.calc.models.fault_tree.cut_sets import by_falling_product, count_by_order, minimal_cut_sets
from fsm.calc.models.fault_tree.diagrams import Diagram
from fsm.calc.models.fault_tree.evaluation import Layers
from fsm.calc.models.fault_tree.laws import Constant, Law, Moments
from fsm.calc.models.fault_tree.logic import Logic
from fsm.calc.models.fault_tree.results import CutSet, CutSets, Importance, Solution
from fsm.calc.models.fault_tree.tree import Tree
from fsm.calc.models.outcome import ModelError, Outcome, Progress
from fsm.text.message import Message, Plural
from fsm.text.notation import grouped, listing

LISTED = 20  # cut sets
MAX_CANDIDATES = 2000
MAX_WORK = 2_000_000_000  # nodes × moments
CHUNK_VALUES = 4_000_000
POINTS = (3, 6, 12, 24, 48)  # in each stretch
TOLERANCE = 1e-6
CURVE_POINTS = 1200


class _Means(NamedTuple):
    down: float
    intensity: float
    events: Array
    peaks: Array
    birnbaum: Array
    owed: Array  # the event's probability times its Birnbaum importance
    moments: Moments
    shares: Array


def solve(
    tree: Tree,
    *,
    mission_time: float | None,
    time: float | None = None,
    cut_sets: bool = False,
    progress: Progress | None = None,
) -> Solution:
    """The figures, importances and notes of a tree, and its cut sets if they are asked for."""
    logic = Logic(tree)
    asked = schedule.moment(list(logic.events.values()), mission_time, time)
    names = [name for name, _ in logic.events.values()]
    events = [law for _, law in logic.events.values()]
    dates = None if mission_time is None else schedule.stretches(events, mission_time)
    diagram = Diagram(logic, progress)
    system = _System(Layers(diagram.table), events, progress)
    means = system.means(asked, np.ones(1))
    outcome = Outcome(probability=means.down)
    if dates is not None:
        dates = schedule.graded(events, dates)
        if not system.constant:
            means = system.mission_means(dates)
        times, curve = system.curve(dates)
        outcome = Outcome(
            probability=outcome.probability,
            pfd_avg=means.down,
            pfh=means.intensity if has_pfh(logic) else None,
            times=times,
            curve=curve,
        )
    shares = means.owed / means.down if means.down else np.zeros(len(names))
    importances = map(Importance, names, means.events.tolist(), means.birnbaum.tolist(), shares.tolist())
    return Solution(
        outcome=outcome,
        cut_sets=_cut_sets(diagram, names, events, means) if cut_sets else None,
        importances=tuple(sorted(importances, key=lambda one: (-_rounded(one.fussell_vesely), one.event))),
        notes=tuple(_notes(logic, outcome, cut_sets)),
    )


def has_pfh(logic: Logic) -> bool:
    """Whether Innal's equation 35 holds: an event has a rate, and no repair can cause the top event."""
    timed = {number for number, (_, law) in logic.events.items() if not isinstance(law, Constant)}
    return bool(timed) and not timed & logic.negated_events()


class _System:
    def __init__(self, layers: Layers, events: list[Law], progress: Progress | None) -> None:
        self._layers, self._events, self._progress = layers, events, progress
        self.constant = all(isinstance(law, Constant) for law in events)

    def mission_means(self, dates: Array) -> _Means:
        """Doubles the Gauss points until the means stay as they are."""
        before = None
        for count in POINTS:
            fractions, weights = timeline.gauss_points(count)
            self._check_work(len(dates) * max(count, POINTS[1]))
            means = self.means(schedule.within(dates, fractions), schedule.shares(dates, weights))
            if before and np.allclose(before[:2], means[:2], rtol=TOLERANCE, atol=1e-24):
                return means
            before = means
        raise ModelError(
            Message(
                "The mean over the mission time does not settle with {count} points between tests.",
                count=count,
            )
        )

    def means(self, moments: Moments, shares: Array) -> _Means:
        down = intensity = 0.0
        events, peaks, birnbaum, owed = np.zeros((4, len(self._events)))
        for part, values in self._chunks(moments):
            top, slopes = self._layers.with_birnbaum(values)
            share = shares[part]
            down += float(top @ share)
            for law, row, slope in zip(self._events, values, slopes, strict=True):
                intensity += float((laws.intensity(law, row) * slope) @ share)  # Innal's equation 35
            events += values @ share
            birnbaum += slopes @ share
            owed += (values * slopes) @ share
            np.maximum(peaks, values.max(axis=1), out=peaks)
        return _Means(min(down, 1.0), max(intensity, 0.0), events, peaks, birnbaum, owed, moments, shares)

    def curve(self, dates: Array) -> tuple[tuple[float, ...], tuple[float, ...]]:
        count = len(dates) - 1
        points = 2 if self.constant else min(max(CURVE_POINTS // count, 2), 49)
        moments = schedule.within(dates, np.linspace(0.0, 1.0, points))
        values = np.concatenate([self._layers.probability(rows) for _, rows in self._chunks(moments)])
        return thinned(np.maximum.accumulate(moments.times), values.clip(0.0, 1.0), CURVE_POINTS)

    def _chunks(self, moments: Moments) -> Iterator[tuple[slice, Array]]:
        total, size = len(moments.times), max(1, CHUNK_VALUES // self._layers.size)
        for start in range(0, total, size):
            if self._progress and total > size:
                self._progress(start, total)
            part = slice(start, start + size)
            yield part, _rows(self._events, Moments(moments.times[part], moments.inside[part]))

    def _check_work(self, moments: int) -> None:
        if moments * self._layers.size > MAX_WORK:
            raise TooLargeError(
                Message(
                    "The fault tree has {nodes} nodes to work out at {times} times, and the limit for their "
                    "product is {limit}. Shorten the mission time, or align the tests.",
                    nodes=grouped(self._layers.size),
                    times=grouped(moments),
                    limit=grouped(MAX_WORK),
                )
            )


def _rows(events: list[Law], moments: Moments) -> Array:
    rows = np.empty((len(events), len(moments.times), 1))
    for row, law in zip(rows, events, strict=True):
        row[:] = laws.probability(law, moments)
    return rows[:, :, 0]


def _cut_sets(diagram: Diagram, names: list[str], events: list[Law], means: _Means) -> CutSets:
    """The cut sets counted, and the most important listed.

    A set's mean is at most the product of its events' peaks, which says when the search can stop.
    """
    sets = minimal_cut_sets(diagram)
    counts = count_by_order(sets)

    @lru_cache(maxsize=4 * CHUNK_VALUES // len(means.shares))
    def row(event: int) -> Array:
        values: Array = _rows([events[event]], means.moments)[0]
        return values

    best: list[CutSet] = []
    for bound, members in islice(by_falling_product(sets, means.peaks.tolist()), MAX_CANDIDATES):
        if len(best) == LISTED and _rounded(bound) <= _rounded(best[-1].probability):
            break
        mean = math.prod(map(row, members), start=means.shares).sum()
        best.append(CutSet(tuple(sorted(names[one] for one in members)), float(mean)))
        best = sorted(best, key=lambda one: (-_rounded(one.probability), one.events))[:LISTED]
    return CutSets(sum(counts.values()), tuple(counts.items()), tuple(best))


def _rounded(value: float) -> float:
    """A value to ten figures, so that equal ones rank alike on every machine."""
    return float(f"{value:.10g}")


def _notes(logic: Logic, outcome: Outcome, cut_sets: bool) -> Iterator[Message]:
    negated = [logic.events[number] for number in sorted(logic.negated_events())]
    timed = [name for name, law in negated if not isinstance(law, Constant)]
    if timed and outcome.pfd_avg is not None:
        yield Plural(
            "There is no PFH: {events} stands under NOT or XOR, so a repair could cause the top event, and "
            "Innal's equation 35 does not count that.",
            "There is no PFH: {events} stand under NOT or XOR, so a repair could cause the top event, and "
            "Innal's equation 35 does not count that.",
            len(timed),
            events=_first_few(timed),
        )
    constants = [
        name
        for number, (name, law) in logic.events.items()
        if isinstance(law, Constant) and number not in logic.weights
    ]
    if constants and outcome.pfh is not None:
        yield Plural(
            "PFH counts only failures that have a rate; {events} stands there with a constant probability.",
            "PFH counts only failures that have a rate; {events} stand there with a constant probability.",
            len(constants),
            events=_first_few(constants),
        )
    if negated and cut_sets:
        yield Message(
            "The tree is not coherent. A cut set names the events that occur, and not those that must not."
        )
    if not logic.events:
        yield Message("The top event depends on no basic event: the logic and the house events decide it.")


def _first_few(names: list[str]) -> str:
    return listing(names, most=3) if len(names) > 3 else ", ".join(names)
