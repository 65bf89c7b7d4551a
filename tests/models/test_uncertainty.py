import math
import random
from statistics import NormalDist

import numpy as np
import pytest

import fsm
from fsm.calc import exact, loop
from fsm.calc.blocks import distinct_elements, votes
from fsm.calc.models import loop_draws
from fsm.calc.models.uncertainty import Law, least_share, spread_of, stream
from fsm.calc.terms import Slot
from fsm.records.values.distribution import parse_distribution
from tests.calc.random_loops import random_loop
from tests.support import YEAR, device
from tests.verification.rule_cases.models import modelled_device, modelled_pair, on_route_2h, tree_of

NORMAL = NormalDist()


def drawn(law, count=400_000):
    return law.draw(stream(0, "test"), count)


@pytest.mark.parametrize(
    "law, mean, variance",
    [
        (Law("uniform", 0.1, 0.0, 0.2), 0.1, 3.3e-3),  # Brissaud, Table 4
        (Law("uniform", 0.5, 0.2, 0.8), 0.5, 3.0e-2),
        # Table 5, whose variances are those of an error factor of 2.
        (Law("lognormal", 1e-6, 2), 1e-6, 2.0e-13),
        (Law("lognormal", 3e-6, 2), 3e-6, 1.8e-12),
        (Law("gamma", 1e-6, 4), 1e-6, 1e-12 / 4),
    ],
)
def test_each_law_has_its_mean_and_variance(law, mean, variance):
    values = drawn(law)
    assert values.mean() == pytest.approx(mean, rel=0.005, abs=0)
    assert values.var() == pytest.approx(variance, rel=0.04, abs=0)


def test_the_error_factor_is_the_95th_percentile_over_the_median():
    spread = spread_of(drawn(Law("lognormal", 1e-3, 5)), (1e-1, 1e-2, 1e-3, 1e-4))
    assert spread.percentiles[95] / spread.percentiles[50] == pytest.approx(5, rel=0.02)
    sigma = math.log(5) / 1.645
    assert sum(spread.sil_shares[3:]) == pytest.approx(NORMAL.cdf(sigma / 2), abs=0.003)  # below its mean
    peak = 1 / (sigma / math.log(10) * math.sqrt(2 * math.pi))
    assert max(spread.densities) == pytest.approx(peak, rel=0.03)


def test_a_value_on_an_edge_is_in_the_worse_band():
    spread = spread_of(np.full(10, 1e-3), (1e-1, 1e-2, 1e-3, 1e-4))
    assert (spread.sil_shares, spread.variance, spread.edges) == ((0, 0, 1, 0, 0), 0, ())


def test_a_share_is_never_drawn_above_one():
    assert drawn(Law("lognormal", 0.9, 3, ceiling=1.0), 1000).max() == 1


def test_the_confidence_solves_wilsons_equation():
    bound = least_share(1830, 2000)
    assert (0.915 - bound) / math.sqrt(bound * (1 - bound) / 2000) == pytest.approx(1.645)


@pytest.mark.parametrize(
    "text",
    [
        "normal 3",
        "lognormal",
        "lognormal 0.5",
        "gamma 0",
        "uniform 0.9 to 0.1",
        "uniform 0.5 to 10 %",
        "uniform 1 to 5",
    ],
)
def test_what_is_no_distribution_is_refused(text):
    with pytest.raises(ValueError):
        parse_distribution(text)


@pytest.mark.parametrize(
    "uncertainty, message",
    [
        ({"lambda_du": "uniform 200 FIT to 300 FIT"}, "outside its own range"),
        ({"lambda_du": "uniform 50 to 300"}, "no unit"),
        ({"pfh": "lognormal 3"}, "no value"),
    ],
)
def test_a_distribution_must_fit_its_value(plant, uncertainty, message):
    plant["TX"]["uncertainty"] = uncertainty
    with pytest.raises(fsm.InputError, match=message):
        plant.verify()


