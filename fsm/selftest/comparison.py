"""A published figure beside ours."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fsm.text.message import InContext, Message
from fsm.text.wording import for_programs


@dataclass(frozen=True, slots=True)
class Comparison:
    """One published figure, and what this installation gives for its case."""

    source: Message
    case: Message
    published: str  # as printed, since its last digit sets the tolerance
    ours: float | None
    share: float | None = None  # a tolerance relative to the published figure, in place of its rounding

    @property
    def tolerance(self) -> float:
        """How far ours may be off: the stated share, or else half a unit of the last printed digit.

        >>> round(Comparison(Message("A book"), Message("A case"), "1.10E-03", None).tolerance, 9)
        5.01e-06
        """
        if self.share is not None:
            return self.share * float(self.published)
        return 0.501 * 10.0 ** int(Decimal(self.published).as_tuple().exponent)

    @property
    def agrees(self) -> bool:
        return self.ours is not None and abs(self.ours - float(self.published)) <= self.tolerance

    @property
    def cells(self) -> tuple[str, ...]:
        """Its row under TITLES, in words at once."""
        digits = ".3E" if "E" in self.published else ".4g"
        ours = InContext("figure", "none") if self.ours is None else format(self.ours, digits)
        within = Message("its rounding") if self.share is None else f"{100 * self.share:.2g} %"
        agrees = Message("yes") if self.agrees else Message("NO")
        return tuple(map(str, (self.case, self.published, ours, within, agrees)))

    def to_json(self) -> dict[str, Any]:
        with for_programs():
            words = {"source": str(self.source), "case": str(self.case)}
        return words | {
            "published": self.published,
            "ours": self.ours,
            "share": self.share,
            "agrees": self.agrees,
        }


TITLES = (Message("Case"), Message("Published"), Message("Ours"), Message("Within"), Message("Agrees"))
