"""Is each protocol whole, and borne out by its own readings?"""

from fsm.records.forms import CHECKS
from fsm.text.notation import listing
from fsm.text.suggestions import did_you_mean
from fsm.verification.case import Case
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.instrument_log import Judged
from fsm.verification.rules.registry import Remark, Remarks, Scope, missing_files

protocol_rule = Scope[Judged](
    "protocol",
    lambda case: (
        (one, one.protocol, case.operation.sifs_of(one.protocol)) for one in case.operation.logbook.protocols
    ),
    is_local=True,
)


@protocol_rule("protocol-not-counted", "warning", since="0.1.0", mends=to_fill("result", "test"))
def protocol_not_counted(judged: Judged, case: Case) -> Remarks:
    """Does the protocol have a result, and name a test that is planned?"""
    protocol = judged.protocol
    if not judged.counts_for_a_test:
        instruments = (case.project.instruments[tag] for tag in case.operation.logbook.tags_of(protocol))
        advice = did_you_mean(protocol.test or "", (test.name for one in instruments for test in one.tests))
        yield Remark(
            f'{protocol.subject} has no test "{protocol.test or ""}", so a pass does not count.{advice}',
            "Correct the name.",
        )
    elif judged.as_found is None:
        yield Remark("It has no result, and does not count.", "Add result: pass or fail, as found.")


@protocol_rule(
    "reading-out-of-limits", "warning", "Endress+Hauser 5.3", since="0.1.0", mends=to_fill("readings")
)
def reading_out_of_limits(judged: Judged, case: Case) -> Remarks:
    """Do the readings and the response time bear out a stated pass?"""
    protocol = judged.protocol
    if (judged.as_found, judged.as_left) != (protocol.result, protocol.as_left):
        yield Remark(
            f"It counts as failed: {listing(judged.judgement.breaches)}.",
            "Correct the reading, or record the failure, the repair and a new test.",
        )


@protocol_rule("reading-not-judged", "warning", since="0.1.0", mends=to_fill("readings"))
def reading_not_judged(judged: Judged, case: Case) -> Remarks:
    """Is every reading of the procedure there, as a number that has limits?"""
    if judged.judgement.gaps:
        yield Remark(
            f"Not every reading could be judged: {listing(judged.judgement.gaps)}.",
            "Use the procedure's names and units.",
        )


@protocol_rule(
    "one-person-in-both-roles", "warning", "Endress+Hauser 2.7", since="0.1.0", mends=to_change("witness")
)
def one_person_in_both_roles(judged: Judged, case: Case) -> Remarks:
    """Is the second person someone else?"""
    protocol = judged.protocol
    if protocol.witness and is_same_person(protocol.by, protocol.witness, case.project):
        yield Remark(
            f"{protocol.by} is both the tester and the second person.", "Have another person check it."
        )


@protocol_rule(
    "commissioning-incomplete",
    "warning",
    "Endress+Hauser 5.1 and 5.2",
    since="0.1.0",
    mends=to_fill("manuals_at_hand", "parameters_confirmed", "sil_lock_set"),
)
def commissioning_incomplete(judged: Judged, case: Case) -> Remarks:
    """Does a commissioning confirm the manuals and, for a type B device, the parameters and the SIL lock?"""
    protocol = judged.protocol
    if protocol.kind == "commissioning":
        devices = map(case.project.device_of, case.operation.logbook.tags_of(protocol))
        is_complex = any(not device or device.type != "A" for device in devices)
        answers = {key: getattr(protocol, key) for key in CHECKS}
        lacking = [
            f'"{CHECKS[key]}"'
            for key, answer in answers.items()
            if answer is False or (answer is None and (is_complex or key == "manuals_at_hand"))
        ]
        if lacking:
            yield Remark(
                f"It does not confirm {listing(lacking)}.",
                "Do and record it. Waive this for a device that has no lock.",
            )


@protocol_rule("attachment-missing", "error", since="0.1.0", mends=to_change("files", "source.file"))
def attachment_missing(judged: Judged, case: Case) -> Remarks:
    """Is every file that the protocol names in the project?"""
    return missing_files(judged.protocol, case)
