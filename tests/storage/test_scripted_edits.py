"""Edits as a script gives them, and problems as data."""

from datetime import date

import pytest

import fsm
from fsm.records.kinds import DEVICES
from fsm.records.problems import InputError
from fsm.storage.tables.record_workbook import records_workbook
from fsm.tasks.editing.edit import Add, Remove, Rename, Set, apply
from fsm.tasks.editing.try_out import try_edits
from fsm.text.language import translated_by
from tests.support import TODAY
from tests.text.catalogues import scrambled


def record_files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("mttr=8 h", "is no edit"),
        (Set("sif_s", "S", "title", "x"), 'Did you mean "sifs"?'),
        (Set(None, "S", "title", "x"), '"kind" needs text'),
        (Set("instruments", "PTT", "area", "x"), 'There is no instrument "PTT". Did you mean "PT"?'),
        (Set("instruments", ["PT"], "area", "x"), '"record" needs text'),
        (Set("instruments", "PT", "aera", "x"), 'Did you mean "area"?'),
        (Set("instruments", "PT", "aera", None), 'Did you mean "area"?'),
        (Set("instruments", "PT", None, "x"), "is no path"),
        (Set("instruments", "PT", ("tests", 0.5), "x"), "is no path"),
        (Set("instruments", "PT", "tests.0.interval", "1 y"), "There is no item 0. Items count from 1"),
        (Set("instruments", "PT", "tests.3.interval", "1 y"), "There is no item 3"),
        (Set("instruments", "PT", "tests.interval", "1 y"), "but a list"),
        (Set("instruments", "PT", "tests.1.interval", 1), "tests.1.interval: "),
        (Set("instruments", "PT", "device", {"id": "TX"}), "one value"),
        (Set("instruments", "PT", (), "text"), "key: value"),
        (Set("instruments", "PT", "id", None), "id: This is missing"),
        (Add("devices", ["TX"]), "needs keys with values"),
        (Add("devices", {"id": "tx"}), '"TX" is there already'),
        (Add("devices", {"id": "N", 3: "x"}), 'There is no key "3"'),
        (Add("devices", {"id": "N", (1, 2): "x"}), 'There is no key "(1, 2)"'),
        (Set("instruments", "PT", "installed", "20\udc80"), "is not a date"),
        (Remove("devices", "TX"), 'PT still names the device "TX"'),
        (Remove("project", "project"), "can only be set"),
        (Rename("devices", "TX", 7), '"new" needs text'),
        (Rename("devices", "TX", " "), "is empty"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(plant, bad, cause):
    before = record_files(folder := plant.write())
    with pytest.raises(InputError) as refused:
        apply(folder, [Set("devices", "VALVE", "notes", "Sound."), bad])
    assert cause in str(refused.value)
    assert record_files(folder) == before


def test_plain_values_are_saved_as_a_user_would_type_them(plant):
    edits = [
        Set("instrument", "PT", "tests.1.coverage", 0.9),
        Set("instruments", "PT", ["installed"], date(2024, 3, 1)),
    ]
    assert apply(str(plant.write()), edits).files == ("instruments.yaml",)
    saved = fsm.load(plant.folder).instruments["PT"]
    assert (saved.tests[0].coverage, saved.installed) == (0.9, date(2024, 3, 1))


@pytest.mark.parametrize("given", [str, fsm.load])
def test_a_trial_gives_what_saving_would_and_writes_nothing(plant, given):
    before = record_files(folder := plant.write())
    edits = [
        Set("instruments", "XV", "tests.1.interval", "10 y"),
        Set("devices", "TX", "safety_manual", None),
    ]
    tried = try_edits(given(folder), iter(edits), as_of=TODAY)
    with pytest.raises(InputError, match="has no unit"):
        try_edits(given(folder), [Set("devices", "TX", "lambda_du", 5)], as_of=TODAY)
    assert record_files(folder) == before
    ((was, now),) = tried.sifs
    assert now.pfd_avg > 3 * was.pfd_avg
    assert "TX" in [finding.record for finding in tried.new_findings()]
    apply(folder, edits)
    assert fsm.verify(folder, as_of=TODAY).to_json()["sifs"] == tried.after.to_json()["sifs"]


def test_problems_say_as_data_what_is_wrong_in_any_language(plant):
    folder = plant.write()
    (folder / "instruments.yaml").write_text(
        "- {id: PT, device: TY}\n- {id: PLC, tests: [{coverage: 90 %}]}\n- {id: XV, colour: red}\n- {id: xv}\n"
    )
    (folder / "events.yaml").write_text("- {kind: failure, date: 2026-01-05}\n")
    with translated_by(scrambled()), pytest.raises(InputError) as refused:
        fsm.load(folder)
    problems = refused.value.problems
    assert [(problem.code, problem.path, problem.lacking) for problem in problems] == [
        ("missing", (), None),
        ("unknown-name", ("device",), ("device", "TY")),
        ("missing", ("tests", 0, "interval"), None),
        ("unknown-key", ("colour",), None),
        ("duplicate", ("id",), None),
    ]
    assert problems[2].message == "tests.1.interval: This is missing. Add it."
    assert str(problems[2].beside_its_field) == "This is missing. Add it."


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_typed_grounds_are_kept_in_a_table_whatever_the_language(tmp_path, suffix):
    (tmp_path / "project.yaml").write_text("format: 1\nname: P\n")
    with translated_by(scrambled()):
        blank = records_workbook(DEVICES, [])
    assert blank == records_workbook(DEVICES, [])
    (tmp_path / f"devices{suffix}").write_bytes(blank if suffix == ".xlsx" else b"id\r\n")
    grounds = {
        "detection": {"detected_by": "comparison", "acted_on_by": "logic_solver", "reference": "SM-1, 4.2"},
        "field_experience": {"operating_hours": 2500000, "reference": "FR-7"},
    }
    with translated_by(scrambled()):
        assert apply(tmp_path, [Add("devices", {"id": "TX"} | grounds)]).files == (f"devices{suffix}",)
    saved = fsm.load(tmp_path).devices["TX"]
    assert (saved.detection.reference.reference, saved.field_experience.operating_hours) == (
        "SM-1, 4.2",
        2.5e6,
    )
    (tmp_path / f"devices{suffix}").unlink()
    (tmp_path / "devices.xlsx").write_bytes(records_workbook(DEVICES, [saved]))
    assert fsm.load(tmp_path).devices["TX"] == saved
