"""Works a formula out: on arrays of draws, or as a function that is called for one state after another."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsm.calc.models.expressions.syntax import Node
from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message

Value = float | NDArray[np.float64]  # one number, or one for each draw


def _finite(function: Callable[..., float]) -> Callable[..., float]:
    """An operation that raises on overflow. Python's is silent, and a comparison would then hide it."""

    def checked(left: float, right: float) -> float:
        if not math.isfinite(result := function(left, right)):
            raise OverflowError
        return result

    return checked


_ON_EITHER: dict[str, Callable[..., Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "negative": operator.neg,
}
_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    **_ON_EITHER,
    "+": _finite(operator.add),
    "-": _finite(operator.sub),
    "*": _finite(operator.mul),
    "/": _finite(operator.truediv),
    "^": math.pow,
    "exp": math.exp,
    "min": min,
    "max": max,
    "not": operator.not_,
}
_ON_ARRAYS: dict[str, Callable[..., Any]] = {
    **_ON_EITHER,
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "exp": np.exp},
    **{"and": np.logical_and, "or": np.logical_or, "not": np.logical_not},
    "if": np.where,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


def over_arrays(node: Node, values: Mapping[str, Value]) -> Any:
    if not node.operands:
        return _known(node.name, values) if node.name else node.value
    return _ON_ARRAYS[node.operation](*[over_arrays(operand, values) for operand in node.operands])


def closure(node: Node, values: Mapping[str, Value], slots: Mapping[str, int]) -> Callable[[Any], float]:
    if node.name in slots:
        return operator.itemgetter(slots[node.name])
    if not node.operands:
        value = float(_known(node.name, values)) if node.name else node.value
        return lambda _: value
    parts = [closure(operand, values, slots) for operand in node.operands]
    first, last = parts[0], parts[-1]
    # These three skip what they do not need, so that a guard can protect a division.
    if node.operation == "and":
        return lambda state: first(state) and last(state)
    if node.operation == "or":
        return lambda state: first(state) or last(state)
    if node.operation == "if":
        return lambda state: parts[1](state) if first(state) else last(state)
    function = _ON_NUMBERS[node.operation]
    if len(parts) == 2:
        return lambda state: function(first(state), last(state))
    return lambda state: function(*[part(state) for part in parts])


def _known(name: str, values: Mapping[str, Value]) -> Value:
    if name not in values:
        raise ModelError(Message('"{name}" has no value here.', name=name))
    return values[name]
