"""Entries that are dated after the real today."""

import json
from datetime import date

import pytest

import fsm
from fsm.tasks.open_project import OpenProject
from tests.support import TODAY


@pytest.fixture
def set_clock(monkeypatch):
    return lambda day: monkeypatch.setattr("fsm.tasks.clock.today", lambda: day)


def slips(results):
    return [finding.rule for finding in results.findings if finding.asked_by == "dated-in-future"]


@pytest.mark.parametrize(
    ("enter", "found"),
    [
        (lambda plant: plant.tested("2026-12-20", "XV", "fail"), []),
        (lambda plant: plant.tested("2026-12-21", "XV", "fail"), ["failure-in-future"]),
        (lambda plant: plant.tested("2026-12-21", "XV"), ["entry-in-far-future"]),
        (lambda plant: plant.happened("demand", "2027-12-01", "S", result="fail"), ["failure-in-future"]),
        (
            lambda plant: plant.happened("failure", "2027-12-01", "PT", failure_class="su"),
            ["entry-in-far-future"],
        ),
        (lambda plant: plant.happened("bypass", "2027-03-22", "PT"), []),
        (lambda plant: plant.happened("bypass", "2027-03-23", "PT"), ["entry-in-far-future"]),
    ],
)
def test_only_what_lies_after_the_real_today_is_a_slip(plant, set_clock, enter, found):
    set_clock(TODAY)
    plant.commission("2026-06-01")
    enter(plant)
    results = plant.verify(as_of=date(2026, 7, 1))
    assert slips(results) == found and results.sifs[0].passed == ("failure-in-future" not in found)


def test_a_slip_is_named_where_a_later_day_counts_it(plant, set_clock):
    set_clock(TODAY)
    plant.commission("2026-06-01")
    plant.tested("2027-05-01")
    assert slips(plant.verify(as_of=date(2027, 7, 1))) == ["entry-in-far-future"]


def test_a_dossier_with_a_slip_is_reproducible_and_audits_on_any_later_day(
    plant, set_clock, without_pdf, tmp_path
):
    plant.commission("2026-06-01")
    plant.tested("2027-12-01", "XV", "fail")
    manifests = []
    for day in (TODAY, date(2027, 11, 30)):
        set_clock(day)
        plant.build(out := tmp_path / str(day), formats=["html"])
        manifests.append((out / "manifest.json").read_bytes())
    assert manifests[0] == manifests[1] and not json.loads((out / "results.json").read_text())["passed"]
    set_clock(date(2030, 1, 1))
    assert not fsm.audit(out).faults


def test_an_open_project_sees_the_day_come(plant, set_clock):
    plant.commission("2026-06-01")
    plant.tested("2026-12-21", "XV", "fail")
    opened = OpenProject(plant.write(), as_of=TODAY)
    for day, found in ((TODAY, ["failure-in-future"]), (date(2026, 12, 21), [])):
        set_clock(day)
        assert slips(opened.results()) == found
