"""Is the plant tested and renewed as its design assumed?"""

from fsm.records.event import Event
from fsm.records.instrument import Instrument
from fsm.text.notation import counted, listing, percent
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import coverage_of
from fsm.verification.mending_keys import to_change
from fsm.verification.operation.schedule import site_limit
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    event_rule,
    instrument_rule,
    missing_files,
    sif_rule,
)

MEANWHILE = "Bring about the safe state or other measures."


@instrument_rule(
    "test-failed",
    "error",
    since="0.1.0",
    state="installed",
    action=Action("record", kind="proof_test"),
    traits=("told_on_entry", "rests_on_service", "rests_on_hazards"),
)
def test_failed(instrument: Instrument, case: Case) -> Remarks:
    """Has every failed test been followed by a repair and a passed test, and every dangerous failure by a repair?"""
    log = case.operation.logbook.logs[instrument.id]
    for test in instrument.tests if log.faults else ():
        if (fault := log.open_fault(test.name)) and fault.repaired:
            yield Remark(
                f'The test "{test.name}" failed on {fault.found}, and no passed test has followed the repair of '
                f"{fault.repaired}.",
                "Do the test again, and record it.",
            )
        elif fault:
            yield Remark(
                f'The test "{test.name}" failed on {fault.found}, and no repair with a passed test has followed.',
                f"{MEANWHILE} Record the repair, and then the new test.",
            )
    unrepaired = [one for one in log.faults if not one.repaired]
    if unrepaired and not any(one.tests for one in unrepaired) and log.is_failed:
        yield Remark(
            f"The dangerous failure of {unrepaired[0].found} is not repaired.",
            f"{MEANWHILE} Repair it, and record that.",
        )


@instrument_rule(
    "test-overdue",
    "warning",
    "Endress+Hauser 5.4",
    since="0.1.0",
    state="installed",
    groups=False,
    action=Action("record", kind="proof_test"),
)
def test_overdue(instrument: Instrument, case: Case) -> Remarks:
    """Is every test done in time? One that is not recorded counts as not done."""
    operation = case.operation
    for one in operation.appointments(instrument.id):
        status = operation.status(one)
        if status == "overdue":
            can_wait = one.due and site_limit(one.test, one.due, case.project) > case.as_of
            yield Remark(
                f'The test "{one.test.name}" was due on {operation.missed_day(one)}.',
                "Do it, and record that."
                + ' "fsm due" shows whether a deferral is still possible.' * bool(can_wait),
            )
        elif status == "unknown" and (
            operation.logbook.protocols or _is_said_to_be_in_place(instrument, case)
        ):
            yield Remark(
                f'It is not known when the test "{one.test.name}" is due.', "Add installed, or a protocol."
            )


def _is_said_to_be_in_place(instrument: Instrument, case: Case) -> bool:
    sifs = (case.project.sifs[name] for name in case.sifs_of_instrument[instrument.id])
    return any(one.state in ("installed", "operating") for one in sifs)


@instrument_rule("test-done-late", "warning", since="0.2.0", state="installed")
def test_done_late(instrument: Instrument, case: Case) -> Remarks:
    """Was every test done by its date, or within the grace or an approved deferral?"""
    if late := case.operation.late_tests(instrument.id):
        each = (
            f'"{one.test}" on {one.done}, {counted((one.done - one.due).days, "day")} after {one.due}'
            for one in sorted(late, key=lambda one: one.due - one.done)
        )
        yield Remark(
            f"{counted(len(late), 'test')} came late: {listing(each, most=3)}.",
            "Find out why, and waive this with the reason.",
        )


@sif_rule("loop-test-resets-shared", "warning", since="0.2.0", state="installed")
def loop_test_resets_shared(sif: Calculation, case: Case) -> Remarks:
    """Does a loop test count for a shared instrument only with a test that is planned as often as the loop's own?"""
    logbook = case.operation.logbook
    if all(len(case.sifs_of_instrument.get(tag, ())) < 2 for tag in sif.instruments):
        return
    passed = (one.protocol for one in logbook.protocols_of_sif.get(sif.sif.id, ()) if one.ends_passed)
    for name in dict.fromkeys(one.test for one in passed if one.kind == "proof_test"):
        tests = {tag: test for tag in sif.instruments if (test := logbook.test_named(tag, name))}
        usual = min((test.interval.hours for test in tests.values()), default=0.0)
        for tag, test in tests.items():
            if len(case.sifs_of_instrument.get(tag, ())) < 2:
                continue
            depths = logbook.coverages(tag)
            own = [logbook.coverages(other)[one.name] for other, one in tests.items() if other != tag]
            has_lighter = any(
                not one.is_partial_stroke and depths[one.name] < depths[test.name]
                for one in case.project.instruments[tag].tests
            )
            is_deeper = test.interval.hours > usual or (
                has_lighter and depths[test.name] > max(own, default=1.0)
            )
            if is_deeper:
                yield Remark(
                    f'Its loop tests count as the test "{test.name}" of the shared {tag} too, which is planned every '
                    f"{test.interval} and covers {percent(depths[test.name])}, only because the names agree.",
                    f"Give that test of {tag} a name of its own. Waive this if the loop test does include it.",
                )


def _ended(instrument: Instrument, case: Case, kind: str) -> Remarks:
    for end in case.operation.ends_of_life(instrument.id):
        if end.kind == kind and end.due < case.as_of:
            yield Remark(
                f"Its {kind.replace('_', ' ')} ended on {end.due}, and the figures do not hold beyond it.",
                "Replace it and record that, or state a longer time with the evidence for it.",
            )


@instrument_rule(
    "useful-life-exceeded",
    "error",
    "Endress+Hauser 5.7",
    since="0.1.0",
    state="installed",
    action=Action("record", kind="replacement"),
    traits=("rests_on_service", "rests_on_hazards"),
)
def useful_life_exceeded(instrument: Instrument, case: Case) -> Remarks:
    """Is the instrument within its useful lifetime?"""
    return _ended(instrument, case, "useful_lifetime")


@instrument_rule(
    "mission-time-exceeded",
    "warning",
    since="0.1.0",
    state="installed",
    mends=to_change("mission_time"),
    action=Action("record", kind="replacement"),
)
def mission_time_exceeded(instrument: Instrument, case: Case) -> Remarks:
    """Was the instrument replaced at the end of its mission time, as the design assumes?"""
    return _ended(instrument, case, "mission_time")


@instrument_rule("coverage-above-procedure", "error", since="0.1.0", mends=to_change("tests.*.coverage"))
def coverage_above_procedure(instrument: Instrument, case: Case) -> Remarks:
    """Does no test claim more coverage than its procedure earns?"""
    for test in instrument.tests if case.project.procedures else ():
        procedure, claimed = (
            case.project.procedure_of(instrument.id, test),
            coverage_of(instrument, test, case.project),
        )
        if procedure and procedure.coverage is not None and (claimed or 0.0) > procedure.coverage:
            yield Remark(
                f'The test "{test.name}" claims {percent(claimed)}, and {procedure.id} earns '
                f"{percent(procedure.coverage)}.",
                "Claim the procedure's coverage, or name a deeper procedure in the test.",
            )


@event_rule("event-attachment-missing", "error", since="0.1.0", mends=to_change("files", "source.file"))
def event_attachment_missing(event: Event, case: Case) -> Remarks:
    """Is every file that the event names in the project?"""
    return missing_files(event, case)
