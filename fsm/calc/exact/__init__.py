"""The exact method: PFD(t) from the failure logic, with everything new at t = 0.

It shares no formula with the simplified methods. docs/methods.md states the model.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fsm.calc.bands import PFD_LIMITS
from fsm.calc.blocks import Block, Chain, Figures, elements, known_figures, mission_time
from fsm.calc.exact import logic, tabulated, timeline
from fsm.calc.exact.events import Event, EventModel
from fsm.calc.exact.timeline import Array, Clock

CHUNK_VALUES = 2_000_000  # array elements held at once, per quantity
CURVE_STRETCHES = 400


@dataclass(frozen=True, slots=True)
class Curve:
    """PFD(t) to draw, and the share of the time that it spends in each band from SIL 0 to SIL 4."""

    times: tuple[float, ...]
    values: tuple[float, ...]
    peak: float
    band_shares: tuple[float, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Layer:
    block: Block
    detected_faults_trip: bool = False
    extra_probability: float = 0.0  # of failing in a way that the block does not describe


def figures(block: Block, *, detected_faults_trip: bool, span: float | None = None) -> Figures:
    """PFDavg, and PFH as the average unconditional failure intensity (Innal 4.5)."""
    return solve(block, detected_faults_trip=detected_faults_trip, span=span)[0]


def solve(block: Block, *, detected_faults_trip: bool, span: float | None = None) -> tuple[Figures, float]:
    """The figures, and the frequency with which an undetected failure is the one that fails the block."""
    pfd_avg, pfh, unnoticed = _system(block, detected_faults_trip, span).averages()
    return known_figures(block, pfd_avg=pfd_avg, pfh=pfh), unnoticed


def joint_pfd(
    layers: list[Layer], *, demand_duration: float = 0.0, failed: frozenset[str] = frozenset()
) -> float:
    """The average probability that all layers are down together (Innal 3.2), with the tags in `failed` down."""
    model = EventModel(demand_duration=demand_duration, failed=failed)
    nodes = model.add_layers([(layer.block, layer.detected_faults_trip) for layer in layers])
    failures = [
        logic.gate(1, [node, model.add_constant(layer.extra_probability)])
        for node, layer in zip(nodes, layers, strict=True)
    ]
    span = mission_time(Chain(tuple(layer.block for layer in layers)))
    return _System(model.events, logic.gate(len(failures), failures), span).averages()[0]


def bypassed_share(block: Block) -> float:
    """The share of the time for which bypasses alone keep the block out of service."""
    if not any(test.bypass for element in elements(block) for test in element.tests):
        return 0.0
    model = EventModel()
    (root,) = model.add_layers([(block, True)])
    return _System(
        [Event(bypasses=event.bypasses) for event in model.events], root, mission_time(block)
    ).averages()[0]


def curve(block: Block, *, span: float | None = None) -> Curve:
    system = _system(block, True, span)
    stretches = len(system.dates) - 1
    fractions = np.linspace(0.0, 1.0, min(max(4000 // stretches, 5), 257))
    times, values = [], []
    for starts, lengths, state in system.sample(fractions):
        times.append(starts[:, None] + lengths[:, None] * fractions)
        values.append(state.down)
    time, value = np.concatenate(times), np.concatenate(values)

    # PFD(t) only rises within a stretch, so it crosses a limit at most once between two samples.
    low, rise, width = value[:, :-1], np.maximum(np.diff(value), 1e-300), np.diff(time)
    below = [
        float((width * ((limit - low) / rise).clip(0, 1)).sum()) / system.span for limit in PFD_LIMITS[1:]
    ]
    edges = [1.0, *below, 0.0]
    shares = tuple(max(0.0, edges[sil] - edges[sil + 1]) for sil in range(len(PFD_LIMITS)))
    drawn_times, drawn_values = _thinned(time, value)
    return Curve(tuple(drawn_times.tolist()), tuple(drawn_values.tolist()), float(value.max()), shares)


def _thinned(time: Array, value: Array) -> tuple[Array, Array]:
    """Few enough points to draw, with every peak kept."""
    if len(time) <= CURVE_STRETCHES:
        keep = np.unique((np.linspace(0, 1, 12) ** 2 * (time.shape[1] - 1)).round().astype(int))
        return time[:, keep].ravel(), value[:, keep].ravel()
    firsts = np.linspace(0, len(time), CURVE_STRETCHES, endpoint=False).astype(int)
    ends = np.stack([time[firsts, 0], np.maximum.reduceat(time[:, -1], firsts)], axis=1)
    extremes = [np.minimum.reduceat(value[:, 0], firsts), np.maximum.reduceat(value[:, -1], firsts)]
    return ends.ravel(), np.stack(extremes, axis=1).ravel()


def _system(block: Block, detected_faults_trip: bool, span: float | None) -> "_System":
    model = EventModel()
    (root,) = model.add_layers([(block, detected_faults_trip)])
    return _System(model.events, root, span or mission_time(block))


@lru_cache(maxsize=256, typed=True)
def _planned(root: logic.Node) -> tuple[logic.Plan, list[list[int]], int]:
    """A site's loops have few different structures."""
    root, groups = logic.merge_series(root)
    return logic.Plan(root, len(groups)), groups, logic.order(root)


