"""Formulas for rates, guards and assignments. They are parsed here, and never run as Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from fsm.calc.models.expressions.evaluation import Value, closure, over_arrays
from fsm.calc.models.expressions.syntax import CONDITION, NUMBER, RATE, TIME, Node, Unit, read
from fsm.calc.models.expressions.units import mismatch, unit_of
from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message

__all__ = ["CONDITION", "NUMBER", "RATE", "TIME", "Expression", "Unit", "Value", "constant", "named", "parse"]


@dataclass(frozen=True, slots=True)
class Expression:
    """A parsed formula, with the names that it uses."""

    text: str
    root: Node
    names: frozenset[str]

    def unit(self, units: Mapping[str, Unit]) -> Unit:
        """Checks that the units fit together, and returns that of the whole."""
        return unit_of(self.root, units, self.text)

    def require(self, wanted: Unit, units: Mapping[str, Unit]) -> None:
        if (found := self.unit(units)) != wanted:
            raise ModelError(mismatch(self.text, found, wanted))

    def value(self, values: Mapping[str, Value]) -> Value:
        """Works the formula out. A condition gives 1 or 0.

        >>> parse("2 * (1 - beta) / t").value({"beta": 0.25, "t": 3.0})
        0.5
        """
        if not any(isinstance(values.get(name), np.ndarray) for name in self.names):
            return float(self.function(values, {})(()))
        try:
            with np.errstate(all="raise", under="ignore"):
                return np.asarray(over_arrays(self.root, values), dtype=float)
        except FloatingPointError:
            raise ModelError(
                Message('"{formula}" has no finite value in one of the draws.', formula=self.text)
            ) from None

    def function(self, values: Mapping[str, Value], slots: Mapping[str, int]) -> Callable[[Any], float]:
        """The formula as a function of a sequence, which holds the names in `slots` at those positions."""
        compute, text = closure(self.root, values, slots), self.text

        def checked(state: Any) -> float:
            try:
                return compute(state)
            except ZeroDivisionError:
                raise ModelError(Message('"{formula}" divides by zero.', formula=text)) from None
            except (OverflowError, ValueError):
                raise ModelError(Message('"{formula}" has no finite value.', formula=text)) from None

        return checked


def constant(text: str, value: float, unit: Unit) -> Expression:
    return Expression(text, Node("constant", value=value, unit=unit), frozenset())


def named(text: str, name: str) -> Expression:
    """An expression that stands for one value, under a name that no formula need be able to spell."""
    return Expression(text, Node("name", name=name), frozenset([name]))


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    return Expression(text, *read(text))
