import pytest

import fsm
from tests.support import EXAMPLE, TODAY
from tests.verification.rule_cases import pair, stated, with_repairs_that_vdi_ignores

# 610 FIT in series; 99 % is found after a year and the rest after ten; 8 h of repair.
PLANT_PFD = 610e-9 * (0.99 * 4380 + 0.01 * 43800 + 8)


def test_json_of_the_plant_by_hand(plant):
    (sif,) = plant.verify().to_json()["sifs"]
    assert (sif["pfd_avg"], sif["pfh"], sif["rrf"]) == pytest.approx(
        (PLANT_PFD, 610e-9, 1 / PLANT_PFD), rel=1e-9
    )
    assert sif["exact"]["pfd_avg"] == pytest.approx(PLANT_PFD, rel=3e-3)
    assert sif["sil"] == {"probabilistic": 2, "architectural": 2, "systematic": 3}
    assert (sif["lopa_rrf"], sif["spurious_trips_per_year"]) == pytest.approx((100, 1220e-9 * 8760))


def test_the_exact_result_can_fail_a_sif_that_the_formula_passes(plant):
    with_repairs_that_vdi_ignores(plant, "3 y")
    sif = plant.sif()
    assert sif.pfd_avg < 1e-2 < sif.exact.pfd_avg
    assert (sif.passed, sif.claimed_sil) == (False, 1)


def test_the_exact_method_alone_decides_where_it_is_the_method(plant):
    plant["S"].update({"required_rrf": 1.001 / PLANT_PFD})
    assert not plant.sif().passed
    plant["S"]["method"] = "exact"
    sif = plant.sif()
    assert sif.passed and sif.pfd_avg == sif.exact.pfd_avg


def test_an_alarm_in_high_demand_counts_detected_failures_in_the_verdict(plant):
    plant["S"].update({"mode": "high", "on_detected_fault": "trip"})
    plant["TX"]["lambda_dd"], plant.records["hazards"] = "900 FIT", []
    assert plant.sif().passed
    del plant["S"]["on_detected_fault"]
    assert (plant.sif().passed, plant.sif().sil.probabilistic) == (False, 1)


def test_b10d(plant):
    stated(plant, b10d="2e6", cycles_per_year=87600)
    assert plant.sif().pfh == pytest.approx(600e-9 + 0.1 * 10 / 2e6)


def test_a_figure_that_a_device_does_not_state_is_null(plant):
    stated(plant, pfd_avg="1e-4", test_interval="2 y")
    sif = plant.sif()
    assert sif.passed and sif.pfh is None and sif.exact.pfh is None


def test_beta_factors_apply_only_when_asked_for(plant):
    pair(plant, "XV", "final_elements")
    plain = plant.sif().pfh
    plant.settings["beta_factors"] = {"1OO2": 3}
    assert plant.sif().pfh - plain == pytest.approx(2 * 0.05 * 500e-9, rel=0.02)
    plant.settings["beta_factors"] = {"2oo3": 1.5}
    assert plant.sif().pfh is None


def test_a_votes_own_beta_is_not_paired_with_a_lower_default_beta_d(plant):
    plant.settings["defaults"] |= {"beta": "2 %", "beta_d": "1 %"}
    pair(plant, beta="10 %")
    assert plant.sif().calculation.subsystems[0].block.beta_d == 0.1


def test_an_undrawn_part_claims_no_sil_but_a_loop_may_have_no_logic(plant):
    del plant["S"]["logic"]
    assert (plant.sif().claimed_sil, plant.verify().hazards[0].frequency_per_year) == (None, None)
    plant["S"]["logic"] = "None"
    assert plant.sif().passed


def test_the_examples_stored_baselines_and_approvals_still_hold():
    """They are format 1 as it was first written. Never make them anew to pass this."""
    control = fsm.verify(EXAMPLE, as_of=TODAY).case.change_control
    assert control.approval and not any(change.is_design for change in control.changes)
    assert {change.modification for change in control.baseline.changes if change.is_design} == {"MOD-1"}


def test_the_example_passes_with_a_few_warnings():
    results = fsm.verify(EXAMPLE, as_of=TODAY)
    assert results.passed and {sif.required_sil for sif in results.sifs} == {1, 2, 3}
    assert 3 <= sum(finding.severity == "warning" for finding in results.findings) <= 12
