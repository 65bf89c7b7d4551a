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
from fsm.text.suggestions import did_you_mean
from fsm.verification.models.parameter import Parameter

_UNITS: dict[Kind, Unit] = {"rate": RATE, "time": TIME, "share": NUMBER, "number": NUMBER}
_ROUNDING = 1e-12  # of a share such as 1 - 0.9 - 0.1


def stated(terms: Mapping[str, Term]) -> list[Parameter]:
    """Those that are written as a quantity, and so can be drawn. Formulas follow from them."""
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
def about(where: str) -> Iterator[None]:
    """Says in which part of the record an error lies."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{where}: {error}") from None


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
            with about(f"parameter {name}"):
                formulas[name] = self._parsed(term)
        try:
            order = list(
                TopologicalSorter({name: one.names for name, one in formulas.items()}).static_order()
            )
        except CycleError as error:
            raise ModelError(
                f"parameters depend on one another in a cycle: {' → '.join(error.args[1])}."
            ) from None
        for name in (name for name in order if name in terms):
            with about(f"parameter {name}"):
                self._check_names(formulas[name])
                self.units[name] = formulas[name].unit(self.units)
                self.values[name] = (
                    np.asarray(draws[name], dtype=float)
                    if name in draws
                    else formulas[name].value(self.values)
                )
        self.units.update(others or {})

    def expression(self, term: Term | str, unit: Unit, where: str) -> Expression:
        with about(where):
            expression = self._parsed(Term(term) if isinstance(term, str) else term)
            self._check_names(expression)
            expression.require(unit, self.units)
        return expression

    def value(self, term: Term, kind: Kind, where: str) -> Value:
        """Never negative, and a share never above 1."""
        expression = self.expression(term, _UNITS[kind], where)
        with about(where):
            if changing := sorted(expression.names - self.values.keys()):
                raise ModelError(f'"{changing[0]}" changes as the net runs. Use only parameters here.')
            value = expression.value(self.values)
            lowest, highest = float(np.min(value)), float(np.max(value))
            drawn = " in a draw" if np.ndim(value) else ""
            if lowest < (-_ROUNDING if kind == "share" else 0):
                raise ModelError(f'"{term}" comes to {lowest:.6g}{drawn}, and a {kind} cannot be negative.')
            if kind == "share" and highest > 1 + _ROUNDING:
                advice = " Draws of a parameter that is written with % stop at 1." if drawn else ""
                raise ModelError(
                    f'"{term}" comes to {highest:.6g}{drawn}, and a share cannot be more than 1.{advice}'
                )
        return np.clip(value, 0.0, 1.0) if kind == "share" else value

    def fixed_time(self, term: Term, where: str) -> float:
        """A time that sets dates, which all draws must share."""
        value = self.value(term, "time", where)
        if np.ndim(value):
            raise ModelError(f'{where}: "{term}" sets dates, so it cannot be drawn. Give it no distribution.')
        return float(value)

    def _parsed(self, term: Term) -> Expression:
        if term.kind is None:
            return expressions.parse(term.text)
        divisor = re.search(r"/ ?(\w+)$", term.text)
        if divisor and divisor[1] in self._names:
            raise ModelError(f'in "{term}", {divisor[1]} could be the unit or your own name. Rename yours.')
        return expressions.constant(term.text, term.value, _UNITS[term.kind])

    def _check_names(self, expression: Expression) -> None:
        for name in sorted(expression.names - self.units.keys()):
            advice = did_you_mean(name, sorted(self._names - {name}))
            advice = advice or " Add it under parameters, where a quantity can have its unit."
            if name in self._names:
                advice = " Use only parameters here."
            raise ModelError(f'"{name}" in "{expression.text}" is not known.{advice}')


def _count(draws: Mapping[str, Array], known: list[str]) -> int:
    for name, values in draws.items():
        if name not in known:
            advice = did_you_mean(name, known) or f" Those are: {', '.join(known) or 'none'}."
            raise ModelError(f'"{name}" is not a parameter that is written as a quantity.{advice}')
        if np.ndim(values) != 1 or not len(values) or not np.isfinite(values).all() or np.min(values) < 0:
            raise ModelError(f'the draws of "{name}" must be a row of finite numbers, none of them negative.')
    counts = {len(values) for values in draws.values()}
    if len(counts) > 1:
        raise ModelError("every parameter needs the same number of draws.")
    return max(counts, default=1)
