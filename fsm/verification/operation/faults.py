"""Which instrument each failure belongs to, when it was repaired, and what it counts as."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fsm.records.event import Event
from fsm.records.mentions import mentioned
from fsm.records.protocol import Protocol
from fsm.records.values.fields import gives_a_ground
from fsm.verification.operation.instrument_log import Fault, InstrumentLog

MENDING = ("repair", "replacement")


@dataclass(slots=True)
class LoopFailure:
    """A failed test or demand that is recorded against a SIF."""

    entry: Protocol | Event
    tests: Mapping[str, tuple[str, ...]]  # that failed, by the tags that it was about
    repaired: date | None  # on the spot, until it is traced
    booked_on: Sequence[str] = ()
    is_traced: bool = False


class Failure(NamedTuple):
    day: date
    failure_class: str


def trace(
    failure: LoopFailure, logs: Mapping[str, InstrumentLog], loop_events: list[Event], can_fail: set[str]
) -> dict[str, Fault]:
    """A fault for each instrument of the loop that it concerns. Where nothing points to one, it is each one's own."""
    entry, found = failure.entry, failure.entry.date
    mendings = sorted(
        (
            one
            for one in (*loop_events, *(event for log in logs.values() for event in log.events))
            if one.kind in MENDING and one.date >= found
        ),
        key=lambda one: one.date,
    )
    first = failure.repaired or (mendings[0].date if mendings else date.max)
    pointed = {one.instrument for one in mendings if one.date <= first and one.instrument}
    pointed.update(filter(None, [entry.instrument]), mentioned(getattr(entry, "repair", None), logs))
    pointed.update(
        tag
        for tag, log in logs.items()
        if any(one.kind == "failure" and found <= one.date <= first for one in log.events)
        or any(one.entry.instrument and one.found == found for one in log.faults)
    )
    suspects = pointed or set(failure.tests)
    failure.booked_on = [tag for tag in logs if tag in (suspects & can_fail or suspects)]
    failure.is_traced = bool(pointed) or len(failure.booked_on) == 1

    faults = {}
    for tag in failure.booked_on:
        repair = next((one for one in mendings if one.instrument in (tag, None)), None)
        repair = repair if repair and repair.date <= (failure.repaired or date.max) else None
        repaired = failure.repaired or (repair.date if repair else None)
        faults[tag] = Fault(found, entry, failure.tests.get(tag, ()), repair, repaired)
    ends = [one.repaired for one in faults.values()]
    failure.repaired = None if None in ends else max(filter(None, ends), default=None)
    for tag, tests in failure.tests.items():
        faults.setdefault(tag, Fault(found, entry, tests, None, failure.repaired, is_own=False))
    return faults


def add_repairs(log: InstrumentLog) -> None:
    """Adds the faults that events report, and ends each of the instrument's own with the next repair."""
    log.faults += [
        Fault(one.date, one)
        for one in log.events
        if one.kind == "failure" and one.failure_class in ("du", "dd", None)
    ]
    log.faults.sort(key=lambda fault: fault.found)
    repairs: list[tuple[date, Event | None]] = [(one.date, one) for one in log.events if one.kind in MENDING]
    repairs += [(one.repaired, one.repair) for one in log.faults if one.is_own and one.repaired]
    repairs.sort(key=lambda one: one[0])
    for fault in log.faults:
        if fault.entry.instrument and fault.is_own and not fault.repair:
            day, repair = next((one for one in repairs if one[0] >= fault.found), (None, None))
            fault.repaired, fault.repair = day, repair


def failures_of(log: InstrumentLog) -> Iterator[Failure]:
    """Its failure events, and one more of class DU wherever a test or a demand failed that they do not explain."""
    yield from (Failure(one.date, one.failure_class or "du") for one in log.events if one.kind == "failure")
    episodes: dict[date | None, list[Fault]] = defaultdict(list)  # all that one repair ends is one failure
    for fault in log.faults:
        if fault.is_own:
            episodes[fault.repaired].append(fault)
    for faults in episodes.values():
        if not any(_is_undetected_event(one.entry) for one in faults):
            hidden = (one for one in faults if _was_in_service(one, log) and not is_explained(one, log))
            if first := next(hidden, None):
                yield Failure(first.found, "du")


def reclassing(fault: Fault, log: InstrumentLog) -> list[Event]:
    """The failure events, up to its repair, that give a failed test another class than DU."""
    events = [
        one
        for one in log.events
        if one.kind == "failure" and fault.found <= one.date <= (fault.repaired or date.max)
    ]
    is_test = isinstance(fault.entry, Protocol) and fault.is_own
    return events if is_test and not any(map(_is_undetected_event, events)) else []


def is_explained(fault: Fault, log: InstrumentLog) -> bool:
    return any(gives_a_ground(one.notes) for one in reclassing(fault, log))


def _is_undetected_event(entry: Protocol | Event) -> bool:
    return isinstance(entry, Event) and entry.kind == "failure" and entry.failure_class in ("du", None)


def _was_in_service(fault: Fault, log: InstrumentLog) -> bool:
    """A commissioning or validation before service finds errors of installation, and no random failure."""
    if fault.entry.kind in ("commissioning", "validation"):
        return bool(log.service_records) and log.service_records[0].date < fault.found
    return fault.entry.kind != "failure"
