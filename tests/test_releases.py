"""What version 0.1.0 wrote still opens, and still means the same."""

import hashlib
import json
import shutil
from zipfile import ZipFile

import pikepdf
import pytest

import fsm
from fsm.verification.corrections import CORRECTIONS, ERRORS_OF_RELEASE
from fsm.verification.rules import BREACHES
from tests.support import ROOT, TODAY, run

RELEASE = ROOT / "tests" / "data" / "release-0.1.0"
PROJECT, DOSSIER = RELEASE / "project", RELEASE / "dossier.pdf"


def test_the_version_is_no_released_one():
    assert fsm.__version__ not in ERRORS_OF_RELEASE


def test_every_rule_that_a_correction_names_exists():
    named = {rule for one in CORRECTIONS for rule in one.errors} | ERRORS_OF_RELEASE["0.1.0"]
    assert named <= set(BREACHES)


def test_its_approvals_stay_valid():
    results = fsm.verify(PROJECT, as_of=TODAY)
    control = results.case.change_control
    assert control.approval.id == "APP-1" and results.to_json()["approved"]
    assert {change.modification for change in control.changes if change.is_design} == {"MOD-2"}
    stale = {"approval-stale", "design-approval-stale", "unapproved-change", "frozen-record-changed"}
    assert not stale & {finding.rule for finding in results.findings}


def test_a_baseline_shows_no_difference_from_the_records_that_it_froze(tmp_path):
    folder = shutil.copytree(PROJECT, tmp_path / "project")
    for file in (*folder.rglob("*.yaml"), *folder.rglob("*.csv")):
        file.unlink()
    with ZipFile(folder / "baselines" / "Rev-B.zip") as baseline:
        for name in baseline.namelist():
            if name.startswith("records/"):
                (folder / name.removeprefix("records/")).write_bytes(baseline.read(name))
    assert fsm.verify(folder, as_of=TODAY).case.change_control.changes == []


def test_its_untouched_dossier_passes_and_what_is_now_judged_otherwise_stands_apart():
    result = run("audit", DOSSIER, "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["differences"], report["version"]) == (0, [], "0.1.0")
    # Five failed loop tests of SIF-2 did not count then.
    about = [one for one in report["judged_otherwise"] if one["record"] == "SIF-2"]
    assert any("fails" in one["what"] for one in about) and any(
        "whole history" in one["why"] for one in about
    )
    assert "judge otherwise" in run("audit", DOSSIER).stdout


def with_results(pdf, change):
    file, manifest = (pdf.attachments[name].get_file() for name in ("results.json", "manifest.json"))
    before = file.read_bytes()
    results = json.loads(before)
    change(results)
    after = json.dumps(results).encode()
    file.obj.write(after)
    digests = (hashlib.sha256(one).hexdigest().encode() for one in (before, after))
    manifest.obj.write(manifest.read_bytes().replace(*digests))


def swap_pages(pdf, first, second):
    pdf.pages[first].Contents, pdf.pages[second].Contents = (
        pdf.pages[second].Contents,
        pdf.pages[first].Contents,
    )


FORGERIES = {
    "a design figure": lambda pdf: with_results(pdf, lambda r: r["sifs"][0].update(pfd_avg=1e-4)),
    "a corrected figure": lambda pdf: with_results(
        pdf, lambda r: r["sifs"][1]["achieved"].update(pfd_avg=1e-5)
    ),
    "a corrected SIL": lambda pdf: with_results(pdf, lambda r: r["sifs"][1].update(achieved_sil=4)),
    "a verdict": lambda pdf: with_results(pdf, lambda r: r["sifs"][1].update(passed=False, verdict="FAIL")),
    "a frequency": lambda pdf: with_results(pdf, lambda r: r["hazards"][0].update(frequency_per_year=1e-9)),
    "a warning less": lambda pdf: with_results(pdf, lambda r: r["findings"].pop()),
    "no results": lambda pdf: with_results(pdf, dict.clear),
    "a record": lambda pdf: pdf.attachments["project/devices.yaml"].get_file().obj.write(b"[]"),
    "the last page less": lambda pdf: pdf.pages.remove(p=len(pdf.pages)),
    "a page within less": lambda pdf: pdf.pages.remove(p=14),
    "a page more": lambda pdf: pdf.add_blank_page(),
    "two pages swapped": lambda pdf: swap_pages(pdf, 13, 14),
}


@pytest.mark.parametrize("forge", FORGERIES.values(), ids=FORGERIES)
def test_its_altered_dossier_does_not(tmp_path, forge):
    with pikepdf.open(DOSSIER) as pdf:
        forge(pdf)
        pdf.save(tmp_path / "forged.pdf")
    assert run("audit", tmp_path / "forged.pdf").exit_code == 1
