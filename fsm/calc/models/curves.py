"""Keeps a curve of PFD(t) short enough to store and to draw."""

import numpy as np

from fsm.calc.exact.timeline import Array


def thinned(times: Array, values: Array, points: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """A curve of about so many points. It keeps the lowest and the highest of each run, and so every peak."""
    if len(times) > 2 * points:
        runs = np.array_split(np.arange(len(times)), points // 2)
        extremes = [run[pick(values[run])] for run in runs for pick in (np.argmin, np.argmax)]
        kept = np.unique([0, len(times) - 1, *extremes])
        times, values = times[kept], values[kept]
    return tuple(times.tolist()), tuple(values.tolist())
