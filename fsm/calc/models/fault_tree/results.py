"""What the analysis of a fault tree returns."""

from dataclasses import dataclass

from fsm.calc.exact.timeline import Array
from fsm.calc.models.outcome import Outcome
from fsm.text.message import Message

FIGURES = ("probability", "pfd_avg", "pfh")


@dataclass(frozen=True, slots=True)
class CutSet:
    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True, slots=True)
class CutSets:
    """The minimal cut sets of a tree: all counted, and the most important listed."""

    count: int
    by_order: tuple[tuple[int, int], ...]  # an order, and how many minimal cut sets have it
    most_important: tuple[CutSet, ...]


@dataclass(frozen=True, slots=True)
class Importance:
    """What one basic event means for the top event."""

    event: str
    probability: float
    birnbaum: float  # P(top | event) − P(top | no event)
    fussell_vesely: float  # the share of P(top) that goes if the event never occurs


@dataclass(frozen=True, slots=True, kw_only=True)
class Solution:
    """A solved tree.

    Cut sets and importances are means over the mission time; without one, values at the time asked for.
    """

    outcome: Outcome
    cut_sets: CutSets | None
    importances: tuple[Importance, ...]  # by falling Fussell–Vesely importance
    notes: tuple[Message, ...]  # what a reader of the figures must know, as sentences


@dataclass(frozen=True, slots=True, kw_only=True)
class Batch:
    """The figures of a tree, with one value for each draw."""

    probability: Array | None = None
    pfd_avg: Array | None = None
    pfh: Array | None = None
