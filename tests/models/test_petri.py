import math
import re
import statistics

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import chi2

from fsm.calc.models.outcome import ModelError
from fsm.calc.models.petri import table
from fsm.calc.models.petri.estimates import Tally
from fsm.calc.models.petri.simulation import simulate
from fsm.records.models.petri import PetriNet
from fsm.verification.models import petri
from tests.models import plain_petri
from tests.models.graph_samples import MISSION, TABLE_4, innal_net, net
from tests.support import YEAR


def channel(*transitions, more="", rate="1e-4 /h"):
    return net(f"""
        places: {{ok: 1, du: 0}}
        failed: du > 0
        {more}
        transitions: {{fails: {{take: ok, give: du, rate: {rate}}}, {", ".join(transitions)}}}
    """)


def inspected(**keywords):
    return channel(
        "test: {delay: 1 y, set: {testing: true}}",
        "found: {take: du, give: ok, delay: 0 h, when: testing}",
        "done: {delay: 0 h, when: testing, set: {testing: false}}",
        more="variables: {testing: false}",
        **keywords,
    )


def outcome_of(record, **keywords):
    return petri.solve(record, **keywords).outcome


def holds(interval, value, wider=1.5):
    """Half as wide again, a 95 % interval misses once in 300 times."""
    low, high = interval
    return abs(value - (low + high) / 2) <= wider * (high - low) / 2


@pytest.mark.parametrize(("dc", "beta", "pfh", "simulated"), TABLE_4)
def test_innal_table_4(dc, beta, pfh, simulated):
    outcome = outcome_of(innal_net(dc, beta), mission_time=MISSION)
    low, high = outcome.pfh_interval
    assert high - low < 0.04 * pfh
    # Six intervals that are to hold together at 95 % reach 2.64 standard errors each, not 1.96.
    assert holds((low, high), pfh, wider=2.64 / 1.96)
    # The paper's own simulation is as noisy as this one.
    assert holds((low, high), simulated, wider=math.sqrt(2) * 2.64 / 1.96)


@pytest.mark.parametrize(("dc", "beta", "pfh", "_"), TABLE_4)
def test_innal_table_4_from_the_unfolded_net(dc, beta, pfh, _):
    _, (ours,) = petri.evaluate(innal_net(dc, beta), {}, mission_time=MISSION)
    assert ours == pytest.approx(pfh, abs=0.005e-7)


def test_one_tested_channel_and_its_curve():
    outcome, peak = outcome_of(inspected(), mission_time=MISSION), -math.expm1(-1e-4 * YEAR)
    assert holds(outcome.pfh_interval, peak / YEAR)
    assert holds(outcome.pfd_avg_interval, 1 - peak / (1e-4 * YEAR))
    assert outcome.probability == pytest.approx(peak, abs=0.006)
    times, curve = np.array(outcome.times), np.array(outcome.curve)
    assert list(curve[times == YEAR]) == [pytest.approx(peak, abs=0.006), 0]
    between = times % YEAR > 0
    assert curve[between] == pytest.approx(-np.expm1(-1e-4 * (times[between] % YEAR)), abs=0.007)


@pytest.mark.parametrize("mission", [None, YEAR])
def test_a_time_past_the_mission_stays_out_of_the_averages(mission):
    outcome = outcome_of(channel(), mission_time=mission, time=2 * YEAR)
    assert outcome.probability == pytest.approx(-math.expm1(-2e-4 * YEAR), abs=0.005)
    if mission:
        assert holds(outcome.pfh_interval, -math.expm1(-1e-4 * YEAR) / YEAR)
        assert holds(outcome.pfd_avg_interval, 1 + math.expm1(-1e-4 * YEAR) / (1e-4 * YEAR))
    else:
        assert outcome.pfd_avg is outcome.pfh is None


