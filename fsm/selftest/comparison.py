"""A published figure beside ours."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Comparison:
    source: str
    case: str
    published: str  # as printed, since its last digit sets the tolerance
    ours: float | None
    share: float | None = None  # a tolerance relative to the published figure, in place of its rounding

    @property
    def tolerance(self) -> float:
        """
        >>> round(Comparison("", "", "1.10E-03", None).tolerance, 9)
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
        ours = "none" if self.ours is None else f"{self.ours:{'.3E' if 'E' in self.published else '.4g'}}"
        within = "its rounding" if self.share is None else f"{100 * self.share:.2g} %"
        return self.case, self.published, ours, within, "yes" if self.agrees else "NO"


TITLES = ("Case", "Published", "Ours", "Within", "Agrees")
