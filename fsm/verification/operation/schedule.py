"""When each test is due, and when lifetimes and certificates end."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Literal, NamedTuple

from fsm.records.instrument import Instrument, PeriodicTest
from fsm.records.logs import Deferral
from fsm.records.project import Project
from fsm.records.quantities import Duration
from fsm.verification.loops import useful_lifetime
from fsm.verification.operation.calendar import after, hours_between
from fsm.verification.operation.logbook import InstrumentLog

Status = Literal["failed", "overdue", "unknown", "deferred", "due_soon", "ok"]
URGENCY: tuple[Status, ...] = ("failed", "overdue", "unknown", "deferred", "due_soon", "ok")


class Appointment(NamedTuple):
    """One test of one instrument."""

    instrument: Instrument
    test: PeriodicTest
    last: date | None  # its last pass
    since: date | None  # that, or the commissioning or installation
    due: date | None
    failed: date | None
    deferral: Deferral | None  # approved, and not yet ended by a test


class Expiry(NamedTuple):
    kind: Literal["useful_lifetime", "mission_time", "certificate"]
    record: str
    due: date
    instruments: tuple[str, ...]


def appointments(
    instrument: Instrument, log: InstrumentLog, project: Project, as_of: date
) -> Iterator[Appointment]:
    renewed = max((log.installed or date.min, *log.replacements))
    start = min((day for day in log.commissioned if day >= renewed), default=None)
    start = start or (renewed if renewed > date.min else None)
    for test in instrument.tests:
        passes = log.passes.get(test.name, ())
        last = passes[-1] if passes else None
        since = last if last and last >= renewed else start
        due = None
        if since and start and project.settings.operation.count_from == "plan":
            due = _planned(start, test, since)
        elif since:
            due = after(
                since, test.offset if test.offset and test.offset.hours and not last else test.interval
            )
        in_force = [
            one
            for one in log.deferrals.get(test.name, ())
            if one.is_approved and due and since and one.until > due and since <= (one.date or as_of) <= as_of
        ]
        yield Appointment(
            instrument=instrument,
            test=test,
            last=last,
            since=since,
            due=due,
            failed=(log.failed_since(test.name) or log.unrepaired_since) if log.faults else None,
            deferral=max(in_force, key=lambda one: one.until, default=None),
        )


def _planned(start: date, test: PeriodicTest, done: date) -> date:
    """A test serves the planned date that is nearest to it, and the next planned date is due."""
    has_offset = bool(test.offset and test.offset.hours)
    first = after(start, test.offset) if test.offset and has_offset else start
    near = int(hours_between(first, done) // max(test.interval.hours, 24))
    planned = sorted(
        {start, *(after(first, test.interval, count) for count in range(max(0, near - 2), max(near, 0) + 4))}
    )
    served = min(planned, key=lambda day: abs(day - done))
    return next((day for day in planned if day > max(served, done)), done)


def status_on(as_of: date, due: date, project: Project) -> Status:
    """Overdue from the day after its date, or after the grace period."""
    operation = project.settings.operation
    if as_of > (after(due, operation.grace) if operation.grace else due):
        return "overdue"
    return "due_soon" if after(as_of, operation.due_soon) >= due else "ok"


def ends_of_life(instrument: Instrument, log: InstrumentLog, project: Project) -> Iterator[Expiry]:
    """The useful lifetime, and the mission time where that ends sooner."""
    new = max(filter(None, (log.installed, *log.replacements)), default=log.first_day)
    device = project.device_of(instrument.id)
    if not new:
        return
    end = None
    if device and (hours := useful_lifetime(device, instrument)):
        stated = device.useful_lifetime
        end = (
            after(new, stated)
            if stated and stated.hours == hours
            else new + timedelta(days=min(hours // 24, 100_000))
        )
        yield Expiry(kind="useful_lifetime", record=instrument.id, due=end, instruments=(instrument.id,))
    mission: Duration | None = instrument.mission_time or project.settings.defaults.mission_time
    if mission and (end is None or after(new, mission) < end):
        yield Expiry(
            kind="mission_time", record=instrument.id, due=after(new, mission), instruments=(instrument.id,)
        )
