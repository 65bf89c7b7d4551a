import math
import re
from decimal import Decimal, localcontext

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.linalg import expm

from fsm.calc.models.markov.propagation import passage
from fsm.calc.models.outcome import ModelError
from fsm.records.models.markov import MarkovChain
from fsm.selftest.models import innal_models
from fsm.verification.models import markov
from tests.models.graph_samples import MISSION, TABLE_4, chain, sample
from tests.support import YEAR

TWO_STATES = "states: {ok: working, du: failed}\n"
HIDDEN = TWO_STATES + "rates: {ok: {du: 1e-5 /h}}\n"
TESTED = HIDDEN + "tests: {interval: 1 y, link: {du: ok}}\n"


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def solve(text, mission=MISSION, **more):
    return markov.solve(chain(text), mission_time=mission, **more).outcome


def mean_down(rate, interval):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


def written_out(dc, beta):
    return sample("innal-1oo2-markov", dc=f"{dc} %", beta=f"{beta} %")


def generated(dc, beta):
    return innal_models(dc, beta)["Markov chain"].markov


@pytest.mark.parametrize("innal", [written_out, generated])
@pytest.mark.parametrize(("dc", "beta", "pfh", "_"), TABLE_4)
def test_innal_table_4_to_its_three_figures(innal, dc, beta, pfh, _):
    outcome = markov.solve(innal(dc, beta), mission_time=MISSION).outcome
    assert outcome.pfh == pytest.approx(pfh, abs=0.005e-7)


def test_one_tested_channel_and_its_curve():
    outcome, peak = solve(TESTED), -math.expm1(-1e-5 * YEAR)
    assert outcome.pfd_avg == close(mean_down(1e-5, YEAR))
    assert outcome.pfh == close(peak / YEAR)
    assert outcome.accident_frequency is None
    times, curve = np.array(outcome.times), np.array(outcome.curve)
    assert list(curve[times == YEAR]) == [close(peak), 0]
    between = times % YEAR > 0
    assert curve[between] == close(-np.expm1(-1e-5 * (times[between] % YEAR)))


@pytest.mark.parametrize(
    ("time", "age"), [(None, YEAR), (0, 0), (YEAR, YEAR), (YEAR + 5, 5), (MISSION + 7, 7)]
)
def test_the_probability_on_a_test_date_is_that_before_the_test(time, age):
    outcome = solve(TESTED, time=time)
    assert outcome.probability == close(-math.expm1(-1e-5 * age))
    assert outcome.pfd_avg == close(mean_down(1e-5, YEAR))


def test_without_a_mission_time_there_are_no_averages():
    outcome = solve(HIDDEN, None, time=100.0)
    assert (outcome.probability, outcome.pfd_avg, outcome.pfh) == (close(-math.expm1(-1e-3)), None, None)
    with pytest.raises(ModelError, match="mission_time"):
        solve(HIDDEN, None)


def test_rounding_puts_no_test_before_the_end_and_many_tests_keep_the_peak():
    outcome = solve(HIDDEN + "tests: {interval: 0.7 h, link: {du: ok}}", 2100.0)
    assert outcome.probability == close(-math.expm1(-0.7e-5), 1e-7)
    assert len(outcome.times) < 3000 and list(outcome.times) == sorted(outcome.times)
    assert (min(outcome.curve), max(outcome.curve)) == (0, close(outcome.probability, 1e-7))


def test_a_phase_replaces_rates_and_ends_in_its_link():
    outcome = solve(
        HIDDEN + "phases: [{duration: 900 h}, {duration: 100 h, rates: {ok: {du: 1e-4 /h}}, link: {du: ok}}]",
        3000.0,
    )
    up = -math.expm1(-9e-3) / 1e-5 + math.exp(-9e-3) * -math.expm1(-1e-2) / 1e-4
    assert outcome.pfd_avg == close(1 - up / 1000)
    assert outcome.pfh == close(-math.expm1(-1.9e-2) / 1000)


def test_failures_that_a_test_causes_count_towards_pfh():
    outcome = solve(
        TWO_STATES + "initial: {ok: 80 %, du: 20 %}\ntests: {interval: 1 h, link: {ok: {ok: 0.9, du: 0.1}}}",
        2.0,
    )
    assert outcome.pfd_avg == close((0.2 + 0.28) / 2)
    assert outcome.pfh == close((0.08 + 0.072) / 2)


