"""What earlier releases wrote still opens and means the same, and what they offered is still there."""

import hashlib
import inspect
import json
import shutil
from dataclasses import replace
from operator import attrgetter
from zipfile import ZipFile

import click
import pikepdf
import pytest
import yaml

import fsm
from fsm.cli import main
from fsm.records.kinds import DEVICES, KINDS
from fsm.records.shapes import shape_of
from fsm.storage.tables.columns import header_text, read_header, title_of
from fsm.tasks.compare import draft_in
from fsm.verification.changes.wording import field_name
from fsm.verification.impact.older_baseline import upgrade_notice
from fsm.verification.rule import RELEASES
from fsm.verification.rules import BREACHES
from tests.support import ROOT, TODAY, run, table

FIRST, SECOND = (ROOT / "tests" / "data" / f"release-{version}" for version in ("0.1.0", "0.2.0"))
OFFERED = yaml.safe_load((SECOND / "offered.yaml").read_text(encoding="utf-8"))
RELEASED_RULES = {name: severity for severity, names in OFFERED["rules"].items() for name in names}
PRINTED = {
    file.stem: json.loads(file.read_text(encoding="utf-8")) for file in sorted((SECOND / "json").iterdir())
}
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=["0.1.0", "0.2.0"])


@pytest.fixture(scope="module")
def results():
    return fsm.verify(SECOND / "project", as_of=TODAY)


@pytest.fixture(scope="module")
def audit():
    return fsm.audit(SECOND / "dossier.pdf", SECOND / "signer.pem")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SECOND / "project", tmp_path / "project")


