"""Reads an Open-PSA expression as the keys of an event."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from fsm.calc.models.fault_tree.laws import Constant, Hidden, Repairable, Test, TestedAndRepaired
from fsm.storage.open_psa.elements import MAX_DEPTH, Element, RefusedError
from fsm.storage.open_psa.terms import TIME, Term, as_law
from fsm.text.message import Message, Plural, sentences
from fsm.text.notation import grouped
from fsm.text.suggestions import suggestion

MAX_TERMS = 50_000  # in one expression, with its parameters written out

_ARITHMETIC: dict[str, Callable[..., float]] = {
    "add": lambda first, *more: math.fsum((first, *more)),
    "sub": lambda first, second, *more: reduce(operator.sub, more, first - second),
    "mul": lambda first, *more: math.prod(more, start=first),
    "div": lambda first, second, *more: reduce(operator.truediv, more, first / second),
    "min": lambda first, *more: min((first, *more)),
    "max": lambda first, *more: max((first, *more)),
    "neg": operator.neg,
    "abs": abs,
    "exp": math.exp,
    "log": lambda value: math.log(value),
    "log10": math.log10,
    "sqrt": math.sqrt,
    "pow": math.pow,
    "ceil": math.ceil,
    "floor": math.floor,
    "exponential": lambda rate, time: -math.expm1(-rate * time),
}
_ONLY_WITH_TIME = ("GLM", "periodic-test", "ite", "gt", "lt")
_PLAIN_UNITS = ("hours", "hours-1", "float", "int", "bool", "demands")
_LAWS = Message(
    "A basic event can be a number, <exponential>, <GLM> with γ = 0, or <periodic-test> with 4 or 5 "
    "arguments, each of <system-mission-time/> and constants."
)


class Expressions:
    """Reads the expressions of one file, with its parameters put in."""

    def __init__(self, parameters: Mapping[str, Element]) -> None:
        self._parameters = parameters
        self._numbers: dict[str, float] = {}
        self._budget = 0

    def number(self, element: Element) -> float:
        term = self._whole(element)
        if not isinstance(term, float):
            raise RefusedError(element.line, Message("<{tag}> must be a constant here.", tag=element.tag))
        return term

    def event(self, element: Element) -> dict[str, Any]:
        term = self._whole(element)
        match as_law(term):
            case Constant(probability):
                if not 0 <= probability <= 1:
                    raise RefusedError(
                        element.line,
                        Message("The probability {value:g} is not from 0 to 1.", value=probability),
                    )
                return {"probability": repr(probability)}
            case Repairable(rate, mttr):
                return {"rate": f"{rate!r} /h", "mttr": f"{mttr:.15g} h"}
            case TestedAndRepaired(rate, clock, repair):
                tests = [_test(Test(clock, 1.0))]
                return {"rate": f"{rate!r} /h", "tests": tests, "repair_rate": f"{repair!r} /h"}
            case Hidden(rate, ()):
                return {"rate": f"{rate!r} /h"}
            case Hidden(rate, found_by, mrt):
                return {"rate": f"{rate!r} /h", "tests": list(map(_test, found_by)), "mrt": f"{mrt:.15g} h"}
        fault = Message("<{tag}> is not supported in this form.", tag=term[0])
        raise RefusedError(element.line, sentences(fault, _LAWS))

    def _whole(self, element: Element) -> Term:
        self._budget = MAX_TERMS
        return self._term(element, (), 0)

    def _term(self, element: Element, inside: tuple[str, ...], depth: int) -> Term:
        self._budget -= 1
        if self._budget < 0 or depth > 2 * MAX_DEPTH:
            raise RefusedError(
                element.line,
                Message(
                    "An expression passes the limit of {terms} terms or {levels} levels.",
                    terms=grouped(MAX_TERMS),
                    levels=2 * MAX_DEPTH,
                ),
            )
        _check_unit(element)
        if element.tag in ("float", "int"):
            return _number(element)
        if element.tag == TIME[0]:
            return TIME
        if element.tag == "parameter":
            return self._parameter(element, inside, depth)
        if element.tag.endswith("-deviate") or element.tag == "histogram":
            raise element.unsupported(
                Message("Write its mean, and state the distribution in a model record.")
            )
        if element.tag not in _ARITHMETIC and element.tag not in _ONLY_WITH_TIME:
            raise element.unsupported(_LAWS)
        arguments = [self._term(child, inside, depth + 1) for child in element.children]
        if element.tag in _ONLY_WITH_TIME or not all(isinstance(one, float) for one in arguments):
            return element.tag, *arguments
        try:
            value = float(_ARITHMETIC[element.tag](*arguments))
        except TypeError:
            fault = Plural(
                "<{tag}> cannot take {count} argument.",
                "<{tag}> cannot take {count} arguments.",
                len(arguments),
                tag=element.tag,
            )
            raise RefusedError(element.line, fault) from None
        except (ArithmeticError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            raise RefusedError(
                element.line, Message("<{tag}> has no finite value for its arguments.", tag=element.tag)
            )
        return value

    def _parameter(self, element: Element, inside: tuple[str, ...], depth: int) -> Term:
        name = element.get("name")
        if name in self._numbers:
            return self._numbers[name]
        if name not in self._parameters:
            fault = Message('There is no parameter "{name}".', name=name)
            raise RefusedError(element.line, sentences(fault, suggestion(name, self._parameters)))
        if name in inside:
            cycle = " → ".join([*inside[inside.index(name) :], name])
            raise RefusedError(
                element.line, Message("Parameters form the cycle {cycle}. Break the cycle.", cycle=cycle)
            )
        _check_unit(self._parameters[name])
        term = self._term(self._parameters[name].only("expression"), (*inside, name), depth + 1)
        if isinstance(term, float):
            self._numbers[name] = term
        return term


def _check_unit(element: Element) -> None:
    unit = element.attributes.get("unit", "float")
    if unit not in _PLAIN_UNITS:
        raise RefusedError(
            element.line,
            Message(
                'unit="{unit}" is not supported, as tools differ on whether they convert it. Use hours or hours-1.',
                unit=unit,
            ),
        )


def _number(element: Element) -> float:
    text = element.get("value")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise RefusedError(element.line, Message('"{text}" is not a finite number.', text=text))
    return value


def _test(test: Test) -> dict[str, str]:
    interval, first, *_ = test.clock
    keys = {"interval": f"{interval:.15g} h", "coverage": repr(test.coverage)}
    if first != interval:
        keys["offset"] = f"{first:.15g} h"
    if test.bypass:
        keys["bypass"] = f"{test.bypass:.15g} h"
    return keys