def test_staggered_tests():
    """The value is from an independent hourly integration."""
    outcome = solve("""
        parameters: {l: 5e-6 /h}
        states: {none: working, a: working, b: working, both: failed}
        rates: {none: {a: l, b: l}, a: {both: l}, b: {both: l}}
        tests:
          - {interval: 1 y, link: {a: none, both: b}}
          - {interval: 1 y, offset: 6 months, link: {b: none, both: a}}
    """)
    assert outcome.pfd_avg == close(3.77737e-4, 1e-4)


@pytest.mark.parametrize(
    ("group", "years", "pfd_avg"),  # from an independent hourly integration
    [
        ("vote: 1oo1, lambda_du: 2.5e-5 /h, tests: {interval: 2 y, coverage: 1}", 10, 1.90242e-1),
        (
            "vote: 1oo1, lambda_du: 1e-6 /h, tests: [{interval: 4 y, coverage: 99 %}, {interval: 1 y, "
            "coverage: 50 %}]",
            12,
            1.12217e-2,
        ),
        ("vote: 1oo2, lambda_du: 5e-6 /h, beta: 0, tests: {interval: 1 y, coverage: 1}", 10, 6.18896e-4),
        (
            "vote: 2oo3, lambda_du: 1e-6 /h, beta: 10 %, tests: {interval: 1 y, coverage: 90 %}",
            10,
            1.02757e-3,
        ),
        ("vote: 3oo4, lambda_du: 5e-6 /h, beta: 0, tests: {interval: 1 y, coverage: 1}", 10, 3.55594e-3),
    ],
)
def test_generated_groups(group, years, pfd_avg):
    assert solve(f"group: {{{group}, mrt: 0 h}}", years * YEAR).pfd_avg == close(pfd_avg, 1e-4)


def test_a_common_cause_does_not_help_where_all_channels_are_needed():
    outcome = solve("group: {vote: 2oo2, lambda_du: 1e-6 /h, beta: 50 %}")
    assert outcome.pfd_avg == close(mean_down(2e-6, MISSION))


@pytest.mark.parametrize("mttr", [0, 8])
@pytest.mark.parametrize(("reaction", "pfh"), [("alarm", 1.1e-8), ("trip", 1e-9)])
def test_detected_failures_count_with_alarm_only(reaction, pfh, mttr):
    group = f"vote: 1oo1, lambda_du: 1 FIT, lambda_dd: 10 FIT, mttr: {mttr} h, on_detected_fault: {reaction}"
    outcome = solve(f"group: {{{group}}}")
    assert outcome.pfh == close(pfh, 1e-4)
    assert outcome.pfd_avg == close(mean_down(1e-9, MISSION) + 1e-8 * mttr, 1e-5)


def test_the_repair_after_a_test_has_its_own_time():
    group = "vote: 1oo1, lambda_du: 1 FIT, lambda_dd: 2 FIT, mttr: 8 h, mrt: 100 h, tests: {interval: 1 y, coverage: 1}"
    # Nine of the ten tests are followed by a repair within the mission.
    assert solve(f"group: {{{group}}}").pfd_avg == close(1e-9 * (YEAR / 2 + 0.9 * 100) + 2e-9 * 8, 3e-4)


@pytest.mark.parametrize("demands", [1e-7, 1e-5, 1e-3, 10.0])
def test_innal_accident_frequency_from_low_to_continuous_demand(demands):
    """Equation 10, with the balance of states 2 and 3 against state 1."""
    failure, repair, end = 1e-6, 1 / 4380, 1 / 24
    on_demand, failed = demands / (failure + end), failure / (demands + repair)
    expected = (demands * failed + failure * on_demand) / (1 + on_demand + failed)
    outcome = markov.solve(sample("innal-demands", demands=f"{demands} /h"), mission_time=1e10).outcome
    assert outcome.accident_frequency == close(expected, 1e-5)


def test_demands_on_a_group_give_innal_equation_13_and_leave_pfd_alone():
    group = "vote: 1oo1, lambda_du: 10 FIT, mrt: 0 h, tests: {interval: 1 y, coverage: 1}"
    outcome = solve(f"group: {{{group}, demands: {{rate: 1e-7 /h, duration: 50 h}}}}")
    assert outcome.accident_frequency == close(1e-8 * YEAR / 2 * 1e-7 + 1e-8 * 1e-7 * 50, 1e-3)
    often = solve(f"group: {{{group}, demands: {{rate: 10 /h, duration: 0 h}}}}")
    assert often.accident_frequency == close(1e-8 * 10 / (10 + 1 / YEAR), 1e-7)  # equation 2
    assert often.pfd_avg == close(mean_down(1e-8, YEAR), 1e-7)


