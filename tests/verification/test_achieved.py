import pytest
from scipy.stats import chi2

from tests.support import TODAY
from tests.verification.rule_cases import proof, with_readings

RATE = 610e-9
DAYS = 1096  # from 2023-12-20 to today


@pytest.fixture
def running(plant):
    for tag in ("PT", "PLC", "XV"):
        proof(plant, tag)["coverage"] = "100 %"
    plant.commission("2023-12-20")
    return plant


def achieved(plant):
    return plant.verify().case.service.achieved["S"]


def by_hand(*days):
    """Each stretch between two tests adds λ·T²/2, to second order."""
    return sum(RATE * (24 * one) ** 2 / 2 - RATE**2 * (24 * one) ** 3 / 6 for one in days) / (24 * DAYS)


def test_it_follows_the_real_test_dates(running):
    running.tested("2024-06-20")
    running.tested("2026-06-20")
    assert achieved(running).figures.pfd_avg == pytest.approx(by_hand(183, 730, 183), rel=1e-3)


def test_a_bypass_counts_in_full(running):
    running.happened("bypass", "2023-12-21", "PT", duration="240 h")
    assert achieved(running).figures.pfd_avg == pytest.approx(by_hand(DAYS) + 10 / DAYS, rel=1e-3)
    sif = running.verify().to_json()["sifs"][0]
    assert (sif["required_sil"], sif["claimed_sil"], sif["achieved_sil"], sif["passed"]) == (2, 2, 1, False)


def test_the_bound_from_the_sites_own_hours_is_the_chi_squared_one(running):
    running.happened("failure", "2025-01-01", "XV")
    running.happened("repair", "2025-01-01", "XV")
    running.tested("2026-06-20")
    data = running.verify().case.operation.field_data["VALVE"]
    assert data.hours == 24 * 913  # up to the last test
    assert data.bound == pytest.approx(chi2.ppf(0.7, 4) / (2 * 24 * 913))
    assert 500e-9 < data.rate < data.bound


def test_a_rate_falls_below_the_design_only_by_choice(running):
    assert running.verify().case.operation.field_data["VALVE"].rate == pytest.approx(500e-9)
    running.settings["operation"] = {"lower_rates": True}
    assert running.verify().case.operation.field_data["VALVE"].rate == pytest.approx(500e-9)
    running.tested("2026-06-20")
    assert running.verify().case.operation.field_data["VALVE"].rate < 499e-9


def test_there_is_none_before_service(plant):
    assert plant.verify(TODAY).to_json()["sifs"][0]["achieved_sil"] is None


@pytest.mark.parametrize(
    ("reading", "fails"), [("4.32", False), ("3,68 mA", False), ("4.33", True), ("3.67", True)]
)
def test_a_reading_overrules_a_stated_pass(plant, reading, fails):
    with_readings(plant, zero=reading)  # 4 mA ± 2 % of 16 mA
    assert ("test-failed" in plant.rules()) == fails


@pytest.mark.parametrize(
    ("reading", "fails"), [("3.6", False), ("21.5", False), ("3.7", True), ("20.9", True)]
)
def test_an_alarm_current_lies_outside_the_signal(plant, reading, fails):
    step = {"action": "Simulate a fault.", "reading": "alarm", "unit": "mA", "outside": [3.6, 21]}
    plant.add("procedures", {"id": "P", "devices": "TX", "steps": [step]})
    plant.tested("2026-07-01", "PT", readings={"alarm": reading})
    assert ("test-failed" in plant.rules()) == fails


def test_a_slow_response_fails_the_test(plant):
    plant.tested("2026-07-01", response_time="11 s")
    assert "test-failed" in plant.rules()


@pytest.mark.parametrize(("reading", "result"), [("12.1", "pass"), ("12.4", "fail")])
def test_an_old_protocol_is_judged_by_the_procedure_of_the_model_that_stood_there(plant, reading, result):
    step = {"action": "Read it", "reading": "signal", "unit": "mA", "nominal": "12"}
    plant.add(
        "procedures", {"id": "P1", "devices": plant.twin("TX", "OLD"), "steps": [step | {"tolerance": 0.2}]}
    )
    plant.add(
        "procedures", {"id": "P2", "devices": "TX", "steps": [step | {"nominal": "12.5", "tolerance": 0.2}]}
    )
    plant.commission("2025-01-01")
    plant.tested("2025-12-01", "PT", readings={"signal": reading})
    plant.happened("replacement", "2026-07-01", "PT", replaced_device="OLD")
    (judged,) = (one for one in plant.verify().case.operation.logbook.protocols if one.protocol.readings)
    assert judged.as_found == result
