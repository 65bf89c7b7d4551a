"""The failure rates that advice plans with: the design's, raised by what has failed on this site."""

from collections.abc import Mapping
from dataclasses import dataclass

from fsm.calc.blocks import Element
from fsm.text.message import Message
from fsm.text.notation import fit
from fsm.verification.operation.field_data import FieldData


@dataclass(frozen=True, slots=True)
class SiteRate:
    """A device whose λDU the site's failures have raised."""

    data: FieldData

    @property
    def is_disputed(self) -> bool:
        """Whether chance hardly explains its failures, so that the design rate cannot be built on."""
        return self.data.is_in_doubt or self.data.is_refuted

    @property
    def rate(self) -> float:
        """λDU per hour. A target must also be met with the site's own bound where the design rate is in doubt."""
        return max(self.data.rate, self.data.bound) if self.is_disputed else self.data.rate

    @property
    def statement(self) -> Message:
        return Message(
            "For {device} the advice uses the site's λDU of {rate} FIT, not the design's {design} FIT.",
            device=self.data.device.id,
            rate=fit(self.rate, figures=3),
            design=fit(self.data.design_rate),
        )

    def applied_to(self, element: Element) -> Element:
        return self.data.with_rate(element, self.rate)


def site_rates(field_data: Mapping[str, FieldData]) -> dict[str, SiteRate]:
    """The raised rates, by device. For what lies ahead, no rate is lowered."""
    return {device: SiteRate(data) for device, data in field_data.items() if data.is_raised}
