"""Numbers that remember how they were computed.

Each simplified formula is written once, over `Number`. On plain floats it gives the result quickly. On
terms it gives the same result and its working, which the documents print with the numbers put in and
write as spreadsheet formulas. A report and a sheet therefore cannot hold another formula than the result.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from fsm.text.message import Message

Unit = Literal["", "/h", "h", "%"]
Measure = Literal["pfd_avg", "pfh", "both"]
Written = str | Message  # a formula in symbols alone, or one with words, whose symbols are its arguments

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "max": max,
    "min": min,
    "ratio": lambda part, whole: part / whole if whole else 0.0,
    "if_less": lambda left, right, then, otherwise: then if left < right else otherwise,
}


@dataclass(frozen=True, slots=True)
class Slot:
    """Names an input or an interim value of an element or vote: `Slot("PT-1", "interval", 0)`."""

    owner: str
    field: str
    index: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Term:
    """A value, with the operation and the arguments that gave it."""

    value: float
    operation: str  # a key of OPERATIONS, "given" for an input, or "named" for a step
    arguments: tuple[Number, ...] = ()
    slot: Slot | None = None
    unit: Unit = ""

    def __add__(self, other: Number) -> Number:
        return apply("+", self, other)

    def __radd__(self, other: float) -> Number:
        return apply("+", other, self)

    def __sub__(self, other: Number) -> Number:
        return apply("-", self, other)

    def __rsub__(self, other: float) -> Number:
        return apply("-", other, self)

    def __mul__(self, other: Number) -> Number:
        return apply("*", self, other)

    def __rmul__(self, other: float) -> Number:
        return self if other == 1 else apply("*", other, self)

    def __truediv__(self, other: Number) -> Number:
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> Number:
        return apply("/", other, self)

    def __pow__(self, exponent: float) -> Number:
        return self if exponent == 1 else apply("^", self, exponent)


Number = float | Term


def value_of(number: Number) -> float:
    return number.value if isinstance(number, Term) else number


def apply(operation: str, *arguments: Number) -> Number:
    for argument in arguments:
        if isinstance(argument, Term):
            return Term(OPERATIONS[operation](*map(value_of, arguments)), operation, arguments)
    return OPERATIONS[operation](*arguments)


def total(numbers: Iterable[Number]) -> Number:
    listed = list(numbers)
    return reduce(operator.add, listed) if listed else 0.0


def product(numbers: Iterable[Number]) -> Number:
    listed = list(numbers)
    return reduce(operator.mul, listed) if listed else 1.0


def geometric_mean(numbers: list[Number]) -> Number:
    return product(numbers) ** (1 / len(numbers))


def largest(numbers: list[Number]) -> Number:
    return numbers[0] if len(numbers) == 1 else apply("max", *numbers)


def at_most_one(number: Number) -> Number:
    return apply("min", 1.0, number)


def ratio(part: Number, whole: Number) -> Number:
    """part / whole, and 0 for a whole of 0."""
    return apply("ratio", part, whole)


def if_less(left: Number, right: Number, then: Number, otherwise: Number) -> Number:
    return apply("if_less", left, right, then, otherwise)


@dataclass(frozen=True, slots=True)
class Step:
    """One line of a calculation. In `symbol` and `formula`, `_{...}` lowers and `^{...}` raises."""

    symbol: str
    written: Written
    term: Term
    measure: Measure

    @property
    def formula(self) -> str:
        return str(self.written)


class Working:
    """Takes a calculation's inputs and steps, and keeps none of them."""

    def given(self, owner: str, field: str, value: float, *, unit: Unit = "", index: int = 0) -> Number:
        return value

    def interim(self, owner: str, field: str, number: Number, *, unit: Unit = "", index: int = 0) -> Number:
        return number

    def step(
        self, symbol: str, formula: Written, number: Number, *, unit: Unit = "", measure: Measure = "both"
    ) -> Number:
        return number


class RecordedWorking(Working):
    """Keeps a calculation's inputs and steps, for the documents."""

    def __init__(self) -> None:
        self.slots: dict[Slot, Term] = {}
        self.steps: list[Step] = []

    def given(self, owner: str, field: str, value: float, *, unit: Unit = "", index: int = 0) -> Number:
        slot = Slot(owner, field, index)
        return self.slots.setdefault(slot, Term(value, "given", (), slot, unit))

    def interim(self, owner: str, field: str, number: Number, *, unit: Unit = "", index: int = 0) -> Number:
        slot = Slot(owner, field, index)
        return self.slots.setdefault(slot, Term(value_of(number), "named", (number,), slot, unit))

    def step(
        self, symbol: str, formula: Written, number: Number, *, unit: Unit = "", measure: Measure = "both"
    ) -> Number:
        term = Term(value_of(number), "named", (number,), None, unit)
        self.steps.append(Step(symbol, formula, term, measure))
        return term
