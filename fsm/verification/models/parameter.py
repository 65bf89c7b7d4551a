"""An input of a model that can be drawn."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    kind: Literal["rate", "time", "number", "share", "weight"]
    nominal: float  # in hours, or per hour
    ceiling: float = math.inf  # a higher draw counts as this
    follows: str | None = None  # the input whose random numbers it shares, as both describe one kind of part
