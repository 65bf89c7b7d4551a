"""The steps of a loop procedure that are about one instrument."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from fsm.records.block import Block, Vote, tags, unlisted
from fsm.records.device_kinds import ACTING, SENSING
from fsm.records.instrument import PeriodicTest
from fsm.records.procedure import TRIP_POINT, Procedure
from fsm.records.project import Project
from fsm.records.requirements import Measurement, Requirements
from fsm.records.values.fields import says_something
from fsm.records.values.process_values import read_range
from fsm.verification.operation.loop_procedure.limits import (
    longest_time,
    set_point_limits,
    set_point_unit,
    trip_point_in,
)
from fsm.verification.operation.loop_procedure.procedure import LoopStep
from fsm.verification.operation.loop_procedure.scope import depth
from fsm.verification.operation.loop_procedure.votes import signal_paths
from fsm.verification.operation.readings import Limits, limits_of

_TRAVEL_TIME = re.compile(r"clos|strok|travel|response|trip|schlie|stellzeit|laufzeit", re.I)
_NOT_THE_TRIP = re.compile(r"re-?open|reset|return|partial", re.I)
_MOVES = {"high": "Raise", "low": "Lower", None: "Move"}


class Design:
    """What the procedures of one project are made from. No figure is calculated for it."""

    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def sifs_of(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for sif in self.project.sifs.values():
            for tag in sif.instruments if sif.state != "decommissioned" else ():
                found[tag].append(sif.id)
        return found

    def requirements(self, sif: str) -> Requirements:
        return self.project.sifs[sif].requirements.over(self.project.settings.requirements)

    def kind(self, tag: str) -> str | None:
        device = self.project.device_of(tag)
        return device.kind if device else None

    def paths(self, sif: str) -> dict[str, list[str]]:
        """By sensor."""
        named = {tag for one in self.requirements(sif).measurements or () for tag in one.instruments}

        def senses(tag: str) -> bool:
            return kind in SENSING if (kind := self.kind(tag)) not in (None, "other") else tag in named

        block = self.project.sifs[sif].sensors
        return signal_paths(block, senses) if block else {}

    def acting(self, sif: str) -> list[str]:
        """The final elements that act on the process. Where no kind tells, the last of each chain."""

        def ends(block: Block) -> Iterator[str]:
            parts = unlisted(block)
            known = [one for one in tags(block) if self.kind(one) in ACTING]
            for part in parts if known else parts[-1:]:
                if isinstance(part, Vote):
                    if not known or set(known) & set(tags(part)):
                        yield from (tag for channel in part.channels for tag in ends(channel))
                elif isinstance(part, str) and (part in known or not known):
                    yield part

        block = self.project.sifs[sif].final_elements
        outputs = self.requirements(sif).outputs or ()
        named = {tag for one in outputs for tag in one.instruments if self.kind(tag) in (None, "other")}
        found = named.union(ends(block)) if block else set()
        return [tag for tag in dict.fromkeys(tags(block)) if tag in found]

    def measurements(self, sif: str, tag: str) -> list[Measurement]:
        stated = self.requirements(sif).measurements or ()
        return [one for one in stated if tag in one.instruments] or [
            one for one in stated if not one.instruments and tag in self.paths(sif)
        ]

    def procedures(self, tag: str, test: PeriodicTest) -> list[Procedure]:
        """Those of the lighter tests come first, since a pass counts for these too."""
        project = self.project
        lighter = [
            one
            for one in project.instruments[tag].tests
            if depth(project, tag, one) < depth(project, tag, test) and not one.is_partial_stroke
        ]
        in_order = [*sorted(lighter, key=lambda one: depth(project, tag, one)), test]
        found = filter(None, (project.procedure_of(tag, one) for one in in_order))
        return list({one.id: one for one in found}.values())


def own_step(tag: str, name: str, action: str) -> LoopStep:
    return LoopStep(key=f"{tag}/{name}", action=action, instrument=tag, covers=(tag,), blames=(tag,))


def device_steps(design: Design, sif: str, tag: str, test: PeriodicTest) -> list[LoopStep]:
    main = design.project.procedure_of(tag, test)
    points = {one.trip_point: one for one in design.measurements(sif, tag)}
    measurement = next(iter(points.values())) if len(points) == 1 else None
    steps = []
    for procedure in design.procedures(tag, test):
        for number, step in enumerate(procedure.steps, start=1):
            made = own_step(tag, f"{procedure.id}/{number}", f"{step.action} ({procedure.id})")
            if not step.reading:
                steps.append(made)
                continue
            limits, is_main = (
                limits_of(step, trip_point_in(measurement, step.unit) if measurement else None),
                procedure is main,
            )
            unit = limits.unit if limits else step.unit or ""
            name = step.reading if is_main else f"{procedure.id} {step.reading}"[-64:].strip()
            made = _with_limits(replace(made, kind="reading", reading=name, unit=unit), limits, step.reading)
            steps.append(replace(made, keeps_limits=not is_main or step.nominal == TRIP_POINT))
            if limits is None:
                action = f"The {step.reading} is within ±{step.tolerance} of the set point."
                steps.append(own_step(tag, f"{procedure.id}/{number}/judged", action))
    if not (main and main.steps):
        action = f'Do the test "{test.name}" as the device\'s safety manual says. No procedure is recorded.'
        steps.append(own_step(tag, "manual", action))
    return steps


def sensor_steps(design: Design, sif: str, tag: str, test: PeriodicTest) -> list[LoopStep]:
    """A shared sensor is tested once, so at the set points of all its SIFs. They come first, as found."""
    if test.is_partial_stroke:
        return device_steps(design, sif, tag, test)
    points: dict[object, tuple[str, Measurement]] = {}
    for name in dict.fromkeys((sif, *design.sifs_of[tag])):
        for one in design.measurements(name, tag):
            if says_something(one.trip_point):
                points.setdefault((one.trip_point, one.direction, one.accuracy), (name, one))
    steps = []
    for number, (name, one) in enumerate(points.values(), start=1):
        label = "set point" + f" {number}" * (number > 1)
        steps += _set_point_steps(tag, label, one, f" of {name}" * (name != sif))
    if not any(says_something(one.trip_point) for one in design.measurements(sif, tag)):
        action = "Bring about the trip condition, and see the channel trip. The SRS gives no set point."
        steps.append(own_step(tag, "trips", action))
    return steps + device_steps(design, sif, tag, test)


def _set_point_steps(tag: str, label: str, measurement: Measurement, whose: str) -> list[LoopStep]:
    (limits, tolerance), unit = set_point_limits(measurement), set_point_unit(measurement)
    facts = (measurement.variable, f"range {measurement.range}" if read_range(measurement.range) else None)
    point = f"{measurement.trip_point}{f' ({measurement.direction})' * bool(measurement.direction)}"
    stated = f"Set point{whose}: {point}"
    if says_something(measurement.accuracy):
        stated += f", tolerance {measurement.accuracy}"
    steps = []
    if unit is not None:
        action = (
            f"{_MOVES[measurement.direction]} the input slowly, and note where the channel trips. {stated}."
        )
        action += f" {'; '.join(filter(None, facts))}." * any(facts)
        step = replace(
            own_step(tag, label, action), kind="reading", reading=label, unit=unit, keeps_limits=True
        )
        band = f"± {tolerance:g} {unit}".rstrip() if tolerance else ""
        steps.append(_with_limits(step, limits, band))
    if not tolerance:
        action = (
            f"The channel trips at its set point. {stated}. The SRS gives no band in numbers, so judge it."
        )
        steps.append(own_step(tag, f"{label}/judged", action))
    return steps


def final_steps(design: Design, sif: str, tag: str, test: PeriodicTest) -> list[LoopStep]:
    """The time is asked once: in the device's own step, where its procedure has one."""
    steps = device_steps(design, sif, tag, test)
    if test.is_partial_stroke or tag not in design.acting(sif):
        return steps
    longest = longest_time(tag, map(design.requirements, dict.fromkeys((sif, *design.sifs_of[tag]))))
    timed = [index for index, one in enumerate(steps) if _is_travel_time(one)]
    if timed:
        own = steps[timed[-1]]
        if own.limits and longest:
            longest = replace(own.limits, high=min(own.limits.high, longest.high))
        steps[timed[-1]] = _with_limits(replace(own, kind="time"), longest or own.limits, own.reading or "")
        return [safe_state_step(design, sif, tag), *steps]
    step = replace(
        own_step(tag, "time", "Note the time from the trip signal to the safe state."), kind="time", unit="s"
    )
    if design.kind(tag) == "contactor":  # too fast for a stopwatch; the loop's time includes it
        step = replace(step, action=f"{step.action} Leave it blank without a recorder.", covers=())
    return [safe_state_step(design, sif, tag), _with_limits(step, longest), *steps]


def safe_state_step(design: Design, sif: str, tag: str) -> LoopStep:
    outputs = (one for one in design.requirements(sif).outputs or () if tag in (one.instruments or [tag]))
    said = (text for one in outputs for text in (one.action, one.success_criterion) if says_something(text))
    needs = "".join(f" {str(text).rstrip('.')}." for text in said)
    return own_step(
        tag, "acts", f"On the trip, it reaches the safe state by itself.{f' SRS:{needs}' * bool(needs)}"
    )


def _is_travel_time(step: LoopStep) -> bool:
    name = step.reading or ""
    return step.unit == "s" and bool(_TRAVEL_TIME.search(name)) and not _NOT_THE_TRIP.search(name)


def _with_limits(step: LoopStep, limits: Limits | None, name: str = "") -> LoopStep:
    shown = str(limits) if limits else f"value in {step.unit}" if step.unit else "value"
    return replace(step, limits=limits, expected=f"{name}: {shown}" if name else shown)