def test_fixed_repairs_that_are_interrupted_against_a_plain_event_loop():
    record = net("""
        places: {ok: 1, du: 0, crew: 1, away: 0}
        failed: ok == 0
        transitions:
          fails: {take: ok, give: du, rate: 0.05 /h}
          repaired: {take: du, give: ok, delay: 10 h, unless: away}
          leaves: {take: crew, give: away, rate: 0.08 /h}
          returns: {take: away, give: crew, delay: 3 h}
    """)
    transitions = [
        (lambda s: s.ok, plain_petri.setting(ok=False), 0.05, None),
        (lambda s: not s.ok and s.crew, plain_petri.setting(ok=True), None, 10.0),
        (lambda s: s.crew, plain_petri.setting(crew=False), 0.08, None),
        (lambda s: not s.crew, plain_petri.setting(crew=True), None, 3.0),
    ]
    plain = plain_petri.simulate(
        {"ok": True, "crew": True}, transitions, lambda s: not s.ok, mission=200.0, histories=4000, seed=1
    )
    outcome = outcome_of(record, mission_time=200.0)
    for ours, values in zip((outcome.pfd_avg, outcome.pfh), plain, strict=True):
        assert ours == pytest.approx(statistics.fmean(values), abs=3.5 * statistics.stdev(values) / 4000**0.5)


def test_a_rate_that_counts_tokens():
    record = net("""
        parameters: {l: 1e-3 /h}
        places: {ok: 3}
        failed: ok < 2
        transitions: {fails: {take: ok, rate: ok * l}}
    """)
    up = math.exp(-1)
    assert holds(petri.solve(record, mission_time=1000.0).probability.interval, 1 - 3 * up**2 + 2 * up**3)


@pytest.mark.parametrize(
    ("transitions", "hours_failed"),
    [
        ("t: {take: {p: 2}, give: q, delay: 1 h}", 9),
        ("t: {take: {p: 4}, give: q, delay: 1 h}", 0),
        ("t: {take: [p, p], give: {q: 2}, delay: 1 h}, back: {take: q, delay: 2 h}", 4),
        ("t: {give: q, delay: 4 h, unless: {p: 2}}, drain: {take: p, delay: 1 h}", 4),
        ("other: {take: {p: 3}, delay: 2 h}, t: {take: p, give: q, delay: 2 h}", 0),
        ("other: {take: {p: 3}, delay: 2 h}, t: {take: p, give: q, delay: 2 h, priority: 1}", 8),
        (
            "t: {take: {p: 3}, give: q, delay: 0.30000000000000004 h, priority: 1}, "
            "u: {delay: 0.1 h, take: p, give: p}",
            9.7,
        ),
        (
            "swap: {delay: 3 h, set: {x: y, y: x}}, t: {give: q, unless: q, delay: 0 h, when: x == 2 and y == 1}",
            7,
        ),
        ("t: {take: p, give: q, delay: 0 h}", 10),
        # A timer starts again if it was disabled, even for no time.
        (
            "t: {give: q, delay: 4 h, when: x == 1}, off: {delay: 3 h, set: {x: 0}}, "
            "on: {delay: 0 h, when: x == 0, set: {x: 1}}",
            0,
        ),
    ],
)
def test_firing_rules(transitions, hours_failed):
    record = net(f"""
        {{places: {{p: 3, q: 0}}, variables: {{x: 1, y: 2}}, failed: q > 0,
          transitions: {{{transitions}}}}}
    """)
    run = simulate(petri.net(record), histories=100, seed=1, mission_time=10.0)
    assert run.pfd_avg.mean == pytest.approx(hours_failed / 10)


def test_accidents_and_failures_that_last_no_time_are_counted():
    record = channel("demand: {take: du, give: ok, delay: 0 h, accident: yes}")
    simulation = petri.solve(record, mission_time=YEAR)
    assert holds(simulation.accident_frequency.interval, 1e-4)
    assert holds(simulation.pfh.interval, 1e-4)


def test_with_no_failure_seen_the_figures_are_upper_limits():
    simulation = petri.solve(channel(rate="1e-20 /h"), mission_time=YEAR)
    outcome, limit = simulation.outcome, -math.log(0.025) / 100_000
    assert outcome.pfd_avg_interval == (0, pytest.approx(limit))
    assert (outcome.pfd_avg, outcome.probability, outcome.pfh * YEAR) == pytest.approx((limit,) * 3)
    assert simulation.pfh.is_bound and simulation.pfh.hits == 0


