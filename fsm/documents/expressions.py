"""A calculation's terms, written out for people and for spreadsheets."""

import re
from collections.abc import Callable
from fractions import Fraction

from fsm.calc.terms import Number, Term, value_of
from fsm.text import notation

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4


def with_numbers(term: Term) -> str:
    """A step with its numbers put in, in the markup of `Step`. Terms that add nothing are left out."""
    return _for_people(term.arguments[0])[0]


def number_text(term: Term) -> str:
    """Four figures where the fourth is not 0, so that an input shows as it was stated."""
    if (
        term.unit == "h"
        or not 0 < term.value < 0.01
        or (term.operation == "given" and term.unit == "" and term.value >= 1e-3)
    ):
        return notation.plain(term.value)
    return re.sub("0E", "E", f"{term.value:.3E}")


def plain_markup(text: str) -> str:
    """
    >>> plain_markup("λ_{ind}^{2}")
    'λind^2'
    """
    return re.sub(r"\^\{(.*?)\}", r"^\1", re.sub(r"_\{(.*?)\}", r"\1", text))


def for_spreadsheet(number: Number, cell_of: Callable[[Term], str]) -> str:
    """`cell_of` gives the reference for an input or a named step."""

    def write(number: Number) -> tuple[str, int]:
        if not isinstance(number, Term):
            return f"{number:.17G}", _ATOM
        if number.operation in ("given", "named"):
            return cell_of(number), _ATOM
        parts = [write(argument) for argument in number.arguments]
        if number.operation in _BINDING:
            return _infix(number.operation, number.operation, *parts)
        texts = [text for text, _ in parts]
        if number.operation == "ratio":
            return f"IF({texts[1]}=0,0,{_infix('/', '/', *parts)[0]})", _ATOM
        if number.operation == "if_less":
            return "IF({}<{},{},{})".format(*texts), _ATOM
        return f"{number.operation.upper()}({','.join(texts)})", _ATOM

    return write(number)[0]


def _for_people(number: Number) -> tuple[str, int]:
    if not isinstance(number, Term):
        return f"{number:g}", _ATOM
    if number.operation in ("given", "named"):
        return number_text(number), _ATOM
    operation = "/" if number.operation == "ratio" else number.operation
    if operation == "+":
        adding = [argument for argument in number.arguments if value_of(argument)]
        if len(adding) < 2:
            return _for_people(adding[0]) if adding else ("0", _ATOM)
    if operation == "^":
        base, binding = _for_people(number.arguments[0])
        exponent = Fraction(value_of(number.arguments[1])).limit_denominator(100)
        return f"{base if binding == _ATOM and 'E' not in base else f'({base})'}^{{{exponent}}}", _BINDING[
            "^"
        ]
    parts = [_for_people(argument) for argument in number.arguments]
    if operation in _BINDING:
        return _infix(operation, {"+": " + ", "-": " − ", "*": " · ", "/": "/"}[operation], *parts)
    return f"{operation}({', '.join(text for text, _ in parts)})", _ATOM


def _infix(operation: str, sign: str, left: tuple[str, int], right: tuple[str, int]) -> tuple[str, int]:
    binding = _BINDING[operation]
    first = left[0] if left[1] > binding or (left[1] == binding and operation != "^") else f"({left[0]})"
    second = (
        right[0] if right[1] > binding or (right[1] == binding and operation in "+*") else f"({right[0]})"
    )
    return first + sign + second, binding