@pytest.mark.parametrize("formula", ["iec61508", "iec61508-ed1", "vdi2180", None])
@pytest.mark.parametrize("seed", range(6))
def test_each_draw_gives_what_the_loop_gives_with_those_values(seed, formula):
    block, rng = (
        random_loop(random.Random(seed), repair=seed % 2, nested=seed > 3),
        np.random.default_rng(seed),
    )
    inputs = {}
    for one in distinct_elements(block):
        inputs[Slot(one.tag, "du")] = one.rates.du * rng.uniform(0.3, 3, 5)
        inputs[Slot(one.tag, "coverage", 0)] = rng.uniform(0.4, 1, 5)
    betas = {vote: (rng.uniform(0, 0.2, 5), rng.uniform(0, 0.1, 5)) for vote in votes(block) if vote.beta}
    draws = loop_draws.Draws(count=5, inputs=inputs, betas=betas)
    sample = loop_draws.sample(block, draws, formula=formula, detected_faults_trip=True)
    for index in range(5):
        one = loop_draws.with_values(block, draws, lambda values, index=index: float(values[index]))
        found = [] if sample.by_formula else [exact.figures(one, detected_faults_trip=True)]
        found += (
            [loop.add_up(loop.contributions({"": one}, formula, detected_faults_trip=True))]
            if formula
            else []
        )
        for key in ("pfd_avg", "pfh"):
            expected = max(getattr(figures, key) for figures in found)
            assert expected * (1 - 1e-9) <= getattr(sample, key)[index] <= expected * 1.0201


def valve_alone(plant):
    """PFDavg is λ·T/2 of the valve, and nothing else."""
    plant.settings["defaults"] |= {"mttr": "0 h", "mrt": "0 h"}
    plant["TX"]["lambda_du"] = plant["CPU"]["lambda_du"] = "0 FIT"
    plant["XV"]["tests"][0]["coverage"] = "100 %"


@pytest.mark.parametrize("method, tolerance", [("iec61508", 0.005), ("exact", 0.025)])
@pytest.mark.parametrize("rate, passes", [(700, True), (1400, False)])
def test_the_confidence_of_route_2h_is_the_log_normals_own(plant, method, tolerance, rate, passes):
    valve_alone(plant)
    on_route_2h(plant, "lognormal 5")
    plant["VALVE"]["lambda_du"], plant["S"]["method"] = f"{rate} FIT", method
    sigma = math.log(5) / 1.645
    expected = NORMAL.cdf((math.log(1e-2 / (rate * 1e-9 * YEAR / 2)) + sigma**2 / 2) / sigma)
    sif = plant.sif()
    assert sif.uncertainty.confidence < sif.uncertainty.meeting == pytest.approx(expected, abs=tolerance)
    assert sif.claimed_sil == 2 and sif.passed == passes


def test_a_low_confidence_fails_only_route_2h(plant):
    plant["VALVE"].update(
        lambda_du="1500 FIT", lambda_su="3000 FIT", uncertainty={"lambda_du": "lognormal 5"}
    )
    sif = plant.sif()
    assert sif.passed and sif.uncertainty.confidence < 0.9


def test_the_required_rrf_is_part_of_the_target(plant):
    valve_alone(plant)
    plant["VALVE"]["uncertainty"] = {"lambda_du": "uniform 0 FIT to 1000 FIT"}
    plant["S"]["required_rrf"] = 400
    assert plant.sif().uncertainty.meeting == pytest.approx(1 / 400 / (1e-6 * YEAR / 2), abs=0.005)


@pytest.mark.parametrize("same_device", [True, False])
def test_instruments_of_one_device_share_their_draw(plant, same_device):
    """A 1oo2 has (λT)²/3: E[λ²] = mean²·(1 + 1/shape) for one draw, and mean² for two."""
    valve_alone(plant)
    plant["VALVE"]["uncertainty"] = {"lambda_du": "gamma 2"}
    twin = plant.twin("XV", "XV2", device="VALVE" if same_device else plant.twin("VALVE", "OTHER"))
    plant["S"]["final_elements"] = {"vote": "1oo2", "beta": 0, "channels": ["XV", twin]}
    expected = (5e-7 * YEAR) ** 2 / 3 * (1.5 if same_device else 1)
    assert plant.sif().uncertainty.study.spread.mean == pytest.approx(expected, rel=0.02)


