"""How uncertain a stated value is, in one line: `lognormal 3`, `gamma 2` or `uniform 2 % to 10 %`."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema

from fsm.records.values.fields import Model, optional, scalar
from fsm.records.values.numbers import parse_number
from fsm.records.values.quantities import Rate, parse_rate, parse_share
from fsm.text.message import Message, Spoken
from fsm.text.wording import Key

MAX_ERROR_FACTOR = 100
LEAST_SHAPE, MAX_SHAPE = 0.1, 1e6
LEAST_DRAWS, MAX_DRAWS = 1000, 5_000_000

Unit = Literal["rate", "share", "number"]

_ONE_NUMBER = re.compile(
    r"(?:(?P<lognormal>log[ -]?normal)[ ,]+(?:(?:EF|error[ _]factor) ?=? ?)?|gamma[ ,]+(?:shape ?=? ?)?)(?P<number>.+)",
    re.IGNORECASE,
)
_RANGE = re.compile(r"uniform[ ,]+(?:from )?(.+) to (.+)", re.IGNORECASE)
_READERS: dict[Unit, Callable[[str], float]] = {
    "rate": lambda text: parse_rate(text).per_hour,
    "share": parse_share,
    "number": parse_number,
}


@dataclass(frozen=True, slots=True)
class Distribution:
    """The spread around a stated value, which is the mean of a log-normal or gamma one."""

    family: Literal["lognormal", "uniform", "gamma"]
    first: float  # the error factor, the shape, or the lower end
    second: float = 0.0  # the upper end
    unit: Unit | None = None  # of the ends
    text: str = field(default="", compare=False)

    def __str__(self) -> str:
        return self.text

    def misfit(self, name: Spoken | str, stated: Rate | float | None) -> Message | None:
        """Why it cannot describe that value."""
        if stated is None:
            return Message("{name} has a distribution but no value. State {name} beside it.", name=name)
        value = stated.per_hour if isinstance(stated, Rate) else stated
        if self.family != "uniform":
            return None
        if isinstance(stated, Rate) and self.unit != "rate":
            return Message(
                'The ends of "{range}" are rates, and need a unit. Write them as {name} is written.',
                range=self,
                name=name,
            )
        if self.unit == "rate" and not isinstance(stated, Rate):
            return Message(
                'The ends of "{range}" are no rates. Write them as {name} is written.', range=self, name=name
            )
        if not self.first <= value <= self.second:
            return Message(
                '{name} lies outside its own range, "{range}". Correct one of them.', name=name, range=self
            )
        return None


def parse_distribution(text: str, unit: Unit | None = None) -> Distribution:
    """Reads one. Without `unit`, the ends of a range are rates if they read as rates, and shares otherwise.

    >>> parse_distribution("log-normal, EF 5") == parse_distribution("lognormal 5")
    True
    >>> parse_distribution("uniform 20 % to 0.8").second
    0.8
    """
    text = " ".join(text.split())
    if match := _ONE_NUMBER.fullmatch(text[:200]):
        number = parse_number(match["number"])
        if match["lognormal"] and not 1 <= number <= MAX_ERROR_FACTOR:
            raise ValueError(
                Message(
                    '"{text}" needs an error factor from 1 to {limit}.', text=text, limit=MAX_ERROR_FACTOR
                )
            )
        if not match["lognormal"] and not LEAST_SHAPE <= number <= MAX_SHAPE:
            raise ValueError(
                Message(
                    '"{text}" needs a shape from {least} to {most:,.0f}.',
                    text=text,
                    least=LEAST_SHAPE,
                    most=MAX_SHAPE,
                )
            )
        return Distribution("lognormal" if match["lognormal"] else "gamma", number, text=text)
    if len(text) <= 200 and (match := _RANGE.fullmatch(text)):
        unit = unit or ("rate" if re.search(r"[A-DF-Za-df-z]", match[2]) else "share")
        if ("%" in match[1]) < ("%" in match[2]) and parse_number(match[1]):
            raise ValueError(Message('"{text}" has % on one end only. Write it on both.', text=text))
        low, high = _READERS[unit](match[1]), _READERS[unit](match[2])
        if low > high or (unit == "number" and not low):
            raise ValueError(
                Message(
                    '"{text}" is no range. Write the lower end first, and above zero for cycles.', text=text
                )
            )
        return Distribution("uniform", low, high, unit, text)
    raise ValueError(
        Message(
            '"{text}" is no distribution. Write "lognormal 3" with the error factor, "gamma 2" with the '
            'shape, or "uniform 2 % to 10 %".',
            text=text[:80],
        )
    )


def _reads(unit: Unit | None) -> PlainValidator:
    return PlainValidator(lambda value: parse_distribution(scalar(value), unit))


_AS_TEXT = PlainSerializer(str)
# Not translated: examples in the JSON Schema.
_SCHEMA = WithJsonSchema(
    {"title": "distribution", "type": "string", "examples": ["lognormal 3", "gamma 2", "uniform 2 % to 10 %"]}
)

AnyDistribution = Annotated[Distribution, _reads(None), _AS_TEXT, _SCHEMA]
RateDistribution = Annotated[Distribution, _reads("rate"), _AS_TEXT, _SCHEMA]
ShareDistribution = Annotated[Distribution, _reads("share"), _AS_TEXT, _SCHEMA]
AmountDistribution = Annotated[Distribution, _reads("number"), _AS_TEXT, _SCHEMA]


def require_fit(name: str, distribution: Distribution | None, stated: Rate | float | None) -> None:
    if distribution and (misfit := distribution.misfit(Key(name), stated)):
        raise ValueError(misfit)


class Sampling(Model):
    draws: Annotated[int, Field(ge=LEAST_DRAWS, le=MAX_DRAWS)] = optional(
        "How many sets of inputs are drawn; 100,000 by default.", 100_000
    )
    seed: Annotated[int, Field(ge=0)] = optional("The same seed gives the same results; 0 by default.", 0)


class DeviceUncertainty(Model):
    lambda_du: RateDistribution | None = optional("The distribution of λDU, such as `lognormal 3`.")
    lambda_dd: RateDistribution | None = optional("The distribution of λDD.")
    pfd_avg: ShareDistribution | None = optional("The distribution of the maker's PFDavg.")
    pfh: RateDistribution | None = optional("The distribution of the maker's PFH.")
    b10d: AmountDistribution | None = optional("The distribution of B10d.")
