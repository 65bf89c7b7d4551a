"""The optimiser on a plant with a history, and the list of what its advice would change."""

import json
import shutil

import pytest

import fsm
from fsm.tasks.editing.apply_advice import edits_for
from fsm.tasks.editing.edit import apply
from fsm.tasks.editing.form_drafts import TypedRecords
from fsm.tasks.optimise import optimise
from tests.support import ROOT, TODAY, run
from tests.verification.rule_cases import proof


def schedule(advice):
    return {(job.tags[0], job.test): str(interval) for job, interval in advice.proposal.schedule.items()}


def in_service(plant):
    plant.commission("2022-01-01")
    for year in range(2022, 2027):
        plant.tested(f"{year}-12-15")


def test_a_refuted_rate_earns_no_longer_interval(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/what-ifs/optimiser-ignores-the-site", tmp_path / "case")
    command = "optimise", "SIF-1", "--project", folder, "--as-of", TODAY
    result = json.loads(run(*command, "--json").stdout)
    assert result["intervals"] is None and result["site_rates"][0]["lambda_du"] > 1e-4
    assert "For VLV the advice uses the site's λDU" in run(*command).stdout


def test_a_raised_rate_shortens_what_the_design_rate_would_allow(plant):
    plant["S"]["required_sil"] = 1
    plant["H"]["tolerable_frequency"] = "2e-3 /y"
    assert schedule(optimise(plant.verify(), "S"))["XV", "proof"] == "5 y"
    plant.twin("XV", "spare")
    in_service(plant)
    plant.happened("failure", "2023-03-01", "spare", failure_class="du")
    plant.happened("repair", "2023-03-01", "spare", duration="8 h")
    advice = optimise(plant.verify(), "S")
    (rate,) = advice.site_rates
    assert rate.rate > 600e-9 and schedule(advice)["XV", "proof"] in ("2 y", "3 y", "4 y")
    # The promised figure is the one that the records give with that rate and those intervals.
    plant["VALVE"]["lambda_du"] = f"{rate.rate} /h"
    for (tag, _), interval in schedule(advice).items():
        proof(plant, tag)["interval"] = interval
    assert advice.to_json()["intervals"]["at_site_rates"]["pfd_avg"] == pytest.approx(plant.sif().pfd_avg)


def test_a_sif_that_missed_its_target_in_service_is_not_tested_less(plant):
    in_service(plant)
    assert schedule(optimise(plant.verify(), "S"))["PT", "proof"] == "6 y"
    plant.happened("bypass", "2024-03-01", "PT", duration="1000 h")
    assert set(schedule(optimise(plant.verify(), "S")).values()) == {"1 y"}


@pytest.mark.parametrize("rrf", [100, 150, 200, 300, 400])
def test_no_test_is_shortened_while_another_is_stretched(plant, rrf):
    plant["S"]["required_rrf"] = rrf
    plant["XV"]["tests"] = [
        {"name": "stroke", "interval": "6 months", "coverage": "60 %"},
        {"name": "overhaul", "interval": "4 y", "coverage": "99 %"},
    ]
    proposal = optimise(plant.verify(), "S").proposal
    steps = [interval.hours - job.present.hours for job, interval in proposal.schedule.items()]
    assert any(steps) and (min(steps) >= 0 or max(steps) <= 0)


def test_the_list_holds_each_interval_offset_tag_and_beta_that_is_saved(plant):
    plant["S"]["required_rrf"] = 450
    proof(plant, "XV")["offset"] = "6 months"
    plant["VALVE"]["lambda_dd"] = "400 FIT"
    plant["XV"]["detection"] = {
        "detected_by": "positioner",
        "acted_on_by": "logic_solver",
        "reference": "D-12",
    }
    results = plant.verify()
    advice = optimise(results, "S")
    standings = {remedy.changes[0].kind: remedy.standing for remedy in advice.remedies}
    lists = {kind: list(map(str, advice.record_changes(standing))) for kind, standing in standings.items()}
    assert lists["interval"] == [
        'XV: the interval of the test "proof" goes from 1 y to 6 months.',
        'XV: the offset of the test "proof" goes from 6 months to 3 months.',
    ]
    assert lists["partial_stroke"] == [
        'XV: the test "partial stroke" is added, every 3 months and with a coverage of 60 %.'
    ]
    applied = apply(results.project, edits_for(TypedRecords(results.project), "S", standings["channel"]))
    (new,) = applied.project.instruments.keys() - results.project.instruments.keys()
    assert lists["channel"] == [
        f"{new} is added, with the device, area, tests, times and detection of XV.",
        f"S, Final elements: from XV to (XV and {new}, voting 1oo2 with a β of 10 %).",
    ]
    promised = standings["channel"].case.calculations["S"].figures.pfd_avg
    assert fsm.verify(plant.folder, as_of=TODAY).sifs[0].pfd_avg == pytest.approx(promised)
