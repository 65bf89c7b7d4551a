"""Tests that instruments inherit, and votes in short."""

import pytest

import fsm
from fsm.records.block_text import parse_block
from fsm.records.kinds import KINDS
from fsm.records.settings import Settings
from fsm.records.shapes import shape_of
from fsm.tasks.editing.edit import Set, apply
from fsm.tasks.open_project import OpenProject
from fsm.verification.rules import BREACHES
from tests.support import TODAY, run


@pytest.fixture
def inheriting(plant):
    plant["VALVE"]["tests"] = plant["XV"].pop("tests")
    return plant


@pytest.mark.parametrize(
    ("text", "channels"),
    [
        ("PT-101A/B/C (2oo3)", ["PT-101A", "PT-101B", "PT-101C"]),
        ("PT-101 A / B(1oo2, β=10 %)", ["PT-101 A", "PT-101 B"]),
        ("XV-101/102 (1oo2)", ["XV-101", "XV-102"]),
        ("PT-101A/102A (1oo2D)", ["PT-101A", "PT-102A"]),
        ("XV-1/SDV-2 (2oo2)", ["XV-1", "SDV-2"]),
        ("1oo2(PT-1A/B; beta=5 %)", ["PT-1A", "PT-1B"]),
        ("1oo2(A/1, B/1)", ["A/1", "B/1"]),
    ],
)
def test_tags_in_short(text, channels):
    assert parse_block(text)["channels"] == channels


@pytest.mark.parametrize("text", ["PT-1A/A (1oo2)", "PT-1/B (1oo2)", "PT-1A/ (1oo2)", "PT-1A/B (1oo2"])
def test_unclear_tags_are_refused(text):
    with pytest.raises(ValueError, match="Write it like"):
        parse_block(text)


def test_inherited_tests_give_the_same_results_as_own_ones(plant):
    plant.commission("2025-01-10")
    plant.tested("2026-01-05", "XV", test="proof")
    own = plant.verify()
    plant["VALVE"]["tests"] = plant["XV"].pop("tests")
    inherited = plant.verify()
    assert inherited.to_json()["sifs"] == own.to_json()["sifs"] and inherited.due_list == own.due_list


def test_own_tests_or_an_empty_list_stand_in_place_of_the_devices(inheriting, tmp_path):
    inheriting.twin("XV", "OWN", tests=[{"interval": "5 y"}])
    inheriting.twin("XV", "NONE", tests=[])
    run("export", inheriting.write(), "--out", tmp_path / "out")
    instruments = fsm.load(tmp_path / "out").instruments
    names = [[test.name for test in instruments[tag].tests] for tag in ("XV", "OWN", "NONE")]
    assert names == [["proof"], ["proof test"], []] and instruments["XV"].inherits_tests


def test_a_devices_tests_are_under_change_control_and_reach_an_open_project(inheriting):
    inheriting.freeze()
    opened = OpenProject(inheriting.folder, as_of=TODAY)
    first = opened.results().project
    assert opened.load(first.sources).instruments["XV"] is first.instruments["XV"]
    apply(first, [Set("devices", "VALVE", ("tests", 0, "coverage"), "100 %")], load=opened.load)
    results = opened.results()
    assert results.to_json() == fsm.verify(inheriting.folder, as_of=TODAY).to_json()
    found = {one.rule: one for one in results.findings}
    assert "unapproved-change" in found and found["full-coverage-claimed"].file == "devices.yaml"


def test_changing_an_inherited_test_gives_the_instrument_its_own(inheriting):
    after = apply(
        fsm.load(inheriting.write()), [Set("instruments", "XV", ("tests", 0, "interval"), "2 y")]
    ).project
    (own,), (usual,) = after.instruments["XV"].tests, after.devices["VALVE"].tests
    assert (own.interval.hours, own.coverage, usual.interval.hours) == (17520, 0.99, 8760)


def test_each_mending_key_is_of_a_rule_and_of_a_record():
    def exists(path, shape):
        inner = path and (shape.item if path[0] == "*" else shape.keys.get(path[0]))
        return not path or bool(inner and exists(path[1:], inner))

    shapes = [shape_of(model) for model in (Settings, *(kind.model for kind in KINDS))]
    paths = [path.split(".") for breach in BREACHES.values() if breach.mends for path in breach.mends.paths]
    assert paths and [path for path in paths if not any(exists(path, shape) for shape in shapes)] == []
