"""A SIF's validation plan: a check for each requirement of its SRS, with the result that the protocols give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from fsm.records.project import Project
from fsm.records.requirements import TOPICS, Measurement
from fsm.records.sif import SUBSYSTEMS
from fsm.text.labels import heading, key_label
from fsm.text.message import Message, joined, verbatim
from fsm.text.notation import listing
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation

_REVIEW = Message("Review the installation and its documents against it.")
_HOW = {
    "safe_state": Message("Trip the SIF, and see the process reach and keep this state."),
    "logic": Message("Try each combination of the inputs, also those that must not trip."),
    "response_time": Message("Time it from the demand to the safe state."),
    "trip_principle": Message("Cut the power and the air of each part, and see what it does."),
    "manual_shutdown": Message("Use each manual trip."),
    "reset": Message("See the trip stay latched, and reset it."),
    "bypasses": Message("Set and lift each bypass, and see its alarm."),
    "start_up": Message("Start up from the tripped state."),
    "operating_modes": Message("Trip it in each of these modes."),
    "fault_response": Message("Simulate a fault of each sensor, and see the answer."),
    "interfaces": Message("See each signal arrive, and that none can defeat the SIF."),
    "test_provisions": Message("Do the proof test once with these provisions."),
    "dangerous_combinations": _REVIEW,
    "common_cause": _REVIEW,
    "environment": _REVIEW,
    "major_accident": _REVIEW,
    "application_program": Message("Compare the running program with the one that was tested."),
}
_CHECKED_UNDER = {"measurements": "measurement", "outputs": "output", "trip_delay": "response_time"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    key: str  # under `checks` in a protocol
    title: Message
    requirement: Message
    how: Message
    result: str | None = None
    done: date | None = None


def validation_plan(sif: Calculation, case: Case) -> list[Check]:
    """The checks of a SIF. The latest result of each counts, if it is of the present instruments and requirement."""
    since = case.milestones.completed(sif) or date.min
    protocols = (one.protocol for one in case.operation.logbook.protocols_of_sif.get(sif.sif.id, ()))
    stated = sorted(
        (one.date, result == "fail", check_name(key))
        for one in protocols
        if one.kind == "validation" and one.date >= since
        for key, result in one.checks.items()
        if one.result or result == "fail"  # a protocol without a result earns nothing
    )
    changes = list(_changes(sif, case))
    latest = {
        name: (day, "fail" if failed else "pass")
        for day, failed, name in stated
        if failed
        or not any(made > day and checked in (name, name.rpartition(" ")[0]) for made, checked in changes)
    }
    return [
        replace(one, done=found[0], result=found[1]) if (found := latest.get(check_name(one.key))) else one
        for one in _checks(sif, case.project)
    ]


def _changes(sif: Calculation, case: Case) -> Iterator[tuple[date, str]]:
    """The day of each change that a modification made, and the check that it outdates."""
    programs = {one.id for one in case.project.program_of(sif.sif)}
    for modification in case.project.modifications.values():
        made = modification.implemented or modification.approved
        if not (modification.is_approved and made and made <= case.as_of):
            continue
        for change in modification.changes:
            first, *rest = (change.field or "").split(".")
            if change.record in programs:
                yield made, check_name(change.record)
            elif change.record == sif.sif.id and first in SUBSYSTEMS:
                yield made, "logic"
            elif first == "requirements" and rest:
                is_inherited = change.record == "project" and not getattr(sif.sif.requirements, rest[0], None)
                if change.record == sif.sif.id or is_inherited:
                    numbers = [step for step in rest[1:2] if step.isdigit()]
                    yield made, " ".join([check_name(_CHECKED_UNDER.get(rest[0], rest[0])), *numbers])


def check_name(key: str) -> str:
    """A key under `checks`, however it is spelt."""
    return key.casefold().replace("_", " ")


def _checks(sif: Calculation, project: Project) -> Iterator[Check]:
    """One for each requirement. A figure that the design only assumes, such as the demand rate, has none."""
    stated = sif.requirements
    for number, measurement in enumerate(stated.measurements or (), start=1):
        yield Check(
            key=_numbered("measurements", number),
            title=verbatim(listing(measurement.instruments)) or heading(key_label("sensors")),
            requirement=_trip_of(measurement),
            how=Message("Pass the trip point at each sensor, and read where it trips."),
        )
    for number, output in enumerate(stated.outputs or (), start=1):
        yield Check(
            key=_numbered("outputs", number),
            title=verbatim(listing(output.instruments)) or heading(key_label("final_elements")),
            requirement=joined(
                ". ", *(text.rstrip(".") for text in (output.action, output.success_criterion) if text)
            ),
            how=Message("Trip the SIF, and watch each final element in the field."),
        )
    for key in (key for key in _HOW if key in stated.topics):
        requirement = verbatim(getattr(stated, key))
        if key == "response_time" and stated.trip_delay:
            requirement = Message(
                "{time}, with a delay of {delay}", time=requirement, delay=stated.trip_delay
            )
        yield Check(key=key, title=heading(TOPICS[key]), requirement=requirement, how=_HOW[key])
    for wanted in project.program_of(sif.sif):
        yield Check(
            key=wanted.id,
            title=heading(key_label("application_program")),
            requirement=verbatim(wanted.text),
            how=Message("Show it on the running system."),
        )


def _numbered(topic: str, number: int) -> str:
    return f"{_CHECKED_UNDER[topic]} {number}"


def _trip_of(measurement: Measurement) -> Message:
    point, accuracy, span = measurement.trip_point, measurement.accuracy, measurement.range
    if measurement.direction == "high":
        trip = Message("Trips high at {point}", point=point) if point else Message("Trips high")
    elif measurement.direction == "low":
        trip = Message("Trips low at {point}", point=point) if point else Message("Trips low")
    else:
        trip = Message("Trips at {point}", point=point) if point else Message("Trips")
    return joined(
        "; ",
        trip,
        accuracy and Message("accuracy {accuracy}", accuracy=accuracy),
        span and Message("range {range}", range=span),
    )
