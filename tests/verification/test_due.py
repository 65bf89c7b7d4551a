import json
from datetime import date, timedelta

import icalendar
import openpyxl
import pytest

from tests.support import TODAY, run
from tests.verification.rule_cases import proof


def due(plant, *options, as_of=TODAY):
    result = run("due", plant.write(), "--json", "--as-of", as_of, *options)
    return result.exit_code, json.loads(result.stdout)


def item(plant, tag="XV", test="proof", as_of=TODAY):
    tests = due(plant, as_of=as_of)[1]["items"]
    return next(one for one in tests if (one["instrument"], one["test"]) == (tag, test))


@pytest.mark.parametrize(
    ("last", "interval", "expected"),
    [
        ("2026-01-31", "1 month", "2026-02-28"),
        ("2024-01-31", "1 month", "2024-02-29"),
        ("2024-02-29", "1 y", "2025-02-28"),
        ("2023-08-31", "1.5 y", "2025-02-28"),
        ("2024-01-01", "365 d", "2024-12-31"),
        ("2026-12-01", "2 weeks", "2026-12-15"),
    ],
)
def test_the_next_date_is_by_the_calendar(plant, last, interval, expected):
    proof(plant)["interval"] = interval
    plant.tested(last, "XV")
    assert (item(plant)["last"], item(plant)["due"]) == (last, expected)


def test_a_test_is_overdue_from_the_day_after_its_date_or_the_grace(plant):
    plant.commission("2025-12-20")
    assert [due(plant, as_of=day)[0] for day in ("2026-12-20", "2026-12-21")] == [0, 1]
    plant.settings["operation"] = {"grace": "1 month"}
    assert [due(plant, as_of=day)[0] for day in ("2027-01-20", "2027-01-21")] == [0, 1]


def test_counting_from_the_plan_does_not_drift(plant):
    plant.commission("2024-03-01")
    plant.tested("2025-04-10")
    plant.tested("2026-02-01")
    assert item(plant)["due"] == "2027-02-01"
    plant.settings["operation"] = {"count_from": "plan"}
    assert item(plant)["due"] == "2027-03-01"


def test_no_history_is_unknown_and_a_later_protocol_does_not_count(plant):
    plant.tested("2026-12-21")
    assert (item(plant)["status"], item(plant)["due"]) == ("unknown", None)


def test_a_deeper_test_resets_a_lighter_one_and_not_the_reverse(plant):
    plant["XV"]["tests"].append({"name": "partial", "interval": "3 months", "coverage": "60 %"})
    plant.commission("2026-01-10")
    plant.tested("2026-11-01", "XV", test="proof")
    assert item(plant, test="partial")["due"] == "2027-02-01"
    plant.tested("2026-12-01", "XV", test="partial")
    assert (item(plant)["due"], item(plant, test="partial")["due"]) == ("2027-11-01", "2027-03-01")


@pytest.mark.parametrize(
    ("repaired", "passed", "status"),
    [
        (None, None, "failed"),
        (None, "2026-07-03", "failed"),
        ("2026-07-02", None, "failed"),
        ("2026-07-04", "2026-07-03", "failed"),
        ("2026-07-02", "2026-07-03", "ok"),
    ],
)
def test_a_failure_stands_until_a_repair_and_then_a_pass(plant, repaired, passed, status):
    plant.commission("2026-06-01")
    plant.tested("2026-07-01", "XV", "fail")
    if repaired:
        plant.happened("repair", repaired, "XV")
    if passed:
        plant.tested(passed, "XV")
    assert (item(plant)["status"], due(plant)[0]) == (status, int(status == "failed"))


