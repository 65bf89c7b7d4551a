"""The SIL that a SIF has really had: from real test dates, outages and the site's own failures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from fsm.calc import exact, experience
from fsm.calc.blocks import (
    Block,
    Chain,
    Element,
    FailureRates,
    Figures,
    History,
    ProofTest,
    TooLargeError,
    distinct_elements,
    with_elements,
)
from fsm.calc.exact import Curve
from fsm.records.device import Device
from fsm.records.logs import Event
from fsm.records.project import Project
from fsm.verification.calculation import Calculation
from fsm.verification.loops import failure_rates
from fsm.verification.operation.calendar import hours_between
from fsm.verification.operation.logbook import Fault, InstrumentLog, Logbook


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldData:
    """One device's service on this site."""

    device: Device
    instruments: int
    hours: float
    tests: int
    failures: Mapping[str, int]  # by class
    design_rate: float
    rate: float  # as the achieved SIL uses it

    @property
    def dangerous(self) -> int:
        return self.failures.get("du", 0)

    @property
    def expected(self) -> float:
        return self.design_rate * self.hours

    @property
    def bound(self) -> float:
        """From the site's experience alone, as a proven-in-use claim needs it."""
        return experience.upper_bound(failures=self.dangerous, hours=self.hours)


@dataclass(frozen=True, kw_only=True)
class Achieved:
    start: date
    hours: float
    block: Block
    figures: Figures
    sil: int | None

    @property
    def curve(self) -> Curve | None:
        return None if self.figures.pfd_avg is None else exact.curve(self.block, span=self.hours)


def site_experience(project: Project, logbook: Logbook, as_of: date) -> dict[str, FieldData]:
    in_service: dict[str, list[tuple[str, InstrumentLog]]] = defaultdict(list)
    for tag, log in logbook.logs.items():
        if (name := project.instruments[tag].device) and (log.first_day or log.faults):
            in_service[name].append((tag, log))
    found = {}
    for name, logs in in_service.items():
        device = project.devices[name]
        # Hours count only where someone has looked: an instrument without a record shows no failure either way.
        hours = sum(
            max(0.0, hours_between(log.first_day or as_of, as_of))
            for _, log in logs
            if log.protocols or log.events
        )
        failures = sum((_failures(tag, log) for tag, log in logs if log.faults or log.events), Counter[str]())
        cycles = max(
            project.instruments[tag].cycles_per_year or device.cycles_per_year or 0.0 for tag, _ in logs
        )
        design = _stated_rate(device) if device.states_figures else failure_rates(device, project, cycles).du
        updated = experience.updated_rate(design, failures=failures["du"], hours=hours)
        found[name] = FieldData(
            device=device,
            instruments=len(logs),
            hours=hours,
            tests=sum(one.protocol.kind == "proof_test" for _, log in logs for one in log.protocols),
            failures=failures,
            design_rate=design,
            rate=updated if project.settings.operation.lower_rates else max(updated, design),
        )
    return {name: found[name] for name in project.devices if name in found}


def _stated_rate(device: Device) -> float:
    if device.pfh:
        return device.pfh.per_hour
    return 2 * device.pfd_avg / device.test_interval.hours if device.pfd_avg and device.test_interval else 0.0


def _failures(tag: str, log: InstrumentLog) -> Counter[str]:
    """A failed proof test is a dangerous undetected failure, unless an event up to its repair gives the class."""
    events = [event for event in log.events if event.kind == "failure"]
    counts = Counter(str(event.failure_class or "du") for event in events)
    unexplained = set()
    for fault in log.faults:
        is_traced = fault.entry.instrument or (fault.repair and fault.repair.instrument == tag)
        is_classed = any(fault.found <= event.date <= (fault.repaired or date.max) for event in events)
        if fault.entry.kind == "proof_test" and is_traced and not is_classed:
            unexplained.add(fault.repaired)  # tests that fail before one repair have found one failure
    return counts + Counter(du=len(unexplained))


