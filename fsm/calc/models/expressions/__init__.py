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

__all__ = ["CONDITION", "NUMBER", "RATE", "TIME", "Expression", "Unit", "Value", "constant", "named", "parse"]


@dataclass(frozen=True, slots=True)
class Expression:
    text: str
    root: Node
    names: frozenset[str]

    def unit(self, units: Mapping[str, Unit]) -> Unit:
        """Checks that the units fit together, and returns that of the whole."""
        try:
            return unit_of(self.root, units)
        except ModelError as error:
            raise ModelError(f'"{self.text}" {error}') from None

    def require(self, wanted: Unit, units: Mapping[str, Unit]) -> None:
        if (found := self.unit(units)) != wanted:
            raise ModelError(f'"{self.text}" {mismatch(found, wanted)}')

    def value(self, values: Mapping[str, Value]) -> Value:
        """A condition gives 1 or 0.

        >>> parse("2 * (1 - beta) / t").value({"beta": 0.25, "t": 3.0})
        0.5
        """
        if not any(isinstance(values.get(name), np.ndarray) for name in self.names):
            return float(self.function(values, {})(()))
        try:
            with np.errstate(all="raise", under="ignore"):
                return np.asarray(over_arrays(self.root, values), dtype=float)
        except FloatingPointError:
            raise ModelError(f'"{self.text}" has no finite value in one of the draws.') from None

    def function(self, values: Mapping[str, Value], slots: Mapping[str, int]) -> Callable[[Any], float]:
        """For use many times over, on a sequence that holds the names in `slots` at those positions."""
        compute, text = closure(self.root, values, slots), self.text

        def checked(state: Any) -> float:
            try:
                return compute(state)
            except ZeroDivisionError:
                raise ModelError(f'"{text}" divides by zero.') from None
            except (OverflowError, ValueError):
                raise ModelError(f'"{text}" has no finite value.') from None

        return checked


def constant(text: str, value: float, unit: Unit) -> Expression:
    return Expression(text, Node("constant", value=value, unit=unit), frozenset())


def named(text: str, name: str) -> Expression:
    """Stands for one value, under a name that no formula need be able to spell."""
    return Expression(text, Node("name", name=name), frozenset([name]))


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    return Expression(text, *read(text))
