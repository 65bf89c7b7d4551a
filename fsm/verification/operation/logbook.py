"""Each instrument's history up to the day of the verification. What is dated later does not count."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from fsm.records.fields import says_something
from fsm.records.instrument import PeriodicTest
from fsm.records.logs import Deferral, Entry, Event, Protocol
from fsm.records.project import Project
from fsm.records.sif import Sif
from fsm.verification.calculation import Calculation
from fsm.verification.loops import coverage_of
from fsm.verification.operation.readings import Judgement, judge

NOTHING_WRONG = Judgement()
_NO_REPAIR = re.compile(
    r"\W*(n\W?a|no|not|none|nothing|nil|pending|a?waiting|nein|keine?|nicht|entfällt|non|aucune?)\b",
    re.IGNORECASE,
)


class Judged(NamedTuple):
    """A protocol with the results that its own readings bear out."""

    protocol: Protocol
    as_found: str | None
    as_left: str | None
    judgement: Judgement = NOTHING_WRONG
    counts_for_a_test: bool = True


@dataclass(slots=True)
class Fault:
    """From a failed test or a dangerous failure, to its repair."""

    found: date
    entry: Protocol | Event
    tests: tuple[str, ...] = ()  # that failed
    repair: Event | None = None
    repaired: date | None = None
    is_own: bool = True  # false where a loop failed, and the fault was traced to another instrument


@dataclass
class InstrumentLog:
    installed: date | None
    protocols: list[Judged] = field(default_factory=list)
    commissioned: list[date] = field(default_factory=list)
    passes: dict[str, list[date]] = field(default_factory=dict)  # by test, with those of deeper tests
    faults: list[Fault] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    deferrals: dict[str, list[Deferral]] = field(default_factory=dict)

    @property
    def replacements(self) -> list[date]:
        return [event.date for event in self.events if event.kind == "replacement"]

    @cached_property
    def first_day(self) -> date | None:
        """When it was new, as far as the records show."""
        return min(filter(None, (self.installed, *self.commissioned, *self.replacements)), default=None)

    @property
    def unrepaired_since(self) -> date | None:
        """Of a dangerous failure that no test found."""
        return next((fault.found for fault in self.faults if not fault.tests and not fault.repaired), None)

    def failed_since(self, test: str) -> date | None:
        """A failure stands until a repair, and then a passed test that is at least as deep."""
        for fault in self.faults:
            passed = (*self.passes.get(test, ()), *self.commissioned)
            if test in fault.tests and not (fault.repaired and any(day >= fault.repaired for day in passed)):
                return fault.found
        return None


class _Reach(NamedTuple):
    """What a protocol is about."""

    tests: dict[str, PeriodicTest | None]  # by tag
    logs: list[InstrumentLog]
    passes: list[list[date]]  # of its tests and the lighter ones


class Logbook:
    def __init__(
        self,
        project: Project,
        as_of: date,
        calculations: Mapping[str, Calculation],
        sifs_of_instrument: Mapping[str, tuple[str, ...]],
    ) -> None:
        self._project, self._as_of = project, as_of
        self._calculations, self._sifs_of = calculations, sifs_of_instrument
        self.logs = {tag: InstrumentLog(one.installed) for tag, one in project.instruments.items()}
        self.protocols: list[Judged] = []
        self.protocols_of_sif: dict[str, list[Judged]] = defaultdict(list)
        self.events_of_sif: dict[str, list[Event]] = defaultdict(list)
        self._reaches: dict[object, _Reach] = {}
        self._depths: dict[str, dict[str, float]] = {}
        for event in self._so_far(project.events.values()):
            if event.sif:
                self.events_of_sif[event.sif].append(event)
            if event.instrument:
                self.logs[event.instrument].events.append(event)
            for tag in self.tags_of(event) if (event.kind, event.result) == ("demand", "fail") else ():
                self.logs[tag].faults.append(Fault(event.date, event))
        for protocol in self._so_far(project.protocols.values()):
            self._enter(protocol)
        for tag, log in self.logs.items():
            if log.faults or log.events:
                self._trace_faults(tag, log)
        for deferral in project.deferrals.values():
            for tag in self.tags_of(deferral):
                if test := self.test_named(tag, deferral.test):
                    self.logs[tag].deferrals.setdefault(test.name, []).append(deferral)

    @cached_property
    def is_kept(self) -> bool:
        """Whether the project keeps its protocols here at all."""
        return bool(self.protocols)

    def has_history(self, sif: Sif) -> bool:
        return sif.id in self.events_of_sif or any(
            self.logs[tag].protocols or self.logs[tag].events
            for tag in self._calculations[sif.id].instruments
        )

    def is_validated(self, sif: str) -> bool:
        own = self.protocols_of_sif.get(sif, ())
        return any(
            one.protocol.kind == "validation" and (one.as_left or one.as_found) == "pass" for one in own
        )

    def tags_of(self, entry: Entry) -> list[str]:
        return [entry.instrument] if entry.instrument else self._calculations[entry.sif or ""].instruments

    def test_named(self, tag: str, name: str | None) -> PeriodicTest | None:
        tests = self._project.instruments[tag].tests
        if name is None:
            return min(
                tests, key=lambda test: (test.is_partial_stroke, self._depth(tag)[test.name]), default=None
            )
        return next((test for test in tests if test.name.casefold() == name.casefold()), None)

    def trip_point(self, tag: str) -> str | None:
        """From the SRS, if all of the instrument's SIFs agree on it."""
        stated = (
            self._calculations[sif].requirements.measurements or () for sif in self._sifs_of.get(tag, ())
        )
        points = {one.trip_point for measurements in stated for one in measurements if tag in one.instruments}
        return points.pop() if len(points) == 1 else None

    def _so_far(self, entries: Iterable[Protocol] | Iterable[Event]) -> list[Any]:
        return sorted((entry for entry in entries if entry.date <= self._as_of), key=lambda entry: entry.date)

    def _depth(self, tag: str) -> dict[str, float]:
        if tag not in self._depths:
            instrument = self._project.instruments[tag]
            self._depths[tag] = {
                one.name: coverage_of(instrument, one, self._project) or 0.0 for one in instrument.tests
            }
        return self._depths[tag]

    def _reach(self, protocol: Protocol) -> _Reach:
        """The same for all protocols of one test, of which there may be thousands."""
        is_test = protocol.kind == "proof_test"
        key = protocol.instrument, protocol.sif, is_test, protocol.test
        if key not in self._reaches:
            tags = self.tags_of(protocol)
            tests = {tag: self.test_named(tag, protocol.test) if is_test else None for tag in tags}
            passes = [
                self.logs[tag].passes.setdefault(name, [])
                for tag, test in tests.items()
                if test
                for name, depth in self._depth(tag).items()
                if name == test.name or depth < self._depth(tag)[test.name]
            ]
            # A loop test is of the instruments that have a test of that name.
            logs = [self.logs[tag] for tag, test in tests.items() if test or not is_test]
            self._reaches[key] = _Reach(tests, logs, passes)
        return self._reaches[key]

    def _enter(self, protocol: Protocol) -> None:
        tests, logs, passes = self._reach(protocol)
        judged = self._judged(protocol, tests)
        self.protocols.append(judged)
        if not protocol.instrument:
            self.protocols_of_sif[protocol.sif or ""].append(judged)
        for log in logs:
            log.protocols.append(judged)
        if "fail" in (judged.as_found, judged.as_left):
            self._enter_failure(judged, tests)
        if (judged.as_left or judged.as_found) == "pass":
            for days in [log.commissioned for log in logs] if protocol.kind == "commissioning" else passes:
                days.append(protocol.date)

    def _enter_failure(self, judged: Judged, tests: dict[str, PeriodicTest | None]) -> None:
        """One that names no planned test counts against every test."""
        protocol = judged.protocol
        is_repaired = says_something(protocol.repair) and not _NO_REPAIR.match(protocol.repair or "")
        repaired = protocol.date if is_repaired and judged.as_left != "fail" else None
        for tag, test in tests.items():
            if not judged.counts_for_a_test:
                self.logs[tag].protocols.append(judged)
            elif not test and protocol.kind == "proof_test":
                continue
            failed = (test.name,) if test else tuple(self._depth(tag))
            self.logs[tag].faults.append(Fault(protocol.date, protocol, failed, repaired=repaired))

    def _judged(self, protocol: Protocol, tests: dict[str, PeriodicTest | None]) -> Judged:
        counts = protocol.kind != "proof_test" or any(tests.values())
        if not (
            protocol.readings or protocol.readings_as_left or protocol.response_time or protocol.procedure
        ):
            return Judged(protocol, protocol.result, protocol.as_left, NOTHING_WRONG, counts)
        tag = protocol.instrument
        procedure = self._project.procedures.get(protocol.procedure or "")
        if tag and not procedure and (tests[tag] or protocol.kind == "commissioning"):
            procedure = self._project.procedure_of(tag, tests[tag])
        trip_point = self.trip_point(tag) if tag else None
        found = (
            judge(protocol.readings, procedure, trip_point)
            if protocol.readings or protocol.procedure
            else NOTHING_WRONG
        )
        left = (
            judge(protocol.readings_as_left, procedure, trip_point)
            if protocol.readings_as_left
            else NOTHING_WRONG
        )
        breaches = [*found.breaches, *self._too_slow(protocol)]
        judgement = Judgement((*breaches, *(f"as left, {one}" for one in left.breaches)), found.gaps)
        return Judged(
            protocol,
            "fail" if breaches else protocol.result,
            "fail" if left.breaches else protocol.as_left,
            judgement,
            counts,
        )

    def _too_slow(self, protocol: Protocol) -> list[str]:
        names = self._sifs_of.get(protocol.instrument, ()) if protocol.instrument else (protocol.sif or "",)
        limits = ((name, self._calculations[name].requirements.response_time) for name in names)
        measured = protocol.response_time
        return [
            f"the response time is {measured}, against the {limit} of {name}"
            for name, limit in limits
            if measured and limit and measured.hours > limit.hours
        ]

    def _trace_faults(self, tag: str, log: InstrumentLog) -> None:
        for event in log.events:
            is_dangerous = event.kind == "failure" and event.failure_class in ("du", "dd", None)
            if is_dangerous and all(fault.found != event.date for fault in log.faults):
                log.faults.append(Fault(event.date, event))
        log.faults.sort(key=lambda fault: fault.found)
        for fault in log.faults:
            events = log.events
            if not fault.entry.instrument:  # a repair anywhere in the loop answers a failed loop test
                others = (event for other in self.tags_of(fault.entry) for event in self.logs[other].events)
                events = sorted(
                    (*others, *self.events_of_sif[fault.entry.sif or ""]), key=lambda event: event.date
                )
            repairs = (
                event
                for event in events
                if event.kind in ("repair", "replacement") and event.date >= fault.found
            )
            if not fault.repaired and (repair := next(repairs, None)):
                fault.repair, fault.repaired = repair, repair.date
                fault.is_own = repair.instrument in (tag, None)
