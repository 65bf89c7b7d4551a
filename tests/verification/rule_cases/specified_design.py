"""Near misses and sound neighbours of the rules that hold the design to the votes and the fault response of the SRS."""

from tests.verification.rule_cases import pair
from tests.verification.rule_cases.design import of_key, output, srs


def two_valves(plant):
    pair(plant, "XV", "final_elements")
    output(plant)["instruments"] = ["XV", "XV-2"]


def tripping(plant):
    plant["S"]["on_detected_fault"] = "trip"


def tripping_in_high_demand(plant):
    tripping(plant)
    plant["S"]["mode"] = "high"
    plant["TX"]["lambda_dd"] = "400 FIT"


CASES = {
    "tolerance-not-specified": of_key(output, "vote", "2oo2", "1oo2", two_valves),
    "vote-differs-from-srs": of_key(output, "vote", "2oo3", "1oo2", two_valves),
    "all-needed-by-text": of_key(
        output, "action", "Both valves must close", "Both valves in series must close", two_valves
    ),
    "trip-denied-by-text": of_key(
        srs, "fault_response", "Alarm, and no trip.", "Alarm, and trip.", tripping_in_high_demand
    ),
    "fault-response-differs": of_key(srs, "fault_response", "Alarm.", "Alarm, and trip.", tripping),
}
