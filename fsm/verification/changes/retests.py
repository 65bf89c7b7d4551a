"""Which changes call for new tests, or for the maker's consent."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from fsm.records.change import Change
from fsm.text.message import Message

HARDWARE = ("device", "hardware_version", "software_version")


def changes_a_device(change: Change) -> bool:
    """Whether the maker's consent may be needed."""
    return change.field is not None and (
        (change.kind == "devices" and not change.field.startswith("tests."))
        or (change.kind == "instruments" and change.field in HARDWARE[1:])
    )


class Retest(NamedTuple):
    kind: Literal["commissioning", "validation"]
    subject: str

    @property
    def label(self) -> Message:
        if self.kind == "commissioning":
            return Message("commissioning of {tag}", tag=self.subject)
        return Message("validation of {sif}", sif=self.subject)


def retests(kind: str, record: str, field: str | None, sifs: Sequence[str]) -> list[Retest]:
    """The tests that a change of equipment or behaviour calls for. A changed figure needs only a calculation."""
    key = (field or "").partition(".")[0]
    validations = [Retest("validation", sif) for sif in sifs]
    if kind == "instruments" and key in ("", *HARDWARE):
        return [Retest("commissioning", record), *validations]
    is_function = key in ("sensors", "logic", "final_elements", "on_detected_fault", "requirements")
    return (
        validations if (kind == "sifs" and not key) or is_function or kind == "program_requirements" else []
    )
