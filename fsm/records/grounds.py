"""The typed grounds on which a device earns credit. A text beside them explains, and earns nothing."""

from typing import Annotated, Literal

from fsm.records.source import Citation, Source, is_stated
from fsm.records.values.fields import Model, PositiveAmount, optional, spelt

LEAST_FIELD_HOURS = 100_000  # our own judgement: about ten units for a year

Means = Annotated[
    Literal[
        "positioner",
        "position_feedback",
        "comparison",
        "line_monitoring",
        "signal_monitoring",
        "self_diagnostics",
        "nothing",
    ],
    spelt(none="nothing", smart_positioner="positioner"),
]
Actor = Annotated[
    Literal["logic_solver", "device", "operator", "nothing"], spelt(none="nothing", logic="logic_solver")
]


class Ground(Model):
    @property
    def gaps(self) -> list[str]:
        """The keys that are missing. It earns only without any."""
        return [
            key
            for key, value in self.__dict__.items()
            if value is None or (isinstance(value, Source) and not _can_be_looked_up(value))
        ]


def _can_be_looked_up(source: Source) -> bool:
    """Whether it has a file or a number. Words alone may as well say that the document is still to come."""
    return bool(source.file) or (is_stated(source) and any(map(str.isdigit, source.reference or "")))


class Detection(Ground):
    """What makes failures detected ones, where the device or its logic cannot do that alone."""

    detected_by: Means | None = optional(
        "What finds the failures while the plant runs. A test is none of these."
    )
    acted_on_by: Actor | None = optional("What then trips the plant, or has the part repaired.")
    reference: Citation | None = optional(
        "The document that shows it, with its number or section, or its file."
    )


class FieldExperience(Ground):
    """The use in the field that a device's rates rest on."""

    operating_hours: PositiveAmount | None = optional(
        "The hours of all units whose failures were analysed; at least 100,000."
    )
    reference: Citation | None = optional("The report of that analysis, with its number or its file.")

    @property
    def is_enough(self) -> bool:
        return not self.gaps and (self.operating_hours or 0) >= LEAST_FIELD_HOURS
