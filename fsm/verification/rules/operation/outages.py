"""Is every bypass and repair known, allowed and short enough?"""

import math
from collections import defaultdict
from datetime import timedelta

from fsm.records.event import Event
from fsm.records.instrument import Instrument
from fsm.records.key_names import none_of
from fsm.records.settings import Settings
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import command, listing, scientific, span
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.outages import Outage, until_repair
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    Scope,
    event_rule,
    instrument_rule,
    project_rule,
    sif_rule,
)

outage_rule = Scope[tuple[Event, Outage]](
    "event",
    lambda case: (
        ((one.record, one), one.record, case.operation.sifs_of(one.record))
        for one in case.operation.outages
        if one.record
    ),
)


def _end_it(event: Event) -> str:
    return f"When it is lifted, run {command('record bypass-end', event.subject)}."


@outage_rule(
    "bypass-in-force",
    "warning",
    since="0.2.0",
    state="installed",
    mends=to_fill("end"),
    action=Action("record", kind="bypass_end"),
    traits=("warns_in_operation",),
)
def bypass_in_force(subject: tuple[Event, Outage], case: Case) -> Remarks:
    """Is nothing bypassed today?"""
    event, outage = subject
    if event.kind == "bypass" and outage.is_in_force(case.as_of):
        until = f"until {outage.last_day}" if outage.last_day else "with no planned end"
        yield Remark(f"{event.subject} is bypassed since {event.date}, {until}.", _end_it(event))


@outage_rule(
    "bypass-not-approved",
    "warning",
    since="0.2.0",
    state="installed",
    mends=to_fill("approved_by", "compensating_measure"),
)
def bypass_not_approved(subject: tuple[Event, Outage], case: Case) -> Remarks:
    """Does a bypass in force have an approver and a compensating measure?"""
    event, outage = subject
    missing = [
        key for key in ("approved_by", "compensating_measure") if not gives_a_ground(getattr(event, key))
    ]
    if event.kind == "bypass" and outage.is_in_force(case.as_of) and missing:
        yield Remark(
            f"The bypass of {event.subject} has {listing(none_of(missing))}.",
            f"Add {listing(missing)}.",
        )


@outage_rule(
    "bypass-too-long", "warning", since="0.1.0", state="installed", mends=to_change("duration", "end")
)
def bypass_too_long(subject: tuple[Event, Outage], case: Case) -> Remarks:
    """Does every bypass end, or is it planned to end, within the time that the SRS allows?"""
    event, outage = subject
    taken, limit = outage.length(case.as_of), case.operation.allowed_outage(event)
    if event.kind != "bypass" or taken <= limit:
        return
    if outage.is_in_force(case.as_of):
        how = "has been" if math.isinf(outage.hours) else "is planned to be"
        remedy = f"Lift it, or bring about the safe state. {_end_it(event)}"
    else:
        how, remedy = "was", "Find out why, and waive this with the reason."
    if not (event.duration or (outage.ending and outage.ending.duration)) and not math.isinf(outage.hours):
        remedy += " Without a duration, its first and last days count in full."
    yield Remark(f"{event.subject} {how} bypassed for {span(taken)}, and {span(limit)} is allowed.", remedy)


@outage_rule(
    "bypass-self-approved", "warning", since="0.2.0", state="installed", mends=to_change("approved_by", "by")
)
def bypass_self_approved(subject: tuple[Event, Outage], case: Case) -> Remarks:
    """Is a bypass allowed by someone other than who sets it?"""
    event, _ = subject
    if event.kind == "bypass" and is_same_person(event.by, event.approved_by, case.project):
        yield Remark(f"{event.by} both set and allowed the bypass.", "Have another person allow it.")


@project_rule("bypass-renewed", "warning", since="0.2.0")
def bypass_renewed(settings: Settings, case: Case) -> Remarks:
    """Do bypasses of one subject on consecutive days keep, together, to the time that the SRS allows?"""
    runs: dict[str, list[list[Outage]]] = defaultdict(list)
    for one in sorted(case.operation.outages, key=lambda one: one.begin):
        if one.record and one.record.kind == "bypass":
            own = runs[one.record.subject]
            follows = own and (one.record.date - (own[-1][-1].last_day or one.record.date)).days <= 1
            own.append([*own.pop(), one] if follows else [one])
    for run in (run for each in runs.values() for run in each if len(run) > 1):
        first, lengths = run[0].record, [one.length(case.as_of) for one in run]
        if first and max(lengths) <= (limit := case.operation.allowed_outage(first)) < sum(lengths):
            yield Remark(
                f"From {first.date} on, {first.subject} was bypassed {len(run)} times in a row, for "
                f"{span(sum(lengths))} in all, and {span(limit)} is allowed.",
                "A bypass is not made short by renewing it. Find out why, and waive this with the reason.",
                record=first,
                sifs=case.operation.sifs_of(first),
            )