def test_beta_and_coverage_are_drawn(plant):
    valve_alone(plant)
    plant["XV"]["tests"][0] |= {"coverage": "90 %", "coverage_uncertainty": "uniform 80 % to 100 %"}
    spread = plant.sif().uncertainty.study.spread
    assert spread.variance == pytest.approx((5e-7 * 9 * YEAR / 2) ** 2 * 0.2**2 / 12, rel=0.02)

    plant["XV"]["tests"][0] = {"interval": "1 y", "coverage": "100 %"}
    channels = ["XV", plant.twin("XV", "XV2")]
    plant["S"]["final_elements"] = {
        "vote": "1oo2",
        "beta": "10 %",
        "beta_uncertainty": "uniform 0 % to 20 %",
        "channels": channels,
    }
    exposure = 5e-7 * YEAR
    expected = 0.18 * exposure / 2 + (0.82 * exposure) ** 2 / 3
    assert plant.sif().uncertainty.study.spread.percentiles[90] == pytest.approx(expected, rel=0.005)


def test_detected_failures_are_drawn_where_only_the_exact_pfh_counts_them(plant):
    plant["S"].update({"mode": "high", "required_sil": 1})
    plant["VALVE"].update(
        {"lambda_dd": "2000 FIT", "uncertainty": {"lambda_dd": "uniform 1000 FIT to 3000 FIT"}}
    )
    spread = plant.sif().uncertainty.study.spread
    assert spread.percentiles[90] == pytest.approx(2800e-9 + 610e-9, rel=0.02)


def test_a_drawn_rate_keeps_the_detected_failures_that_nothing_detects(plant):
    plant["S"].update({"mode": "high", "required_sil": 1})
    plant["VALVE"].update(
        {"lambda_dd": "2000 FIT", "uncertainty": {"lambda_du": "uniform 400 FIT to 600 FIT"}}
    )
    spread = plant.sif().uncertainty.study.spread
    assert spread.percentiles[90] == pytest.approx(2000e-9 + 580e-9 + 110e-9, rel=0.02)


def test_stated_figures_and_b10d_are_drawn(plant):
    valve_alone(plant)
    plant.records["devices"][2] = device("VALVE", 0, lambda_du=None, lambda_dd=None)
    plant["VALVE"].update(
        {"pfd_avg": 2e-3, "test_interval": "1 y", "uncertainty": {"pfd_avg": "uniform 1e-3 to 3e-3"}}
    )
    assert plant.sif().uncertainty.study.spread.percentiles[90] == pytest.approx(2.8e-3, rel=0.005)
    plant["VALVE"].update({"pfd_avg": None, "b10d": 1e5, "cycles_per_year": 1000})
    plant["VALVE"]["uncertainty"] = {"b10d": "uniform 5e4 to 1.5e5"}
    assert plant.sif().uncertainty.study.spread.percentiles[90] == pytest.approx(100 / 6e4 / 2, rel=0.01)


def test_the_same_seed_gives_the_same_results(plant):
    plant["TX"]["uncertainty"] = {"lambda_du": "lognormal 3"}
    first = plant.verify().to_json()
    assert first == plant.verify().to_json()
    plant.settings["uncertainty"] = {"seed": 7}
    assert first["sifs"][0]["uncertainty"] != plant.verify().to_json()["sifs"][0]["uncertainty"]


def test_rates_alone_weights_alone_and_both(plant):
    """To first order PFDavg is Σ p·λ·T/2, with one weight for both inputs."""
    tree = tree_of("10 FIT", "10 FIT") | {"weights": {"medium": 0.5}}
    tree["gates"]["top"] = {"continuous": {"e0": "medium", "e1": "medium"}}
    uncertainty = {"rates": "gamma 4", "parameters": {"medium.weight": "uniform 0.2 to 0.8"}}
    plant.add("models", {"id": "M", "mission_time": "1 y", "fault_tree": tree, "uncertainty": uncertainty})
    studies = {one["varied"]: one for one in plant.verify().to_json()["models"][0]["uncertainty"]}
    unit = 1e-8 * YEAR / 2
    variances = {"rates": 0.25 * 0.5, "weights": 0.03 * 4, "all": 0.28 * 4.5 - 1}
    assert list(studies) == list(variances)
    for varied, variance in variances.items():
        assert studies[varied]["mean"] == pytest.approx(unit, rel=0.01)
        assert studies[varied]["variance"] == pytest.approx(variance * unit**2, rel=0.03, abs=0)


