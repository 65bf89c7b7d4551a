"""What a waiver covers: what its author could see, and after a baseline an error only with approval."""

import pytest

from tests.support import TODAY
from tests.verification.rule_cases import pair
from tests.verification.test_changes import draft_and_approve


def waive(plant, rule, record, date=None, **keys):
    waiver = {"rule": rule, "record": record, "reason": "It was looked into.", "by": "Ann"} | keys
    plant.settings.setdefault("waivers", []).append(waiver | ({"date": date} if date else {}))


def found(plant, rule):
    return [
        member
        for finding in plant.verify().findings
        for member in finding.members or (finding,)
        if member.rule == rule
    ]


def open_records(plant, rule):
    return {finding.record for finding in found(plant, rule) if not finding.waiver}


@pytest.mark.parametrize(("date", "covers"), [("2026-11-01", False), ("2026-11-02", True), (None, False)])
def test_an_overdue_test_is_waived_only_once_it_is_overdue(plant, date, covers):
    plant.commission("2025-11-01")
    waive(plant, "test-overdue", "PT", date)
    (finding,) = (finding for finding in found(plant, "test-overdue") if finding.record == "PT")
    assert bool(finding.waiver) == covers
    assert ("which arose on 2026-11-02" in finding.remedy) != covers
    assert ("waiver-not-applied" in plant.rules()) != covers


def test_a_renewed_waiver_covers_whatever_its_place_in_the_list(plant):
    plant.commission("2025-11-01")
    for date in ("2026-11-05", "2025-12-01"):
        waive(plant, "test-overdue", "PT", date)
    assert "PT" not in open_records(plant, "test-overdue")
    assert "waiver-not-applied" not in plant.rules()


def test_a_further_failure_is_not_covered(plant):
    def fails(day):
        plant.happened("failure", day, "PT", failure_class="du")
        plant.happened("repair", day, "PT")

    plant.commission("2026-01-01")
    fails("2026-03-01")
    fails("2026-05-01")
    waive(plant, "more-failures-than-assumed", "TX", "2026-05-01")
    assert [bool(finding.waiver) for finding in found(plant, "more-failures-than-assumed")] == [True]
    fails("2026-07-01")
    assert open_records(plant, "more-failures-than-assumed") == {"TX"}


def test_a_waiver_for_the_project_misses_later_entries_and_one_that_names_an_entry_needs_no_date(plant):
    plant.commission("2026-01-01")
    for name, day in (("early", "2026-03-01"), ("late", "2026-07-01")):
        plant.tested(day, "PT", id=name, by="TBD")
    waive(plant, "tester-not-named", "project", "2026-04-01")
    assert open_records(plant, "tester-not-named") == {"late"}
    assert "waiver-not-applied" not in plant.rules()
    waive(plant, "tester-not-named", "late")
    assert open_records(plant, "tester-not-named") == set()


def test_the_waiver_of_an_error_after_a_baseline_needs_a_modification_and_stales_no_approval(plant):
    pair(plant, beta="0 %")
    plant.freeze()
    approved = plant.verify().case.change_control.design_fingerprint
    waive(plant, "beta-zero", "S", TODAY)
    assert not plant.sif().passed
    assert "unapproved-change" in plant.rules()
    assert plant.verify().case.change_control.design_fingerprint == approved
    plant.freeze("B")
    assert "unapproved-change" in plant.rules()
    draft_and_approve(plant)
    assert plant.sif().passed
    plant.settings["waivers"][0]["reason"] = "Another reason."
    assert not plant.sif().passed


def test_moving_or_removing_the_waiver_of_an_error_needs_no_approval(plant):
    pair(plant, beta="0 %")
    waive(plant, "beta-zero", "S")
    plant.freeze()
    waive(plant, "full-coverage-claimed", "XV")
    plant.settings["waivers"].reverse()
    assert plant.sif().passed
    del plant.settings["waivers"]
    assert plant.rules() & {"beta-zero", "unapproved-change"} == {"beta-zero"}


def test_the_older_name_of_an_error_is_no_way_round_the_modification(plant):
    pair(plant, beta="0 %")
    plant.freeze()
    waive(plant, "beta-implausible", "S", TODAY)
    assert open_records(plant, "beta-zero") == {"S"}
    plant.freeze("B")
    assert open_records(plant, "beta-zero") == {"S"}
    assert "unapproved-change" not in plant.rules()
