"""A test procedure, written once for a kind of device."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, field_validator, model_validator

from fsm.records.values.fields import (
    DeviceId,
    Flag,
    Identifier,
    Model,
    OneOrMore,
    PositiveAmount,
    Prose,
    Share,
    Signed,
    Text,
    optional,
    required,
    spelt,
)
from fsm.records.values.numbers import parse_signed, split_number
from fsm.text.message import Message
from fsm.text.wording import Key

COMMISSIONING = "commissioning"
TRIP_POINT = "trip_point"
SPAN_OF_4_TO_20_MA = 16.0
Harmless = Annotated[
    Literal["always", "below", "above", "never"],
    spelt(yes="always", true="always", no="never", false="never"),
]


def _nominal(text: str) -> str:
    if text.casefold().replace(" ", "_") == TRIP_POINT:
        return TRIP_POINT
    parse_signed(text)
    return text


def _tolerance(text: str) -> str:
    if split_number(text.lstrip("± "))[1] not in ("", "%"):
        raise ValueError(
            Message('"{text}" is neither a number in the step\'s unit nor a share such as "2 %".', text=text)
        )
    return text.lstrip("± ")


class Step(Model):
    action: Prose = required("What to do.")
    reading: Identifier | None = optional("The name of the value to note, if any.")
    unit: Text | None = optional("Its unit.")
    min: Signed | None = optional("The lowest value that passes.")
    max: Signed | None = optional("The highest value that passes.")
    nominal: Annotated[Text, AfterValidator(_nominal)] | None = optional(
        "The right value, or `trip_point` for the SRS's."
    )
    tolerance: Annotated[Text, AfterValidator(_tolerance)] | None = optional(
        "Around `nominal`: a number, or per cent of `span`."
    )
    span: PositiveAmount | None = optional("For a tolerance in per cent; 16 for a signal in mA.")
    outside: tuple[Signed, Signed] | None = optional(
        "It passes at or beyond these two, as an alarm current does."
    )
    times_the_trip: Flag | None = optional(
        "Whether its reading is the time from the trip signal to the safe state. It counts as the response time."
    )
    harmless: Harmless | None = optional(
        "When its failure would not stop a trip, and is only a defect: always, or below or above its limits. "
        "Unstated, that holds only for a `trip_point` that trips early."
    )

    @property
    def allowed_deviation(self) -> float | None:
        if self.tolerance is None:
            return None
        amount, unit = split_number(self.tolerance)
        return amount / 100 * (self.span or SPAN_OF_4_TO_20_MA) if unit else amount

    @model_validator(mode="after")
    def _limits_make_sense(self) -> Self:
        has_limits = any(limit is not None for limit in (self.min, self.max, self.nominal, self.outside))
        if has_limits != (self.reading is not None):
            raise ValueError(
                Message("A reading needs its limits, and limits need a reading. Give both or neither.")
            )
        if (self.nominal is None) != (self.tolerance is None):
            raise ValueError(
                Message(
                    "{nominal} and {tolerance} go together. Give both.",
                    nominal=Key("nominal"),
                    tolerance=Key("tolerance"),
                )
            )
        if "%" in (self.tolerance or "") and not self.span and self.unit != "mA":
            raise ValueError(Message("A tolerance in per cent needs the span that it is a share of."))
        if self.times_the_trip and not (self.reading and self.unit == "s"):
            raise ValueError(Message("{key} needs a reading in the unit s.", key=Key("times_the_trip")))
        if self.harmless in ("below", "above") and not self.reading:
            raise ValueError(
                Message("{key} names a side of the limits, and needs a reading.", key=Key("harmless"))
            )
        if self.times_the_trip and self.harmless in ("always", "above"):
            raise ValueError(Message("A slow trip is never harmless. Remove {key}.", key=Key("harmless")))
        if any(
            low is not None and high is not None and low > high
            for low, high in ((self.min, self.max), self.outside or (0, 0))
        ):
            raise ValueError(Message("The lower limit is above the upper one. Swap them."))
        return self


class Procedure(Model):
    id: Identifier = required("The procedure's number.")
    title: Text | None = optional("What it tests.")
    devices: OneOrMore[DeviceId] = optional("The devices whose instruments use it.", ())
    test: Identifier | None = optional(
        "The name of the test that it is for, or `commissioning`. Else for all tests."
    )
    coverage: Share | None = optional("The coverage that it earns; for a test that states none.")
    preparation: Prose | None = optional("Permits, tools and precautions.")
    steps: OneOrMore[Step] = optional("In order.", ())
    notes: Prose | None = optional("Anything else.")

    @field_validator("steps")
    @classmethod
    def _distinct_readings(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        names = [step.reading.casefold() for step in steps if step.reading]
        if len(set(names)) < len(names):
            raise ValueError(Message("Two readings have the same name. Give each its own."))
        return steps
