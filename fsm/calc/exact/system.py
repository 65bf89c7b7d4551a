"""Events and their logic as arrays, evaluated between the test dates."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fsm.calc.exact import logic, tabulated, timeline
from fsm.calc.exact.events import Event
from fsm.calc.exact.timeline import Array, Clock

CHUNK_VALUES = 2_000_000  # array elements held at once, per quantity
HIGHEST_HAZARD = 60.0  # failed to the last digit, and yet with a chance of working that can be divided by


class Averages(NamedTuple):
    span: float
    down: float
    intensity: float  # unconditional
    undetected: float  # the part of that from undetected failures
    while_working: float  # the intensity given that the system still works


@lru_cache(maxsize=256, typed=True)
def _planned(root: logic.Node) -> tuple[logic.Plan, list[list[int]], int]:
    """The plan of a logic, its merged events and its order. Cached, as a site's loops have few structures."""
    root, groups = logic.merge_series(root)
    return logic.Plan(root, len(groups)), groups, logic.order(root)


class System:
    def __init__(self, events: list[Event], root: logic.Node, spans: tuple[float, ...]) -> None:
        self._plan, groups, self._order = _planned(root)
        self._spans, self.span = spans, (span := spans[-1])

        columns: dict[tuple[frozenset[Clock], float], int] = {}
        entries = [
            (row, columns.setdefault((clocks, repair), len(columns)), rate)
            for row, group in enumerate(groups)
            for index in group
            for rate, clocks, repair in events[index].hidden
        ]
        rates = [[0.0] * len(columns) for _ in groups]
        for row, column, rate in entries:
            rates[row][column] += rate
        self._rates = np.array(rates).reshape(len(groups), len(columns))
        slopes = list(map(sum, rates))
        self._slopes = np.array(slopes)[:, None, None]
        sums = [[0.0, 0.0, 0.0] for _ in groups]
        for own, group in zip(sums, groups, strict=True):
            for index in group:
                event = events[index]
                own[0] += event.constant
                own[1] += event.intensity
                own[2] += event.intensity - event.alarmed
        table = np.array(sums).reshape(len(groups), 3)
        self._constants, self._intensities = table[:, 0], table[:, 1:, None, None]
        self._bypasses = [
            (row, bypass)
            for row, group in enumerate(groups)
            for index in group
            for bypass in events[index].bypasses
        ]

        # A failure that a test finds stays for the repair, so its age is set back that much later.
        self._strokes = sorted({(clock, repair) for clocks, repair in columns for clock in clocks})
        rows = {stroke: row for row, stroke in enumerate(self._strokes)}
        finders = [[rows[clock, repair] for clock in clocks] for clocks, repair in columns]
        most = max(map(len, finders), default=0)  # a shorter list repeats its first, which changes no maximum
        self._finders = np.array([one + one[:1] * (most - len(one)) for one in finders], dtype=np.intp).T
        windows = {(bypass.clock, delay) for _, bypass in self._bypasses for delay in (-bypass.duration, 0.0)}
        self.dates = timeline.edges(windows.union(self._strokes), span)
        if len(spans) > 1:
            self.dates = np.union1d(self.dates, spans)
        self._curves = [
            (row, curve)
            for row, group in enumerate(groups)
            for index in group
            if (curve := events[index].modelled)
        ]
        for _, curve in self._curves:
            self.dates = tabulated.with_corners(self.dates, curve)
        self._points = min(max(4, self._order // 2 + 2), 12)
        if (rate := sum(slopes)) * span > 1:
            plain = len(self.dates)
            self.dates = timeline.graded(self.dates, rate)
            self._points += 3 * (len(self.dates) > plain)

    def averages(self) -> list[Averages]:
        """The mean figures over each span, by Gauss–Legendre quadrature between the test dates."""
        fractions, weights = timeline.gauss_points(self._points)
        sums = np.zeros((len(self._spans), 5))
        for starts, lengths, state in self.sample(fractions):
            works = state.up > 0
            values = np.empty((5, *state.down.shape))
            values[0], values[1:3], values[4] = state.down, state.intensity, works
            values[3] = values[1] / np.where(works, state.up, np.inf)
            by_stretch = values @ weights
            for row, span in enumerate(self._spans):
                sums[row] += by_stretch @ (lengths if span == self.span else lengths * (starts < span))
        return [
            Averages(span, min(down / span, 1.0), whole / span, undetected / span, given / (working or 1.0))
            for span, (down, whole, undetected, given, working) in zip(
                self._spans, sums.tolist(), strict=True
            )
        ]

    def sample(self, fractions: Array) -> Iterator[tuple[Array, Array, logic.State]]:
        """The system's state at the given fractions of each stretch, a bounded number of stretches at a time."""
        size = max(1, CHUNK_VALUES // (len(fractions) * self._plan.size + self._finders.size))
        for first in range(0, len(self.dates) - 1, size):
            dates = self.dates[first : first + size + 1]
            starts, lengths = dates[:-1], dates[1:] - dates[:-1]
            middles = starts + lengths / 2
            at_start = self._constants[:, None] + self._rates @ self._ages(starts, middles)
            exponent = -at_start[:, :, None] - self._slopes * (lengths[:, None] * fractions)
            for row, curve in self._curves:
                exponent[row] -= tabulated.hazard(curve, starts, lengths, fractions)
            np.maximum(exponent, -HIGHEST_HAZARD, out=exponent)
            for row, bypass in self._bypasses:
                exponent[row, timeline.bypassed(bypass, middles)] = -np.inf
            up = np.exp(exponent)
            events = zip(-np.expm1(exponent), up, self._intensities * up[:, None], strict=True)
            state = self._plan.evaluate([logic.State(*event) for event in events])
            if not np.ndim(state.down):  # the logic was decided before any event
                state = logic.State(*(np.full((len(starts), len(fractions)), value) for value in state))
            yield starts, lengths, state

    def _ages(self, starts: Array, middles: Array) -> Array:
        if not self._strokes:
            return np.empty((0, len(starts)))
        found = timeline.last_strokes(self._strokes, middles)[self._finders]
        ages: Array = np.maximum(starts - found.max(axis=0), 0.0)
        return ages
