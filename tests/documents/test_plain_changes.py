"""People read a change with plain names and whole texts, while what is stored of it keeps its keys."""

import json

import pytest
import yaml

from fsm.records.kinds import KINDS
from fsm.records.shapes import shape_of
from fsm.storage.tables.columns import header_text, plain_columns, read_header
from fsm.verification.changes.wording import field_name
from tests.documents.test_printed_records import printed
from tests.support import TODAY, device

LONG = " ".join(f"word{number}" for number in range(120))  # about twice what a baseline keeps of a record


def output(plant, *arguments):
    plant.write()
    return " ".join(plant.run(*arguments).output.split())


def add_a_long_record(plant, ending="FIRST-END"):
    plant.add("devices", device("NEW", 123, notes=f"{LONG} {ending}"))
    plant["PT"]["device"] = "NEW"


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ("lambda_du", "λDU"),
        ("hft", "Fault tolerance inside the device"),
        ("defaults.mttr", "Defaults, time to restore"),
        ("requirements.measurements.2.trip_point", "Measurement 2, trip point"),
        ("tests.reset.interval", 'Test "reset", interval'),
        ("tests.wet, then dry.coverage", 'Test "wet, then dry", coverage'),
        ("consequence_classes.my_class.description", 'Consequence class "my_class", description'),
        ("management.phases.hazard_analysis.closed", "Management, phase hazard analysis, closed"),
        ("suitability.basis", "Proof of suitability"),
        ("file evidence/a_b.1.pdf", "File evidence/a_b.1.pdf"),
    ],
)
def test_a_field_has_a_plain_name(field, name):
    assert field_name(field) == name


def test_no_plain_name_takes_the_header_of_a_key():
    for shape in (shape_of(kind.model) for kind in KINDS):
        for column in plain_columns(shape):
            assert read_header(header_text(column.path), shape).path == column.path


def test_the_terminal_and_a_draft_have_whole_texts_and_the_json_stays(plant):
    plant.freeze()
    add_a_long_record(plant)
    plant.requirements["safe_state"] = f"{LONG} SECOND-END"
    shown = output(plant, "diff", "A", "--draft", "M")
    assert f"Notes: {LONG} FIRST-END" in shown and f"New: {LONG} SECOND-END" in shown
    assert "S Safe state" in shown and "lambda_" not in shown and "…" not in shown
    (draft,) = yaml.safe_load((plant.folder / "modifications" / "M.yaml").read_text(encoding="utf-8"))
    listed = {one["record"]: one for one in draft["changes"]}
    assert "\nλDU: 123 FIT\n" in listed["NEW"]["new"] and "FIRST-END" in listed["NEW"]["new"]
    assert listed["S"]["field"] == "requirements.safe_state"
    stored = next(
        one for one in json.loads(output(plant, "diff", "A", "--json"))["changes"] if not one["field"]
    )
    assert (
        "lambda_du: 123 FIT" in stored["new"] and stored["new"].endswith(" …") and len(stored["new"]) <= 400
    )


def test_a_cut_text_is_completed_from_the_baseline_that_saw_it(plant, without_pdf):
    """The later notes differ only past the cut, and must not be taken for the earlier ones."""
    plant.freeze()
    add_a_long_record(plant)
    plant.freeze("B")
    plant["NEW"]["notes"] = f"{LONG} LATER-END"
    assert "LATER-END" not in (shown := output(plant, "diff", "A", "--to", "B")) and "FIRST-END" in shown
    page = printed(plant, "change_report_to-B")
    assert "FIRST-END" in page and "LATER-END" not in page


def test_the_log_completes_what_an_earlier_release_listed(plant, without_pdf):
    plant.freeze()
    add_a_long_record(plant)
    cut = next(one for one in json.loads(output(plant, "diff", "A", "--json"))["changes"] if not one["field"])
    plant.add("modifications", {"id": "M", "changes": [{"record": "NEW", "new": cut["new"]}]})
    assert "FIRST-END" in printed(plant, "modifications")


def test_a_removed_record_and_an_edited_protocol_are_whole(plant):
    plant.add("devices", device("SPARE", 5, notes=f"{LONG} SPARE-END"))
    plant.tested(str(TODAY), notes=f"{LONG} OLD-END")
    plant.freeze()
    plant.records["devices"].pop()
    plant.records["protocols"][0]["notes"] = f"{LONG} NEW-END"
    shown = output(plant, "diff", "A")
    assert "SPARE-END" in shown and f"Old: {LONG} OLD-END New: {LONG} NEW-END" in shown


@pytest.mark.parametrize(
    ("file", "cause"), [("devices/a.pdf", "no YAML file or table"), ("devics.yaml", "its name is not")]
)
def test_an_unread_file_gets_the_one_cause_that_applies(plant, file, cause):
    (plant.write() / file).parent.mkdir(exist_ok=True)
    (plant.folder / file).write_text("- id: X")
    (finding,) = (one for one in plant.verify().findings if one.rule == "file-not-read")
    assert cause in finding.message
