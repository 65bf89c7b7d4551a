"""The one form in which every kind of model reports."""

from collections.abc import Callable
from dataclasses import dataclass

Progress = Callable[[int, int], None]  # done, of how many


class ModelError(Exception):
    """A model cannot be solved. The message names the cause and the gate, state or transition."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """Times are hours. A figure is None where the model does not define it."""

    probability: float | None = None  # of being failed at the time asked for, or else at the mission's end
    pfd_avg: float | None = None
    pfh: float | None = None
    accident_frequency: float | None = None  # per hour, where the model has demands
    times: tuple[float, ...] = ()  # rising; a time stands twice where the curve jumps
    curve: tuple[float, ...] = ()  # PFD(t) at those times
    pfd_avg_interval: tuple[float, float] | None = None  # of a simulation, at 95 % confidence
    pfh_interval: tuple[float, float] | None = None
