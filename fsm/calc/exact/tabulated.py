"""A model's PFD(t) among the exact method's events: straight between its points, and repeated after the last."""

import math

import numpy as np

from fsm.calc.blocks import Modelled, TooLargeError
from fsm.calc.exact.timeline import MAX_DATES, Array
from fsm.text.message import Message
from fsm.text.notation import grouped


def with_corners(dates: Array, model: Modelled) -> Array:
    """The dates, and between the first and the last of them every point of the curve."""
    period, span = model.times[-1], dates[-1]
    repeats = math.ceil(span / period)
    if repeats * len(model.times) > MAX_DATES:
        raise TooLargeError(
            Message(
                "The curve of the model {model} has {count} points in the mission time, and the exact "
                "method's limit is {limit}.",
                model=model.name,
                count=grouped(repeats * len(model.times)),
                limit=grouped(MAX_DATES),
            )
        )
    corners = (period * np.arange(repeats)[:, None] + np.array(model.times)).ravel()
    return np.unique(np.concatenate([dates, corners[corners < span]]))


def hazard(model: Modelled, starts: Array, lengths: Array, fractions: Array) -> Array:
    """−ln(1 − PFD) by stretch and fraction. The middle of a stretch tells on which side of a jump it lies."""
    times, values = np.array(model.times), np.array(model.curve)
    middles = (starts + lengths / 2) % times[-1]
    right = times.searchsorted(middles, side="right").clip(1, len(times) - 1)
    slopes = (values[right] - values[right - 1]) / np.maximum(times[right] - times[right - 1], 1e-300)
    since = (middles - times[right - 1])[:, None] + lengths[:, None] * (fractions - 0.5)
    down = values[right - 1][:, None] + slopes[:, None] * since
    found: Array = -np.log1p(-down.clip(0.0, 1 - 1e-16))
    return found