def test_a_rate_that_is_written_straight_into_a_chain_is_drawn(plant):
    chain = {"states": {"ok": "working", "du": "failed"}, "rates": {"ok": {"du": "10 FIT"}}}
    study = studied(plant, markov=chain, uncertainty={"rates": "gamma 4"})
    assert study["variance"] == pytest.approx((1e-8 * YEAR / 2) ** 2 / 4, rel=0.06, abs=0)


def studied(plant, **model):
    plant.add("models", {"id": "M", "mission_time": "1 y", **model})
    return plant.verify().to_json()["models"][0]["uncertainty"][-1]


def pair(second, **more):
    return {"fault_tree": tree_of("100 FIT", second, gate="and") | more}


def pair_as_chain(a, b, **more):
    states = {"ok": "working", "a": "working", "b": "working", "both": "failed"}
    return {
        "markov": {"states": states, "rates": {"ok": {"a": a, "b": b}, "a": {"both": b}, "b": {"both": a}}}
        | more
    }


GROUPED = {"common_causes": {"both": {"members": ["e0", "e1"], "beta": 0}}}


@pytest.mark.parametrize(
    "model, factor",
    [
        (pair("1e-7 /h", **GROUPED), 1.5),
        (pair("100 FIT"), 1),
        (pair("200 FIT", **GROUPED), 2),
        (pair_as_chain("100 FIT", "100 FIT"), 1.5),
        (pair_as_chain("p", "q", parameters={"p": "100 FIT", "q": "100 FIT"}), 1),
    ],
)
def test_like_parts_of_a_model_share_their_draw(plant, model, factor):
    """As for instruments: E[λ²] = mean²·(1 + 1/shape) for one draw, and the product of the means for two."""
    study = studied(plant, **model, uncertainty={"rates": "gamma 2", "draws": 50_000})
    assert study["mean"] == pytest.approx((1e-7 * YEAR) ** 2 / 3 * factor, rel=0.03, abs=0)


@pytest.mark.parametrize(
    "written, highest", [("1", 3 * math.exp(-((math.log(3) / 1.645) ** 2) / 2)), ("100 %", 1)]
)
def test_only_a_percentage_stops_at_one(plant, written, highest):
    chain = {"states": {"ok": "working", "du": "failed"}, "rates": {"ok": {"du": "k * base"}}}
    chain["parameters"] = {"k": written, "base": "10 FIT"}
    study = studied(plant, markov=chain, uncertainty={"parameters": {"k": "lognormal 3"}})
    assert study["percentiles"]["95"] == pytest.approx(highest * 1e-8 * YEAR / 2, rel=0.04)


def test_a_high_draw_of_a_devices_model_is_not_levelled_off(plant):
    plant["TX"].update(lambda_du="2000 FIT", uncertainty={"lambda_du": "lognormal 5"})
    plain = plant.sif().uncertainty.study.spread
    del plant["TX"]["uncertainty"]
    modelled_device(plant, tree_of("2000 FIT"), uncertainty={"rates": "lognormal 5"})
    assert plant.sif().uncertainty.study.spread.percentiles == pytest.approx(plain.percentiles, rel=0.02)


@pytest.mark.parametrize("use", [modelled_device, modelled_pair])
def test_a_models_uncertainty_reaches_its_sif(plant, use):
    use(plant, uncertainty={"rates": "lognormal 3", "draws": 2000})
    results = plant.verify()
    sif, model = results.sifs[0].uncertainty.study.spread, results.models[0].studies[-1].spread
    assert sif.mean == pytest.approx(results.sifs[0].pfd_avg, rel=0.01) and sif.draws == 2000
    # The device's tests cut its PFD from λ·10 y/2 to λ·(1.09 y/2 + 8 h).
    scale = (1.09 * YEAR / 2 + 8) / (5 * YEAR) if use is modelled_device else 1
    assert math.sqrt(sif.variance) == pytest.approx(math.sqrt(model.variance) * scale, rel=0.02)
