"""The figures of a tree for many draws of its rates, β, coverages and weights."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fsm.calc.blocks import TooLargeError
from fsm.calc.exact.timeline import Array
from fsm.calc.models.fault_tree import laws, schedule
from fsm.calc.models.fault_tree.analysis import has_pfh
from fsm.calc.models.fault_tree.diagrams import Diagram
from fsm.calc.models.fault_tree.evaluation import Steps
from fsm.calc.models.fault_tree.laws import Constant, Hidden, Law, Moments
from fsm.calc.models.fault_tree.logic import Logic
from fsm.calc.models.fault_tree.results import FIGURES, Batch
from fsm.calc.models.fault_tree.tree import Tree
from fsm.calc.models.outcome import ModelError, Progress
from fsm.text.message import Message
from fsm.text.notation import grouped

TOLERANCE = 1e-4
MAX_WORK = 100_000_000_000  # nodes × moments × draws
CHUNK_VALUES = 15_000  # in one array: it stays in the processor's cache
MAX_HELD = 8_000_000  # in all arrays
PILOT = 48
HIGH_SHARE = 0.02
POINTS = (2, 3, 4, 6, 9, 14, 24)


class _Rule(NamedTuple):
    """A rule of quadrature: moments and their weights. The last moment is the mission's end."""

    moments: Moments
    shares: Array


def evaluate_draws(
    tree: Tree,
    count: int,
    *,
    mission_time: float | None,
    time: float | None = None,
    figures: Collection[str] = FIGURES,
    progress: Progress | None = None,
) -> Batch:
    logic = Logic(tree)
    asked = schedule.moment(list(logic.events.values()), mission_time, time)
    wanted = {"probability"} if mission_time is None else set(FIGURES)
    wanted = wanted.intersection(figures) - (set() if has_pfh(logic) else {"pfh"})
    system = _System(logic, count, "pfh" in wanted, progress)
    results: dict[str, Array] = {}
    if mission_time is not None and wanted - {"probability"}:
        results = dict(zip(FIGURES, system.over_the_mission(mission_time), strict=True))
    if "probability" in wanted and (not results or time not in (None, mission_time)):
        results["probability"] = system.at(asked)
    return Batch(**{name: results[name] for name in wanted})


