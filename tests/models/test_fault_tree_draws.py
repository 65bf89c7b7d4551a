"""Many draws at once, against closed forms and against one tree at a time."""

import numpy as np
import pytest

from fsm.calc.models.outcome import ModelError
from fsm.verification.models.fault_tree import evaluate_draws, parameters, solve
from tests.models.trees import hidden, single, transmitter, tree

YEAR = 8760.0


def test_a_wide_spread_of_rates_against_the_closed_form():
    rates = np.random.default_rng(1).lognormal(np.log(1e-6), 2, 50_000)
    batch = evaluate_draws(single({"rate": "1 FIT"}), {"A.rate": rates}, mission_time=YEAR)
    at_end = -np.expm1(-rates * YEAR)
    np.testing.assert_allclose(batch.probability, at_end, rtol=1e-12)
    np.testing.assert_allclose(batch.pfd_avg, 1 - at_end / (rates * YEAR), rtol=2e-4)
    np.testing.assert_allclose(batch.pfh, at_end / YEAR, rtol=1e-12)


def test_weights_against_equation_1_even_where_the_nominal_weight_is_zero():
    first, second = np.random.default_rng(2).random((2, 100))
    record = tree({"top": {"continuous": {"A": 0, "B": "w"}}}, {"A": 0.2, "B": 0.3}, weights={"w": 1})
    batch = evaluate_draws(record, {"top.A.weight": first, "w.weight": second}, mission_time=None)
    expected = 1 - (1 - first * 0.2) * (1 - second * 0.3) + (1 - first) * 0.2 * (1 - second) * 0.3
    np.testing.assert_allclose(batch.probability, expected, rtol=1e-12)
    assert batch.pfd_avg is batch.pfh is None


def plant(rate=2e-6, beta=0.1, light=0.6, deep=0.9, detected=1e-5, weight=0.3, human=0.01, slow=1e-6):
    tests = [
        {"name": "light", "interval": "1 y", "coverage": light},
        {"interval": "20 months", "coverage": deep},
    ]
    events = {
        "A": hidden(rate, mrt="24 h") | {"tests": tests},
        "B": hidden(3e-6, coverage=0.95, offset="3 months", bypass="4 h"),
        "C": {"rate": f"{detected} /h", "mttr": "8 h"},
        "D": human,
        "E": hidden(slow, mrt=None) | {"repair_rate": "0.1 /h"},
    }
    gates = {"top": {"continuous": {"vote": 0.9, "C": weight}}, "vote": {"at_least": 2, "of": list("ABDE")}}
    return tree(gates, events, common_causes={"AB": {"members": ["A", "B"], "beta": beta}})


@pytest.mark.parametrize(
    "drawn",
    [["rate"], ["beta"], ["light", "deep"], ["weight", "human"], ["rate", "deep", "detected", "slow"]],
)
def test_each_draw_equals_the_tree_with_those_values(drawn):
    names = {"rate": "A.rate", "beta": "AB.beta", "light": "A.light.coverage", "deep": "A.2.coverage"}
    names |= {"detected": "C.rate", "weight": "top.C.weight", "human": "D.probability", "slow": "E.rate"}
    rng = np.random.default_rng(3)
    values = {key: rng.random(4) * (1e-5 if names[key].endswith("rate") else 1) for key in drawn}
    batch = evaluate_draws(
        plant(), {names[key]: values[key] for key in drawn}, mission_time=4 * YEAR, time=9000
    )
    for index in range(4):
        record = plant(**{key: float(values[key][index]) for key in drawn})
        one = solve(record, mission_time=4 * YEAR, time=9000).outcome
        for figure in ("probability", "pfd_avg", "pfh"):
            assert getattr(batch, figure)[index] == pytest.approx(getattr(one, figure), rel=2e-4)


def test_the_transmitter_lists_its_rates_and_three_weights():
    record = transmitter()
    listed = parameters(record)
    assert [one.kind for one in listed] == ["rate"] * 9 + ["weight"] * 3
    draws, seen = {one.name: np.full(3, one.nominal) for one in listed}, []
    batch = evaluate_draws(record, draws, mission_time=YEAR, progress=lambda *step: seen.append(step))
    nominal = solve(record, mission_time=YEAR).outcome
    assert (batch.pfd_avg[0], batch.pfh[0]) == pytest.approx((nominal.pfd_avg, nominal.pfh), rel=1e-4)
    assert seen[-1] == (3, 3)


@pytest.mark.parametrize(
    ("draws", "message"),
    [
        ({"A.rat": [1e-6]}, 'Did you mean "A.rate"'),
        ({"A.coverage": [1.2]}, "outside 0 to 1"),
        ({}, "at least one"),
    ],
)
def test_what_is_refused(draws, message):
    with pytest.raises(ModelError, match=message):
        evaluate_draws(
            single(hidden(1e-6)), {name: np.array(one) for name, one in draws.items()}, mission_time=1
        )
