"""Reads a formula into a tree.

From loosest to tightest: or |, and &, not !, comparisons, + -, * /, a leading minus, ^.
"""

import math
import re
from typing import NamedTuple

from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message, sentences
from fsm.text.notation import grouped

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
        raise ModelError(
            Message(
                "A formula has {count} characters, and the limit is {limit}.",
                count=grouped(len(text)),
                limit=grouped(MAX_LENGTH),
            )
        )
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
            raise ModelError(
                Message(
                    '"{formula}" nests deeper than the limit of {limit}.',
                    formula=self._text,
                    limit=MAX_NESTING,
                )
            )
        left, compared = self._operand(nesting), False
        while _BINDING.get(sign := self._next(), 0) > tightest_excluded:
            if compared and sign in COMPARISONS:
                raise ModelError(
                    Message('"{formula}" chains two comparisons. Join them with "and".', formula=self._text)
                )
            compared = sign in COMPARISONS
            self._at += 1
            right = self.expression(_MINUS if sign == "^" else _BINDING[sign], nesting + 1)
            left = self._node(sign, left, right)
        return left

    def expect(self, sign: str) -> None:
        if self._next() != sign:
            raise ModelError(self._no_sign(sign))
        self._at += 1

    def _operand(self, nesting: int) -> Node:
        word = self._next()
        token = self._tokens[self._at] if word else None
        if token is None or word in ("and", "or") or (token["sign"] and word not in ("(", "-", "not")):
            raise ModelError(self._no_operand())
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
            raise ModelError(Message('"{formula}" holds a number that is too large.', formula=self._text))
        if re.match(",[0-9]", self._text[token.end() :]):
            raise ModelError(
                Message(
                    '"{formula}" has a comma between digits. Write a decimal point, or a space after the comma.',
                    formula=self._text,
                )
            )
        return Node("constant", value=value)

    def _call(self, name: str, nesting: int) -> Node:
        if name not in _ARGUMENTS:
            raise ModelError(
                Message(
                    '"{formula}" calls "{name}". The functions are {functions}; to multiply, write *.',
                    formula=self._text,
                    name=name,
                    functions=", ".join(_ARGUMENTS),
                )
            )
        arguments: list[Node] = []
        while not arguments or self._next() == ",":
            self._at += 1
            arguments.append(self.expression(0, nesting + 1))
        self.expect(")")
        fewest, most = _ARGUMENTS[name]
        if not fewest <= len(arguments) <= most:
            wanted = f"{fewest}–{most}" if most > fewest else fewest
            raise ModelError(
                Message(
                    '"{formula}" gives {name} {count} in its brackets, and it takes {wanted}.',
                    formula=self._text,
                    name=name,
                    count=len(arguments),
                    wanted=wanted,
                )
            )
        return self._node(name, *arguments)

    def _node(self, operation: str, *operands: Node) -> Node:
        depth = 1 + max(operand.depth for operand in operands)
        if depth > MAX_DEPTH:
            raise ModelError(
                Message(
                    '"{formula}" has more than the limit of {limit} operations in a row.',
                    formula=self._text,
                    limit=MAX_DEPTH,
                )
            )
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

    def _no_operand(self) -> Message:
        """Says that a number or a name should be next."""
        if not self._next():
            return Message('"{formula}" ends where a number or a name should follow.', formula=self._text)
        return Message(
            '"{formula}" has "{word}" at character {position}, where a number or a name should be.',
            **self._here(),
        )

    def _no_sign(self, sign: str) -> Message:
        """Says that this sign should be next. Without one, an operator or the end should be."""
        if not self._next():
            return Message('"{formula}" ends where "{sign}" should follow.', formula=self._text, sign=sign)
        fault = (
            Message(
                '"{formula}" has "{word}" at character {position}, where "{sign}" should be.',
                sign=sign,
                **self._here(),
            )
            if sign
            else Message(
                '"{formula}" has "{word}" at character {position}, where an operator should be.',
                **self._here(),
            )
        )
        is_name = self._tokens[self._at]["name"]
        return sentences(fault, Message("A quantity with a unit goes under parameters.") if is_name else None)

    def _here(self) -> dict[str, object]:
        token = self._tokens[self._at]
        word = token[0].strip()
        return {"formula": self._text, "word": word, "position": token.end() - len(word) + 1}
