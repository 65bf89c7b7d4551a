"""The design against its SRS, and what is not asked of a sound design."""

import pytest

import fsm
from tests.support import device, instrument, run
from tests.verification.rule_cases import pair
from tests.verification.rule_cases.design import measurement, output, stroke
from tests.verification.rule_cases.specified_design import two_valves


@pytest.mark.parametrize(
    ("logic", "differs"),
    [
        ("The sensors vote 2oo2, and the valves 1oo2.", True),
        ("PT and PT-2 vote 2oo2. XV and XV-2 vote 1oo2.", True),
        ("2oo2 high pressure closes both valves (1oo2).", True),
        ("The sensors vote 1oo2, and 1oo1 with one in bypass. The PLC is 2oo3 inside.", False),
    ],
)
def test_a_vote_in_words_is_not_matched_by_another_subsystem(plant, logic, differs):
    pair(plant)
    two_valves(plant)
    plant.requirements["logic"] = logic
    assert ("vote-differs-from-text" in plant.rules()) == differs


def test_valves_in_parallel_lines_are_a_doubt_in_words_and_an_error_by_their_vote(plant):
    two_valves(plant)
    plant.requirements["safe_state"] = "The two parallel feed lines are shut off."
    assert "all-needed-by-text" in plant.rules()
    output(plant)["vote"] = "2oo2"
    assert not plant.sif().passed
    plant["S"]["final_elements"] = ["XV", "XV-2"]
    assert not plant.rules() & {"all-needed-by-text", "tolerance-not-specified", "vote-differs-from-srs"}


@pytest.mark.parametrize(
    ("response", "is_doubted"),
    [
        ("Alarm. The operator shuts down within 8 h.", True),
        ("The plant keeps running.", True),
        ("A fault does not prevent a trip.", False),
        ("Fail-safe: the output goes off, with an alarm.", False),
    ],
)
def test_a_trip_on_a_detected_fault_is_held_against_the_text(plant, response, is_doubted):
    plant["S"]["on_detected_fault"] = "trip"
    plant.requirements["fault_response"] = response
    assert ("fault-response-differs" in plant.rules()) == is_doubted


def test_a_stated_vote_survives_a_move_to_excel(plant, tmp_path):
    two_valves(plant)
    output(plant)["vote"] = "2oo2"
    assert run("export", plant.write(), "--out", tmp_path / "excel").exit_code == 0
    assert str(fsm.load(tmp_path / "excel").sifs["S"].requirements.outputs[0].vote) == "2oo2"


def test_a_stated_vote_is_held_against_its_own_group_in_a_nested_design(plant):
    inner = pair(plant)
    plant["S"]["sensors"] = {"vote": "1oo2", "beta": "5 %", "channels": [inner, plant.twin("PT", "TT")]}
    measurement(plant).update(instruments=["PT", "PT-2"], vote="1oo2")
    assert plant.rules() == {"exact-stands-in"}
    measurement(plant)["vote"] = "2oo2"
    assert "tolerance-not-specified" in plant.rules()


@pytest.mark.parametrize(
    ("kind", "point", "is_asked"),
    [("switch", "8 bar", False), ("detector", "No flame", False), ("detector", "20 % LEL", True)],
)
def test_a_range_is_asked_only_of_what_has_a_scale(plant, kind, point, is_asked):
    plant["TX"]["kind"] = kind
    plant.requirements["measurements"] = [{"instruments": "PT", "trip_point": point, "direction": "high"}]
    assert ("requirement-missing" in plant.rules()) == is_asked


@pytest.mark.parametrize(("limit", "is_asked"), [("0.0106 /y", True), ("0.0107 /y", False)])
def test_a_2oo2_needs_a_beta_only_if_the_spurious_limit_depends_on_it(plant, limit, is_asked):
    # At β = 100 % the pair trips like one sensor: (200 + 20 + 1000) FIT = 0.01069 /y.
    del pair(plant, vote="2oo2")["beta"]
    plant.requirements["spurious_trip_limit"] = limit
    assert ("spurious-trip-limit" in plant.rules()) == is_asked


@pytest.mark.parametrize(("kind", "is_capped"), [("valve", True), ("solenoid", False)])
def test_a_partial_stroke_is_a_full_one_for_a_solenoid(plant, kind, is_capped):
    stroke(plant).update(coverage="95 %", partial_stroke="yes")
    plant["VALVE"]["kind"] = kind
    assert ("partial-stroke-coverage-high" in plant.rules()) == is_capped


def test_a_stroke_time_is_asked_of_the_valve_and_for_each_channel(plant):
    def untimed():
        found = (finding for finding in plant.verify().findings if finding.rule == "response-time-unknown")
        return [finding.message.rpartition(" for ")[2] for finding in found]

    plant.add("devices", device("ACT", 200, kind="actuator"))
    plant.add("instruments", instrument("XY", "ACT"))
    del plant["ACT"]["response_time"], plant["VALVE"]["response_time"]
    plant["S"]["final_elements"] = ["XY", "XV"]
    assert untimed() == ["VALVE."]
    plant["ACT"]["response_time"] = "2 s"
    assert untimed() == []
    channels = [["XY", "XV"], plant.twin("XV", "XV-2")]
    plant["S"]["final_elements"] = {"vote": "1oo2", "beta": "10 %", "channels": channels}
    assert untimed() == ["VALVE."]


@pytest.mark.parametrize(("detected", "is_low"), [("150 FIT", False), ("149 FIT", True)])
def test_unseen_diagnostics_are_not_also_too_low(plant, detected, is_low):
    plant["S"]["architecture_route"] = "iec61511"
    plant["CPU"]["kind"] = "relay"
    plant["TX"].update(type="B", lambda_dd=detected)
    rules = plant.rules()
    assert "diagnostics-not-seen" in rules
    assert ("diagnostic-coverage-low" in rules) == is_low


@pytest.mark.parametrize(
    ("logic", "counts"),
    [
        ("At start-up, a delay of 30 s applies.", False),
        ("The trip is armed after a delay of 30 s.", False),
        ("It trips after a delay of 2.5 s, and is overridden at start-up.", True),
        ("A delay of 30 s applies except at start-up.", True),
        ("Trip after a delay of 5 s with manual reset.", True),
    ],
)
def test_an_arming_delay_is_no_trip_delay(plant, logic, counts):
    plant.requirements["logic"] = logic
    assert ("trip-delay-not-counted" in plant.rules()) == counts


@pytest.mark.parametrize(
    ("route", "kind", "proof", "level"),
    [
        # No failure in T hours shows 1.204 / T with 70 % confidence, and 100 FIT is claimed.
        ("iec61511", "A", {}, 3),
        ("iec61511", "B", {}, 2),
        ("iec61511", "A", {"operating_hours": "1.2e7"}, 0),
        ("iec61511", "A", {"reference": "TBD"}, 0),
        ("iec61511", "A", {"basis": "certificate"}, 0),
        ("2H", "A", {}, 0),
    ],
)
def test_prior_use_stands_in_for_a_systematic_capability(plant, route, kind, proof, level):
    del plant["TX"]["systematic_capability"]
    plant["S"]["architecture_route"], plant["TX"]["type"] = route, kind
    shown = {"basis": "proven_in_use_operator", "operating_hours": "1.21e7", "dangerous_failures": 0}
    plant["TX"]["suitability"].update(shown | proof)
    assert plant.sif().sil.systematic == level
