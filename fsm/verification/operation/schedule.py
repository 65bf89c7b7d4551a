"""When each test is due, and when lifetimes and certificates end."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Literal, NamedTuple, get_args

from fsm.records.deferral import Deferral
from fsm.records.instrument import Instrument, PeriodicTest
from fsm.records.project import Project
from fsm.records.values.quantities import Duration
from fsm.verification.design.loops import useful_lifetime
from fsm.verification.operation.calendar import after, hours_between
from fsm.verification.operation.instrument_log import InstrumentLog

Status = Literal["failed", "overdue", "in_force", "unknown", "deferred", "due_soon", "ok"]
URGENCY: tuple[Status, ...] = get_args(Status)


class Appointment(NamedTuple):
    """One test of one instrument."""

    instrument: Instrument
    test: PeriodicTest
    last: date | None  # its last pass
    since: date | None  # that, or the day on which it was last known to be as new
    due: date | None
    failed: date | None
    deferral: Deferral | None  # approved, and not yet ended by a test


class LateTest(NamedTuple):
    test: str
    due: date
    done: date


class Expiry(NamedTuple):
    kind: Literal["useful_lifetime", "mission_time", "certificate"]
    record: str
    due: date
    instruments: tuple[str, ...]


def appointments(
    instrument: Instrument, log: InstrumentLog, project: Project, as_of: date
) -> Iterator[Appointment]:
    start = max(log.clock_starts, default=None)
    for test in instrument.tests:
        passes = log.passes.get(test.name, ())
        last = passes[-1] if passes else None
        since = max(last, start) if last and start else last or start
        due = since and _due(test, project, start=start, since=since, is_first=not last)
        in_force = [
            one
            for one in log.deferrals.get(test.name, ())
            if due and since and one.until > due and since <= (one.date or as_of) <= as_of
        ]
        yield Appointment(
            instrument=instrument,
            test=test,
            last=last,
            since=since,
            due=due,
            failed=_failed(test, log) if log.faults else None,
            deferral=max(in_force, key=lambda one: one.until, default=None),
        )


def late_tests(instrument: Instrument, log: InstrumentLog, project: Project) -> Iterator[LateTest]:
    """The tests that were done after their date, the grace and any approved deferral within the site's limit."""
    grace = project.settings.operation.grace
    for test in instrument.tests:
        passes, starts = log.passes.get(test.name, ()), log.clock_starts
        looks = sorted({*passes, *starts[1:], *(one.found for one in log.faults if test.name in one.tests)})
        since = starts[0] if starts else None
        for done in looks:
            if since and done > since:
                start = max((day for day in starts if day <= since), default=None)
                due = _due(test, project, start=start, since=since, is_first=not passes or passes[0] > since)
                if done > due:
                    deferrals = log.deferrals.get(test.name, ())
                    days = [after(due, grace) if grace else due]
                    days += [one.until for one in deferrals if since <= (one.date or due) <= days[0]]
                    if done > min(max(days), site_limit(test, due, project)):
                        yield LateTest(test.name, due, done)
            since = max(done, since or done)


def site_limit(test: PeriodicTest, due: date, project: Project) -> date:
    """The last day to which the site lets a deferral or a grace put a test off."""
    return after(due, Duration(test.interval.hours * project.settings.operation.deferral_limit))


def _failed(test: PeriodicTest, log: InstrumentLog) -> date | None:
    return fault.found if (fault := log.open_fault(test.name)) else log.unrepaired_since


def _due(test: PeriodicTest, project: Project, *, start: date | None, since: date, is_first: bool) -> date:
    if start and project.settings.operation.count_from == "plan":
        return _planned(start, test, since)
    return after(since, test.offset if is_first and test.offset and test.offset.hours else test.interval)


def _planned(start: date, test: PeriodicTest, done: date) -> date:
    """The next planned date. A test serves the planned date that is nearest to it."""
    has_offset = bool(test.offset and test.offset.hours)
    first = after(start, test.offset) if test.offset and has_offset else start
    near = int(hours_between(first, done) // max(test.interval.hours, 24))
    planned = sorted(
        {start, *(after(first, test.interval, count) for count in range(max(0, near - 2), max(near, 0) + 4))}
    )
    served = min(planned, key=lambda day: abs(day - done))
    return next((day for day in planned if day > max(served, done)), done)


def status_before(as_of: date, due: date, project: Project) -> Status:
    """The status of something that is not overdue."""
    return "due_soon" if after(as_of, project.settings.operation.due_soon) >= due else "ok"


def ends_of_life(instrument: Instrument, log: InstrumentLog, project: Project) -> Iterator[Expiry]:
    """The useful lifetime, and the mission time where that ends sooner."""
    is_older = any(entry.instrument for entry in log.before_installation)
    installed = log.first_day if is_older else instrument.installed
    new = max(filter(None, (installed, *log.replacements)), default=log.first_day)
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