@pytest.mark.parametrize("repair", [1e-3, 1.0, 1e6, 1e15])
def test_stiff_rates_keep_a_small_probability(repair):
    outcome = solve(TWO_STATES + f"rates: {{ok: {{du: 1 FIT}}, du: {{ok: {repair} /h}}}}")
    down = 1e-9 / (1e-9 + repair) * mean_down(1e-9 + repair, MISSION)
    assert (outcome.pfd_avg, outcome.pfh) == close((down, 1e-9 * (1 - down)), 1e-12)


def test_a_long_path_keeps_its_poisson_probability():
    rates = np.eye(41, k=1)[None] * 0.01
    expected = [math.exp(-0.01) * 0.01**count / math.factorial(count) for count in range(40)]
    assert passage(rates, np.zeros((1, 41, 1)), 1.0).matrix[0, 0, :40] == close(expected, 1e-10)


def test_random_stiff_chains_against_arithmetic_with_100_digits():
    rng = np.random.default_rng(4)
    for _ in range(8):
        rates = 10 ** rng.uniform(-12, 8, (5, 5)) * (rng.random((5, 5)) < 0.5) * (1 - np.eye(5))
        with localcontext(prec=100):
            step = np.vectorize(Decimal)(rates) * 8760 / 2**150
            matrix = np.eye(5, dtype=int) + step - np.diag(step.sum(axis=1))
            for _ in range(150):
                matrix = matrix @ matrix
        ours = passage(rates[None], np.zeros((1, 5, 1)), 8760.0).matrix[0]
        assert ours == pytest.approx(matrix.astype(float), rel=1e-10, abs=1e-200)


def test_the_integral_against_scipy():
    rates = np.random.default_rng(5).random((7, 7)) * (1 - np.eye(7))
    block = np.block([[rates - np.diag(rates.sum(axis=1)), np.eye(7)], [np.zeros((7, 14))]])
    assert passage(rates[None], np.eye(7)[None], 3.0).gains[0] == close(expm(3 * block)[:7, 7:])


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TESTED, "ok -> du"),
        (
            TWO_STATES + "phases: {duration: 1 y, rates: {ok: {du: 1 FIT}}, link: {du: ok}}",
            "ok -> du in phase 1",
        ),
        ("parameters: {l: 1 FIT, twice: 2 * l}\n" + TESTED.replace("1e-5 /h", "twice / 2"), "l"),
        ("group: {vote: 1oo1, lambda_du: 1 FIT, mrt: 0 h, tests: {interval: 1 y, coverage: 1}}", "lambda_du"),
    ],
)
def test_draws(text, name):
    rates, seen = np.geomspace(1e-8, 1e-3, 30_000), []
    assert {one.name: one.kind for one in markov.parameters(chain(text))}[name] == "rate"
    pfd_avg, pfh = markov.evaluate(
        chain(text), {name: rates}, mission_time=MISSION, progress=lambda *at: seen.append(at)
    )
    np.testing.assert_allclose(pfh, -np.expm1(-rates * YEAR) / YEAR, rtol=1e-10)
    np.testing.assert_allclose(pfd_avg, 1 - pfh / rates, rtol=1e-7)
    assert seen[-1] == (30_000, 30_000)


def test_a_drawn_coverage_opens_states_that_the_stated_one_does_not():
    record = chain("group: {vote: 1oo1, lambda_du: 1e-6 /h, mrt: 0 h, tests: {interval: 1 y, coverage: 1}}")
    pfd_avg, _ = markov.evaluate(record, {"coverage": np.array([1.0, 0.0])}, mission_time=MISSION)
    assert pfd_avg == close([mean_down(1e-6, YEAR), mean_down(1e-6, MISSION)])


@pytest.mark.parametrize(
    ("draws", "words"),
    [
        ({"T": [1.0, 2.0]}, "cannot be drawn"),
        ({"c": [0.9, 0.8]}, "sum to 0.9"),
        ({"cc": [0.9]}, 'Did you mean "c"'),
    ],
)
def test_draws_that_are_refused(draws, words):
    record = chain(
        "parameters: {T: 1 y, c: 90 %}\n" + HIDDEN + "tests: {interval: T, link: {du: {ok: c, du: 0.1}}}"
    )
    with pytest.raises(ModelError, match=words):
        markov.evaluate(record, {name: np.array(row) for name, row in draws.items()}, mission_time=MISSION)


