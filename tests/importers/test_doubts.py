"""What a front end does: it shows the ledger and the doubts, and passes the user's answers back."""

import json
from datetime import date

import pytest

import fsm
from fsm.tasks.importing.devices import import_devices
from fsm.tasks.importing.hazards import import_hazards
from fsm.tasks.importing.outcome import ImportRefusedError
from fsm.tasks.importing.protocols import import_protocols
from tests.support import run

DAY = date(2026, 12, 20)
LOPA = "ID;Consequence;Cause;Frequency [/y]"
ORDERS = "Order;Location;Description;Status;Actual finish"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return tmp_path / "file.csv"

    return write


def answered(doubt, answer):
    assert answer in doubt.answers
    return {doubt.option: {doubt.subject: answer} if doubt.subject else answer}


@pytest.mark.parametrize(
    ("text", "answer", "fit"),
    [
        ("Model;λDU\nX;5", "FIT", 5),
        ("Model;λDU [FIT]\nX;4,062", "point", 4062),
        ("Model;λDU typical [FIT]\nX;5", "lambda_du", 5),
        ("Model;λDU [FIT];Fail high [FIT]\nX;5;2", "du", 7),
    ],
)
def test_a_refusal_carries_the_choices_that_settle_it(file, text, answer, fit):
    with pytest.raises(ImportRefusedError) as refused:
        import_devices(file(text), project=None, as_of=DAY)
    (doubt,) = refused.value.doubts
    assert doubt.place.line == 2 and refused.value.sheets and refused.value.ledger[0].used_as == "model"
    result = import_devices(file(text), project=None, as_of=DAY, **answered(doubt, answer))
    assert result.records[0].lambda_du.per_hour == pytest.approx(fit * 1e-9)


def test_a_header_with_words_left_over_earns_nothing_until_it_is_settled(file):
    path = file(f"{LOPA};PSV PFD (after revamp)\n1;Fire;Leak;0.1;0.01")
    before = import_hazards(path, project=None, as_of=DAY)
    assert before.records[0].layers == [] and "revamp" in str(before.ledger[4].ignored)
    after = import_hazards(path, project=None, as_of=DAY, **answered(before.doubts[0], "pfd"))
    assert [one.pfd for one in after.records[0].layers] == [0.01] and not after.doubts


def test_the_dry_run_shows_each_column_and_row(file):
    shown = run("import", "hazards", file(f"Unit 1\n{LOPA};Colour\n1;Fire;Leak;0.1;red"), "--dry-run").stdout
    lines = [" ".join(line.split()) for line in shown.splitlines()]
    assert {
        "column C Cause cause",
        'column E Colour ignored: "colour" is not understood.',
        "row 1 title",
        "row 3 scenario",
    } <= set(lines)


@pytest.mark.parametrize(
    ("title", "stated", "outcome"),
    [
        ("Mitigated frequency [/y]", "3E-3", "agrees"),  # 0.027 × 0.1, rounded
        ("Mitigated frequency [/y]", "4E-3", "safer"),
        ("Mitigated frequency [/y]", "2.7E-4", "credit"),
        ("Required RRF", "27", "agrees"),
        ("Required RRF", "270", "safer"),
        ("Required PFD", "0.0037", "safer"),
        ("Total PFD", "1", "safer"),
        ("Unmitigated frequency [/y]", "0.27", "safer"),
    ],
)
def test_a_reading_is_held_against_the_studys_own_result(file, title, stated, outcome):
    path = file(f"{LOPA};IPL;PFD;TMEL [/y];{title}\n1;Fire;Leak;0.027;Alarm;0.1;1e-4;{stated}")
    result = run("import", "hazards", path, "--dry-run", "--json")
    if outcome == "safer":
        assert result.exit_code == 2 and "(H2)" in result.stderr and "safer" in result.stderr
    else:
        assert len(json.loads(result.stdout)["warnings"]) == (outcome == "credit")


def test_a_saved_mapping_remembers_what_was_decided_of_orders(plant, file, tmp_path):
    path, saved = (
        file(f"{ORDERS}\n1;PT;SIS round PT;COMP;2026-03-01\n2;XV;Proof test;COMP QA;2026-03-01"),
        tmp_path / "m.yaml",
    )
    choices = {"closed_means_pass": True}
    first = import_protocols(path, project=plant.write(), **choices, dry_run=True)
    assert not first.records
    choices |= answered(first.doubts[0], "pass") | answered(first.doubts[1], "neutral")
    assert len(import_protocols(path, project=plant.folder, **choices, save_mapping=saved).records) == 2
    later = file(f"{ORDERS}\n3;XV;SIS round XV;COMP QA;2026-04-01\n4;PT;SIS round PT aborted;COMP;2026-04-01")
    assert plant.run("import", "protocols", later, "--mapping", saved).exit_code == 0
    assert sorted(one.order for one in fsm.load(plant.folder).protocols.values()) == ["1", "2", "3"]


@pytest.mark.parametrize("options", [("--match", "proof test"), ("--test", "proof")])
def test_picking_orders_does_not_make_a_pass_of_a_failure(plant, file, options):
    path = file(f"{ORDERS}\n1;PT;Proof test - FAIL;COMP;2026-03-01")
    command = (
        "import",
        "protocols",
        path,
        "--project",
        plant.write(),
        "--closed-means-pass",
        "--json",
        *options,
    )
    assert json.loads(run(*command).stdout)["protocols"] == []
    assert (
        json.loads(run(*command, "--text", "Proof test - FAIL=fail").stdout)["protocols"][0]["result"]
        == "fail"
    )


def test_an_order_without_a_status_counts_only_once_the_user_says_so(plant, file):
    path = file("Order;Location;Description;Actual finish\n1;PT;Proof test;2026-03-01")
    choices = {"closed_means_pass": True}
    (doubt,) = import_protocols(path, project=plant.write(), **choices).doubts
    assert import_protocols(path, project=plant.folder, **choices, **answered(doubt, "done")).new


def test_two_imports_each_supply_a_device_that_the_project_names(plant, file):
    plant["PT"]["device"], plant["XV"]["device"] = "P1", "V1"
    first = import_devices(file("Model;λDU [FIT]\nP1;30"), project=plant.write(), as_of=DAY)
    assert first.new == ("P1",) and "V1" in first.warnings[0].message
    assert not import_devices(file("Model;λDU [FIT]\nV1;500"), project=plant.folder, as_of=DAY).warnings
    assert str(fsm.load(plant.folder).device_of("XV").lambda_du) == "500 FIT"


def test_any_other_fault_of_the_project_still_stops_an_import(plant, file):
    plant["PT"]["device"], plant["XV"]["installed"] = "P1", "some day"
    result = run("import", "devices", file("Model;λDU [FIT]\nP1;30"), "--project", plant.write())
    assert result.exit_code == 2 and "some day" in result.stderr
