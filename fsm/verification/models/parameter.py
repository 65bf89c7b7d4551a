"""An input of a model that can be drawn."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    kind: Literal["rate", "time", "number", "share", "weight"]
    nominal: float  # in hours, or per hour
