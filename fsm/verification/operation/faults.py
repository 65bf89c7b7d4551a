"""Which instrument each failure belongs to, when it was repaired, and what it counts as."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fsm.records.event import Event
from fsm.records.protocol import Protocol
from fsm.verification.operation.instrument_log import Fault, InstrumentLog

MENDING = ("repair", "replacement")
DANGEROUS = ("du", "dd")


@dataclass(slots=True)
class LoopFailure:
    """A failed test or demand that is recorded against a SIF."""

    entry: Protocol | Event
    tests: Mapping[str, tuple[str, ...]]  # that failed, by the tags that it was about
    repaired: date | None  # on the spot, until it is traced
    booked_on: Sequence[str] = ()
    is_traced: bool = False
    is_stated: bool = False  # more than a repair shows where the fault was


class Failure(NamedTuple):
    day: date
    failure_class: str
    entry: Protocol | Event  # that shows it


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
    blamed = entry.failed_instruments if isinstance(entry, Protocol) else ()
    pointed = {*filter(None, [entry.instrument]), *(logs.keys() & blamed)}
    is_demand = entry.kind == "demand"
    # A repair only suggests where the fault was. It says nothing where it has another reason.
    telling = [
        repair for repair in mendings if not (is_demand and (pointed or _has_own_reason(repair, found, logs)))
    ]
    first = failure.repaired or (telling[0].date if telling else first if pointed else date.max)
    pointed.update(
        tag
        for tag, log in logs.items()
        if any(
            event.kind == "failure"
            and found <= event.date <= first
            and (not is_demand or _is_dangerous(event))
            for event in log.events
        )
        or any(one.entry.instrument and one.found == found for one in log.faults)
    )
    failure.is_stated = bool(pointed)
    pointed.update(repair.instrument for repair in telling if repair.date <= first and repair.instrument)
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


def _has_own_reason(repair: Event, demand: date, logs: Mapping[str, InstrumentLog]) -> bool:
    """Whether a repair answers a harmless failure of its instrument, which cannot have failed a demand."""
    events = logs[repair.instrument].events if repair.instrument and repair.instrument in logs else []
    mended = (event.date for event in events if event.kind in MENDING and event.date < repair.date)
    since = max((day for day in mended if day < demand), default=date.min)
    failures = [event for event in events if event.kind == "failure" and since < event.date <= repair.date]
    return bool(failures) and not any(map(_is_dangerous, failures))


def _is_dangerous(failure: Event) -> bool:
    return failure.failure_class in (*DANGEROUS, None)


def add_repairs(log: InstrumentLog) -> None:
    """Adds the faults that events report, and ends each of the instrument's own with the next repair."""
    log.faults += [Fault(one.date, one) for one in log.events if one.kind == "failure" and _is_dangerous(one)]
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
    yield from (
        Failure(one.date, one.failure_class or "du", one) for one in log.events if one.kind == "failure"
    )
    for faults in _episodes(log):
        if not any(fault.brought_from or _is_undetected_event(fault.entry) for fault in faults):
            hidden = (
                fault for fault in faults if _was_in_service(fault, log) and not is_explained(fault, log)
            )
            if first := next(hidden, None):
                yield Failure(first.found, "du", first.entry)


def _episodes(log: InstrumentLog) -> list[list[Fault]]:
    """Its own faults, by the failure that they show: all that one repair ends, unless it passed in between.

    Otherwise a repair that is not recorded would make one failure of many, and lower the device's rate.
    """
    episodes: list[list[Fault]] = []
    latest: dict[date | None, list[Fault]] = {}  # by the day of the repair
    for fault in (fault for fault in log.faults if fault.is_own):
        episode = latest.get(fault.repaired)
        if episode is None or (fault.tests and _passed_between(episode[-1], fault, log)):
            episode = latest[fault.repaired] = []
            episodes.append(episode)
        episode.append(fault)
    return episodes


def _passed_between(earlier: Fault, later: Fault, log: InstrumentLog) -> bool:
    passes = (day for test in earlier.tests for day in log.passes.get(test, ()))
    return any(earlier.found <= day < later.found for day in passes)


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
    """Whether a failed test takes the class of a failure event, and so is no dangerous undetected failure."""
    return any(event.explains_test for event in reclassing(fault, log)) and not was_too_slow(fault, log)


def was_too_slow(fault: Fault, log: InstrumentLog) -> bool:
    """Whether its test measured a trip that came too late, which no harmless failure explains."""
    return any(judged.protocol is fault.entry and judged.judgement.is_slow for judged in log.protocols)


def _is_undetected_event(entry: Protocol | Event) -> bool:
    return isinstance(entry, Event) and entry.kind == "failure" and entry.failure_class in ("du", None)


def _was_in_service(fault: Fault, log: InstrumentLog) -> bool:
    """A commissioning or validation before service finds errors of installation, and no random failure."""
    if fault.entry.kind in ("commissioning", "validation"):
        return bool(log.service_records) and log.service_records[0].date < fault.found
    return fault.entry.kind != "failure"
