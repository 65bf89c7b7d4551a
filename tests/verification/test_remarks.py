"""Words in the history raise doubts, and only keys earn."""

import pytest

from fsm.records.deferral import Deferral
from fsm.records.person import Person
from fsm.verification.causes import folded
from fsm.verification.operation.reading_values import values_in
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


@pytest.mark.parametrize(("reading", "fails"), [("ca. 4.9 mA (Soll 4.0)", True), ("4.1 mA, fine", False)])
def test_a_remark_hides_no_bad_reading(running, reading, fails):
    step = {"action": "Apply zero.", "reading": "zero", "unit": "mA", "min": 3.8, "max": 4.2}
    running.add("procedures", {"id": "P", "devices": "TX", "steps": [step]})
    running.tested("2026-07-01", "PT", readings={"zero": reading})
    assert bool(findings(running, "test-failed")) == fails


@pytest.mark.parametrize(
    ("text", "unit", "values"),
    [
        *(
            (text, "mA", [4.9])
            for text in ("~4.9", "approx. 4,9mA", "ca.4.9 ma", "4.9 too high", "It read 4.9.")
        ),
        ("4.9 mA, rather high", "mA", [4.9]),
        ("4.02 mA (±0.1 mA)", "mA", [4.02]),
        ("Soll 4.0 mA, Ist 4.9", "mA", [4.0, 4.9]),
        ("PT-101A read 4 mA at 20 °C", "mA", [4]),
        ("about -1.5e1 °C", "°C", [-15]),
        ("500 ms", "s", [0.5]),
        ("5500 mbar", "bar", []),
        ("fine", "mA", []),
    ],
)
def test_a_number_is_found_among_any_words(text, unit, values):
    assert values_in(text, unit) == values


@pytest.mark.parametrize(
    ("approver", "without_people", "among_people"),
    [
        ("CM", True, True),
        ("C. Model (plant manager)", True, True),
        ("Dr. Jan van der Berg, Head of Operations", True, False),
        ("C. Model, once back from leave", False, False),
        ("Freigabe durch Betriebsleiter wird noch eingeholt", False, False),
        ("Betriebsleiter unterschreibt morgen", False, False),
        ("Freigabe folgt", False, False),
    ],
)
def test_an_approver_is_one_of_the_people_or_else_a_name(approver, without_people, among_people):
    person = Person(id="CM", name="C. Model", roles=("plant manager",))
    deferral = Deferral.model_construct(approved_by=approver)
    assert deferral.is_approved_among({}) == without_people
    assert deferral.is_approved_among({"cm": person, "c model": person}) == among_people


def test_a_deferral_by_a_stranger_puts_nothing_off(plant):
    plant.commission("2025-12-01")
    plant.defer("XV", "2027-01-31", date="2026-11-01")
    plant.add("people", {"id": "Ann"})
    results = plant.verify()
    said = {finding.rule: finding.message for finding in results.findings_by_record}
    assert "none of the people" in said["deferral-not-counted"]
    assert results.case.operation.appointments("XV")[0].deferral is None


def with_stroke(plant, result, **keys):
    """The appointments of XV's full test and its stroke, after a protocol that names neither."""
    plant["XV"]["tests"].append({"name": "PST", "interval": "3 months", "coverage": "50 %"} | keys)
    plant.tested("2026-12-01", "XV", result)
    return plant.verify().case.operation.appointments("XV")


@pytest.mark.parametrize(("keys", "due"), [({}, "2025-01-10"), ({"partial_stroke": "yes"}, "2027-12-01")])
def test_only_the_key_makes_an_unnamed_test_the_deeper_one(running, keys, due):
    assert str(with_stroke(running, "pass", **keys)[0].due) == due


def test_an_unnamed_failure_counts_against_both_tests_that_it_may_mean(running):
    assert [str(test.failed) for test in with_stroke(running, "fail")] == ["2026-12-01"] * 2


def test_a_test_named_as_a_stroke_silences_no_doubt(running):
    running["XV"]["tests"].append({"name": "PST", "interval": "3 months", "coverage": "50 %"})
    running.tested("2026-12-01", "XV", test="PST", notes="Not tested, plant running")
    assert findings(running, "pass-with-part-left-out")


def test_a_repair_that_failed_as_left_is_named_as_a_contradiction(running):
    running.tested("2026-12-01", "XV", "fail", as_left="fail", repaired="yes")
    (finding,) = findings(running, "repair-contradicted")
    assert "failed as left" in finding.message


def timed(plant, result="pass", **keys):
    step = {"action": "Trip it.", "reading": "t", "unit": "s", "max": 120, "times_the_trip": "yes"}
    plant.add("procedures", {"id": "P", "devices": "VALVE", "steps": [step]})
    plant.tested("2026-07-01", "XV", result, **keys)


@pytest.mark.parametrize(
    ("keys", "is_slow"),
    [
        ({"readings": {"t": "90 s"}, "response_time": "4 s"}, True),
        ({"readings": {"t": "4 s"}, "readings_as_left": {"t": "90 s"}}, True),
        ({"readings": {"t": "4 s"}}, False),
    ],
)
def test_a_reading_that_times_the_trip_is_the_measured_time(running, keys, is_slow):
    timed(running, **keys)
    expected = {"test-failed", "measured-response-too-slow"}
    assert running.rules() & expected == (expected if is_slow else set())


def test_a_slow_trip_stays_dangerous_though_it_is_explained_and_repaired(running):
    timed(
        running, "fail", readings={"t": "90 s"}, readings_as_left={"t": "4 s"}, as_left="pass", repaired="yes"
    )
    running.happened("failure", "2026-07-01", "XV", failure_class="su", explains_test="yes")
    assert dangerous_failures(running)["VALVE"] == 1
    assert "measured-response-too-slow" not in running.rules()


def test_a_failed_instrument_outside_the_sif_is_named(running):
    running.tested("2026-07-01", "S", "fail", failed_instruments=running.twin("PT", "PT-9"))
    (finding,) = findings(running, "failure-not-traced")
    assert finding.message.startswith("PT-9 is named as failed, and is no part of S.")


def test_a_test_that_is_overdue_before_its_date_says_why(plant):
    plant["S"]["required_rrf"] = 300
    plant.commission("2026-01-10")
    plant.happened("failure", "2026-02-01", "XV")  # it doubles the valve's rate
    plant.happened("repair", "2026-02-01", "XV", duration="1 h")
    (message,) = (finding.message for finding in findings(plant, "test-overdue") if finding.record == "XV")
    assert "is due on 2027-01-10, but was allowed to wait only until 2026-" in message
    assert "raised a failure rate" in message


def test_an_unknown_test_is_refused_with_the_known_ones(plant):
    plant.write()
    result = plant.run("record", "proof-test", "XV", "--test", "nonesuch", "--result", "pass")
    assert 'XV has no test "nonesuch". Its test is "proof".' in result.output
