"""Each instrument's history up to the day of the verification. What is dated later does not count."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from fsm.magnitudes import at_least
from fsm.records.deferral import Deferral
from fsm.records.entry import Entry
from fsm.records.event import Event
from fsm.records.instrument import Instrument, PeriodicTest
from fsm.records.procedure import Procedure
from fsm.records.project import Project
from fsm.records.protocol import Protocol
from fsm.records.requirements import Measurement, Requirements
from fsm.records.sif import Sif
from fsm.records.values.quantities import Duration
from fsm.text.message import Message
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import Loops
from fsm.verification.operation import faults, outages, unit_history
from fsm.verification.operation.faults import LoopFailure
from fsm.verification.operation.harmless import measurements_of
from fsm.verification.operation.in_force import InForce
from fsm.verification.operation.instrument_log import NOTHING_WRONG, Fault, InstrumentLog, Judged
from fsm.verification.operation.outages import Outage, Span
from fsm.verification.operation.plans import plans_of
from fsm.verification.operation.readings import Judgement, Yardstick, judge, judge_by
from fsm.verification.operation.units import Units
from fsm.verification.operation.validation_reach import touched_by


class _Reach(NamedTuple):
    """What a protocol is about."""

    tests: dict[str, PeriodicTest | None]  # by tag, as planned on its day
    logs: list[InstrumentLog]
    passes: list[list[date]]  # of its tests and the lighter ones


class Logbook:
    """The protocols, events and deferrals, sorted to their instruments and SIFs, and judged."""

    def __init__(
        self,
        project: Project,
        as_of: date,
        in_force: InForce,
        loops: Loops,
        calculations: Mapping[str, Calculation],
        sifs_of_instrument: Mapping[str, tuple[str, ...]],
    ) -> None:
        self._project, self._as_of, self._loops = project, as_of, loops
        self._calculations, self._sifs_of = calculations, sifs_of_instrument
        self.in_force = in_force
        self.logs = {
            tag: InstrumentLog(self._with_last_device(one), plans_of(tag, in_force, project, as_of))
            for tag, one in project.instruments.items()
        }
        self.protocols: list[Judged] = []
        self.failed_protocols: list[Judged] = []  # as found or as left
        self.protocols_of_sif: dict[str, list[Judged]] = defaultdict(list)
        self.factory_tests: dict[str, list[Judged]] = defaultdict(list)  # by SIF or tag
        self.events_of_sif: dict[str, list[Event]] = defaultdict(list)
        self.loop_failures: dict[str, list[LoopFailure]] = defaultdict(list)  # by SIF
        self._reaches: dict[object, _Reach] = {}
        self._outages: dict[str, list[Outage]] = {}
        for event in self._so_far(project.events.values()):
            self._enter_event(event)
        self._enter_devices()
        for protocol in self._so_far(project.protocols.values()):
            self._enter(protocol)
        self._trace_faults()
        self.units = Units(project, as_of)
        unit_history.hand_on(self.units, self.logs)
        for deferral in project.deferrals.values():
            is_approved = deferral.is_approved_among(project.people_by_name)
            for tag in self.tags_of(deferral):
                if not is_approved:
                    self.logs[tag].requests.append(deferral)
                elif test := self.test_named(tag, deferral.test):
                    self.logs[tag].deferrals.setdefault(test.name, []).append(deferral)

    def take_over(self, earlier: "Logbook", changed: set[str]) -> set[str]:
        """Keeps each earlier log that says the same, with all that was worked out from it. Returns the other tags."""
        others = earlier.logs.keys() - self.logs.keys()
        for tag, log in self.logs.items():
            old = earlier.logs.get(tag)
            if tag in changed or old != log:
                others.add(tag)
            elif old and not log.faults:
                self.logs[tag] = old
        return others

    def outages(self, tag: str) -> list[Outage]:
        """The instrument's bypasses and repairs."""
        log = self.logs[tag]
        if not (log.events or log.faults):
            return []
        if tag not in self._outages:
            repairs = outages.repairs_among(log.events, log.faults, usual=self._usual_repair(tag))
            self._outages[tag] = outages.bypasses_among(log.events) + repairs
        return self._outages[tag]

    def outages_of_sif(self, sif: str) -> list[Outage]:
        """The bypasses and repairs that are recorded against the whole loop."""
        events = [one for one in self.events_of_sif.get(sif, ()) if not one.instrument]
        if not events:
            return []
        taken = {
            id(one.repair) for tag in self._calculations[sif].instruments for one in self.logs[tag].faults
        }
        return outages.bypasses_among(events) + outages.repairs_among(
            [one for one in events if id(one) not in taken], (), usual=0.0
        )

    def dead_spans(self, sif: str) -> list[Span]:
        failures = self.loop_failures.get(sif, ())
        spans = []
        for failure in (one for one in failures if one.entry.kind == "demand"):
            # The whole SIF was dead until its repair, whichever channel is blamed.
            faults = (
                (tag, one)
                for tag in failure.booked_on
                for one in self.logs[tag].faults
                if one.entry is failure.entry
            )
            ends = [outages.until_repair(one, usual=self._usual_repair(tag)).span[1] for tag, one in faults]
            spans.append((outages.hour_of(failure.entry.date), max(ends, default=math.inf)))
        return spans

    def _usual_repair(self, tag: str) -> float:
        element = self._loops.element(tag)
        return max(element.mrt, element.mttr) if element else outages.DAY

    def loop_outages(self, sif: str) -> list[Span]:
        return [*(one.span for one in self.outages_of_sif(sif)), *self.dead_spans(sif)]

    def has_history(self, sif: Sif) -> bool:
        return sif.id in self.events_of_sif or any(
            self.logs[tag].protocols or self.logs[tag].events
            for tag in self._calculations[sif.id].instruments
        )

    def tags_of(self, entry: Entry) -> list[str]:
        """The instruments that an entry is about: of a SIF, those that it had on that day."""
        if entry.instrument:
            return [entry.instrument]
        name = entry.sif or ""
        if name not in self.in_force.days_of_sif or isinstance(entry, Deferral):
            return self._calculations[name].instruments
        assert isinstance(entry, Protocol | Event)
        if entry.kind == "factory_test":
            return self.in_force.design.sifs[name].instruments
        return self.in_force.on(entry.date).sifs[name].instruments

    def test_named(self, tag: str, name: str | None, day: date | None = None) -> PeriodicTest | None:
        """The test of that name, today or on a day. Without one, the lightest that is no partial stroke by its key."""
        plan = self.logs[tag].plan_on(day or self._as_of)
        return plan.tests.get(plan.name_of(name) or "")

    def test_perhaps_meant(self, tag: str, day: date | None = None) -> PeriodicTest | None:
        """The deeper test that an entry without a test may mean, as the lightest is named like a partial stroke.

        Such an entry earns nothing for that test, but can fail it.
        """
        plan = self.logs[tag].plan_on(day or self._as_of)
        return plan.tests.get(plan.perhaps_meant or "")

    def entries_in_doubt(self, tag: str) -> list[Protocol | Deferral]:
        """The proof tests and deferrals that name no test, where they may mean a deeper one than they count for."""
        if not self.test_perhaps_meant(tag):
            return []
        log = self.logs[tag]
        entries: list[Protocol | Deferral] = [
            judged.protocol
            for judged in log.protocols
            if judged.protocol.kind == "proof_test" and log.plan_on(judged.protocol.date).perhaps_meant
        ]
        entries += (deferral for of_test in log.deferrals.values() for deferral in of_test)
        return [entry for entry in entries if not entry.test]

    def trip_point(self, tag: str, day: date | None = None) -> str | None:
        """The trip point from the SRS, today or on a day, if all of the instrument's SIFs agree on it."""
        day = day or self._as_of
        sifs = self.in_force.users(tag, day, self._sifs_of.get(tag, ()))
        stated = (self.requirements(sif, day).measurements or () for sif in sifs)
        points = {one.trip_point for measurements in stated for one in measurements if tag in one.instruments}
        return points.pop() if len(points) == 1 else None

    def requirements(self, sif: str, day: date) -> Requirements:
        """The SIF's requirements on that day."""
        if self.in_force.steps:
            return self.in_force.requirements(sif, day)
        return self._calculations[sif].requirements

    def _with_last_device(self, instrument: Instrument) -> Instrument:
        """With the device that ends its history. One that is approved and not fitted yet does not."""
        tag, in_force = instrument.id, self.in_force
        designed = in_force.design.instruments.get(tag, instrument).device
        if designed == instrument.device or in_force.awaits_device(tag, self._as_of):
            return instrument
        return instrument.model_copy(update={"device": designed})

    def _so_far(self, entries: Iterable[Protocol] | Iterable[Event]) -> list[Any]:
        return sorted((entry for entry in entries if entry.date <= self._as_of), key=lambda entry: entry.date)

    def coverages(self, tag: str) -> dict[str, float]:
        """The coverage of each of the instrument's tests, by name."""
        return self.logs[tag].plans[-1].coverages

    def _reach(self, protocol: Protocol) -> _Reach:
        """What a protocol is about. It is the same for all protocols of one test and plan, which may be thousands."""
        is_test, day = protocol.kind == "proof_test", protocol.date
        changes = (self.in_force.days_of_tag if protocol.instrument else self.in_force.days_of_sif).get(
            protocol.subject
        )
        stretch = changes and bisect_right(changes, day)
        key = protocol.instrument, protocol.sif, protocol.kind, protocol.test, stretch
        if key not in self._reaches:
            plans = {tag: self.logs[tag].plan_on(day) for tag in self.tags_of(protocol)}
            names = {tag: plan.name_of(protocol.test) if is_test else None for tag, plan in plans.items()}
            tests = {tag: plans[tag].tests.get(name or "") for tag, name in names.items()}
            passes = [
                self.logs[tag].passes.setdefault(name, [])
                for tag, own in names.items()
                if own
                for name, depth in plans[tag].coverages.items()
                if name == own or depth < plans[tag].coverages[own]
            ]
            # A loop test is of the instruments that have a test of that name.
            logs = [self.logs[tag] for tag, test in tests.items() if test or not is_test]
            self._reaches[key] = _Reach(tests, logs, passes)
        return self._reaches[key]

    def _enter_event(self, event: Event) -> None:
        if event.sif:
            self.events_of_sif[event.sif].append(event)
        if event.instrument:
            self.logs[event.instrument].events.append(event)
        if (event.kind, event.result) == ("demand", "fail"):
            tests = dict.fromkeys(self.tags_of(event), ())
            self.loop_failures[event.sif or ""].append(LoopFailure(event, tests, None))

    def _enter(self, protocol: Protocol) -> None:
        tests, logs, passes = self._reach(protocol)
        judged = self._judged(protocol, tests)
        self.protocols.append(judged)
        if protocol.kind == "factory_test":  # it is no part of the history in the plant
            self.factory_tests[protocol.subject].append(judged)
            return
        if not protocol.instrument:
            self.protocols_of_sif[protocol.sif or ""].append(judged)
            if protocol.checks and protocol.kind == "validation" and not judged.judgement.is_slow:
                touched = touched_by(protocol, self._calculations[protocol.sif or ""])
                logs = [log for log in logs if log.instrument.id in touched]
        for log in logs:
            log.protocols.append(judged)
        if "fail" in (judged.as_found, judged.as_left):
            self._enter_failure(judged, tests)
        if judged.ends_passed:
            for days in [log.commissioned for log in logs] if protocol.kind == "commissioning" else passes:
                days.append(protocol.date)

    def _enter_failure(self, judged: Judged, tests: dict[str, PeriodicTest | None]) -> None:
        """Notes a failed protocol. One that names no planned test counts against every test."""
        self.failed_protocols.append(judged)
        protocol = judged.protocol
        repaired = protocol.date if protocol.repaired and judged.as_left != "fail" else None
        failed = {}
        for tag, test in tests.items():
            if not judged.counts_for_a_test:
                self.logs[tag].protocols.append(judged)
            elif not test and protocol.kind == "proof_test":
                continue
            failed[tag] = self._failed_tests(tag, protocol) if test else tuple(self.coverages(tag))
        if protocol.instrument:
            fault = Fault(protocol.date, protocol, failed[protocol.instrument], repaired=repaired)
            self.logs[protocol.instrument].faults.append(fault)
        else:
            self.loop_failures[protocol.sif or ""].append(LoopFailure(protocol, failed, repaired))

    def _failed_tests(self, tag: str, protocol: Protocol) -> tuple[str, ...]:
        """Today's tests that a protocol fails. One that is no longer planned leaves its failure to all."""
        plan, today = self.logs[tag].plan_on(protocol.date), self.coverages(tag)
        names = filter(None, (plan.name_of(protocol.test), None if protocol.test else plan.perhaps_meant))
        return tuple(name for name in names if name in today) or tuple(today)

    def _judged(self, protocol: Protocol, tests: dict[str, PeriodicTest | None]) -> Judged:
        counts = protocol.kind != "proof_test" or any(tests.values())
        if not (
            protocol.readings
            or protocol.readings_as_left
            or protocol.response_time
            or protocol.procedure
            or protocol.checks
        ):
            return Judged(protocol, protocol.result, protocol.as_left, NOTHING_WRONG, counts)
        found, left = max(
            (self._readings(protocol, procedure) for procedure in self._procedures(protocol, tests)),
            key=lambda pair: (len(pair[0].breaches + pair[1].breaches), -len(pair[0].gaps)),
        )
        time_found = _slowest(protocol.response_time, _trip_time(found))
        time_left = _trip_time(left)
        if protocol.instrument and (test := tests[protocol.instrument]) and test.partial_stroke:
            time_found = time_left = None  # a partial stroke's time is no closing time
        breaches = [*found.breaches, *self._too_slow(protocol, time_found)]
        breaches += [
            Message('The check "{name}" failed.', name=name)
            for name, result in protocol.checks.items()
            if result == "fail"
        ]
        breaches_left = [*left.breaches, *self._too_slow(protocol, time_left)]
        slowest = _slowest(time_found, time_left)
        is_slow = found.is_slow or left.is_slow or self._is_late(protocol, slowest)
        return Judged(
            protocol,
            "fail" if breaches else protocol.result,
            "fail" if breaches_left else protocol.as_left,
            Judgement(
                (*breaches, *breaches_left),
                found.gaps,
                None,
                is_slow,
                found.drifts + left.drifts,
                left.good_as_left,
            ),
            counts,
            time_left if time_left and protocol.repaired else slowest,
        )

    def _procedures(
        self, protocol: Protocol, tests: dict[str, PeriodicTest | None]
    ) -> list[Procedure | None]:
        """The procedure that it followed, or both where it is open which test it was."""
        project = self.in_force.on(protocol.date)
        tag, named = protocol.instrument, project.procedures.get(protocol.procedure or "")
        if named or not (tag and (tests[tag] or protocol.kind == "commissioning")):
            return [named]
        log, possible = self.logs[tag], [tests[tag]]
        if tests[tag] and not protocol.test and (meant := self.test_perhaps_meant(tag, protocol.date)):
            possible.append(meant)
        then = (protocol.device or log.device_on(protocol.date)) if log.model_changes else None
        return [project.procedure_of(tag, test, then=then) for test in possible]

    def _readings(self, protocol: Protocol, procedure: Procedure | None) -> tuple[Judgement, Judgement]:
        """What speaks against its readings as found, and as left."""
        tag = protocol.instrument
        if not (tag or procedure):
            yardsticks = self._yardsticks(protocol) if protocol.readings or protocol.readings_as_left else []
            return (
                judge_by(protocol.readings, yardsticks, as_left=False),
                judge_by(protocol.readings_as_left, yardsticks, as_left=True),
            )
        trip_point = self.trip_point(tag, protocol.date) if tag else None
        measured = self.measurements(tag, protocol.date) if tag and trip_point else ()
        found = left = NOTHING_WRONG
        if protocol.readings or protocol.procedure:
            found = judge(protocol.readings, procedure, trip_point, measurements=measured)
        if protocol.readings_as_left:
            left = judge(
                protocol.readings_as_left, procedure, trip_point, as_left=True, measurements=measured
            )
        return found, left

    def _yardsticks(self, protocol: Protocol) -> list[Yardstick]:
        """What the readings of a whole SIF are held against: the procedures of the instruments that it tested."""
        yardsticks, day, project = [], protocol.date, self.in_force.on(protocol.date)
        for tag, test in self._reach(protocol).tests.items():
            if protocol.kind == "proof_test":
                tests = [test, None if protocol.test else self.test_perhaps_meant(tag, day)] if test else []
                procedures = [project.procedure_of(tag, test) for test in tests if test]
            else:
                full = [
                    test for test in self.logs[tag].plan_on(day).tests.values() if not test.is_partial_stroke
                ]
                procedures = [project.procedure_of(tag, test) for test in (None, *full)]
            steps = [step for procedure in procedures if procedure for step in procedure.steps]
            yardsticks.append(Yardstick(tag, steps, self.trip_point(tag, day), self.measurements(tag, day)))
        return yardsticks

    def measurements(self, tag: str, day: date | None = None) -> list[Measurement]:
        """What the instrument measures in all its SIFs, today or on a day."""
        day = day or self._as_of
        sifs = self.in_force.users(tag, day, self._sifs_of.get(tag, ()))
        return measurements_of(tag, (self.requirements(sif, day) for sif in sifs))

    def _sifs_served(self, protocol: Protocol) -> tuple[str, ...]:
        if tag := protocol.instrument:
            return self.in_force.users(tag, protocol.date, self._sifs_of.get(tag, ()))
        return (protocol.sif or "",)

    def _too_slow(self, protocol: Protocol, measured: Duration | None) -> list[Message]:
        if not measured:
            return []
        return [
            Message(
                "The response time is {time}, against the {limit} of {sif}.",
                time=measured,
                limit=limit,
                sif=name,
            )
            for name in self._sifs_served(protocol)
            if (limit := self.requirements(name, protocol.date).response_time)
            and not at_least(limit.hours, measured.hours)
        ]

    def _is_late(self, protocol: Protocol, measured: Duration | None) -> bool:
        """Whether a time misses the response time or the process safety time of a SIF."""
        if not measured:
            return False
        stated = (self.requirements(name, protocol.date) for name in self._sifs_served(protocol))
        available = filter(None, (requirements.process_safety_time for requirements in stated))
        return bool(self._too_slow(protocol, measured)) or any(
            at_least(measured.hours, time.hours) for time in available
        )

    def _trace_faults(self) -> None:
        traced: list[tuple[str, Fault]] = []
        for name, failures in self.loop_failures.items():
            events = [one for one in self.events_of_sif.get(name, ()) if not one.instrument]
            for failure in failures:
                tags = (*self.tags_of(failure.entry), *failure.tests)
                logs = {tag: self.logs[tag] for tag in tags}
                can_fail = {
                    tag for tag in tags if not (one := self._loops.element(tag)) or one.has_hidden_failures
                }
                traced += faults.trace(failure, logs, events, can_fail).items()
        for tag, fault in traced:
            self.logs[tag].faults.append(fault)
        for log in self.logs.values():
            if log.faults or log.events:
                faults.add_repairs(log)

    def _enter_devices(self) -> None:
        project = self._project
        for event in sorted(project.events.values(), key=lambda one: one.date):
            if event.replaced_device and event.instrument and event.replaced_device != event.device:
                self.logs[event.instrument].model_changes.append(event)
        seen = [
            (one.record, before.day, one.old)
            for before, after in pairwise(project.baselines)
            for one in after.changes
            if (one.kind, one.field) == ("instruments", "device")
        ]
        if project.baselines and (latest := project.baselines[-1]).project:
            seen += [(tag, latest.day, one.device) for tag, one in latest.project.instruments.items()]
        for tag, day, device in seen:
            if device and tag in self.logs and not self.in_force.awaits_device(tag, self._as_of):
                self.logs[tag].frozen_devices.append((day, device))


def _trip_time(judgement: Judgement) -> Duration | None:
    seconds = judgement.trip_seconds
    return Duration(seconds / 3600, f"{seconds:g} s") if seconds and seconds > 0 else None


def _slowest(*times: Duration | None) -> Duration | None:
    return max(filter(None, times), key=lambda time: time.hours, default=None)
