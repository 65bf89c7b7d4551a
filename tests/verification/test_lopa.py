import pytest

from tests.support import device, instrument
from tests.verification.rule_cases import by_risk_graph, layers, proof
from tests.verification.test_calculation import PLANT_PFD


def hazard(plant):
    return plant.verify().hazards[0]


def test_causes_add_up_with_their_conditions_modifiers_and_layers(plant):
    plant.cause.update(enabling_conditions={"running": 0.5}, modifiers={"occupancy": "20 %"})
    plant["H"]["causes"].append(
        {"frequency": "0.3 /y", "layers": [{"name": "Dike", "pfd": 0.1}, {"sif": "S"}]}
    )
    assert hazard(plant).frequency_per_year == pytest.approx((0.01 + 0.03) * PLANT_PFD)
    assert plant.sif().lopa_rrf == pytest.approx(0.04 / 1e-3)
    assert plant.sif().allocation.demand_rate * 8760 == pytest.approx(0.05 + 0.3)


def test_hazards_add_up_and_consequences_do_not(plant):
    plant.twin("H", "H2", consequences=[{"tolerable_frequency": "5e-4 /y"}, {"modifiers": {"ignition": 0.5}}])
    assert plant.sif().lopa_rrf == pytest.approx(100 + 200)


def test_a_cause_without_the_sif_uses_up_part_of_the_tolerable_frequency(plant):
    plant["H"]["causes"].append({"frequency": "6e-4 /y"})
    assert plant.sif().lopa_rrf == pytest.approx(0.1 / 4e-4)


def test_the_required_rrf_is_known_before_the_design(plant):
    for key in ("sensors", "logic", "final_elements"):
        del plant["S"][key]
    assert (plant.sif().lopa_rrf, hazard(plant).frequency_per_year, hazard(plant).passed) == (
        pytest.approx(100),
        None,
        False,
    )


def test_a_stated_rrf_below_the_need_is_an_error_and_an_unstated_one_is_taken_from_it(plant):
    plant["H"]["tolerable_frequency"] = "5e-4 /y"
    assert plant.sif().passed and plant.sif().target.rrf == pytest.approx(200)
    plant["S"]["required_rrf"] = 150
    assert "specified-below-allocation" in plant.rules()


def test_the_verdict_uses_innals_seven_sixths(plant):
    plant.settings["defaults"] |= {"mttr": "0 h", "mrt": "0 h"}
    plant.add("devices", device("RELIEF", 100))
    plant.add("instruments", instrument("PSV", "RELIEF", "2 y", 1))
    for tag in ("PT", "PLC", "XV"):
        proof(plant, tag)["coverage"] = 1
    layers(plant, {"instrument": "PSV"})
    product = 0.1 * (610e-9 * 4380) * (100e-9 * 8760)
    plant["H"]["tolerable_frequency"] = f"{1.1 * product} /y"
    result = hazard(plant)
    assert (result.frequency_per_year, result.joint_frequency_per_year) == pytest.approx(
        (product, product * 7 / 6), rel=4e-3
    )
    assert not result.passed


def test_two_sifs_with_one_valve_are_no_better_than_the_valve(plant):
    layers(
        plant,
        {"sif": plant.twin("S", "S2", sensors=plant.twin("PT", "PT2"), logic=plant.twin("PLC", "PLC2"))},
    )
    assert hazard(plant).frequency_per_year == pytest.approx(0.1 * PLANT_PFD**2)
    assert hazard(plant).joint_frequency_per_year == pytest.approx(0.1 * PLANT_PFD * 500 / 610, rel=5e-3)


def test_a_layer_that_needs_the_failed_instrument_or_stands_twice_earns_nothing(plant):
    layers(plant, {"sif": "S"})
    assert hazard(plant).frequency_per_year == pytest.approx(0.1 * PLANT_PFD)
    plant.cause["instruments"] = ["PT"]
    layers(plant, {"name": "Alarm", "pfd": 0.1, "relies_on": "PT"})
    assert hazard(plant).joint_frequency_per_year == pytest.approx(0.1)


