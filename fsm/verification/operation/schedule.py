"""When each test is due, and when lifetimes and certificates end."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

from fsm.records.deferral import Deferral
from fsm.records.instrument import Instrument, PeriodicTest
from fsm.records.project import Project
from fsm.records.settings import Operation
from fsm.records.values.quantities import Duration
from fsm.verification.design.loops import useful_lifetime
from fsm.verification.operation.calendar import after, hours_between
from fsm.verification.operation.instrument_log import InstrumentLog
from fsm.verification.operation.plans import Plan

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


def appointments(instrument: Instrument, log: InstrumentLog, as_of: date) -> Iterator[Appointment]:
    plan = log.plans[-1]
    for test in instrument.tests:
        last, since, due = next_date(test, test.name, log, introduced=_introduced(test.name, log.plans))
        if since and due and due < plan.since:  # a shorter interval makes nothing late before its day
            first = _first_due(test.name, log, since, is_first=not last)
            due = first[0] if first else due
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


def next_date(
    test: PeriodicTest, name: str, log: InstrumentLog, *, introduced: date = date.min
) -> tuple[date | None, date | None, date | None]:
    """The last pass under that name, the day from which the interval runs, and the due date."""
    passes = log.passes.get(name, ())
    last, start = passes[-1] if passes else None, max(log.clock_starts, default=None)
    since = max(last, start) if last and start else last or start
    if not since:
        return None, None, None
    since, start = max(since, introduced), start and max(start, introduced)
    return last, since, _due(test, log.plans[-1].rules, start=start, since=since, is_first=not last)


def _introduced(name: str, plans: Sequence[Plan]) -> date:
    """The day from which the last of the plans has had that test without a break."""
    breaks = (later.since for plan, later in pairwise(plans) if name not in plan.tests)
    return max(breaks, default=date.min) if len(plans) > 1 else date.min


def _first_due(name: str, log: InstrumentLog, since: date, *, is_first: bool) -> tuple[date, Plan] | None:
    """The first day on which the plan of that day made the test due, and that plan."""
    plans, start = log.plans, max((day for day in log.clock_starts if day <= since), default=None)
    for count, plan in enumerate(plans, start=1):
        end = plans[count].since if count < len(plans) else date.max
        if end > since and (test := plan.tests.get(name)):
            new = _introduced(name, plans[:count])
            due = _due(
                test, plan.rules, start=start and max(start, new), since=max(since, new), is_first=is_first
            )
            if due < end:
                return max(due, plan.since), plan
    return None


def late_tests(log: InstrumentLog) -> Iterator[LateTest]:
    """The tests that were done after their date, the grace and any approved deferral within the site's limit."""
    for name in dict.fromkeys(name for plan in reversed(log.plans) for name in plan.tests):
        passes, starts = log.passes.get(name, ()), log.clock_starts
        looks = sorted({*passes, *starts[1:], *(one.found for one in log.faults if name in one.tests)})
        since = starts[0] if starts else None
        for done in looks:
            if since and done > since:
                first = _first_due(name, log, since, is_first=not passes or passes[0] > since)
                if first and done > first[0]:
                    due, plan = first
                    days = [after(due, plan.rules.grace) if plan.rules.grace else due]
                    days += [
                        one.until
                        for one in log.deferrals.get(name, ())
                        if since <= (one.date or due) <= days[0]
                    ]
                    if done > min(max(days), _limit(plan.tests[name], due, plan.rules)):
                        yield LateTest(name, due, done)
            since = max(done, since or done)


def site_limit(test: PeriodicTest, due: date, project: Project) -> date:
    """The last day to which the site lets a deferral or a grace put a test off."""
    return _limit(test, due, project.settings.operation)


def _limit(test: PeriodicTest, due: date, rules: Operation) -> date:
    return after(due, Duration(test.interval.hours * rules.deferral_limit))


def _failed(test: PeriodicTest, log: InstrumentLog) -> date | None:
    return fault.found if (fault := log.open_fault(test.name)) else log.unrepaired_since


def _due(test: PeriodicTest, rules: Operation, *, start: date | None, since: date, is_first: bool) -> date:
    if start and rules.count_from == "plan":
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
    new = log.new_on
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
