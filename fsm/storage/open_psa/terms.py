"""The probability of a basic event as an Open-PSA expression, and back.

The format has no built-in for partial coverage, several tests, a fixed repair time or a bypass. They are
written as plain arithmetic on the time, and recognised by writing what was read a second time.
"""

import math
from typing import Any

from fsm.calc.models.fault_tree import laws
from fsm.calc.models.fault_tree.laws import Constant, Hidden, Law, Part, Repairable, Test, TestedAndRepaired
from fsm.records.values.quantities import clean

Term = Any  # a float, or a tuple of an element's tag and its arguments
TIME = ("system-mission-time",)


def as_term(law: Law) -> Term:
    match law:
        case Constant():
            return float(law.probability)
        case Part():
            return "mul", float(law.share), as_term(law.whole)
        case Repairable():
            return "GLM", 0.0, float(law.rate), 1 / law.mttr, TIME
        case TestedAndRepaired():
            return "periodic-test", float(law.rate), law.repair_rate, *law.clock[:2], TIME
    rate, tests = float(law.rate), sorted(law.tests, key=lambda test: -float(test.coverage))
    if not tests:
        return "exponential", rate, TIME
    if len(tests) == 1 and tests[0].coverage == 1 and not law.mrt and not tests[0].bypass:
        return "periodic-test", rate, *tests[0].clock[:2], TIME
    coverages = [*(float(test.coverage) for test in tests), 0.0]
    lasts = [_last_test(test, law.mrt) for test in tests]
    depths = [
        ("mul", coverages[index] - coverages[index + 1], ("max", 0.0, *lasts[: index + 1]))
        for index in range(len(tests))
    ]
    hidden = "exponential", rate, ("max", 0.0, ("sub", TIME, *depths))
    bypasses = [_bypassed(test) for test in tests if test.bypass]
    return ("max", hidden, *bypasses) if bypasses else hidden


def as_law(term: Term) -> Law | None:
    """The law that an expression writes out, or None where a fault tree record has no such law."""
    match term:
        case float():
            return Constant(term)
        case ("exponential", float(rate), time) if time == TIME:
            return Hidden(rate)
        case ("GLM", 0.0, float(rate), float(repair), time) if time == TIME:
            return Repairable(rate, 1 / repair) if repair else Hidden(rate)
        case ("periodic-test", float(rate), float(interval), float(first), time) if time == TIME:
            return Hidden(rate, (Test(laws.clock(interval, first), 1.0),))
        case ("periodic-test", float(rate), float(repair), float(interval), float(first), time) if (
            time == TIME
        ):
            return TestedAndRepaired(rate, laws.clock(interval, first), repair)
    try:
        law = _guess(term)
    except (TypeError, ValueError, IndexError):
        return None
    return law if _alike(as_term(law), term) else None


def _last_test(test: Test, mrt: float) -> Term:
    """The date of the latest test whose repair is over, or 0."""
    interval, first, *_ = test.clock
    since = "sub", TIME, first, mrt
    periods = "sub", ("ceil", ("div", since, interval)), 1.0
    return "ite", ("gt", since, 0.0), ("add", first, ("mul", interval, periods)), 0.0


def _bypassed(test: Test) -> Term:
    interval, first, *_ = test.clock
    periods = "max", 0.0, ("ceil", ("div", ("sub", TIME, first), interval))
    return "ite", ("lt", ("sub", ("add", first, ("mul", interval, periods)), TIME), test.bypass), 1.0, 0.0


def _guess(term: Term) -> Hidden:
    hidden, *outages = term[1:] if term[0] == "max" else (term,)
    _, rate, (_, _, (_, _, *depths)) = hidden
    bypasses = [(laws.clock(one[1], one[0]), one[5]) for one in map(_numbers, outages)]
    tests, mrt = [], 0.0
    for index, last in enumerate(depths[-1][2][2:]):
        first, mrt, _, _, interval, *_ = _numbers(last)
        clock = laws.clock(interval, first)
        bypass = bypasses.pop(0)[1] if bypasses and bypasses[0][0] == clock else 0.0
        tests.append(Test(clock, clean(math.fsum(depth[1] for depth in depths[index:])), bypass))
    return Hidden(float(rate), tuple(tests), mrt)


def _numbers(term: Term) -> list[float]:
    return [term] if isinstance(term, float) else [number for one in term[1:] for number in _numbers(one)]


def _alike(first: Term, second: Term) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_alike, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-12, abs_tol=1e-14)
    return bool(first == second)