def test_the_latest_date_is_where_the_tightest_sif_reaches_its_limit(plant):
    for tag in ("PT", "PLC", "XV"):
        proof(plant, tag)["coverage"] = "100 %"
    plant.settings["defaults"] |= {"mrt": "0 h", "mttr": "0 h"}
    plant.twin("S", "S2", required_rrf=200)
    plant.commission("2026-01-01")
    hours = (1 / 200 - 110e-9 * 8760 / 2) * 2 / 500e-9  # λ·T/2 for each instrument
    assert item(plant)["latest_date"] == str(date(2026, 1, 1) + timedelta(days=hours // 24))


def test_a_deferral_holds_to_its_last_day_and_only_if_it_can_be_afforded(plant):
    plant.commission("2025-11-01")
    plant.defer("XV", "2027-01-15")
    assert [item(plant, as_of=day)["status"] for day in ("2027-01-15", "2027-01-16")] == [
        "deferred",
        "overdue",
    ]
    plant.records["deferrals"][0]["approved_by"] = "TBD"
    assert item(plant)["status"] == "overdue"
    plant.records["deferrals"][0].update(approved_by="Bo", until="2033-01-01")
    assert item(plant)["status"] == "overdue"


def test_the_most_urgent_comes_first_and_filters_keep_what_is_late(plant):
    plant["PT"]["area"] = "North"
    plant.commission("2025-06-01")
    plant.tested("2026-12-01", "PT")
    plant.tested("2026-01-05", "PLC")

    def tags(*options):
        return [one["instrument"] for one in due(plant, *options)[1]["items"]]

    assert tags() == tags("--sif", "S") == ["XV", "PLC", "PT"]
    assert (tags("--within", "1 week"), tags("--within", "1 month")) == (["XV"], ["XV", "PLC"])
    assert tags("--area", "north") == ["PT"]


@pytest.mark.parametrize(("event", "more"), [(("failure", "XV"), {}), (("demand", "S"), {"result": "fail"})])
def test_a_dangerous_failure_in_service_stands_until_its_repair(plant, event, more):
    plant.commission("2026-06-01")
    plant.happened(event[0], "2026-12-18", event[1], **more)
    assert (item(plant)["status"], due(plant)[0], plant.verify().passed) == ("failed", 1, False)
    plant.happened("repair", "2026-12-18", "XV", duration="2 h")
    assert due(plant)[0] == 0


@pytest.mark.parametrize(
    ("repair", "status"),
    [({"repaired": "yes"}, "ok"), ({"repair": "New seal"}, "failed"), ({"repaired": "no"}, "failed")],
)
def test_only_the_key_ends_a_failure_on_the_spot(plant, repair, status):
    plant.tested("2026-12-01", "XV", "fail", as_left="pass", **repair)
    assert item(plant)["status"] == status


def test_a_late_commissioning_is_no_proof_test_but_a_replacement_starts_anew(plant):
    plant["XV"]["installed"] = "2024-01-31"
    plant.tested("2026-01-31", "XV")
    plant.tested("2026-12-05", "XV", kind="commissioning")
    assert item(plant)["due"] == "2027-01-31"
    plant.happened("replacement", "2026-12-04", "XV")
    assert item(plant)["due"] == "2027-12-05"


def test_a_grace_ends_at_the_latest_date(plant):
    plant["S"]["required_rrf"], plant.settings["operation"] = 300, {"grace": "1 y"}
    plant.commission("2025-12-01")
    latest = date.fromisoformat(item(plant)["latest_date"])
    assert date(2026, 12, 1) < latest < date(2027, 6, 1)
    assert [item(plant, as_of=latest + timedelta(days))["status"] for days in (0, 1)] == [
        "due_soon",
        "overdue",
    ]


def test_a_decommissioned_sif_leaves_the_list(plant):
    plant.commission("2020-01-01")
    plant["S"]["state"] = "decommissioned"
    code, listed = due(plant)
    assert (code, listed["items"]) == (0, [])


def test_ends_of_life_and_certificates_are_listed(plant):
    plant["TX"].update(useful_lifetime="8 y")
    plant["TX"]["suitability"]["valid_until"] = "2027-03-01"
    plant["PT"]["installed"] = "2019-02-01"
    text = run("due", plant.write(), "--as-of", TODAY).stdout
    assert "2027-02-01" in text and "2027-03-01" in text


def test_calendar_entries_keep_their_identity_and_text_stays_text(plant, tmp_path):
    def entries(as_of):
        due(plant, "--ics", tmp_path / "due.ics", "--xlsx", tmp_path / "due.xlsx", as_of=as_of)
        events = icalendar.Calendar.from_ical((tmp_path / "due.ics").read_bytes()).walk("VEVENT")
        return {str(one["UID"]): one for one in events}

    name = "=1+1; a, b"
    proof(plant)["name"] = name
    plant.commission("2026-01-10")
    before = entries("2026-12-01")
    plant.tested("2026-12-15", "XV")
    after = entries(TODAY)
    (uid,) = (uid for uid, one in after.items() if name in one["SUMMARY"])
    assert before.keys() == after.keys()
    assert (before[uid]["DTSTART"].dt, after[uid]["DTSTART"].dt) == (date(2027, 1, 10), date(2027, 12, 15))
    assert after[uid]["SEQUENCE"] > before[uid]["SEQUENCE"]
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "due.xlsx").active for cell in row]
    assert [cell.data_type for cell in cells if cell.value == name] == ["s"]
