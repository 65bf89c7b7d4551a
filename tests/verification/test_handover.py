"""The validation plan, program requirements and the indicators of operation."""

import math

import pytest

from fsm.verification.summaries.indicators import plant_indicators, sif_indicators
from fsm.verification.summaries.validation_plan import validation_plan
from tests.support import page_text
from tests.verification.rule_cases import pair, proof


def checks(plant):
    results = plant.verify()
    return {one.key: one.result for one in validation_plan(results.sifs[0].calculation, results.case)}


def test_a_validation_is_whole_once_every_check_has_passed(plant):
    plant.commission("2026-06-01")
    keys = list(checks(plant))
    assert {"measurement 1", "output 1", "response_time", "reset"} <= set(keys)
    plant.tested("2026-06-01", kind="validation", checks=dict.fromkeys(keys[1:], "pass"))
    assert plant.rules() == {"validation-incomplete"}
    plant.tested("2026-06-02", kind="validation", checks={"Measurement 1": "ok"})
    assert plant.rules() == set() and set(checks(plant).values()) == {"pass"}


def test_a_failed_check_fails_the_validation_whatever_its_result_says(plant):
    plant.commission("2026-06-01")
    plant.tested("2026-06-02", kind="validation", checks={"reset": "fail"})
    assert checks(plant)["reset"] == "fail" and not plant.verify().passed


def test_the_checks_of_a_validation_without_a_result_earn_nothing(plant):
    plant.commission("2026-06-01")
    plant.tested("2026-06-02", kind="validation", result=None, checks={"reset": "pass"})
    assert checks(plant)["reset"] is None


@pytest.mark.parametrize(
    ("record", "field", "outdated"),
    [
        ("S", "requirements.measurements.1.trip_point", ["measurement 1"]),
        ("S", "requirements.outputs", ["output 1"]),
        ("S", "requirements.trip_delay", ["response_time"]),
        ("APR-1", "text", ["APR-1"]),
        ("S", "title", []),
    ],
)
def test_a_modification_ends_the_pass_of_the_requirement_that_it_changes(plant, record, field, outdated):
    plant.add("program_requirements", {"id": "APR-1", "text": "A trip latches."})
    plant.commission("2026-06-01")
    plant.tested("2026-06-02", kind="validation", checks=dict.fromkeys(checks(plant), "pass"))
    changes = [{"record": record, "field": field, "old": "a", "new": "b"}]
    plant.add(
        "modifications",
        {
            "id": "M",
            "status": "closed",
            "approved_by": "Bo",
            "approved": "2026-08-01",
            "implemented": "2026-09-01",
            "changes": changes,
        },
    )
    assert [key for key, result in checks(plant).items() if not result] == outdated
    plant.tested("2026-09-01", kind="validation", checks=dict.fromkeys(outdated, "pass"))
    assert set(checks(plant).values()) == {"pass"}


def test_stage_5_is_asked_once_a_modification_has_its_date(plant):
    plant.commission("2026-06-01")
    changes = [{"record": "S", "field": "requirements.reset", "old": "a", "new": "b"}]
    plant.add(
        "modifications",
        {
            "id": "M",
            "status": "approved",
            "approved_by": "Bo",
            "approved": "2026-08-01",
            "implemented": "2026-09-01",
            "changes": changes,
        },
    )
    assert "stage-5-missing" in plant.rules()


def test_a_factory_test_is_no_history_of_the_plant(plant):
    plant.commission("2026-06-01")
    before = plant.sif().achieved.figures
    plant.tested("2025-01-10", result="fail", kind="factory_test")
    plant.tested("2025-01-20", kind="FAT")
    assert plant.sif().achieved.figures == before and plant.rules() == set()