@pytest.mark.parametrize("count", [1, 5, 200])
def test_the_interval_of_a_rare_count_is_the_exact_poisson_one(count):
    tally = Tally()
    tally.add(np.ones(count))
    expected = chi2.ppf(0.025, 2 * count) / 2, chi2.ppf(0.975, 2 * count + 2) / 2
    assert tally.estimate(10**9, per=1e-9).interval == pytest.approx(expected)


def test_intervals_cover_the_true_value_when_failures_are_few():
    record, peak = inspected(rate="5e-7 /h"), -math.expm1(-5e-7 * YEAR)
    misses = np.zeros(2)
    for seed in range(150):
        outcome = outcome_of(
            record.model_copy(update={"seed": seed, "histories": 500}), mission_time=2 * YEAR
        )
        misses[0] += not holds(outcome.pfh_interval, peak / YEAR, wider=1)
        misses[1] += not holds(outcome.pfd_avg_interval, 1 - peak / (5e-7 * YEAR), wider=1)
    assert misses.max() <= 0.05 * 150


def test_a_seed_repeats_and_progress_reaches_the_end():
    seen = []
    first = outcome_of(channel(), mission_time=YEAR, progress=lambda *at: seen.append(at))
    assert first == outcome_of(channel(), mission_time=YEAR)
    assert first != outcome_of(channel(more="seed: 2"), mission_time=YEAR)
    assert len(seen) > 2 and seen == sorted(seen) and seen[-1] == (100_000, 100_000)


def test_draws_of_a_net_with_a_test_clock_have_no_noise():
    rates = np.array([1e-7, 1e-5])
    assert [one.name for one in petri.parameters(inspected())] == ["rate of fails"]
    pfd_avg, pfh = petri.evaluate(inspected(), {"rate of fails": rates}, mission_time=MISSION)
    np.testing.assert_allclose(pfh, -np.expm1(-rates * YEAR) / YEAR, rtol=1e-10)
    np.testing.assert_allclose(pfd_avg, 1 - pfh / rates, rtol=1e-8)


@pytest.mark.parametrize(
    ("transition", "words"),
    [
        ("repair: {take: du, give: ok, delay: 8 h}", '"repair" does not run all the time'),
        ("repair: {take: du, give: ok, rate: 1 /h, when: x > 0.5}", "Only rates may be drawn"),
        ("clock: {delay: x * T}", "cannot be drawn"),
        ("grows: {give: du, rate: 1 /y}", "more than 500 states"),
    ],
)
def test_draws_that_are_refused(transition, words):
    record = channel(transition, more="parameters: {x: 0.5, T: 1 y}")
    with pytest.raises(ModelError, match=words):
        petri.evaluate(record, {"x": np.array([0.4, 0.6])}, mission_time=MISSION)


