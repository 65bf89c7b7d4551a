"""An input of a model that can be drawn."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from fsm.text.message import Message
from fsm.text.notation import listing
from fsm.text.suggestions import suggestion


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    kind: Literal["rate", "time", "number", "share", "weight"]
    nominal: float  # in hours, or per hour
    ceiling: float = math.inf  # a higher draw counts as this
    follows: str | None = None  # the input whose random numbers it shares, as both describe one kind of part


def among_parameters(name: str, known: Collection[str]) -> Message:
    """For a name that is no parameter: the closest one, or else those that there are."""
    if not known:
        return Message("The model has no parameter that can be drawn.")
    return suggestion(name, known) or Message("There are: {names}.", names=listing(known, most=20))