def service_start(sif: Calculation, logbook: Logbook) -> date | None:
    """When its last instrument was in place, or its first validation if that came later."""
    days = [logbook.logs[tag].first_day for tag in sif.instruments]
    if not days or None in days:
        return None
    own = logbook.protocols_of_sif.get(sif.sif.id, ())
    first = own[0].protocol if own else None
    return max(filter(None, (*days, first.date if first and first.kind != "proof_test" else None)))


def achieved_by(
    sif: Calculation, logbook: Logbook, data: Mapping[str, FieldData], project: Project, as_of: date
) -> Achieved | None:
    """None before a day of service. It never exceeds the claimed SIL."""
    start = service_start(sif, logbook)
    # A block's model knows the planned tests only, and would pass them off as the real ones.
    if not sif.complete or start is None or start >= as_of or sif.modelled_tags:
        return None
    real = {
        one.tag: _as_it_was(
            one, logbook.logs[one.tag], data[project.instruments[one.tag].device or ""], start, as_of
        )
        for one in distinct_elements(sif.block)
    }
    block = with_elements(sif.block, real)
    loop_events = logbook.events_of_sif.get(sif.sif.id, ())
    if outages := [
        bypass_span(one, start, as_of) for one in loop_events if one.kind == "bypass" and not one.instrument
    ]:
        history = History(renewals=(0.0,), outages=tuple(outages))
        block = Chain(
            (block, Element(tag="\nwhole loop", rates=FailureRates(), mission_time=1.0, history=history))
        )
    hours = hours_between(start, as_of)
    try:
        figures = exact.figures(block, detected_faults_trip=sif.trips, span=hours)
    except TooLargeError:
        return None
    band = sif.band(figures)
    sil = None if band is None or sif.claimed_sil is None else min(band, sif.claimed_sil)
    return Achieved(start=start, hours=hours, block=block, figures=figures, sil=sil)


def bypass_span(event: Event, start: date, as_of: date) -> tuple[float, float]:
    begin = hours_between(start, event.date)
    if event.duration:
        return begin, begin + event.duration.hours
    return begin, hours_between(start, min(event.end or as_of, as_of)) + 24


def down_time(fault: Fault, as_of: date, *, usual: float) -> float:
    """The repair's own duration, or the days up to it, whichever is longer; within a day, the usual time."""
    days = hours_between(fault.found, fault.repaired or as_of)
    if fault.repair and fault.repair.duration:
        return max(fault.repair.duration.hours, days - 24)
    return days or min(usual, 24.0)


def _as_it_was(element: Element, log: InstrumentLog, data: FieldData, start: date, as_of: date) -> Element:
    outages = [bypass_span(event, start, as_of) for event in log.events if event.kind == "bypass"]
    for fault in log.faults:
        if fault.is_own:
            begin = hours_between(start, fault.found)
            outages.append((begin, begin + down_time(fault, as_of, usual=element.mrt)))
    renewals = sorted(
        {*filter(None, (log.installed, log.first_day, *log.commissioned[:1])), *log.replacements}
    )
    rates, stated = element.rates, element.stated
    if data.rate != data.design_rate:
        factor = data.rate / data.design_rate if data.design_rate else 1.0
        rates = replace(rates, du=rates.du * factor if data.design_rate else data.rate)
        stated = stated and replace(
            stated, pfd_avg=stated.pfd_avg and stated.pfd_avg * factor, pfh=stated.pfh and stated.pfh * factor
        )
    return replace(
        element,
        rates=rates,
        stated=stated,
        mrt=0.0,  # each real repair is an outage
        tests=tuple([_as_done(test, start, *log.passes.get(test.name, ())) for test in element.tests]),
        history=History(renewals=_hours(start, renewals), outages=tuple(outages)),
    )


@lru_cache(maxsize=256)  # like channels are mostly tested together
def _as_done(test: ProofTest, start: date, *days: date) -> ProofTest:
    return test.done_at(_hours(start, days))


def _hours(start: date, days: Iterable[date]) -> tuple[float, ...]:
    return tuple([24.0 * (day - start).days for day in days])
