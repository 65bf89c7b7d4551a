"""What has happened to a SIF, as rows for its page."""

from dataclasses import dataclass
from datetime import date

from fsm.records.entry import Entry
from fsm.records.event import Event
from fsm.records.forms import CHECKS
from fsm.records.protocol import Protocol
from fsm.verification.operation.instrument_log import Judged
from fsm.verification.operation.state import Operation
from fsm.verification.results import SifResult


@dataclass(frozen=True, slots=True)
class Happening:
    day: date
    kind: str  # of the subject
    subject: str
    what: str
    details: str


def of_sif(sif: SifResult, operation: Operation) -> list[Happening]:
    """Its events and validations, and the tests that did not pass or came late."""
    logbook = operation.logbook
    logs = [logbook.logs[tag] for tag in sif.calculation.sif.instruments]
    events = {
        id(one): one
        for one in (*logbook.events_of_sif.get(sif.id, ()), *(one for log in logs for one in log.events))
    }
    protocols = {
        id(one): one
        for log in logs
        for one in log.protocols
        if one.as_found != "pass"
        or (one.protocol.kind == "validation" and one.protocol.sif in (sif.id, None))
    }
    found = [*map(of_protocol, protocols.values()), *map(of_event, events.values())]
    found += [
        Happening(one.done, "instrument", tag, f"Late: {one.test}", f"It was due on {one.due}.")
        for tag in sif.calculation.instruments
        for one in operation.late_tests(tag)
    ]
    return sorted(found, key=lambda one: one.day)


def of_protocol(judged: Judged) -> Happening:
    protocol = judged.protocol
    what = f"{protocol.test or protocol.kind.replace('_', ' ')}: {judged.as_found or 'no result'}"
    details = (
        *judged.judgement.breaches,
        protocol.repair,
        judged.as_left and f"as left: {judged.as_left}",
        protocol.notes,
    )
    return _happening(protocol, protocol.date, what, details)


def of_event(event: Event) -> Happening:
    failure_class = (
        f"class {(event.failure_class or 'du').upper().replace('_', ' ')}"
        if event.kind == "failure"
        else None
    )
    details = (
        failure_class,
        event.result,
        f"for {event.duration}" if event.duration else None,
        f"until {event.end}" if event.end else None,
        event.replaced_device
        and f"{event.replaced_device} taken out, {event.device or 'another model'} put in",
        event.approved_by and f"approved by {event.approved_by}",
        event.compensating_measure and f"meanwhile: {event.compensating_measure}",
        event.serial_number,
        event.by and f"by {event.by}",
        *event.files,
        event.notes,
    )
    return _happening(event, event.date, event.kind.replace("_", " "), details)


def _happening(entry: Entry, day: date, what: str, details: tuple[str | None, ...]) -> Happening:
    kind = "instrument" if entry.instrument else "SIF"
    return Happening(
        day, kind, entry.subject, what[0].upper() + what[1:], "; ".join(map(str, filter(None, details)))
    )


def remarks(protocol: Protocol) -> list[str]:
    checks = [
        f"{label}: {'yes' if getattr(protocol, key) else 'no'}"
        for key, label in CHECKS.items()
        if getattr(protocol, key) is not None
    ]
    readings = [f"{name} {value}" for name, value in protocol.readings.items()]
    readings += [f"as left, {name} {value}" for name, value in protocol.readings_as_left.items()]
    readings += [
        f"{one.id}, calibrated until {one.calibrated_until or 'no stated day'}" for one in protocol.equipment
    ]
    passed = sum(one == "pass" for one in protocol.checks.values())
    readings += [f"{passed} of {len(protocol.checks)} checks passed"] * bool(protocol.checks)
    named = {
        "response": protocol.response_time,
        "repair:": protocol.repair,
        "procedure": protocol.procedure,
        "order": protocol.order,
    }
    others = [f"{label} {value}" for label, value in named.items() if value]
    return list(
        filter(None, (protocol.id, *checks, *readings, *others, protocol.notes, *protocol.attachments))
    )