MISTAKES = [
    ("spin: {delay: 0 h}", "", 'fires without end: "spin"'),
    ("spin: {delay: 0 h, take: du, give: {du: 2}}", "", 'fires without end: "spin"'),
    ("spin: {delay: 1 ms}", "", 'mostly of "spin"'),
    ("spin: {rate: 1e20 /h}", "", 'mostly of "spin"'),
    ("tick: {delay: 1 d}", "histories: 1e8", "limit of 2,000,000,000 firings"),
    ("t: {rate: (ok - 1 - du) * l}", "parameters: {l: 1 /y}", 'rate of the transition "t" comes to -'),
    ("trip: {take: ok, rate: 1 /y}", "", 'Where everything = 0, the net can never again reach "du > 0"'),
    (
        "trip: {take: ok, rate: 1 /y}, back: {give: ok, rate: 0 /y}, clock: {delay: 1 y}",
        "",
        "can never again",
    ),
    ("t: {rate: l / ok}", "parameters: {l: 1 /y}", '"l / ok" divides by zero'),
    ("t: {delay: ok * T}", "parameters: {T: 1 y}", '"ok" changes as the net runs'),
    (
        "t: {delay: 1 h, when: ok}",
        "",
        'transition "t", when: "ok" gives the wrong kind of value: plain number instead of condition',
    ),
    ("t: {delay: 1 h, when: okk > 0}", "", 'Did you mean "ok"'),
    ("t: {delay: 1 h, set: {v: 2}}", "variables: {v: false}", "plain number instead of condition"),
    ("t: {delay: 1 h, set: {ok: 2}}", "", 'There is no variable "ok"'),
    ("t: {delay: 1 h, take: duu}", "", 'There is no place "duu"'),
    ("t: {delay: 1 h, take: {du: 0}}", "", "not a whole number"),
    ("t: {delay: 8}", "", "is no time"),
    ("t: {take: du}", "", "either a rate or a delay"),
    ("t: {rate: 1 /y, priority: 2}", "", "Remove its priority"),
    ("t: {rate: 1 /y}", "variables: {ok: 1}", "names more than one"),
    (", ".join(f"t{number}: {{rate: 1 /y}}" for number in range(500)), "", "limit is 500"),
]


@pytest.mark.parametrize(("transition", "more", "words"), MISTAKES, ids=[words for *_, words in MISTAKES])
def test_mistakes_are_named(transition, more, words):
    with pytest.raises((ModelError, ValidationError), match=re.escape(words)):
        outcome_of(channel(transition, more=more), mission_time=MISSION)


def test_a_condition_that_can_never_hold_is_refused():
    with pytest.raises(ModelError, match='Where ok = 1, the net can never again reach "du > 1"'):
        petri.solve(inspected().model_copy(update={"failed": "du > 1"}), mission_time=MISSION)


def test_a_failure_that_no_history_met_is_no_dead_end():
    record = net("""
        places: {ok: 4, du: 0, off: 0}
        failed: du == 4
        histories: 1000
        transitions:
          trip: {rate: 1 /y, take: ok, give: off}
          restart: {delay: 1 d, take: off, give: ok}
          fails: {rate: 1e-25 /h, take: ok, give: du}
    """)
    run = petri.solve(record, mission_time=MISSION)
    assert run.search == (None, True) and "none of the 1,000 histories" in str(petri.doubt(run))
    assert "No history fired fails." in map(str, petri.notes(run))


def test_a_dead_end_behind_an_endless_counter_is_a_doubt(monkeypatch):
    monkeypatch.setattr("fsm.calc.models.petri.dead_ends.MAX_WORK", 3000)
    counter, more = "count: {delay: 1 y, set: {n: n + 1}}", "variables: {n: 0}"
    assert petri.doubt(petri.solve(channel(counter, more=more), mission_time=MISSION)) is None
    stuck = channel(counter, "trip: {take: ok, rate: 1 /y}", more=more)
    assert "could not be shown" in str(petri.doubt(petri.solve(stuck, mission_time=MISSION)))


def test_a_net_with_too_many_states_names_what_grows(monkeypatch):
    monkeypatch.setattr(table, "MAX_STATES", 100)
    record = channel("count: {delay: 1 d, set: {n: n + 1}}", more="variables: {n: 0}")
    with pytest.raises(ModelError, match='"n" takes the most values'):
        outcome_of(record, mission_time=MISSION)


def test_a_net_that_takes_too_long_to_work_out(monkeypatch):
    monkeypatch.setattr("fsm.calc.models.petri.net.MAX_WORKED_OUT", 5000)
    record = channel(
        "count: {delay: 1 d, set: {n: n + 1, m: 0}}",
        "busy: {delay: 0 h, when: m < 1000, set: {m: m + 1}}",
        more="variables: {n: 0, m: 0}",
    )
    with pytest.raises(ModelError, match='limit of 5,000 different firings, mostly of "busy"'):
        outcome_of(record, mission_time=MISSION)


def test_a_record_survives_being_written_out():
    written = innal_net().model_dump(mode="json", exclude_defaults=True)
    assert PetriNet.model_validate(written) == innal_net()
