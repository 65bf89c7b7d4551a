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
from fsm.text.suggestions import did_you_mean

MAX_FORMULA = 1000
MAX_PARAMETERS = 200

Kind = Literal["rate", "time", "share", "number"]

_NAME = re.compile(r"[^\W\d]\w{0,63}")
_KEYWORDS = ("and", "or", "not", "true", "false")
_NUMBER_AND_WORD = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)? *(?:%|[A-Za-z]+)?")


@dataclass(frozen=True, slots=True)
class Term:
    """A quantity has a kind, and a value in hours or per hour. A formula has only its text."""

    text: str
    kind: Kind | None = field(default=None, compare=False)
    value: float = field(default=0.0, compare=False)

    def __str__(self) -> str:
        return self.text


def parse_term(text: str) -> Term:
    """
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
            f'"{text}" has no known unit. Use FIT, /h, /y, h, months, y or %; to multiply, write *.'
        )
    return Term(text)


def must_be_among(name: str, known: Collection[str], what: str, where: str) -> None:
    if name not in known:
        advice = did_you_mean(name, known) or f" Add it under {what}s."
        raise ValueError(f'{where}: there is no {what} "{name}".{advice}')


def _formula(value: object) -> str:
    text = " ".join(scalar(value).split())
    if not 0 < len(text) <= MAX_FORMULA:
        raise ValueError(f"needs a value or a formula of 1 to {MAX_FORMULA} characters.")
    return text


def _symbol(value: object) -> str:
    name = scalar(value)
    if not _NAME.fullmatch(name) or name.casefold() in _KEYWORDS:
        raise ValueError(
            f'"{name[:80]}" cannot stand in a formula. Use up to 64 letters, digits and _, start with a letter, '
            f"and avoid {', '.join(_KEYWORDS)}."
        )
    return name


def _quantity(*kinds: Kind, example: str) -> PlainValidator:
    def read(value: object) -> Term:
        term = parse_term(scalar(value))
        if term.kind is not None and term.kind not in kinds:
            raise ValueError(f'"{term}" is no {kinds[0]}. Write, for example, "{example}", or a formula.')
        return term

    return PlainValidator(read)


_AS_TEXT = PlainSerializer(str)
_SCHEMA = WithJsonSchema({"title": "formula", "type": ["string", "number", "boolean"]})

Symbol = Annotated[str, PlainValidator(_symbol), WithJsonSchema({"title": "name", "type": "string"})]
Formula = Annotated[str, PlainValidator(_formula), _SCHEMA]
AnyTerm = Annotated[Term, _quantity("rate", "time", "share", "number", example="8 h"), _AS_TEXT, _SCHEMA]
RateTerm = Annotated[Term, _quantity("rate", example="65 FIT"), _AS_TEXT, _SCHEMA]
TimeTerm = Annotated[Term, _quantity("time", example="8 h"), _AS_TEXT, _SCHEMA]
ShareTerm = Annotated[Term, _quantity("share", example="90 %"), _AS_TEXT, _SCHEMA]
