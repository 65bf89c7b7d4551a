"""Does the log hide no dangerous failure behind a pass, a repair or a harmless class?"""

import re

from fsm.records.event import Event
from fsm.records.instrument import PARTIAL_STROKE, Instrument
from fsm.records.protocol import Protocol
from fsm.records.settings import Settings
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.management.people import names_a_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.faults import is_explained, reclassing
from fsm.verification.operation.instrument_log import Judged
from fsm.verification.operation.logbook import names_a_repair
from fsm.verification.rules.operation.protocols import protocol_rule
from fsm.verification.rules.registry import Remark, Remarks, event_rule, instrument_rule, project_rule

ESC = "ESC, on proof testing, 2016"
AS_FOUND = (
    'The result is as found: write "result: fail" and "as_left: pass". Waive this for routine maintenance.'
)
_DANGEROUS = re.compile(
    r"(?<!\bnot )(?<!\bno )\b(stuck|sticking|seized|jammed|plugged|frozen|klemmt\w*|"
    r"(fail(ed|s)? to|(did|would|does) not|didn't)"
    r" (close|open|trip|move|respond|operate|switch)|(second|third|2nd|3rd) (try|attempt)|after tapping)\b",
    re.IGNORECASE,
)
_LEFT_OUT = re.compile(
    r"\b(not (tested|stroked|done)|skipped|omitted|(partial|part)[ -]strok\w* only|only (a )?partial)\b", re.I
)


@protocol_rule(
    "pass-with-part-left-out", "warning", ESC, since="0.2.0", state="installed", mends=to_change("result")
)
def pass_with_part_left_out(judged: Judged, case: Case) -> Remarks:
    """Is a passed test free of notes that say that a part of it was not done?"""
    protocol = judged.protocol
    word = _LEFT_OUT.search(protocol.notes or "") if judged.ends_passed else None
    if word and not PARTIAL_STROKE.search(protocol.test or ""):
        yield Remark(
            f'It counts as a whole test, and its notes say "{word[0]}".',
            "Record only the instruments and the test that were done.",
        )


@protocol_rule(
    "pass-with-repair", "warning", ESC, since="0.2.0", state="installed", mends=to_change("result")
)
def pass_with_repair(judged: Judged, case: Case) -> Remarks:
    """Is a proof test that passed as found free of a repair, and of words that tell of a failure?"""
    protocol = judged.protocol
    if protocol.kind != "proof_test" or judged.as_found != "pass":
        return
    if names_a_repair(protocol):
        yield Remark(f'It passed as found, and carries the repair "{protocol.repair}".', AS_FOUND)
    elif word := _DANGEROUS.search(protocol.notes or ""):
        yield Remark(f'It passed as found, and its notes say "{word[0]}".', AS_FOUND)


@instrument_rule("failed-test-classed-harmless", "warning", ESC, since="0.2.0", state="installed")
def failed_test_classed_harmless(instrument: Instrument, case: Case) -> Remarks:
    """Where a failed test is classed as anything but dangerous undetected, is there a reason?"""
    log = case.operation.logbook.logs[instrument.id]
    for fault in log.faults:
        if (events := reclassing(fault, log)) and not is_explained(fault, log):
            yield Remark(
                f"The test failed on {fault.found}, and the failure is classed as {events[0].failure_class} with no "
                "reason. It counts as dangerous undetected.",
                "Give the reason in the failure's notes, or correct its class.",
                record=events[0],
            )


def _has_failure(demand: Event, case: Case) -> bool:
    logbook = case.operation.logbook
    return any(
        one.found == demand.date for tag in logbook.tags_of(demand) for one in logbook.logs[tag].faults
    )


@event_rule(
    "failure-class-doubtful", "warning", since="0.2.0", state="installed", mends=to_change("failure_class")
)
def failure_class_doubtful(event: Event, case: Case) -> Remarks:
    """Do a failure's notes and its device's diagnostics bear out a class other than dangerous undetected?"""
    if event.kind not in ("failure", "demand"):
        return
    word = _DANGEROUS.search(event.notes or "")
    element = case.loops.element(event.instrument) if event.instrument else None
    if event.kind == "demand":
        if event.result is None:
            yield Remark(
                "The demand has no result, so a failure of the SIF would go uncounted.", "Add result."
            )
        elif word and event.result == "pass" and not _has_failure(event, case):
            yield Remark(
                f'The demand passed, and its notes say "{word[0]}".', "Record that part's failure too."
            )
    elif word and event.failure_class in ("su", "sd", "no_effect"):
        yield Remark(
            f'It is classed as {event.failure_class}, and its notes say "{word[0]}".', "Check the class."
        )
    elif event.failure_class == "dd" and element and not (element.rates.dd or element.stated):
        yield Remark(
            f"It is classed as detected, and {event.instrument} has no diagnostics in the calculation.",
            "A failure that a person or a test found is dangerous undetected. Correct the class.",
        )


@instrument_rule("repair-without-failure", "warning", since="0.2.0", state="installed")
def repair_without_failure(instrument: Instrument, case: Case) -> Remarks:
    """Does each repair answer a recorded failure?"""
    log = case.operation.logbook.logs[instrument.id]
    if not log.events:
        return
    faults = [*(one.found for one in log.faults), *(one.date for one in log.events if one.kind == "failure")]
    repairs = [one for one in log.events if one.kind == "repair" or _DANGEROUS.search(one.notes or "")]
    unanswered, since = [], None
    for repair in (one for one in repairs if one.kind in ("repair", "replacement")):
        if repair.date != since and not any(
            day <= repair.date and (not since or day > since) for day in faults
        ):
            unanswered.append(repair.date)
        since = repair.date
    if unanswered:
        yield Remark(
            f"It was repaired on {listing(unanswered, most=4)}, and no failure is recorded for that.",
            "Record the failure with its class, so that the site's rate is true.",
        )


@protocol_rule("tester-not-named", "warning", ESC, since="0.2.0", state="installed", mends=to_fill("by"))
def tester_not_named(judged: Judged, case: Case) -> Remarks:
    """Does the protocol say who did it?"""
    if not names_a_person(judged.protocol.by):
        yield Remark("The protocol does not say who did it.", "Add by.")


@instrument_rule(
    "repair-not-tested",
    "warning",
    ESC,
    since="0.2.0",
    state="installed",
    action=Action("record", kind="proof_test"),
)
def repair_not_tested(instrument: Instrument, case: Case) -> Remarks:
    """Has the last repair been followed by a passed full test?"""
    log = case.operation.logbook.logs[instrument.id]
    last = max((one.date for one in log.events if one.kind == "repair"), default=None)
    # After a failed test, test-failed asks this.
    if (
        last
        and not log.first_test_from(last)
        and not any(log.open_fault(one.name) for one in instrument.tests)
    ):
        yield Remark(
            f"It was repaired on {last}, and no passed full test has followed.", "Test it, and record that."
        )


@project_rule("entry-in-far-future", "warning", since="0.2.0", mends=to_change("date"))
def entry_in_far_future(settings: Settings, case: Case) -> Remarks:
    """Is no protocol or event dated more than five years ahead, where it would not count?"""
    entries: tuple[Protocol | Event, ...] = (*case.project.protocols.values(), *case.project.events.values())
    for entry in (one for one in entries if one.date.year > case.as_of.year + 5):
        yield Remark(f"It is dated {entry.date}, and counts only from then.", "Check the year.", record=entry)
