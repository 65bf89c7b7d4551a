"""Could a rate or a time be a slip of its unit? An absurd one is an error, and an unusual one a warning."""

from collections.abc import Iterator
from typing import NamedTuple

from fsm.magnitudes import HOURS_PER_YEAR
from fsm.records import device_kinds
from fsm.records.block import tags
from fsm.records.device import Device
from fsm.records.device_kinds import RateRange, judge_rate
from fsm.records.instrument import Instrument
from fsm.records.key_names import named
from fsm.records.requirements import Requirements
from fsm.records.settings import Defaults, Settings
from fsm.records.thresholds import Thresholds
from fsm.records.values.fields import Model
from fsm.records.values.quantities import FIT, Duration
from fsm.text.notation import plain, span
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import failure_rates
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, Scope, device_rule

RANGES = "SILSafeData, widened"
CHECK_RATE = "Check the figure and its unit against the safety manual."
CHECK_TIME = "Check the figure and its unit. A site sets its own limits under thresholds."
HIGHEST_OTHER_RATE = 100_000  # FIT
HIGHEST_B10D = 2e8
MINUTE = 1 / 60


class Doubt(NamedTuple):
    is_absurd: bool
    words: str


def _usual_rates(device: Device, rate: float, case: Case) -> tuple[RateRange, str]:
    named = device_kinds.kind_named_in(f"{device.id} {device.model or ''} {device.variant or ''}")
    kind = (None if device.kind == "other" else device.kind) or named
    if kind:
        usual = device_kinds.RATE_RANGES[kind]
    elif rate >= device_kinds.FIELD_DEVICE.low * FIT:  # where it stands then makes no difference
        usual = device_kinds.FIELD_DEVICE
    else:
        sifs = (case.project.sifs[name] for name in case.sifs_of_device[device.id])
        parts = (tags(block) for sif in sifs for block in (sif.sensors, sif.final_elements))
        is_alone = any(
            {case.project.instruments[tag].device for tag in each} == {device.id} for each in parts
        )
        usual = device_kinds.FIELD_DEVICE if is_alone else device_kinds.ANY_KIND
    if device.kind and (floor := case.project.settings.thresholds.rate_floors.get(device.kind)):
        usual = usual._replace(low=floor.per_hour / FIT, least=min(usual.least, floor.per_hour / FIT))
    return usual, (kind or "device").replace("_", " ")


def _rate_doubts(device: Device, case: Case) -> Iterator[Doubt]:
    rates, figures = failure_rates(device, case.project), {}
    usual, kind = _usual_rates(device, 0.0 if device.states_figures else rates.du, case)
    if device.states_figures:
        # Redundancy inside lowers a stated figure below the rate of any one part.
        usual = usual._replace(least=usual.least / 10, low=usual.low / 10) if device.hft else usual
        figures["PFH"] = device.pfh.per_hour if device.pfh else 0.0
        if device.pfd_avg and device.test_interval:
            figures["The rate that gives its PFDavg"] = 2 * device.pfd_avg / device.test_interval.hours
    elif not device.b10d:
        figures["λDU"] = rates.du
    elif device.b10d > HIGHEST_B10D:
        yield Doubt(device.b10d > 10 * HIGHEST_B10D, f"B10d is {plain(device.b10d)} cycles")
    for name, rate in figures.items():
        if rate and (verdict := judge_rate(rate / FIT, usual)):
            span_of_kind = f"{plain(usual.low)} to {plain(usual.high)} FIT"
            yield Doubt(
                verdict == "absurd", f"{name} is {plain(rate / FIT)} FIT, where a {kind} has {span_of_kind}"
            )
    highest = usual.high if device.kind in device_kinds.MECHANICAL else HIGHEST_OTHER_RATE
    for name, rate in (("λSD", rates.sd), ("λSU", rates.su), ("λDD", rates.dd)):
        fit = rate / FIT
        if fit and not device.b10d and not device_kinds.ANY_KIND.least <= fit <= highest:
            is_absurd = fit > device_kinds.ABSURDLY_HIGH or (name == "λDD" and fit < 1)
            yield Doubt(is_absurd, f"{name} is {plain(fit)} FIT")


