"""Formulas for rates, guards and assignments. They are parsed here, and never run as Python.

From loosest to tightest: or |, and &, not !, comparisons, + -, * /, a leading minus, ^.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from fsm.calc.models.outcome import ModelError

MAX_LENGTH = 1000
MAX_NESTING = 30
MAX_DEPTH = 200  # of the tree, so that no walk over it exhausts the stack

Value = float | NDArray[np.float64]  # one number, or one for each draw
Unit = int | None  # the power of time, or None for a condition
RATE, NUMBER, TIME, CONDITION = -1, 0, 1, None

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<percent>\s*%)?"
    r"|(?P<name>[^\W\d]\w*)|(?P<sign><=|>=|==|!=|&&|\|\||\*\*|\S))"
)
_SPELLINGS = {
    **{"&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "**": "^", "=": "=="},
    **{"−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "≠": "!="},
}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_BINDING = {"or": 1, "and": 2, **dict.fromkeys(_COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_NOT, _MINUS = 3, 7
_ARGUMENTS = {"min": (2, 50), "max": (2, 50), "exp": (1, 1), "if": (3, 3)}


def _finite(function: Callable[..., float]) -> Callable[..., float]:
    """Python lets a product overflow in silence, and a comparison would then hide it."""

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
_ADVICE: dict[tuple[Unit, Unit], str] = {  # by what was found and what is wanted
    (NUMBER, CONDITION): ' Compare it, as in "x > 0".',
    (TIME, RATE): ' For a mean time, write "1 / time".',
    (NUMBER, RATE): " Give the parameters their units.",
    (NUMBER, TIME): " Give the parameters their units.",
}


class Node(NamedTuple):
    operation: str  # or "constant", or "name"
    operands: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    unit: Unit = NUMBER
    depth: int = 1


@dataclass(frozen=True, slots=True)
class Expression:
    text: str
    root: Node
    names: frozenset[str]

    def unit(self, units: Mapping[str, Unit]) -> Unit:
        """Checks that the units fit together, and returns that of the whole."""
        try:
            return _unit(self.root, units)
        except ModelError as error:
            raise ModelError(f'"{self.text}" {error}') from None

    def require(self, wanted: Unit, units: Mapping[str, Unit]) -> None:
        if (found := self.unit(units)) != wanted:
            advice = _ADVICE.get((found, wanted), "")
            raise ModelError(f'"{self.text}" is {_described(found)}, not {_described(wanted)}.{advice}')

    def value(self, values: Mapping[str, Value]) -> Value:
        """A condition gives 1 or 0.

        >>> parse("2 * (1 - beta) / t").value({"beta": 0.25, "t": 3.0})
        0.5
        """
        if not any(isinstance(values.get(name), np.ndarray) for name in self.names):
            return float(self.function(values, {})(()))
        try:
            with np.errstate(all="raise", under="ignore"):
                return np.asarray(_over_arrays(self.root, values), dtype=float)
        except FloatingPointError:
            raise ModelError(f'"{self.text}" has no finite value in one of the draws.') from None

    def function(self, values: Mapping[str, Value], slots: Mapping[str, int]) -> Callable[[Any], float]:
        """For use many times over, on a sequence that holds the names in `slots` at those positions."""
        compute, text = _closure(self.root, values, slots), self.text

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
    if len(text) > MAX_LENGTH:
        raise ModelError(f"a formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
    parser = _Parser(text)
    root = parser.expression(0, 0)
    parser.expect("")
    return Expression(text, root, frozenset(parser.names))


class _Parser:
    def __init__(self, text: str) -> None:
        self.names: set[str] = set()
        self._text = text
        self._tokens = list(_TOKEN.finditer(text.rstrip()))
        self._at = 0

    def expression(self, tightest_excluded: int, nesting: int) -> Node:
        if nesting > MAX_NESTING:
            self._refuse(f"nests deeper than the limit of {MAX_NESTING}.")
        left, compared = self._operand(nesting), False
        while _BINDING.get(sign := self._next(), 0) > tightest_excluded:
            if compared and sign in _COMPARISONS:
                self._refuse('chains two comparisons. Join them with "and".')
            compared = sign in _COMPARISONS
            self._at += 1
            right = self.expression(_MINUS if sign == "^" else _BINDING[sign], nesting + 1)
            left = self._node(sign, left, right)
        return left

    def expect(self, sign: str) -> None:
        if self._next() != sign:
            self._unexpected(f'"{sign}"' if sign else "an operator")
        self._at += 1

    def _operand(self, nesting: int) -> Node:
        word = self._next()
        token = self._tokens[self._at] if word else None
        if token is None or word in ("and", "or") or (token["sign"] and word not in ("(", "-", "not")):
            self._unexpected("a number or a name")
        self._at += 1
        if token["number"]:
            return self._number(token)
        if word in ("true", "false"):
            return Node("constant", value=float(word == "true"), unit=CONDITION)
        if word in ("not", "-"):
            inner = self.expression(_NOT if word == "not" else _MINUS, nesting + 1)
            return self._node("not" if word == "not" else "negative", inner)
        if word == "(":
            inner = self.expression(0, nesting + 1)
            self.expect(")")
            return inner
        if self._next() == "(":
            return self._call(word, nesting)
        self.names.add(word)
        return Node("name", name=word)

    def _number(self, token: re.Match[str]) -> Node:
        value = float(token["number"]) / (100 if token["percent"] else 1)
        if not math.isfinite(value):
            self._refuse("holds a number that is too large.")
        if re.match(",[0-9]", self._text[token.end() :]):
            self._refuse("has a comma between digits. Write a decimal point, or a space after the comma.")
        return Node("constant", value=value)

    def _call(self, name: str, nesting: int) -> Node:
        if name not in _ARGUMENTS:
            self._refuse(f'calls "{name}". The functions are {", ".join(_ARGUMENTS)}; to multiply, write *.')
        arguments: list[Node] = []
        while not arguments or self._next() == ",":
            self._at += 1
            arguments.append(self.expression(0, nesting + 1))
        self.expect(")")
        fewest, most = _ARGUMENTS[name]
        if not fewest <= len(arguments) <= most:
            wanted = f"{fewest} to {most}" if most > fewest else str(fewest)
            self._refuse(f"gives {name} {len(arguments)} in its brackets, and it takes {wanted}.")
        return self._node(name, *arguments)

    def _node(self, operation: str, *operands: Node) -> Node:
        depth = 1 + max(operand.depth for operand in operands)
        if depth > MAX_DEPTH:
            self._refuse(f"has more than the limit of {MAX_DEPTH} operations in a row.")
        return Node(operation, operands, depth=depth)

    def _next(self) -> str:
        if self._at >= len(self._tokens):
            return ""
        word = self._tokens[self._at][0].strip()
        return (
            word.lower()
            if word.lower() in ("and", "or", "not", "true", "false")
            else _SPELLINGS.get(word, word)
        )

    def _unexpected(self, wanted: str) -> NoReturn:
        if not self._next():
            self._refuse(f"ends where {wanted} should follow.")
        token = self._tokens[self._at]
        word = token[0].strip()
        advice = " A quantity with a unit goes under parameters." if token["name"] else ""
        self._refuse(
            f'has "{word}" at character {token.end() - len(word) + 1}, where {wanted} should be.{advice}'
        )

    def _refuse(self, what: str) -> NoReturn:
        raise ModelError(f'"{self._text}" {what}')


def _described(unit: Unit) -> str:
    names = {RATE: "a rate", NUMBER: "a plain number", TIME: "a time", CONDITION: "a condition"}
    return names.get(unit, f"in hours to the power of {unit}")


def _unit(node: Node, units: Mapping[str, Unit]) -> Unit:
    operation = node.operation
    if operation == "constant":
        return node.unit
    if operation == "name":
        if node.name not in units:
            raise ModelError(f'uses "{node.name}", which is not known.')
        return units[node.name]
    found = [_unit(operand, units) for operand in node.operands]
    if operation in ("and", "or", "not", "if"):
        for unit in found[:1] if operation == "if" else found:
            if unit is not CONDITION:
                raise ModelError(f'gives "{operation}" {_described(unit)}. Compare it, as in "x > 0".')
        return _same(found[1:]) if operation == "if" else CONDITION
    if operation in ("==", "!="):
        _same(found)
        return CONDITION
    powers = [unit for unit in found if unit is not None]
    if len(powers) < len(found):
        raise ModelError('calculates with a condition. Write "if(condition, 1, 0)".')
    if operation in ("*", "/"):
        return powers[0] + powers[1] if operation == "*" else powers[0] - powers[1]
    if operation in ("^", "exp") and any(powers):
        raise ModelError(f'gives "{operation}" something with a unit, and it takes plain numbers.')
    unit = _same(found)
    return CONDITION if operation in _COMPARISONS else unit


def _same(units: list[Unit]) -> Unit:
    for unit in units:
        if unit != units[0]:
            raise ModelError(f"mixes {_described(units[0])} with {_described(unit)}.")
    return units[0]


def _known(name: str, values: Mapping[str, Value]) -> Value:
    if name not in values:
        raise ModelError(f'"{name}" has no value here.')
    return values[name]


def _over_arrays(node: Node, values: Mapping[str, Value]) -> Any:
    if not node.operands:
        return _known(node.name, values) if node.name else node.value
    return _ON_ARRAYS[node.operation](*[_over_arrays(operand, values) for operand in node.operands])


def _closure(node: Node, values: Mapping[str, Value], slots: Mapping[str, int]) -> Callable[[Any], float]:
    if node.name in slots:
        return operator.itemgetter(slots[node.name])
    if not node.operands:
        value = float(_known(node.name, values)) if node.name else node.value
        return lambda _: value
    parts = [_closure(operand, values, slots) for operand in node.operands]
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
