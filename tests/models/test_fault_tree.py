"""Fault trees against the papers, hand derivations and truth tables."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.linalg import expm

from fsm.calc.blocks import TooLargeError
from fsm.calc.models.fault_tree import analysis, cut_sets, diagrams
from fsm.calc.models.outcome import ModelError
from fsm.selftest.models import innal_models
from fsm.verification.models.fault_tree import solve
from tests.models.graph_samples import TABLE_4
from tests.models.trees import chance, failing_states, hidden, random_tree, single, tree

YEAR = 8760.0
BOTH = {"top": {"and": ["A", "B"]}}


def static(record):
    return solve(record, mission_time=None, cut_sets=True)


def near(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=1e-25)


@pytest.mark.parametrize(("dc", "beta", "pfh", "_"), TABLE_4)
def test_innal_table_4(dc, beta, pfh, _):
    record = innal_models(dc, beta)["fault tree"].fault_tree
    assert solve(record, mission_time=10 * YEAR).outcome.pfh == near(pfh, 0.01)


@pytest.mark.parametrize(
    "weights", [(0, 0, 0), (0.5, 0, 0), (0.5, 0.5, 0), (0.5, 0.5, 0.5), (1, 0.5, 0.5), (1, 1, 0.5), (1, 1, 1)]
)
def test_a_continuous_gate_is_equation_1_for_brissaud_table_3(weights):
    gate = {"continuous": dict(zip("ABC", weights, strict=True))}
    outcome = solve(
        tree({"top": gate}, {one: {"rate": "0.001 /h"} for one in "ABC"}), mission_time=5000
    ).outcome
    failed = -np.expm1(-0.001 * np.array(outcome.times))
    expected = 1 - math.prod(1 - p * failed for p in weights) + math.prod((1 - p) * failed for p in weights)
    assert outcome.curve == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(("weight", "by_order"), [(0, ((3, 1),)), (1, ((1, 3),)), (0.5, ((2, 3), (3, 1)))])
def test_cut_sets_of_a_continuous_gate(weight, by_order):
    record = tree({"top": {"continuous": dict.fromkeys("ABC", weight)}}, dict.fromkeys("ABC", 0.1))
    assert static(record).cut_sets.by_order == by_order


def test_continuous_gates_over_a_shared_event():
    gates = BOTH | {"A": {"continuous": {"S": "w", "X": 0.3}}, "B": {"continuous": {"S": "w", "Y": 0.4}}}
    record = tree(gates, {"S": 0.2, "X": 0.1, "Y": 0.5}, weights={"w": 0.6})
    # Given S, a gate occurs with its other event or else by its own weight; without S, by the other's weight.
    expected = 0.2 * (0.1 + 0.9 * 0.6) * (0.5 + 0.5 * 0.6) + 0.8 * (0.1 * 0.3) * (0.5 * 0.4)
    assert static(record).outcome.probability == near(expected)


@pytest.mark.parametrize("kinds", [("and", "or", "at_least"), ("and", "or", "at_least", "not", "xor")])
def test_random_trees_against_their_truth_tables(kinds):
    rng = random.Random(len(kinds))
    for _ in range(200):
        record = random_tree(rng, kinds)
        solution, states = static(record), list(failing_states(record))
        given = {name: event.probability for name, event in record.events.items()}
        whole = chance(states, given)
        assert solution.outcome.probability == pytest.approx(whole, abs=1e-12)

        minimal = [state for state in states if not any(other < state for other in states)]
        assert dict(solution.cut_sets.by_order) == Counter(map(len, minimal))
        products = sorted((math.prod(given[one] for one in state) for state in minimal), reverse=True)
        assert [one.probability for one in solution.cut_sets.most_important] == near(products[:20])
        assert {frozenset(one.events) for one in solution.cut_sets.most_important} <= set(minimal)

        for one in solution.importances:
            never, always = (chance(states, given | {one.event: value}) for value in (0, 1))
            assert one.birnbaum == pytest.approx(always - never, abs=1e-12)
            assert one.fussell_vesely * whole == pytest.approx(whole - never, abs=1e-12)


def test_cut_sets_are_counted_without_being_listed():
    gates = {f"g{n}": {"or": [f"e{n}-{m}" for m in range(10)]} for n in range(30)}
    events = {name: 0.1 for gate in gates.values() for name in gate["or"]}
    found = static(tree(gates | {"top": {"at_least": 25, "of": list(gates)}}, events)).cut_sets
    assert found.by_order == ((25, math.comb(30, 25) * 10**25),)
    assert len({one.events for one in found.most_important}) == 20


def test_cut_sets_rank_by_their_mean_and_not_by_their_peak():
    events = {"A": hidden(1e-6), "B": hidden(1e-6), "C": 4e-5}
    record = tree({"top": {"or": ["pair", "C"]}, "pair": {"and": ["A", "B"]}}, events)
    first, second = solve(record, mission_time=YEAR, cut_sets=True).cut_sets.most_important
    assert (first.events, second.events) == (("C",), ("A", "B"))
    assert second.probability == near((1e-6 * YEAR) ** 2 / 3, 0.01)


def test_a_chain_of_thousands_of_gates():
    gates = {f"g{n}": {"or" if n % 2 else "and": [f"e{n}", f"g{n + 1}"]} for n in range(3000)}
    events = {f"e{n}": 0.5 for n in range(3000)} | {"g3000": 0.5}
    assert static(tree(gates, events)).outcome.probability == near(1 / 3)  # p = (1/2 + p/2) / 2


@pytest.mark.parametrize("rate", [1e-9, 1e-5, 0.5])
def test_an_exponential_event(rate):
    outcome = solve(single({"rate": f"{rate} /h"}), mission_time=YEAR, time=100).outcome
    at_end = -math.expm1(-rate * YEAR)
    assert outcome.probability == near(-math.expm1(-rate * 100))
    assert outcome.pfd_avg == near(1 - at_end / (rate * YEAR), 1e-6)
    assert outcome.pfh == near(at_end / YEAR, 1e-6)


def test_a_repairable_event():
    outcome = solve(single({"rate": "1e-4 /h", "mttr": "50 h"}), mission_time=YEAR).outcome
    total = 1e-4 + 1 / 50
    mean = 1e-4 / total * (1 - 1 / (total * YEAR))
    assert (outcome.pfd_avg, outcome.pfh) == near((mean, 1e-4 * (1 - mean)), 1e-7)


@pytest.mark.parametrize(
    ("time", "age"), [(0, 0), (1000, 1000), (1008, 1008), (1009, 9), (3000, 2000), (3008, 2008), (3500, 500)]
)
def test_a_found_failure_stays_for_the_repair(time, age):
    record = single(hidden(1e-5, "2000 h", offset="1000 h", mrt="8 h"))
    assert solve(record, mission_time=None, time=time).outcome.probability == near(-math.expm1(-1e-5 * age))


@pytest.mark.parametrize(("rate", "repair"), [(1e-4, 1e-2), (1e-3, 1e-3), (1e-2, 1e-4)])
def test_an_exponential_repair_after_a_test_against_its_markov_chain(rate, repair):
    event = hidden(rate, "500 h", offset="200 h") | {"mrt": None, "repair_rate": f"{repair} /h"}
    flows = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])  # working, failed, in repair
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    state = (
        expm(200 * flows) @ np.linalg.matrix_power(test @ expm(500 * flows), 3) @ test @ expm(30 * flows)
    )[0]
    assert solve(single(event), mission_time=None, time=1730).outcome.probability == near(1 - state[0])


TWO_DEPTHS = hidden(1e-6) | {
    "tests": [{"interval": "1 y", "coverage": 0.5}, {"interval": "4 y", "coverage": 0.99}]
}
STAGGERED = {"A": hidden(5e-6), "B": hidden(5e-6, offset="6 months")}


@pytest.mark.parametrize(
    ("record", "years", "expected"),
    [
        (single(hidden(2.5e-5, "2 y")), 10, 1.90242e-1),
        (single(TWO_DEPTHS), 12, 1.12217e-2),
        (tree(BOTH, STAGGERED), 10, 3.77737e-4),
        (tree(BOTH, STAGGERED, common_causes={"c": {"members": ["A", "B"], "beta": 0.1}}), 10, 1.40049e-3),
        (
            tree(
                {"top": {"at_least": 2, "of": ["A", "B", "C"]}},
                dict.fromkeys("ABC", hidden(1e-6, coverage=0.9)),
                common_causes={"c": {"members": ["A", "B", "C"], "beta": 0.1}},
            ),
            10,
            1.02757e-3,
        ),
    ],
)
def test_pfd_avg_against_an_independent_hourly_integration(record, years, expected):
    assert solve(record, mission_time=years * YEAR).outcome.pfd_avg == near(expected, 1e-4)


def test_a_bypass_adds_its_share_of_the_time():
    assert solve(single(hidden(0, "1000 h", bypass="5 h")), mission_time=4000).outcome.pfd_avg == near(0.005)


def test_unlike_members_share_beta_times_their_geometric_mean():
    record = tree(BOTH, {"A": 0.01, "B": 0.04}, common_causes={"c": {"members": ["A", "B"], "beta": 0.1}})
    assert static(record).outcome.probability == near(0.002 + 0.998 * 0.008 * 0.038)


def test_the_curve_jumps_at_a_test_and_keeps_its_peaks_when_thinned():
    outcome = solve(single(hidden(1e-6)), mission_time=2 * YEAR).outcome
    peak = -math.expm1(-1e-6 * YEAR)
    assert [p for t, p in zip(outcome.times, outcome.curve, strict=True) if t == YEAR] == near([peak, 0])
    assert outcome.probability == near(peak)
    daily = solve(single(hidden(1e-6, "1 d")), mission_time=20 * YEAR).outcome
    assert len(daily.times) < 2500
    assert max(daily.curve) == near(-math.expm1(-24e-6), 1e-6)


def test_there_is_no_pfh_where_a_repair_can_cause_the_top_event():
    events = {"A": {"rate": "1e-5 /h"}, "B": {"rate": "1e-3 /h", "mttr": "100 h"}}
    gates = {"top": {"and": ["A", "no B"]}, "no B": {"not": "B"}}
    solution = solve(tree(gates, events), mission_time=YEAR)
    assert solution.outcome.pfh is None
    assert "no PFH: B stands under NOT" in str(solution.notes[0])
    # A negated constant only weighs the rest.
    solution = solve(tree(gates, events | {"B": 0.25}), mission_time=YEAR)
    assert solution.outcome.pfh == near(0.75 * -math.expm1(-1e-5 * YEAR) / YEAR)


def test_constant_events_give_no_pfh():
    outcome = solve(single(0.01), mission_time=YEAR).outcome
    assert (outcome.pfd_avg, outcome.pfh) == (0.01, None)
    mixed = solve(tree({"top": {"or": ["A", "B"]}}, {"A": 0.01, "B": hidden(1e-6)}), mission_time=YEAR)
    assert "A stands there with a constant probability" in str(mixed.notes[0])


@pytest.mark.parametrize(
    ("kind", "house", "probability", "count"), [("and", "no", 0, 0), ("or", "yes", 1, 1)]
)
def test_a_house_event_can_decide_the_tree(kind, house, probability, count):
    record = tree({"top": {kind: ["A", "B"]}}, {"A": hidden(1e-6), "B": {"house": house}})
    solution = solve(record, mission_time=YEAR, cut_sets=True)
    assert (solution.outcome.pfd_avg, solution.cut_sets.count) == (probability, count)
    assert "depends on no basic event" in str(solution.notes[-1])


def test_a_rate_needs_a_time():
    with pytest.raises(ModelError, match='"A" has a rate'):
        static(single({"rate": "1 FIT"}))


def test_limits(monkeypatch):
    with pytest.raises(TooLargeError, match="test dates"):
        solve(single(hidden(1e-6, "1 s")), mission_time=YEAR)
    monkeypatch.setattr(analysis, "MAX_WORK", 100)
    with pytest.raises(TooLargeError, match="limit for their product"):
        solve(single(hidden(1e-6)), mission_time=10 * YEAR)
    monkeypatch.setattr(cut_sets, "MAX_COUNT_BITS", 1)
    with pytest.raises(TooLargeError, match="counting them by order"):
        static(tree(BOTH, {"A": 0.1, "B": 0.1}))
    monkeypatch.setattr(diagrams, "BUDGETS", (100, 1000))
    rng = random.Random(1)
    events = {f"e{n}": 0.1 for n in range(40)}
    gates = {
        f"g{name}{n}": {"and": list({name, *rng.sample(list(events), 2)})} for name in events for n in (1, 2)
    }
    with pytest.raises(TooLargeError, match="decision diagram passes the limit"):
        static(tree(gates | {"top": {"or": list(gates)}}, events))


@pytest.mark.parametrize(
    ("gates", "events", "message"),
    [
        ({"top": {"or": ["A", "g"]}, "g": {"and": ["A", "top"]}}, {"A": 0.1}, "cycle top → g → top"),
        ({"top": {"or": ["pupm"]}}, {"pump": 0.1}, 'no gate or event "pupm". Did you mean "pump"'),
        ({"top": {"or": ["A"]}}, {"A": 0.1, "B": 0.1}, "input of no gate"),
        ({"top": {"or": ["A"]}, "lost": {"or": ["A"]}}, {"A": 0.1}, "not under the top gate"),
        ({"A": {"or": ["A"]}}, {"A": 0.1}, "name of a gate too"),
        ({"top": {"at_least": 3, "of": ["A", "B"]}}, {"A": 0.1, "B": 0.1}, "3 of 2"),
        ({"top": {"at_least": 2, "of": ["A", "A"]}}, {"A": 0.1}, "twice"),
        ({"top": {"xor": ["A", "B", "C"]}}, dict.fromkeys("ABC", 0.1), "exactly two"),
        ({"top": {"or": ["A"], "and": ["A"]}}, {"A": 0.1}, "both and and or"),
        ({"top": {"continuous": {"A": 0.1, "B": "low"}}}, {"A": 0.1, "B": 0.1}, 'no weight "low"'),
        ({"top": {"continuous": {"A": 0.1}}}, {"A": 0.1}, "two inputs or more"),
        ({"top": {"or": ["A"]}}, {"A": {"rate": "1e-6"}}, "no unit"),
        ({"top": {"or": ["A"]}}, {"A": hidden(1e-6, mrt=None)}, "either mrt"),
        ({"top": {"or": ["A"]}}, {"A": hidden(1e-6) | {"tests": {"interval": "1 y"}}}, "coverage"),
        ({"top": {"or": ["A"]}}, {"A": {"rate": "1 FIT", "probability": 0}}, "exactly one"),
    ],
)
def test_what_is_refused(gates, events, message):
    with pytest.raises(ValidationError, match=message):
        tree(gates, events)


def test_a_group_needs_members_of_one_kind():
    with pytest.raises(ValidationError, match="two kinds: constant and tested"):
        tree(BOTH, {"A": 0.1, "B": hidden(1e-6)}, common_causes={"c": {"members": ["A", "B"], "beta": 0.1}})
