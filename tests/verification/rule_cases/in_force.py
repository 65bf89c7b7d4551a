"""The rules on what is in force and on tests that wait. Today is 2026-12-20, and each test is yearly."""

from tests.verification.modifying import modify
from tests.verification.rule_cases import pair, proof
from tests.verification.rule_cases.operation import varied


def second_valve_from(plant, day):
    """One valve gives 2.9e-3 and two give 7e-4, against a limit of 2e-3."""
    pair(plant, "XV", "final_elements")
    plant["S"]["required_rrf"] = 500
    plant["XV-2"]["installed"] = day


def listed_as(plant, text):
    plant.freeze()
    proof(plant)["interval"] = "11 months"
    modify(plant, "2026-07-01")
    plant["M"]["changes"][0]["new"] = text


def valve_last_tested(plant, day):
    """The limit of 1e-2 is reached with about 4.3 years between the tests of the 500 FIT valve."""
    plant.commission(day)
    for tag in ("PT", "PLC"):
        plant.tested("2026-12-01", tag)


def late_valves(plant, tested):
    """PFDavg is 5.1e-3 at one year. Each 500 FIT valve adds 2.2e-3 for a year's delay, and the limit is 8.3e-3."""
    plant["S"].update(final_elements=["XV", plant.twin("XV", "XV-2")], required_rrf=120)
    plant.commission("2024-12-20")
    for tag in ("PT", "PLC", *tested):
        plant.tested("2026-12-01", tag)


CASES = {
    "plant-behind-design": varied(second_valve_from, "2026-12-21", "2026-12-20"),
    "past-not-known": varied(listed_as, "about a year", "10 months"),
    "test-past-latest-date": varied(valve_last_tested, "2022-06-01", "2022-12-01", since=None),
    "late-tests-break-target": varied(late_valves, [], ["XV"], since=None),
}