class _System:
    """Events and their logic, laid out as arrays."""

    def __init__(self, events: list[Event], root: logic.Node, span: float) -> None:
        self._plan, groups, self._order = _planned(root)
        self.span = span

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
        self._slopes = self._rates.sum(axis=1)[:, None, None]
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
        self._finders = [rows[clock, repair] for clocks, repair in columns for clock in clocks]
        self._first_finders = np.cumsum([0, *(len(clocks) for clocks, _ in columns)])[:-1]
        windows = {(bypass.clock, delay) for _, bypass in self._bypasses for delay in (-bypass.duration, 0.0)}
        self.dates = timeline.edges(windows.union(self._strokes), span)
        self._curves = [
            (row, curve)
            for row, group in enumerate(groups)
            for index in group
            if (curve := events[index].modelled)
        ]
        for _, curve in self._curves:
            self.dates = tabulated.with_corners(self.dates, curve)
        self._points = min(max(4, self._order // 2 + 2), 12)
        if (rate := float(self._slopes.sum())) * span > 1:
            plain = len(self.dates)
            self.dates = timeline.graded(self.dates, rate)
            self._points += 3 * (len(self.dates) > plain)

    def averages(self) -> tuple[float, float, float]:
        """Of being down, and of the intensity with and without the detected failures."""
        fractions, weights = timeline.gauss_points(self._points)
        down, intensity = 0.0, np.zeros(2)
        for _, lengths, state in self.sample(fractions):
            down += float(lengths @ state.down @ weights)
            intensity += state.intensity @ weights @ lengths
        return min(down / self.span, 1.0), float(intensity[0]) / self.span, float(intensity[1]) / self.span

    def sample(self, fractions: Array) -> Iterator[tuple[Array, Array, logic.State]]:
        """The system's state at the given fractions of each stretch, a bounded number of stretches at a time."""
        size = max(1, CHUNK_VALUES // (len(fractions) * self._plan.size + len(self._finders)))
        for first in range(0, len(self.dates) - 1, size):
            dates = self.dates[first : first + size + 1]
            starts, lengths = dates[:-1], dates[1:] - dates[:-1]
            middles = starts + lengths / 2
            at_start = self._constants[:, None] + self._rates @ self._ages(starts, middles)
            for row, bypass in self._bypasses:
                at_start[row, timeline.bypassed(bypass, middles)] = np.inf
            exponent = -at_start[:, :, None] - self._slopes * (lengths[:, None] * fractions)
            for row, curve in self._curves:
                exponent[row] -= tabulated.hazard(curve, starts, lengths, fractions)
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
        ages: Array = np.maximum(starts - np.maximum.reduceat(found, self._first_finders), 0.0)
        return ages