def many_states(count):
    states = ", ".join(f"s{number}: failed" for number in range(count))
    return f"states: {{{states}}}\nrates: {{s0: {{s1: 1 FIT}}}}\n"


MISTAKES = [
    (HIDDEN + "tests: {interval: 1 y, link: {du: {ok: 90 %}}}", 'row "du": The shares sum to 0.9'),
    ("parameters: {c: 0.9}\n" + HIDDEN + "phases: {duration: 1 y, link: {du: {ok: c, du: c}}}", "sum to 1.8"),
    (HIDDEN + "initial: {ok: 0.5}", "initial: The shares sum to 0.5"),
    (TWO_STATES + "rates: {ok: {duu: 1 FIT}}", 'Did you mean "du"'),
    (TWO_STATES + "rates: {ok: {ok: 1 FIT}}", "leads to itself"),
    (TWO_STATES + "rates: {ok: {du: 1e-6}}", "is no rate"),
    (TWO_STATES + "rates: {ok: {du: -5 FIT}}", "is negative"),
    (TWO_STATES + "rates: {ok: {du: 0 FIT}}", "No failed state can be reached"),
    ("parameters: {x: 1e-6}\n" + TWO_STATES + "rates: {ok: {du: x}}", "plain number instead of rate"),
    ("parameters: {x: 8 h}\n" + TWO_STATES + "rates: {ok: {du: x}}", 'write "1 / time"'),
    ("parameters: {x: 1 FIT}\n" + TWO_STATES + "rates: {ok: {du: (1 - 10) * x}}", "cannot be negative"),
    ("parameters: {d: 8 h}\n" + TWO_STATES + "rates: {ok: {du: 1 / d}}", "could be the unit"),
    ("parameters: {p: q, q: p}\n" + HIDDEN, "in a cycle"),
    ("parameters: {p: 150 %}\n" + HIDDEN, "more than 100 %"),
    (
        "states: {ok: working, du: failed, off: working}\nrates: {ok: {du: 1 FIT, off: 1 FIT}}",
        '"off" on, the function can never fail',
    ),
    ("states: {ok: working}", "has no failed state"),
    (HIDDEN + "tests: {interval: 0 h, link: {du: ok}}", "more than zero"),
    (HIDDEN + "tests: {interval: 1 s, link: {du: ok}}", "limit is 200,000"),
    (many_states(501), "limit is 500"),
    (
        many_states(500) + "tests: [{interval: 100 h, link: {}}, {interval: 141.421 h, link: {}}]",
        "multiplications",
    ),
    ("group: {vote: 1oo2, lambda_du: 1 FIT}", "needs beta"),
    ("group: {vote: 1oo2, lambda_du: 1 FIT, beta: beta}", '"beta" is not known'),
    ("parameters: {beta: 5 %}\ngroup: {vote: 1oo2, lambda_du: 1 FIT, beta: 1 %}", "both a parameter"),
    ("group: {vote: 1oo2D, lambda_du: 1 FIT}", "No chain is generated"),
    (
        "group: {vote: 2oo8, lambda_du: 1 FIT, lambda_dd: 1 FIT, beta: 0.1, mttr: 1 h, mrt: 2 h, "
        "tests: {interval: 1 y, coverage: 0.9}, demands: {rate: 1 /y, duration: 1 h}}",
        "limit of 500",
    ),
]


@pytest.mark.parametrize(("text", "words"), MISTAKES, ids=[words for _, words in MISTAKES])
def test_mistakes_are_named(text, words):
    with pytest.raises((ModelError, ValidationError), match=re.escape(words)):
        solve(text)


def test_a_final_state_may_be_marked_safe():
    outcome = solve("states: {ok: working, du: failed, off: safe}\nrates: {ok: {du: 1 /h, off: 3 /h}}")
    assert outcome.probability == close(0.25)


@pytest.mark.parametrize("innal", [written_out, generated])
def test_a_record_survives_being_written_out(innal):
    written = innal(60, 10).model_dump(mode="json", exclude_defaults=True)
    assert MarkovChain.model_validate(written) == innal(60, 10)