@outage_rule(
    "lengths-contradict", "warning", since="0.2.0", state="installed", mends=to_change("duration", "end")
)
def lengths_contradict(subject: tuple[Event, Outage], case: Case) -> Remarks:
    """Does the duration of a bypass or a repair fit its dates?"""
    event, outage = subject
    if outage.shorter is not None:
        yield Remark(
            f"Its duration and its dates give different lengths, {span(outage.shorter)} and {span(outage.hours)}. "
            "The longer counts.",
            "Correct the one that is wrong."
            + " A repair's duration runs from when the fault was found." * (event.kind != "bypass"),
        )
    elif outage.ending and event.end and outage.ending.date > event.end:
        yield Remark(
            f"It was to end on {event.end}, and was lifted on {outage.ending.date}. The longer time counts.",
            "Find out why, and waive this with the reason.",
        )


@event_rule("bypass-end-without-bypass", "warning", since="0.2.0")
def bypass_end_without_bypass(event: Event, case: Case) -> Remarks:
    """Does each end of a bypass follow a bypass of the same instrument or SIF?"""
    if event.kind == "bypass_end" and all(one.ending is not event for one in case.operation.outages):
        yield Remark(
            f"No bypass of {event.subject} is recorded that this ends, so its time does not count.",
            "Record the bypass with the day on which it began.",
        )


@instrument_rule("repair-too-long", "warning", "Endress+Hauser 5.5", since="0.1.0", state="installed")
def repair_too_long(instrument: Instrument, case: Case) -> Remarks:
    """Was every repair done within the time that the calculation assumes?"""
    log, element = case.operation.logbook.logs[instrument.id], case.loops.element(instrument.id)
    if not element or not (log.faults or log.events):
        return
    remedy = "Keep spares at hand, or raise mttr and mrt. Waive this if the plant was shut down meanwhile."
    firsts = {one.repaired: one for one in reversed(log.faults) if one.is_own}
    for fault in firsts.values():
        assumed = element.mttr if getattr(fault.entry, "failure_class", None) == "dd" else element.mrt
        if (taken := until_repair(fault, usual=assumed).length(case.as_of)) > assumed:
            yield Remark(
                f"The fault of {fault.found} {'took' if fault.repaired else 'has lasted'} {span(taken)}, "
                f"and {span(assumed)} is assumed.",
                remedy,
            )
    assumed, answers = max(element.mttr, element.mrt), [id(one.repair) for one in firsts.values()]
    for one in case.operation.logbook.outages(instrument.id):
        if (
            one.record
            and one.record.kind != "bypass"
            and id(one.record) not in answers
            and one.hours > assumed
        ):
            yield Remark(
                f"The {one.record.kind} of {one.record.date} took {span(one.hours)}, and {span(assumed)} is assumed.",
                remedy,
            )


@sif_rule(
    "out-of-service-too-long",
    "error",
    since="0.2.0",
    state="installed",
    traits=("fails_in_operation", "warns_in_operation", "told_on_entry"),
)
def out_of_service_too_long(sif: Calculation, case: Case) -> Remarks:
    """Where bypasses put the whole SIF out of service today, does that end within the time that the SRS allows?"""
    downtime = case.service.downtime(sif)
    if downtime and not downtime.has_failed:
        allowed = case.operation.allowed_downtime([sif.sif.id], sif.instruments)
        if downtime.hours > allowed:
            yield Remark(
                f"It is out of service since {downtime.since}, for {span(downtime.hours)} by its records, and "
                f"{span(allowed)} is allowed.",
                'Bring about the safe state, or lift the bypass and record that with "fsm record bypass-end".',
            )


@sif_rule("bypass-breaks-target", "error", since="0.2.0", state="operating")
def bypass_breaks_target(sif: Calculation, case: Case) -> Remarks:
    """Will the SIF still have met its target when the bypasses in force reach their planned end?"""
    name = sif.sif.id
    days = [
        one.last_day
        for one in case.operation.bypasses_in_force
        if one.record and one.last_day and name in case.operation.sifs_of(one.record)
    ]
    so_far, target = case.service.achieved.get(name), case.targets[name]
    if (
        not days
        or not so_far
        or target.misses(so_far.figures)
        or sif_rule.finds(out_of_service_too_long, sif, case)
    ):
        return
    then = case.service.at_planned_end(sif, max(days) + timedelta(days=1))
    if then and target.misses(then.figures) and not target.misses(sif.worst):
        yield Remark(
            f"With the bypasses as planned, its {sif.measure_name} since {then.start} will be "
            f"{scientific(sif.measure(then.figures), target.limit)} on {max(days)}, which misses the limit of "
            f"{scientific(target.limit)}.",
            "End the bypass sooner.",
        )