@device_rule(
    "rate-absurd",
    "error",
    RANGES,
    since="0.2.0",
    mends=to_change("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "pfd_avg", "pfh", "b10d"),
)
def rate_absurd(device: Device, case: Case) -> Remarks:
    """Is each rate one that a device of its kind can have at all?"""
    if absurd := [one.words for one in _rate_doubts(device, case) if one.is_absurd]:
        yield Remark(f"No real device has this: {'; '.join(absurd)}.", CHECK_RATE)


@device_rule(
    "rate-unusual",
    "warning",
    RANGES,
    since="0.2.0",
    mends=to_change("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "pfd_avg", "pfh", "b10d"),
)
def rate_unusual(device: Device, case: Case) -> Remarks:
    """Is each rate within what is usual for its kind?"""
    doubts = list(_rate_doubts(device, case))
    if doubts and not any(one.is_absurd for one in doubts):
        yield Remark(f"{'; '.join(one.words for one in doubts)}.", f"{CHECK_RATE} Waive this if it is right.")


def _judged(
    name: str,
    time: Duration | None,
    *,
    least: float = 0.0,
    low: float = 0.0,
    high: float = 1e9,
    most: float = 1e9,
) -> Iterator[Doubt]:
    """A limit that the site has widened moves the absurd one with it."""
    if time and not low <= time.hours <= high:
        usual = f"at least {span(low)}" if time.hours < low else f"at most {span(high)}"
        is_absurd = 0 < time.hours < min(least, low) or time.hours >= max(most, 2 * high)
        yield Doubt(is_absurd, f"{name} is {time}, where {usual} is usual")


def _of_upkeep(record: Defaults | Instrument, limits: Thresholds) -> Iterator[Doubt]:
    repair = {"low": limits.shortest_repair.hours, "high": limits.longest_repair.hours}
    for key in ("mttr", "mrt"):
        yield from _judged(named(key), getattr(record, key), least=MINUTE, **repair)
    shortest = limits.shortest_default_mission if isinstance(record, Defaults) else limits.shortest_mission
    life = {"low": shortest.hours, "high": limits.longest_life.hours}
    yield from _judged("mission time", record.mission_time, least=168.0, **life)


def _of_requirements(stated: Requirements, limits: Thresholds) -> Iterator[Doubt]:
    yield from _judged(
        named("bypass_time"), stated.bypass_time, high=limits.longest_bypass.hours, most=HOURS_PER_YEAR / 2
    )
    yield from _judged(
        "repair time", stated.repair_time, high=limits.longest_repair.hours, most=HOURS_PER_YEAR
    )
    for key in ("response_time", "process_safety_time", "trip_delay"):
        yield from _judged(
            named(key), getattr(stated, key), high=limits.longest_process_time.hours, most=720.0
        )


def _of_response(time: Duration | None, device: Device | None, limits: Thresholds) -> Iterator[Doubt]:
    if device and device.kind in ("valve", "actuator"):
        yield from _judged("response time", time, low=limits.shortest_valve_time.hours)


def _time_doubts(subject: Settings | Calculation | Device | Instrument, case: Case) -> Iterator[Doubt]:
    """Each on the record that states the time."""
    limits = case.project.settings.thresholds
    if isinstance(subject, Instrument):
        if subject.mttr or subject.mrt or subject.mission_time:
            yield from _of_upkeep(subject, limits)
        if subject.response_time:
            yield from _of_response(subject.response_time, case.project.device_of(subject.id), limits)
        shortest = limits.shortest_test_interval.hours
        if subject.tests and subject.tests[-1].interval.hours < shortest:
            rarest = max(subject.tests, key=lambda test: test.interval.hours)
            yield from _judged(
                f'the interval of the test "{rarest.name}"', rarest.interval, least=48.0, low=shortest
            )
        for test in subject.tests:
            if test.bypass:
                yield from _judged(
                    f'the bypass of "{test.name}"', test.bypass, high=limits.longest_bypass.hours
                )
    elif isinstance(subject, Settings):
        yield from (*_of_upkeep(subject.defaults, limits), *_of_requirements(subject.requirements, limits))
    elif isinstance(subject, Calculation):
        yield from _of_requirements(subject.sif.requirements, limits)
    else:
        yield from _judged("useful lifetime", subject.useful_lifetime, high=limits.longest_life.hours)
        yield from _judged("test interval", subject.test_interval, high=limits.longest_life.hours)
        yield from _of_response(subject.response_time, subject, limits)


_Timed = Settings | Calculation | Device | Instrument


def _with_times(case: Case) -> Iterator[tuple[_Timed, Model, tuple[str, ...]]]:
    project = case.project
    every = tuple(name for name, sif in project.sifs.items() if sif.state != "decommissioned")
    yield project.settings, project.settings, every
    yield from ((one, one.sif, (name,)) for name, one in case.calculations.items())
    yield from (
        (project.devices[name], project.devices[name], sifs) for name, sifs in case.sifs_of_device.items()
    )
    instruments = project.instruments
    yield from ((instruments[tag], instruments[tag], sifs) for tag, sifs in case.sifs_of_instrument.items())


time_rule = Scope[_Timed]("project", _with_times, is_local=True)


@time_rule(
    "time-absurd",
    "error",
    since="0.2.0",
    state="specified",
    mends=to_change(
        "mttr",
        "mrt",
        "mission_time",
        "response_time",
        "useful_lifetime",
        "test_interval",
        "tests.*.interval",
        "tests.*.bypass",
        "defaults.mttr",
        "defaults.mrt",
        "defaults.mission_time",
        "requirements.repair_time",
        "requirements.bypass_time",
        "requirements.response_time",
        "requirements.process_safety_time",
        "requirements.trip_delay",
    ),
)
def time_absurd(subject: _Timed, case: Case) -> Remarks:
    """Is each time of the project, its SIFs, devices and instruments one that a plant can have at all?"""
    if absurd := [one.words for one in _time_doubts(subject, case) if one.is_absurd]:
        yield Remark(f"No real plant has this: {'; '.join(absurd)}.", CHECK_TIME)


@time_rule(
    "time-unusual",
    "warning",
    since="0.2.0",
    state="specified",
    groups=True,
    mends=to_change(
        "mttr",
        "mrt",
        "mission_time",
        "response_time",
        "useful_lifetime",
        "test_interval",
        "tests.*.interval",
        "tests.*.bypass",
        "defaults.mttr",
        "defaults.mrt",
        "defaults.mission_time",
        "requirements.repair_time",
        "requirements.bypass_time",
        "requirements.response_time",
        "requirements.process_safety_time",
        "requirements.trip_delay",
    ),
)
def time_unusual(subject: _Timed, case: Case) -> Remarks:
    """Is each such time within what is usual?"""
    if unusual := [one.words for one in _time_doubts(subject, case) if not one.is_absurd]:
        yield Remark(f"Unusual: {'; '.join(unusual)}.", CHECK_TIME)
