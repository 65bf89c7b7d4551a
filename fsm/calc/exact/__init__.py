"""The exact method: PFD(t) from the failure logic, with everything new at t = 0.

It shares no formula with the simplified methods. docs/methods.md states the model.
"""

from dataclasses import dataclass

import numpy as np

from fsm.calc.bands import PFD_LIMITS
from fsm.calc.blocks import Block, Chain, Figures, elements, known_figures, mission_time
from fsm.calc.exact import logic
from fsm.calc.exact.events import Event, EventModel
from fsm.calc.exact.system import System
from fsm.calc.exact.timeline import Array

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
    return System(model.events, logic.gate(len(failures), failures), span).averages()[0]


def bypassed_share(block: Block) -> float:
    """The share of the time for which bypasses alone keep the block out of service."""
    if not any(test.bypass for element in elements(block) for test in element.tests):
        return 0.0
    model = EventModel()
    (root,) = model.add_layers([(block, True)])
    return System(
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


def _system(block: Block, detected_faults_trip: bool, span: float | None) -> System:
    model = EventModel()
    (root,) = model.add_layers([(block, detected_faults_trip)])
    return System(model.events, root, span or mission_time(block))
