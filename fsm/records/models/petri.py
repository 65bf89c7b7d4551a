"""A stochastic Petri net with predicates."""

import re
from collections import Counter
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from fsm.records.models.terms import (
    MAX_PARAMETERS,
    AnyTerm,
    Formula,
    RateTerm,
    Symbol,
    TimeTerm,
    must_be_among,
)
from fsm.records.values.fields import Flag, Identifier, Model, optional, required, scalar
from fsm.records.values.numbers import parse_signed
from fsm.text.message import Message
from fsm.text.notation import grouped
from fsm.text.wording import Key

MAX_NODES = 500  # each of places, variables and transitions
MAX_TOKENS = 1_000_000
MIN_HISTORIES, MAX_HISTORIES = 100, 100_000_000


def _whole(lowest: int, highest: int) -> PlainValidator:
    def read(value: object) -> int:
        text = scalar(value)
        number = parse_signed(re.sub(r"(?<=\d)[,_](?=\d{3}(?!\d))", "", text))
        if not number.is_integer() or not lowest <= number <= highest:
            raise ValueError(
                Message(
                    '"{text}" is not a whole number from {lowest} to {highest}.',
                    text=text,
                    lowest=grouped(lowest),
                    highest=grouped(highest),
                )
            )
        return int(number)

    return PlainValidator(read)


def _weighted(value: Any) -> object:
    if isinstance(value, dict):
        return value
    return dict(Counter(map(scalar, value if isinstance(value, list | tuple) else [value])))


_WHOLE = WithJsonSchema({"title": "number", "type": ["number", "string"]})

# Not translated: a title in the JSON schema.
Arcs = Annotated[
    dict[Symbol, Annotated[int, _whole(1, MAX_TOKENS), _WHOLE]],
    BeforeValidator(_weighted),
    WithJsonSchema(
        {"title": "a place, a list, or places with weights", "type": ["string", "array", "object"]}
    ),
]


class Transition(Model):
    rate: RateTerm | None = optional("Fires after an exponential delay. May depend on places and variables.")
    delay: TimeTerm | None = optional("Fires once it has been enabled for this long. 0 h fires at once.")
    take: Arcs = optional("The places that it needs tokens in, and takes them from.", {})
    give: Arcs = optional("The places that it puts tokens in.", {})
    unless: Arcs = optional("Inhibitors: it is disabled while one of these holds that many tokens.", {})
    when: Formula | None = optional("A guard that must be true.")
    set: dict[Symbol, Formula] = optional("New values of variables, all from the state before it fires.", {})
    priority: Annotated[int, _whole(-1000, 1000), _WHOLE] = optional(
        "Of two that are due together the higher fires first, and else the one listed first.", 0
    )
    accident: Flag = optional("Whether each firing counts towards the accident frequency.", False)

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        if (self.rate is None) == (self.delay is None):
            raise ValueError(
                Message('The transition needs either a rate or a delay. To fire at once, write "delay: 0 h".')
            )
        if self.rate is not None and self.priority:
            raise ValueError(
                Message(
                    "The transition has a rate, so it is never due together with another. Remove its priority."
                )
            )
        return self


class PetriNet(Model):
    parameters: Annotated[dict[Symbol, AnyTerm], Field(max_length=MAX_PARAMETERS)] = optional(
        "Named rates, times and shares, or formulas of other parameters.", {}
    )
    places: dict[Symbol, Annotated[int, _whole(0, MAX_TOKENS), _WHOLE]] = required(
        "Each place, with its tokens at time 0."
    )
    variables: dict[Symbol, Formula] = optional("Each variable, with true, false or a number at time 0.", {})
    transitions: dict[Identifier, Transition] = required("Each transition, by its name.")
    failed: Formula = required("True while the function is failed. A place's name stands for its tokens.")
    histories: Annotated[int, _whole(MIN_HISTORIES, MAX_HISTORIES), _WHOLE] = optional(
        "How many missions are simulated.", 100_000
    )
    seed: Annotated[int, _whole(0, 2**32 - 1), _WHOLE] = optional("The same seed gives the same result.", 1)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for key in ("places", "variables", "transitions"):
            if len(getattr(self, key)) > MAX_NODES:
                raise ValueError(
                    Message(
                        "The net has {count} entries under {key}, and the limit is {limit}.",
                        count=grouped(len(getattr(self, key))),
                        key=Key(key),
                        limit=MAX_NODES,
                    )
                )
        if not self.transitions:
            raise ValueError(Message("The net has no transitions. Add them."))
        for name, count in Counter([*self.parameters, *self.places, *self.variables]).items():
            if count > 1:
                raise ValueError(
                    Message(
                        '"{name}" names more than one parameter, place or variable. Rename one.', name=name
                    )
                )
        for name, transition in self.transitions.items():
            where = Message('transition "{name}"', name=name)
            for place in (*transition.take, *transition.give, *transition.unless):
                must_be_among(place, self.places, "places", where)
            for variable in transition.set:
                must_be_among(variable, self.variables, "variables", where)
        return self