class _System:
    def __init__(self, logic: Logic, count: int, with_pfh: bool, progress: Progress | None) -> None:
        table = Diagram(logic).table
        self._steps, self._size = Steps(table), table.width + len(table.nodes)
        self._events = [law for _, law in logic.events.values()]
        self._count, self._with_pfh, self._progress = count, with_pfh, progress
        self._only_rises = False

    def at(self, moment: Moments) -> Array:
        results = np.empty((3, self._count))
        self._fill(results, self._events, _Rule(moment, np.ones(1)), with_pfh=False, shown=True)
        probability: Array = results[0]
        return probability

    def over_the_mission(self, span: float) -> Array:
        """The FIGURES, as rows, of every draw. The few with the highest rates get a finer rule than the rest."""
        dates = schedule.stretches(self._events, span)
        self._only_rises = len(dates) == 2 and self._starts_working_and_is_never_repaired()
        total = np.zeros(self._count)
        for law in self._events:
            total += laws.failure_rate(law)
        high = total > np.quantile(total[:20_000], 1 - HIGH_SHARE)
        results = np.empty((3, self._count))
        rule = self._rule(dates, np.where(high, -1.0, total))
        self._fill(results, self._events, rule, with_pfh=self._with_pfh, shown=True)
        if len(chosen := np.flatnonzero(high)):
            again = np.empty((3, len(chosen)))
            self._fill(again, self._some(chosen), self._rule(dates, total), with_pfh=self._with_pfh)
            results[:, chosen] = again
        return results

    def _starts_working_and_is_never_repaired(self) -> bool:
        at_start = [0.5 if isinstance(law, Constant) else 0.0 for law in self._events]
        unrepaired = (
            isinstance(law, Constant)
            or (isinstance(law, Hidden) and not any(one.bypass for one in law.tests))
            for law in self._events
        )
        return all(unrepaired) and self._steps.probability(at_start) == 0

    def _rule(self, dates: Array, total: Array) -> _Rule:
        """The fewest moments that are exact enough on the first draws and on those with the highest rates."""
        size = min(PILOT, self._count)
        pilot = np.concatenate([np.arange(size), np.argpartition(total, -size)[-size:]])
        pilot = pilot[total[pilot] >= 0]
        events = self._some(pilot)
        finer = schedule.graded(events, dates)

        def figures(rule: _Rule) -> Array:
            results = np.empty((3, len(pilot)))
            self._fill(results, events, rule, with_pfh=self._with_pfh)
            return results

        rules = [_rule(cuts, points) for cuts in (dates, finer) for points in POINTS]
        rules.sort(key=lambda rule: len(rule.shares))
        self._check_work(rules[0], int(self._count))
        exact = figures(_rule(finer, 32))
        for rule in rules:
            if np.allclose(figures(rule), exact, rtol=TOLERANCE, atol=1e-24):
                return rule
        raise ModelError(Message("The mean over the mission time does not settle for the highest draws."))

    def _some(self, chosen: Any) -> list[Law]:
        return [laws.for_draws(law, chosen) for law in self._events]

    def _fill(
        self, results: Array, events: list[Law], rule: _Rule, *, with_pfh: bool, shown: bool = False
    ) -> None:
        count = results.shape[1]
        self._check_work(rule, count)
        values = min(CHUNK_VALUES, max(1, MAX_HELD // max(1, self._steps.most_held)))
        width = min(count, max(values // len(rule.shares), values // 8, 1))
        pieces = list(_pieces(rule, max(1, values // width)))
        results[:] = 0.0
        for start in range(0, count, width):
            part = slice(start, start + width)
            chunk, (end, mean, pfh) = [laws.for_draws(law, part) for law in events], results[:, part]
            for moments, shares in pieces:
                shape = len(shares), len(mean)
                chances = [laws.probability(law, moments) for law in chunk]
                if with_pfh and not self._only_rises:
                    intensities = list(map(laws.intensity, chunk, chances))
                    down, intensity = self._steps.with_intensity(chances, intensities)
                    pfh += np.einsum("t,td->d", shares, np.broadcast_to(intensity, shape))
                else:
                    down = self._steps.probability(chances)
                down = np.broadcast_to(down, shape)
                mean += np.einsum("t,td->d", shares, down)
            end[:] = down[-1]
            if with_pfh and self._only_rises:  # then equation 35 is the derivative of PFD(t)
                pfh[:] = end / rule.moments.times[-1]
            if shown and self._progress:
                self._progress(min(start + width, count), count)
        results.clip(0.0, None, out=results)
        results[:2].clip(None, 1.0, out=results[:2])

    def _check_work(self, rule: _Rule, count: int) -> None:
        if self._size * len(rule.shares) * count > MAX_WORK:
            raise TooLargeError(
                Message(
                    "The fault tree has {nodes} nodes to work out at {times} times for {draws} draws, and the "
                    "limit for their product is {limit}. Ask for fewer draws.",
                    nodes=grouped(self._size),
                    times=grouped(len(rule.shares)),
                    draws=grouped(count),
                    limit=grouped(MAX_WORK),
                )
            )


def _pieces(rule: _Rule, size: int) -> Iterator[_Rule]:
    for start in range(0, len(rule.shares), size):
        part = slice(start, start + size)
        yield _Rule(Moments(rule.moments.times[part], rule.moments.inside[part]), rule.shares[part])


def _rule(dates: Array, points: int) -> _Rule:
    fractions, weights = _radau_points(points)
    return _Rule(schedule.within(dates, fractions), schedule.shares(dates, weights))


@cache
def _radau_points(count: int) -> tuple[Array, Array]:
    """Gauss–Radau nodes and weights on 0..1. One node is the end, where the probability is wanted anyway."""
    basis = np.polynomial.Legendre.basis
    nodes = np.sort((basis(count) - basis(count - 1)).roots().real)
    nodes[-1] = 1.0
    return (nodes + 1) / 2, (1 + nodes) / (count * basis(count - 1)(nodes)) ** 2 / 2
