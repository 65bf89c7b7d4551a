"""Gives the parameters and formulas of a Markov chain or a Petri net their values."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter

import numpy as np

from fsm.calc.exact.timeline import Array
from fsm.calc.models import expressions
from fsm.calc.models.expressions import NUMBER, RATE, TIME, Expression, Unit, Value
from fsm.calc.models.outcome import ModelError
from fsm.records.models.terms import Kind, Term
from fsm.text.message import Message, joined, sentences
from fsm.text.suggestions import suggestion
from fsm.verification.models.parameter import Parameter, among_parameters

_UNITS: dict[Kind, Unit] = {"rate": RATE, "time": TIME, "share": NUMBER, "number": NUMBER}
_ROUNDING = 1e-12  # of a share such as 1 - 0.9 - 0.1

Where = Message | str  # a part of a record, by its label or its key


def stated(terms: Mapping[str, Term]) -> list[Parameter]:
    """The terms that are written as a quantity, and so can be drawn. Formulas follow from them."""
    found = []
    first_with: dict[tuple[Kind, float], str] = {}
    for name, term in terms.items():
        if term.kind:
            # Only a rate that is written in place has a space in its name. Equal ones are taken for one rate.
            first = first_with.setdefault((term.kind, term.value), name) if " " in name else name
            # Without the sign, 1 or 0.5 may as well be a factor, whose high draws must count.
            ceiling = 1.0 if "%" in term.text and term.kind == "share" else math.inf
            found.append(Parameter(name, term.kind, term.value, ceiling, None if first == name else first))
    return found


@contextmanager
def about(where: Where) -> Iterator[None]:
    """Says in which part of the record an error lies."""
    try:
        yield
    except ModelError as error:
        raise ModelError(joined(": ", where, error)) from None


class Scope:
    """The names that formulas may use. `others` are names whose values are not parameters, such as places."""

    def __init__(
        self, terms: Mapping[str, Term], draws: Mapping[str, Array], others: Mapping[str, Unit] | None = None
    ) -> None:
        self.draws = draws
        self.units: dict[str, Unit] = {}
        self.values: dict[str, Value] = {}
        self._names = {*terms, *(others or {})}
        self.count = _count(draws, [name for name, term in terms.items() if term.kind])
        formulas = {}
        for name, term in terms.items():
            with about(Message("parameter {name}", name=name)):
                formulas[name] = self._parsed(term)
        try:
            order = list(
                TopologicalSorter({name: one.names for name, one in formulas.items()}).static_order()
            )
        except CycleError as error:
            raise ModelError(
                Message(
                    "Parameters depend on one another in a cycle: {cycle}.", cycle=" → ".join(error.args[1])
                )
            ) from None
        for name in (name for name in order if name in terms):
            with about(Message("parameter {name}", name=name)):
                self._check_names(formulas[name])
                self.units[name] = formulas[name].unit(self.units)
                self.values[name] = (
                    np.asarray(draws[name], dtype=float)
                    if name in draws
                    else formulas[name].value(self.values)
                )
        self.units.update(others or {})

    def expression(self, term: Term | str, unit: Unit, where: Where) -> Expression:
        with about(where):
            expression = self._parsed(Term(term) if isinstance(term, str) else term)
            self._check_names(expression)
            expression.require(unit, self.units)
        return expression

    def value(self, term: Term, kind: Kind, where: Where = "") -> Value:
        """The value of a term, or its draws. It is never negative, and a share is never above 1."""
        expression = self.expression(term, _UNITS[kind], where)
        with about(where):
            if changing := sorted(expression.names - self.values.keys()):
                raise ModelError(
                    Message('"{name}" changes as the net runs. Use only parameters here.', name=changing[0])
                )
            value = expression.value(self.values)
            lowest, highest = float(np.min(value)), float(np.max(value))
            if lowest < (-_ROUNDING if kind == "share" else 0):
                raise ModelError(_negative(term, lowest, is_drawn=bool(np.ndim(value))))
            if kind == "share" and highest > 1 + _ROUNDING:
                raise ModelError(_above_one(term, highest, is_drawn=bool(np.ndim(value))))
        return np.clip(value, 0.0, 1.0) if kind == "share" else value

    def fixed_time(self, term: Term, where: Where) -> float:
        """A time that sets dates, which all draws must share."""
        value = self.value(term, "time", where)
        if np.ndim(value):
            fault = Message('"{term}" sets dates, so it cannot be drawn. Give it no distribution.', term=term)
            raise ModelError(joined(": ", where, fault))
        return float(value)

    def _parsed(self, term: Term) -> Expression:
        if term.kind is None:
            return expressions.parse(term.text)
        divisor = re.search(r"/ ?(\w+)$", term.text)
        if divisor and divisor[1] in self._names:
            raise ModelError(
                Message(
                    'In "{term}", {name} could be the unit or your own name. Rename yours.',
                    term=term,
                    name=divisor[1],
                )
            )
        return expressions.constant(term.text, term.value, _UNITS[term.kind])

    def _check_names(self, expression: Expression) -> None:
        for name in sorted(expression.names - self.units.keys()):
            if name in self._names:
                advice = Message("Use only parameters here.")
            else:
                advice = suggestion(name, sorted(self._names)) or Message(
                    "Add it under parameters, where a quantity can have its unit."
                )
            fault = Message('"{name}" in "{formula}" is not known.', name=name, formula=expression.text)
            raise ModelError(sentences(fault, advice))


def _negative(term: Term, value: float, *, is_drawn: bool) -> Message:
    if is_drawn:
        return Message(
            '"{term}" comes to {value:.6g} in a draw, and it cannot be negative.', term=term, value=value
        )
    return Message('"{term}" comes to {value:.6g}, and it cannot be negative.', term=term, value=value)


def _above_one(term: Term, value: float, *, is_drawn: bool) -> Message:
    if is_drawn:
        return Message(
            '"{term}" comes to {value:.6g} in a draw, and a share cannot be more than 1. Draws of a parameter '
            "that is written with % stop at 1.",
            term=term,
            value=value,
        )
    return Message(
        '"{term}" comes to {value:.6g}, and a share cannot be more than 1.', term=term, value=value
    )


def _count(draws: Mapping[str, Array], known: list[str]) -> int:
    """The number of draws, which must be the same for each parameter."""
    for name, values in draws.items():
        if name not in known:
            fault = Message('"{name}" is not a parameter that is written as a quantity.', name=name)
            raise ModelError(sentences(fault, among_parameters(name, known)))
        if np.ndim(values) != 1 or not len(values) or not np.isfinite(values).all() or np.min(values) < 0:
            raise ModelError(
                Message(
                    'The draws of "{name}" must be a row of finite numbers, none of them negative.', name=name
                )
            )
    counts = {len(values) for values in draws.values()}
    if len(counts) > 1:
        raise ModelError(Message("Every parameter needs the same number of draws."))
    return max(counts, default=1)