def test_a_sif_may_fail_during_the_demand_by_innals_equation_13(plant):
    plant.cause["demand_duration"] = "1000 h"
    expected = 0.1 * PLANT_PFD + 610e-9 * (0.1 * 1000)
    assert (hazard(plant).frequency_per_year, hazard(plant).joint_frequency_per_year) == pytest.approx(
        (expected,) * 2, rel=4e-3
    )


def test_in_high_demand_the_pfh_sets_the_frequency(plant):
    plant["S"].update({"mode": "high", "on_detected_fault": "trip"})
    plant.cause.update(frequency="50 /y", modifiers={"occupancy": 0.5})
    plant.cause["layers"] = [{"name": "Before", "pfd": 0.1}, {"sif": "S"}, {"name": "After", "pfd": 0.2}]
    assert hazard(plant).frequency_per_year == pytest.approx(610e-9 * 8760 * 0.2 * 0.5)
    assert (plant.sif().lopa_rrf, plant.sif().allocation.pfh) == (None, pytest.approx(1e-3 / 8760 / 0.1))


@pytest.mark.parametrize(
    ("criterion", "pll"), [({"pll": "4e-4 /y"}, 4e-4), ({"irpa": "5e-5 /y"}, 5e-4), ({"far": 3}, 6e-4)]
)
def test_far_irpa_and_pll_set_the_tolerable_frequency(plant, criterion, pll):
    plant.settings["populations"] = {"crew": {"people": 10, "hours_per_year": 2000} | criterion}
    plant["H"]["consequences"] = [{"fatalities": {"crew": 2}}]
    results = plant.verify().to_json()
    assert results["hazards"][0]["tolerable_frequency_per_year"] == pytest.approx(pll / 2)
    loss = 2 * 0.1 * PLANT_PFD
    assert list(results["populations"][0].values())[1:] == pytest.approx(
        [loss, loss / 10, loss * 1e8 / 20_000]
    )


@pytest.mark.parametrize(
    ("path", "outcome"),
    [("CA FB PB W3", "a"), ("CB FA PA W1", "-"), ("CB FA PA W3", "1"), ("CB FB PB W2", "2"), ("CC FB PA W3", "3"),
     ("CD FA PA W1", "1"), ("CD FB PB W2", "4"), ("CD FB PB W3", "b")],
)  # fmt: skip
def test_risk_graph(plant, path, outcome):
    by_risk_graph(
        plant, **dict(zip(("consequence", "exposure", "avoidance", "demand"), path.split(), strict=True))
    )
    assert plant.verify().to_json()["hazards"][0]["risk_graph"] == outcome


def test_a_project_calibrates_the_risk_graph(plant):
    by_risk_graph(plant, exposure="FA", avoidance="PA")
    plant.settings["risk_graph"] = {"rows": {"X2": [4, 3, "-"]}}
    assert plant.sif().allocation.sil == 3 and "specified-below-allocation" in plant.rules()


def test_in_high_demand_a_bypass_lets_demands_through(plant):
    plant["S"].update(mode="high", on_detected_fault="trip")
    plant.cause["frequency"], proof(plant)["bypass"] = "50 /y", "24 h"
    assert hazard(plant).frequency_per_year == pytest.approx(610e-9 * 8760 + 50 * 24 / 8760)


def test_limits_that_a_risk_graph_cannot_check_do_not_pass(plant):
    by_risk_graph(plant)
    del plant["H"]["causes"]
    plant.settings["populations"] = {"crew": {"people": 1, "irpa": "1e-9 /y"}}
    plant["H"]["consequences"] = [{"fatalities": {"crew": 5}}]
    assert {"hazard-incomplete", "risk-criterion-exceeded"} <= plant.rules()