def test_a_program_requirement_is_traced_to_its_sifs_its_verification_and_its_changes(plant, without_pdf):
    del plant.requirements["application_program"]
    plant.add("program_requirements", {"id": "APR-1", "text": "A trip latches."})
    plant.commission("2026-06-01")
    assert "APR-1" in checks(plant) and plant.rules() == {"program-requirement-not-verified"}
    review = {"kind": "verification", "date": "2026-05-01", "by": "Bo", "authors": "Ann", "result": "pass"}
    plant.add("assessments", {"id": "VER-9", "requirements": "APR-1"} | review)
    assert plant.build().results.ready and "VER-9, 2026-05-01: pass" in page_text(plant.folder / "build")
    plant.freeze()
    plant["APR-1"]["text"] = "A trip resets itself."
    assert [one.sifs for one in plant.verify().findings if one.rule == "unapproved-change"] == [("S",)]


def test_the_cause_and_effect_chart_has_the_vote_and_the_delay(plant, without_pdf):
    pair(plant)
    plant.requirements["trip_delay"] = "1.5 s"
    plant.build()
    (chart,) = (plant.folder / "build").rglob("cause_and_effect.html")
    assert '<td class="c">1oo2</td><td class="c">1.5 s</td>' in chart.read_text(encoding="utf-8")


def test_the_indicators_by_hand(plant):
    plant.commission("2024-01-01")
    plant.tested("2024-12-26")  # after 360 days
    plant.tested("2026-01-30")  # after 400
    plant.happened("bypass", "2025-12-31", "PT", duration="30 h")
    plant.happened("demand", "2025-05-01", "S", result="pass")
    results = plant.verify()
    found = plant_indicators(results.case, results.instruments, ["S"])
    assert [(one.tests, one.late, one.bypass_hours, one.demands) for one in found.years] == [
        (3, 0, 0, 0),
        (0, 0, 24, 1),
        (3, 3, 6, 0),
    ]
    (intervals,) = found.intervals
    assert (found.on_time, intervals.count, intervals.mean, intervals.longest) == (0.5, 6, 380 * 24, 400 * 24)
    own = sif_indicators(results.case, "S")
    assert (own.bypass_hours, own.demands.count) == (30, 1) and own.demands.expected == pytest.approx(
        0.1 * 1084 / 365
    )


def test_the_share_of_the_time_in_each_band_by_hand(plant):
    """PFD(t) = 1 − exp(−λt) passes 1e-4 and 1e-3 at −ln(1 − limit) / λ."""
    for tag in ("PT", "PLC", "XV"):
        proof(plant, tag)["coverage"] = "100 %"
    plant.commission("2026-06-01")
    hours, (first, second) = 202 * 24, (-math.log1p(-limit) / 610e-9 for limit in (1e-4, 1e-3))
    shares = sif_indicators(plant.verify().case, "S").band_shares
    assert shares == pytest.approx(
        (0, 0, 1 - second / hours, (second - first) / hours, first / hours), abs=1e-4
    )


@pytest.mark.parametrize(
    ("record", "field", "lapsed"),
    [
        ("S", "requirements.measurements.1.trip_point", {"measurement 1"}),
        ("S", "requirements.outputs", {"output 1"}),
        ("S", "requirements.trip_delay", {"response_time"}),
        ("S", "sensors", {"logic"}),
        ("S", "title", set()),
    ],
)
def test_a_pass_lapses_when_a_modification_changes_what_it_checked(plant, record, field, lapsed):
    plant.commission("2026-06-01")
    plant.tested("2026-06-01", kind="validation", checks=dict.fromkeys(checks(plant), "pass"))
    made = {"status": "closed", "approved_by": "Bo", "approved": "2026-07-01", "implemented": "2026-07-02"}
    change = {"record": record, "field": field, "old": "a", "new": "b"}
    plant.add("modifications", {"id": "M", "title": "A change", "changes": [change]} | made)
    plant.tested("2026-07-02", kind="validation")
    assert {key for key, result in checks(plant).items() if not result} == lapsed
    assert ("validation-incomplete" in plant.rules()) == bool(lapsed)
