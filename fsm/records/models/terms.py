"""What stands for a value in a Markov chain or a Petri net: a quantity with its unit, or a formula."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from fsm.records.values.fields import scalar
from fsm.records.values.numbers import split_number
from fsm.records.values.quantities import parse_duration, parse_rate, parse_share
from fsm.text.message import Message, joined, sentences
from fsm.text.suggestions import suggestion
from fsm.text.wording import Key

MAX_FORMULA = 1000
MAX_PARAMETERS = 200

Kind = Literal["rate", "time", "share", "number"]
Listed = Literal["states", "places", "variables"]
_NAME = re.compile(r"[^\W\d]\w{0,63}")
_KEYWORDS = ("and", "or", "not", "true", "false")
_NUMBER_AND_WORD = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)? *(?:%|[A-Za-z]+)?")


@dataclass(frozen=True, slots=True)
class Term:
    """A quantity, with its kind and its value in hours or per hour; or a formula, with only its text."""

    text: str
    kind: Kind | None = field(default=None, compare=False)
    value: float = field(default=0.0, compare=False)

    def __str__(self) -> str:
        return self.text


def parse_term(text: str) -> Term:
    """Reads a quantity, and takes any other text for a formula.

    >>> parse_term("10 %").kind, parse_term("1 y").value, parse_term("1 / mttr").kind
    ('share', 8760.0, None)
    """
    text = _formula(text)
    with suppress(ValueError):
        return Term(text, "rate", parse_rate(text).per_hour)
    with suppress(ValueError):
        return Term(text, "time", parse_duration(text).hours)
    with suppress(ValueError):
        return Term(text, "share", parse_share(text))
    with suppress(ValueError):
        value, unit = split_number(text)
        if not unit:
            return Term(text, "number", value)
    if _NUMBER_AND_WORD.fullmatch(text):
        if split_number(text)[1] == "%":
            parse_share(text)
        raise ValueError(
            Message(
                '"{text}" has no known unit. Use FIT, /h, /y, h, months, y or %; to multiply, write *.',
                text=text,
            )
        )
    return Term(text)


def must_be_among(name: str, known: Collection[str], key: Listed, where: Message | str) -> None:
    """Refuses a name that the model does not list under `key`. `where` is the part that uses it."""
    if name in known:
        return
    match key:
        case "states":
            fault = Message('There is no state "{name}".', name=name)
        case "places":
            fault = Message('There is no place "{name}".', name=name)
        case "variables":
            fault = Message('There is no variable "{name}".', name=name)
    advice = suggestion(name, known) or Message("Add it under {key}.", key=Key(key))
    raise ValueError(joined(": ", where, sentences(fault, advice)))


def _formula(value: object) -> str:
    text = " ".join(scalar(value).split())
    if not 0 < len(text) <= MAX_FORMULA:
        raise ValueError(
            Message("This needs a value or a formula of 1 to {limit} characters.", limit=MAX_FORMULA)
        )
    return text


def _symbol(value: object) -> str:
    name = scalar(value)
    if not _NAME.fullmatch(name) or name.casefold() in _KEYWORDS:
        raise ValueError(
            Message(
                '"{name}" cannot stand in a formula. Use up to 64 letters, digits and _, start with a letter, '
                "and avoid {keywords}.",
                name=name[:80],
                keywords=", ".join(_KEYWORDS),
            )
        )
    return name


def _quantity(kind: Kind | None) -> PlainValidator:
    """Reads a formula, or a quantity of that kind. Without one, any quantity will do."""

    def read(value: object) -> Term:
        term = parse_term(scalar(value))
        if kind and term.kind not in (kind, None):
            raise ValueError(_wrong_kind(term, kind))
        return term

    return PlainValidator(read)


def _wrong_kind(term: Term, wanted: Kind) -> Message:
    if wanted == "rate":
        return Message('"{term}" is no rate. Write, for example, "65 FIT", or a formula.', term=term)
    if wanted == "time":
        return Message('"{term}" is no time. Write, for example, "8 h", or a formula.', term=term)
    return Message('"{term}" is no share. Write, for example, "90 %", or a formula.', term=term)


_AS_TEXT = PlainSerializer(str)
_SCHEMA = WithJsonSchema({"title": "formula", "type": ["string", "number", "boolean"]})

Symbol = Annotated[str, PlainValidator(_symbol), WithJsonSchema({"title": "name", "type": "string"})]
Formula = Annotated[str, PlainValidator(_formula), _SCHEMA]
AnyTerm = Annotated[Term, _quantity(None), _AS_TEXT, _SCHEMA]
RateTerm = Annotated[Term, _quantity("rate"), _AS_TEXT, _SCHEMA]
TimeTerm = Annotated[Term, _quantity("time"), _AS_TEXT, _SCHEMA]
ShareTerm = Annotated[Term, _quantity("share"), _AS_TEXT, _SCHEMA]
