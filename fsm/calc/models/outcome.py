"""The one form in which every kind of model reports."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fsm.text.message import Message
from fsm.text.wording import Key

Progress = Callable[[int, int], None]  # done, of how many


class ModelError(Exception):
    """A model cannot be solved. It is raised with a `Message` that names the cause, and where it lies."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """The figures of a solved model. Times are hours. A figure is None where the model does not define it."""

    probability: float | None = None  # of being failed at the time asked for, or else at the mission's end
    pfd_avg: float | None = None
    pfh: float | None = None
    accident_frequency: float | None = None  # per hour, where the model has demands
    times: tuple[float, ...] = ()  # rising; a time stands twice where the curve jumps
    curve: tuple[float, ...] = ()  # PFD(t) at those times
    pfd_avg_interval: tuple[float, float] | None = None  # of a simulation, at 95 % confidence
    pfh_interval: tuple[float, float] | None = None


def time_asked(mission_time: float | None, time: float | None) -> float:
    """The time that `probability` is for."""
    if mission_time is not None and not 0 < mission_time < math.inf:
        raise ModelError(Message("The mission time must be more than zero."))
    asked = mission_time if time is None else time
    if asked is None:
        raise ModelError(
            Message(
                "The model changes with time. State its {key}, or ask for one time.", key=Key("mission_time")
            )
        )
    if not 0 <= asked < math.inf:
        raise ModelError(Message("The time must be zero or more."))
    return asked
