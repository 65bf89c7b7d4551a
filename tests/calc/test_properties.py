"""What must hold for any loop, on seeded random ones."""

import random
from dataclasses import replace

import pytest

from fsm.calc import constraints, exact, loop
from fsm.calc.blocks import Chain, Element, elements
from fsm.calc.spurious import spurious_trip_rate
from tests.calc.random_loops import random_loop

METHODS = ["iec61508", "iec61508-ed1", "vdi2180", "exact"]


def pfd(block, method):
    if method == "exact":
        return exact.figures(block, detected_faults_trip=True).pfd_avg
    return loop.add_up(loop.contributions({"": block}, method, detected_faults_trip=True)).pfd_avg


def changed(block, change, order=list):
    if isinstance(block, Element):
        return change(block)
    key = "parts" if isinstance(block, Chain) else "channels"
    return replace(
        block, **{key: tuple(order([changed(part, change, order) for part in getattr(block, key)]))}
    )


def longer_interval(one, rng):
    # A multiple, so that the dates are a subset; shifting them against other channels' can help as well as harm.
    index = rng.randrange(len(one.tests))
    test = replace(one.tests[index], interval=one.tests[index].interval * rng.choice([2, 3]))
    return replace(one, tests=(*one.tests[:index], test, *one.tests[index + 1 :]))


def higher_rate(one, rng):
    return replace(one, rates=replace(one.rates, du=one.rates.du * rng.choice([1.001, 1.1, 3])))


def less_coverage(one, rng):
    index = rng.randrange(len(one.tests))
    test = replace(one.tests[index], coverage=one.tests[index].coverage * rng.choice([0.999, 0.9, 0.3]))
    return replace(one, tests=(*one.tests[:index], test, *one.tests[index + 1 :]))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("worsen", [longer_interval, higher_rate, less_coverage])
def test_a_worse_input_never_lowers_pfd(method, worsen):
    rng, rises = random.Random(f"{method} {worsen.__name__}"), 0
    for _ in range(150):
        block = random_loop(rng, repair=True, nested=method == "exact")
        worse = worsen(rng.choice(elements(block)), rng)
        before = pfd(block, method)
        after = pfd(changed(block, lambda one, worse=worse: worse if one.tag == worse.tag else one), method)
        assert after >= before * (1 - 1e-9)
        rises += after > before
    assert rises > 75


@pytest.mark.parametrize("method", METHODS)
def test_the_order_of_channels_parts_and_tests_does_not_matter(method):
    rng = random.Random(method)
    for _ in range(100):
        block = random_loop(rng, repair=True)
        shuffled = changed(
            block,
            lambda one: replace(one, tests=one.tests[::-1]),
            lambda parts: rng.sample(parts, len(parts)),
        )
        assert pfd(shuffled, method) == pytest.approx(pfd(block, method), rel=1e-9, abs=0)
        assert constraints.fault_tolerance(shuffled) == constraints.fault_tolerance(block)
        trips = [spurious_trip_rate(one, detected_faults_trip=True) for one in (block, shuffled)]
        assert trips[0] == pytest.approx(trips[1], rel=1e-9, abs=0)


def test_the_iec_formula_is_not_below_the_exact_result():
    rng = random.Random(2010)
    for _ in range(300):
        block = random_loop(rng, repair=True)
        assert pfd(block, "iec61508") >= pfd(block, "exact") * 0.995
