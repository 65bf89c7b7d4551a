import json
from datetime import date

import pytest

import fsm
from fsm.tasks.record import record_entry
from tests.support import TODAY, device, run


@pytest.fixture
def running(plant):
    plant.add("devices", device("NEW", 300))
    plant.commission("2025-01-10")
    plant.tested("2026-01-05")
    plant.happened("failure", "2026-03-01", "XV")
    plant.happened("repair", "2026-03-01", "XV", duration="4 h")
    plant.write()
    return plant


def verified(plant):
    return fsm.verify(plant.folder, as_of=TODAY)


def rules(plant):
    return {finding.rule for finding in verified(plant).findings}


def test_a_failure_stays_with_the_model_that_had_it_and_the_sif_keeps_its_history(running):
    result = running.run("record", "replacement", "XV", "--device", "NEW", "--date", "2026-04-01")
    assert result.exit_code == 0 and "replacement-not-tested" in result.output
    results = verified(running)
    data = results.case.operation.field_data
    assert results.project.instruments["XV"].device == "NEW"
    assert (data["VALVE"].dangerous, data["NEW"].dangerous, data["NEW"].hours) == (1, 0, 0)
    assert str(results.sifs[0].achieved.start) == "2025-01-10"


def test_the_clock_restarts_with_the_test_of_a_replacement(running):
    def due():
        return next(
            str(one.due) for one in verified(running).due_list if one.record == "XV" and one.appointment
        )

    running.run("record", "replacement", "XV", "--date", "2026-04-01")
    assert due() == "2027-01-05"
    running.run("record", "commissioning", "XV", "--date", "2026-04-02", "--result", "pass")
    assert due() == "2027-04-02" and "replacement-not-tested" not in rules(running)


def test_an_edited_device_gets_a_finding_that_points_to_the_command(running):
    running.run("record", "proof-test", "XV", "--date", "2026-03-02", "--result", "pass")
    running["XV"]["device"] = "NEW"
    results = running.verify()
    (finding,) = (one for one in results.findings if one.rule == "replacement-not-recorded")
    assert (finding.action.kind, finding.action.subject) == ("replacement", "XV")
    assert dict(finding.action.values) == {"device": "NEW", "replaced_device": "VALVE", "date": ""}
    assert results.case.operation.field_data["VALVE"].dangerous == 1
    running.run("record", "replacement", "XV", "--device", "NEW", "--date", "2026-04-01")
    assert "replacement-not-recorded" not in rules(running)


def test_a_bypass_is_in_force_until_it_is_ended(running):
    measure = ("--approved-by", "Bo", "--compensating-measure", "An operator stands by.")
    running.run("record", "bypass", "PT", "--date", "2026-12-19", *measure)
    assert {"bypass-in-force", "out-of-service-too-long"} <= rules(running)
    due = json.loads(run("due", running.folder, "--as-of", TODAY, "--json").stdout)
    assert len(due["bypasses"]) == 1
    ended = running.run("record", "bypass-end", "PT", "--date", "2026-12-19", "--duration", "3 h")
    assert ended.exit_code == 0 and not {"bypass-in-force", "bypass-too-long"} & rules(running)


def test_only_a_bypass_in_force_can_be_ended(running):
    result = running.run("record", "bypass-end", "PT", "--date", "2026-12-19")
    assert result.exit_code == 2 and "No bypass of PT is in force" in result.stderr


def test_the_task_takes_plain_values_and_prints_nothing(running, capsys):
    values = {"date": date(2026, 12, 1), "result": "fail", "repaired": False, "readings": {"leak": 0}}
    added = record_entry(running.folder, "proof-test", "xv", values, today=TODAY)
    assert (added.entry.instrument, added.entry.repaired, added.entry.readings) == (
        "XV",
        False,
        {"leak": "0"},
    )
    assert "test-failed" in {finding.rule for finding in added.findings}
    assert record_entry(running.folder, "proof_test", "XV", values, today=TODAY).file is None
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("kind", "subject", "values", "cause"),
    [
        ("repiar", "XV", {}, 'Did you mean "repair"'),
        ("repair", None, {}, "no instrument or SIF"),
        ("repair", "XV", {"date": "soon"}, "soon"),
        ("repair", "XV", {"date": ["a"]}, "date"),
        ("repair", "XV", {"colour": "red"}, "colour"),
        ("repair", "XV", {"kind": "failure"}, "given already"),
        ("repair", "XV", {"instrument": "PT"}, "about XV already"),
        ("repair", "XV", {"device": "NEW"}, "belongs to a replacement"),
        ("repair", "XV", {"explains_test": True}, "belongs to a failure"),
        ("proof_test", "XV", {}, 'result="pass"'),
        ("proof_test", "XV", {"result": "pass", "test": 7}, 'no test "7"'),
        ("proof_test", "XV", {"result": "fail", "failed_instruments": "XV"}, "whole SIF"),
        ("deferral", "XV", {}, "until"),
    ],
)
def test_the_task_refuses_bad_input_in_the_words_of_a_script(running, kind, subject, values, cause):
    with pytest.raises(fsm.InputError, match=cause) as refused:
        record_entry(running.folder, kind, subject, values, today=TODAY)
    assert "--" not in str(refused.value) and "fsm " not in str(refused.value)


def test_the_new_keys_can_be_set(running):
    keys = ("--set", "repaired=yes", "--set", "as_left=pass", "--set", "failed_instruments=XV")
    assert (
        running.run("record", "proof-test", "S", "--date", "2026-12-01", "--result", "fail", *keys).exit_code
        == 0
    )
    assert not rules(running) & {"test-failed", "failure-not-traced"}


def test_a_failed_loop_test_names_the_instrument_at_fault_and_its_repair(running):
    flags = "--result", "fail", "--failed-instrument", "XV", "--repaired", "yes", "--by", "Tess"
    assert running.run("record", "proof-test", "S", "--date", "2026-06-01", *flags).exit_code == 0
    (failed,) = (entry for entry in fsm.load(running.folder).protocols.values() if entry.result == "fail")
    assert (failed.failed_instruments, failed.repaired) == (("XV",), True)
