"""Which differences from an earlier release's results a correction explains, and how they are told."""

import pytest

from fsm.documents.audit.stored_results import compare_with_release
from fsm.verification.corrections import CORRECTIONS

PHASE = "phase-closed-without-evidence"


@pytest.fixture
def closed(plant):
    """The design phase is closed. S meets its target only while its valve's λDD counts as detected; T is apart."""
    plant.settings["management"] = {"phases": {"design": {"closed": "2026-06-01"}}}
    verification = {
        "kind": "verification",
        "phase": "design",
        "result": "pass",
        "by": "Ida",
        "authors": "Dan",
    }
    plant.add("assessments", {"id": "V", "date": "2026-05-01"} | verification)
    plant.twin("S", "T", final_elements=plant.twin("XV", "XV2", device=plant.twin("VALVE", "PLAIN")))
    plant["VALVE"].update(lambda_dd="9000 FIT", diagnostics="The positioner finds it.")
    return plant


def without_the_errors(plant, rule):
    """The extract of T, held against itself as a release that did not find that error would have stored it."""
    results = plant.verify().extract({"T"})
    stored = results.to_json()
    assert {finding["rule"] for finding in stored["findings"] if finding["severity"] == "error"} == {rule}
    stored["findings"] = [finding for finding in stored["findings"] if finding["rule"] != rule]
    stored["passed"] = True
    del stored["ready"]
    return compare_with_release(stored, results, "0.2.0")


def test_a_corrected_sif_outside_an_extract_explains_an_error_on_the_project(closed):
    compared = without_the_errors(closed, PHASE)
    assert compared.altered == []
    assert str(compared.otherwise[0]).startswith(
        "project: The phase design is closed, but evidence is missing. Missing for S: calculation on target. "
        "Since then, fsm has been corrected. A text under diagnostics earns nothing"
    )


@pytest.mark.parametrize(
    "change",
    [lambda valve: valve.pop("safety_manual"), lambda valve: valve.pop("diagnostics")],
    ids=["evidence that is no result", "no corrected SIF"],
)
def test_it_explains_no_error_that_the_release_found_too(closed, change):
    change(closed["VALVE"])
    assert f"it lacks an error on project [{PHASE}]" in str(without_the_errors(closed, PHASE).altered[0])


def test_a_hazard_without_a_sif_explains_a_population_s_risk(plant):
    plant.twin("S", "T")
    valve = plant.twin("XV", "XV2", device=plant.twin("VALVE", "TOLD"))
    plant["TOLD"].update(lambda_dd="100 FIT", diagnostics="The positioner finds it.")
    plant.settings["populations"] = {"crew": {"people": 1, "pll": "1e-9 /y"}}
    cause = {"frequency": "1e-4 /y", "layers": [{"instrument": valve}]}
    plant.twin("H", "H2", causes=[cause], consequences=[{"fatalities": {"crew": 1}}])
    assert without_the_errors(plant, "risk-criterion-exceeded").altered == []
    results = plant.verify()
    stored = results.to_json()
    stored["populations"][0]["pll_per_year"] = 1e-12
    (told,) = map(str, compare_with_release(stored, results, "0.2.0").otherwise)
    assert told.startswith("crew: This version gives other results (PLL per year: ")


def test_a_correction_s_reason_stands_by_itself_as_plain_text():
    for reason in (str(correction.reason) for correction in CORRECTIONS):
        assert "`" not in reason and not reason.startswith(("It ", "They ")), reason
