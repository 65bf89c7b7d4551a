"""Reads a formula into a tree.

From loosest to tightest: or |, and &, not !, comparisons, + -, * /, a leading minus, ^.
"""

import math
import re
from typing import NamedTuple, NoReturn

from fsm.calc.models.outcome import ModelError

MAX_LENGTH = 1000
MAX_NESTING = 30
MAX_DEPTH = 200  # of the tree, so that no walk over it exhausts the stack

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
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_BINDING = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_NOT, _MINUS = 3, 7
_ARGUMENTS = {"min": (2, 50), "max": (2, 50), "exp": (1, 1), "if": (3, 3)}


class Node(NamedTuple):
    operation: str  # or "constant", or "name"
    operands: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    unit: Unit = NUMBER
    depth: int = 1


def read(text: str) -> tuple[Node, frozenset[str]]:
    """The tree, and the names that it uses."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"a formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
    parser = _Parser(text)
    root = parser.expression(0, 0)
    parser.expect("")
    return root, frozenset(parser.names)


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
            if compared and sign in COMPARISONS:
                self._refuse('chains two comparisons. Join them with "and".')
            compared = sign in COMPARISONS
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
