"""Words in the history raise doubts, and only keys earn."""

import pytest

from fsm.verification.causes import folded
from fsm.verification.operation.trouble import trouble_in

TROUBLED = [
    "It did not trip",
    "Didn't trip at first",
    "Solenoid defective",
    "No leaks, but the stem is stuck",
    "No air so stuck",
    "Closed at the 2nd attempt",
    "Impulse line plugged",
    "Seat leaks",
    "Not tested, plant running",
    "PT still bypassed",
    "Hat nicht ausgelöst",
    "Magnetventil defekt",
    "Keine Leckage, aber Spindel klemmt",
    "Schließt nicht",
    "Nicht geprüft",
]
SOUND = [
    "no leaks, no defects",
    "No leaks or defects.",
    "No visible defects found",
    "No sign of sticking",
    "Free of defects",
    "Defects: none",
    "Leak test passed",
    "Never failed to close",
    "No bypass left on",
    "No trip delay is set",
    "Keine Leckage, keine Defekte",
    "Nicht undicht",
    "Klemmt nicht.",
]


@pytest.mark.parametrize("remark", TROUBLED + SOUND)
def test_trouble_is_noticed_unless_it_is_denied(remark):
    assert bool(trouble_in(remark)) == (remark in TROUBLED)


@pytest.fixture
def running(plant):
    plant.commission("2024-01-10")
    return plant


def findings(plant, rule):
    return [finding for finding in plant.verify().findings_by_record if finding.rule == rule]


def dangerous_failures(plant):
    return {name: data.dangerous for name, data in plant.verify().case.operation.field_data.items()}


@pytest.mark.parametrize(
    ("notes", "is_doubted"), [("Did not trip", True), ("Defective", True), ("No leaks, no defects", False)]
)
def test_a_protocols_notes_are_judged_by_the_same_words(running, notes, is_doubted):
    running.tested("2026-07-01", "XV", notes=notes)
    assert bool(findings(running, "pass-with-repair")) == is_doubted


def test_a_repair_in_words_gives_one_error_that_offers_the_key(running):
    running.tested("2025-01-10")
    running.tested("2026-01-10", "S", "fail", as_left="pass", repair="Stem of XV freed.")
    errors = [finding for finding in running.verify().findings if finding.severity == "error"]
    (first, *others) = (group for group in folded(errors) if group.finding.kind != "hazard")
    assert (first.finding.rule, first.finding.key, others) == ("repair-only-in-words", ("repaired",), [])
    assert {finding.rule for finding in first.consequences} >= {"test-failed", "target-not-achieved"}
    running.happened("repair", "2026-01-10", "XV")
    assert running.verify().passed and not running.rules() & {"repair-not-clear", "failure-not-traced"}


@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ({"repair": "Stem of XV freed."}, {"TX": 1, "CPU": 1, "VALVE": 1}),
        ({"failed_instruments": "XV"}, {"TX": 0, "CPU": 0, "VALVE": 1}),
    ],
)
def test_only_the_key_traces_a_failure_of_the_loop(running, keys, counts):
    running.tested("2025-01-10", "S", "fail", as_left="pass", repaired="yes", **keys)
    assert dangerous_failures(running) == counts


def test_a_repair_that_names_another_instrument_is_questioned(running):
    running.tested("2025-01-10", "S", "fail", as_left="pass", repaired="yes", repair="Stem of XV freed.")
    running.happened("failure", "2025-01-10", "PT")
    (finding,) = findings(running, "failure-not-traced")
    assert "names XV" in finding.message and finding.key == ("failed_instruments",)


@pytest.mark.parametrize(
    ("keys", "count"), [({"notes": "It closed early."}, 1), ({"explains_test": "yes"}, 0)]
)
def test_only_the_key_gives_a_failed_test_a_harmless_class(running, keys, count):
    running.tested("2025-01-10", "XV", "fail", as_left="pass", repaired="yes")
    running.happened("failure", "2025-01-10", "XV", failure_class="su", **keys)
    assert dangerous_failures(running)["VALVE"] == count


@pytest.mark.parametrize(("as_left", "count"), [({"as_left": "pass"}, 2), ({}, 1)])
def test_a_failure_after_a_pass_is_another_though_no_repair_is_recorded(running, as_left, count):
    for day in ("2025-01-10", "2026-01-10"):
        running.tested(day, "XV", "fail", **as_left)
    assert dangerous_failures(running)["VALVE"] == count


@pytest.mark.parametrize(("reading", "fails"), [("4.9 mA, rather high", True), ("4.1 mA, fine", False)])
def test_a_remark_hides_no_bad_reading(running, reading, fails):
    step = {"action": "Apply zero.", "reading": "zero", "unit": "mA", "min": 3.8, "max": 4.2}
    running.add("procedures", {"id": "P", "devices": "TX", "steps": [step]})
    running.tested("2026-07-01", "PT", readings={"zero": reading})
    assert bool(findings(running, "test-failed")) == fails