def rewrite(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def test_the_version_is_no_released_one():
    assert fsm.__version__ == RELEASES[-1] and not (FIRST.parent / f"release-{fsm.__version__}").exists()


@each_release
def test_approvals_stay_valid(release):
    results = fsm.verify(release / "project", as_of=TODAY)
    control = results.case.change_control
    assert control.approval.id == "APP-1" and results.to_json()["approved"]
    assert {change.modification for change in control.changes if change.is_design} == {"MOD-2"}
    stale = {"approval-stale", "design-approval-stale", "unapproved-change", "frozen-record-changed"}
    assert not stale & {finding.rule for finding in results.findings}


@each_release
def test_a_baseline_shows_no_difference_from_the_records_that_it_froze(tmp_path, release):
    folder = shutil.copytree(release / "project", tmp_path / "project")
    for file in (*folder.rglob("*.yaml"), *folder.rglob("*.csv")):
        file.unlink()
    with ZipFile(folder / "baselines" / "Rev-B.zip") as baseline:
        for name in baseline.namelist():
            if name.startswith("records/"):
                (folder / name.removeprefix("records/")).write_bytes(baseline.read(name))
    assert fsm.verify(folder, as_of=TODAY).case.change_control.changes == []


def test_the_project_opens_whole_with_its_waivers(results):
    project = results.project
    assert [(baseline.name, baseline.version) for baseline in project.baselines] == [
        ("Rev-A", "0.2.0"),
        ("Rev-B", "0.2.0"),
    ]
    assert (len(project.protocols), len(project.modifications), project.unread_files) == (12, 2, ())
    assert project.devices["GATE"].diagnostics.startswith("The positioner")
    waived = {(finding.rule, finding.record) for finding in results.findings if finding.waiver}
    assert waived == {("full-coverage-claimed", "PLC-1"), ("stage-5-missing", "MOD-1")}


def test_what_has_no_ground_in_words_keeps_its_design_results(results):
    then, now = PRINTED["verify"]["printed"], json.loads(json.dumps(results.to_json()))
    # SIF-2's logic solver is of the same device, so its open failure raises the site's rate.
    assert now["sifs"][0]["achieved"]["pfd_avg"] > then["sifs"][0]["achieved"]["pfd_avg"]
    now["sifs"][0]["achieved"] = then["sifs"][0]["achieved"]
    for kind, index in (("sifs", 0), ("hazards", 0), ("hazards", 2)):
        assert list(lost(then[kind][index], now[kind][index], values=True)) == []
    assert (then["sifs"][1]["verdict"], now["sifs"][1]["verdict"]) == ("PASS", "FAIL")


def with_typed_grounds(folder):
    detection = "detection: {detected_by: positioner, acted_on_by: logic_solver, reference: SM-6}"
    experience = "field_experience: {operating_hours: 4e7, reference: R-12}"
    rewrite(folder / "devices.yaml", "diagnostics:", f"{detection}, {experience}, diagnostics:")
    rewrite(folder / "sifs.yaml", "diverse:", "diverse_by: principle, diverse:")
    rewrite(folder / "protocols.yaml", "repair:", "repaired: yes, failed_instruments: LS-2, repair:")


def test_the_typed_keys_restore_the_results_and_need_a_modification(folder):
    with_typed_grounds(folder)
    results = fsm.verify(folder, as_of=TODAY)
    for then, now in zip(PRINTED["verify"]["printed"]["sifs"], results.to_json()["sifs"], strict=True):
        assert all(now[key] == pytest.approx(then[key]) for key in ("pfd_avg", "exact", "sil", "claimed_sil"))
    changes = results.case.change_control.changes
    unapproved = {change.field: change.sifs for change in changes if change.needs_approval}
    assert unapproved["detection.detected_by"] == unapproved["field_experience.operating_hours"] == ("SIF-2",)
    answers = ("reason=Typed.", "requested_by=AE", "makers_consent=None is needed.", "correction=yes")
    for command in (
        ("diff", "Rev-B", "--draft", "MOD-9", "--as-of", TODAY),
        ("edit", "set", "modifications", "MOD-9", *answers),
        ("approve", "MOD-9", "--by", results.project.modifications["MOD-1"].approved_by, "--date", TODAY),
    ):
        assert (done := run(*command, "--project", folder)).exit_code != 2, done.output
    approved = fsm.verify(folder, as_of=TODAY).to_json()
    for then, now in zip(PRINTED["verify"]["printed"]["sifs"], approved["sifs"], strict=True):
        assert now["achieved"]["pfd_avg"] == pytest.approx(then["achieved"]["pfd_avg"])


def test_a_comparison_with_its_baseline_tells_what_fsm_has_changed(folder):
    (corrected,) = fsm.compare(folder, "Rev-B", as_of=TODAY).to_json()["corrected"]
    assert (corrected["id"], corrected["version"]) == ("SIF-2", "0.2.0")
    assert (corrected["before"]["passed"], corrected["after"]["passed"]) == (True, False)
    assert all(key in corrected["why"] for key in ("detection", "diverse_by", "field_experience"))
    assert fsm.compare(folder, "Rev-A", to="Rev-B", as_of=TODAY).to_json()["corrected"] == []
    shown = " ".join(run("diff", "Rev-B", "--project", folder, "--as-of", TODAY).output.split())
    assert "SIF-2: fsm 0.2.0 gave PFDavg 3.72E-03, SIL 2, PASS." in shown


def test_a_new_draft_replaces_the_lines_that_the_release_calculated(folder):
    rewrite(folder / "modifications" / "MOD-2.yaml", "impact: [", 'impact: ["The valve stays.", ')
    rewrite(folder / "devices.yaml", "lambda_du: 520 FIT", "lambda_du: 530 FIT")
    lines = draft_in(folder, "MOD-2", as_of=TODAY).applied.project.modifications["MOD-2"].impact.splitlines()
    assert lines[0] == "The valve stays." and not any("3.89E-03" in line for line in lines)
    assert [line.partition(":")[0] for line in lines].count("Hazards") == 1


@pytest.mark.parametrize(
    ("release", "rule", "is_newer"),
    [
        (FIRST, "security-not-assessed", True),
        (FIRST, "action-overdue", False),
        (SECOND, "security-not-assessed", False),
    ],
)
def test_a_finding_says_when_its_check_is_newer_than_the_last_baseline(tmp_path, release, rule, is_newer):
    """The rule on security came with 0.2.0, and that on actions with 0.1.0."""
    folder = shutil.copytree(release / "project", tmp_path / "project")
    (folder / "assessments.yaml").unlink()
    (folder / "actions.yaml").write_text("- {id: A}")
    (finding,) = (finding for finding in fsm.verify(folder, as_of=TODAY).findings if finding.rule == rule)
    assert finding.to_json()["newer_than_baseline"] is is_newer
    assert str(finding.novelty) == (
        "This check is new in fsm 0.2.0. The last baseline is older." if is_newer else ""
    )


def test_the_loop_form_imports(folder):
    assert run("import", "protocols", SECOND / "loop-form.xlsx", "--project", folder).exit_code == 0
    new = {p.instrument: p for p in fsm.load(folder).protocols.values() if str(p.date) == "2026-12-18"}
    assert {tag: protocol.result for tag, protocol in new.items()} == dict.fromkeys(
        ("PT-1", "PLC-1", "XV-1"), "pass"
    )
    assert str(new["XV-1"].response_time) == "4.5 s" and new["PT-1"].readings["set point"].startswith(
        "7.52 bar"
    )


def test_the_mapping_applies(folder):
    run("import", "devices", SECOND / "rates.csv", "--mapping", SECOND / "mapping.yaml", "--project", folder)
    device = fsm.load(folder).devices["NEW-TX"]
    rates = [
        rate.per_hour for rate in (device.lambda_sd, device.lambda_su, device.lambda_dd, device.lambda_du)
    ]
    assert device.kind == "transmitter" and rates == pytest.approx([10e-9, 120e-9, 430e-9, 35e-9])


def lost(then, now, path="", *, values=False):
    """The keys that are gone or hold another type. A list's keys may stand in any of its entries."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from (
                lost(value, now[key], f"{path}.{key}", values=values) if key in now else [f"{path}.{key}"]
            )
    elif isinstance(then, list) and isinstance(now, list) and not values:
        for entry in then:
            yield from min((list(lost(entry, other, path)) for other in now), key=len, default=[path])
    elif then != now if values else None not in (then, now) and type(then) is not type(now):
        yield path


@pytest.mark.parametrize("name", sorted(PRINTED.keys() - {"audit"}))
def test_every_json_key_is_still_there(name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SECOND, tmp_path / "copy", ignore=shutil.ignore_patterns("*.pdf")))
    printed = json.loads(run(*PRINTED[name]["command"].split()).stdout)
    assert list(lost(PRINTED[name]["printed"], printed)) == []


def test_a_comparison_lists_the_same_changes_and_impact():
    then, now = PRINTED["diff"]["printed"], fsm.compare(SECOND / "project", "Rev-A", as_of=TODAY).to_json()
    assert all(now[key] == then[key] for key in ("changes", "hazards", "return_to", "documents", "tests"))


def test_every_rule_keeps_its_name_and_knows_its_release():
    known = {name for name, breach in BREACHES.items() if breach.since != RELEASES[-1]}
    assert known == set(RELEASED_RULES)
    same = {name: breach.severity for name, breach in BREACHES.items() if not breach.is_newer_than("0.2.0")}
    assert same.items() <= RELEASED_RULES.items()


def test_every_rule_that_could_be_waived_still_can(plant):
    def reasons(names):
        plant.settings["waivers"] = [
            {"rule": name, "record": "S", "reason": "It is fine here.", "by": "Ann"} for name in names
        ]
        return [finding.message for finding in plant.verify().findings_by_record]

    waivable = OFFERED["rules"]["warning"] + OFFERED["rules"]["note"] + OFFERED["waivable"]
    said = reasons(waivable)
    assert len(said) == len(waivable) and all("That record has no such finding." in text for text in said)
    assert "no such rule" in reasons(["no-rule-at-all"])[0]


@pytest.mark.parametrize("words", OFFERED["flags"])
def test_every_command_keeps_its_flags(words):
    command = main
    for word in words.split():
        command = command.get_command(click.Context(command), word)
    flags = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    assert set(OFFERED["flags"][words]) <= flags


def test_every_public_name_is_still_there(results, audit, tmp_path):
    assert set(OFFERED["names"]) <= set(fsm.__all__)
    for name, parameters in OFFERED["functions"].items():
        assert list(inspect.signature(getattr(fsm, name)).parameters)[: len(parameters)] == parameters
    project = results.project
    due, comparison = fsm.due(project, as_of=TODAY), fsm.compare(project, "Rev-A", as_of=TODAY)
    examples = {
        "Project": project,
        "Results": results,
        "SifResult": results.sifs[0],
        "HazardResult": results.hazards[0],
        "Finding": results.findings[0],
        "Build": fsm.build(project, tmp_path, as_of=TODAY, formats=["ics"]),
        "DueList": due,
        "DueItem": due.items[0],
        "Comparison": comparison,
        "Change": comparison.changes[0],
        "Audit": audit,
        "Signature": audit.signatures[0],
    }
    for name, attributes in OFFERED["attributes"].items():
        for attribute, holds in attributes.items():
            value = attrgetter(attribute)(examples[name])
            texts = {"text": [value], "texts": value}.get(holds, ())
            assert all(isinstance(text, str) for text in texts), (name, attribute)


def test_the_signed_dossier_passes_and_the_corrections_explain_what_differs(audit):
    report = audit.to_json()
    assert (audit.consistent, audit.trusted, report["differences"], audit.version) == (
        True,
        True,
        [],
        "0.2.0",
    )
    assert list(lost(PRINTED["audit"]["printed"], report)) == []
    # Trust is judged for the time of signing, so the certificate's expiry changes none of this.
    (signature,) = audit.signatures
    assert (signature.role, signature.intact, signature.changed_after_signing) == ("approved", True, False)
    why = {}
    for entry in report["judged_otherwise"]:
        why[entry["record"]] = why.get(entry["record"], "") + entry["why"]
    assert all(key in why["SIF-2"] for key in ("detection", "diverse_by", "failed_instruments"))
    assert "Add detection" in why["HAZ-2"] and "GATE" in why and not {"HAZ-1", "HAZ-3", "XV-1"} & why.keys()
    assert "protocol's repair" in why["SIF-1"] and "Add detection" not in why["SIF-1"]


def test_the_dossier_of_0_1_0_passes_and_what_is_now_judged_otherwise_stands_apart():
    result = run("audit", FIRST / "dossier.pdf", "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["differences"], report["version"]) == (0, [], "0.1.0")
    # Five failed loop tests of SIF-2 did not count then.
    about = [one for one in report["judged_otherwise"] if one["record"] == "SIF-2"]
    assert any("fails" in one["what"] for one in about) and any(
        "whole history" in one["why"] for one in about
    )
    assert "judge otherwise" in run("audit", FIRST / "dossier.pdf").stdout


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
def test_an_altered_dossier_of_0_1_0_does_not(tmp_path, forge):
    with pikepdf.open(FIRST / "dossier.pdf") as pdf:
        forge(pdf)
        pdf.save(tmp_path / "forged.pdf")
    assert run("audit", tmp_path / "forged.pdf").exit_code == 1


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda results: results["sifs"][0].update(pfd_avg=1e-4), "SIF-1, pfd_avg"),
        (lambda results: results.update(ready=True), "contradicts"),
    ],
    ids=["a figure that no correction reaches", "readiness"],
)
def test_a_correction_excuses_nothing_else_in_a_dossier_of_0_2_0(tmp_path, change, named):
    with pikepdf.open(SECOND / "dossier.pdf") as pdf:
        with_results(pdf, change)
        pdf.save(tmp_path / "forged.pdf")
    assert any(named in difference for difference in fsm.audit(tmp_path / "forged.pdf").differences)


def test_every_header_of_a_table_is_written_and_read_as_released():
    shapes = {kind.plural: shape_of(kind.model) for kind in KINDS}
    for row in table("release-0.2.0/headers.csv"):
        path = read_header(row["header"], shapes[row["kind"]]).path
        assert (".".join(map(str, path)), header_text(path)) == (row["path"], row["header"])


def test_an_audit_tells_each_verdict_once_and_shows_no_raw_key(audit):
    told = [str(entry) for entry in audit.otherwise]
    assert [line for line in told if line.startswith("HAZ-2: It now")] == [
        "HAZ-2: It now fails. The other entries give the reasons."
    ]
    assert not any(raw in line for line in told for raw in ("`", "pfd_avg", "_per_year", "claimed_sil"))


def test_verify_says_that_fsm_has_changed_since_the_last_baseline(results):
    shown = " ".join(run("verify", SECOND / "project", "--as-of", TODAY).output.split())
    assert "Since fsm 0.2.0 froze the baseline Rev-B, fsm itself has been corrected" in shown
    assert "the results of SIF-1 and SIF-2 even" in shown and "run: fsm diff Rev-B --project" in shown
    for baselines in ((), (replace(results.project.baselines[-1], version=fsm.__version__),)):
        case = replace(results.case, project=replace(results.project, baselines=baselines))
        assert not upgrade_notice(replace(results, case=case))


def test_verify_is_silent_where_no_correction_reaches(results):
    assert not upgrade_notice(replace(results, sifs=(), hazards=results.hazards[:1]))


def test_a_citation_under_a_reference_is_named_once():
    devices, path = shape_of(DEVICES.model), ("detection", "reference", "reference")
    assert title_of(path, devices) == "Detection reference"
    assert read_header("Detection reference reference", devices).path == path
    assert field_name("detection.reference.reference") == "Detection, reference"
    assert field_name("steps.2.times_the_trip") == "Step 2, timing of the trip"
