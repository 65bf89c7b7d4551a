"""Is the plant run as its design assumed?"""

from datetime import date

from fsm.calc import experience
from fsm.records.device import Device
from fsm.records.instrument import Instrument
from fsm.records.logs import Event
from fsm.verification import notation
from fsm.verification.calculation import Calculation
from fsm.verification.case import Case
from fsm.verification.loops import coverage_of
from fsm.verification.notation import counted, listing, percent, span
from fsm.verification.operation.achieved import bypass_span, down_time
from fsm.verification.operation.schedule import Appointment
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    Scope,
    device_rule,
    instrument_rule,
    missing_files,
    sif_rule,
    sifs_of,
)

event_rule = Scope[Event](
    "event",
    lambda case: (
        (one, one, sifs_of(one, case)) for one in case.project.events.values() if one.date <= case.as_of
    ),
)


@instrument_rule("test-failed", "error", state="installed")
def test_failed(instrument: Instrument, case: Case) -> Remarks:
    """Has every failed test been followed by a repair and a passed test, and every dangerous failure by a repair?"""
    log = case.operation.logbook.logs[instrument.id]
    for one in case.operation.appointments(instrument.id) if log.faults else ():
        if failed := log.failed_since(one.test.name):
            yield Remark(
                f'The test "{one.test.name}" failed on {failed}, and no repair with a passed test has followed.',
                "Bring about the safe state or other measures. Record the repair, and then the new test.",
            )
    for fault in log.faults:
        if not fault.tests and not fault.repaired:
            yield Remark(
                f"The dangerous failure of {fault.found} is not repaired.", "Repair it, and record that."
            )


@instrument_rule("test-overdue", "warning", "Endress+Hauser 5.4", state="installed")
def test_overdue(instrument: Instrument, case: Case) -> Remarks:
    """Where the project keeps protocols, is every test done in time?"""
    for one in case.operation.appointments(instrument.id) if case.operation.logbook.is_kept else ():
        status = case.operation.status(one)
        if status == "overdue":
            yield Remark(
                f'The test "{one.test.name}" was due on {_missed(one, case)}.',
                'Do it, or record an approved deferral. "fsm due" shows the latest date.',
            )
        elif status == "unknown":
            yield Remark(
                f'It is not known when the test "{one.test.name}" is due.', "Add installed, or a protocol."
            )


def _missed(test: Appointment, case: Case) -> date | None:
    return test.due if test.due and test.due < case.as_of else case.operation.latest_date(test)


def _ended(instrument: Instrument, case: Case, kind: str) -> Remarks:
    for end in case.operation.ends_of_life(instrument.id):
        if end.kind == kind and end.due < case.as_of:
            yield Remark(
                f"Its {kind.replace('_', ' ')} ended on {end.due}, and the figures do not hold beyond it.",
                "Replace it and record that, or state a longer time with the evidence for it.",
            )


@instrument_rule("useful-life-exceeded", "error", "Endress+Hauser 5.7", state="installed")
def useful_life_exceeded(instrument: Instrument, case: Case) -> Remarks:
    """Is the instrument within its useful lifetime?"""
    return _ended(instrument, case, "useful_lifetime")


@instrument_rule("mission-time-exceeded", "warning", state="installed")
def mission_time_exceeded(instrument: Instrument, case: Case) -> Remarks:
    """Was the instrument replaced at the end of its mission time, as the design assumes?"""
    return _ended(instrument, case, "mission_time")


@instrument_rule("coverage-above-procedure", "error")
def coverage_above_procedure(instrument: Instrument, case: Case) -> Remarks:
    """Does no test claim more coverage than its procedure earns?"""
    for test in instrument.tests if case.project.procedures else ():
        procedure, claimed = (
            case.project.procedure_of(instrument.id, test),
            coverage_of(instrument, test, case.project),
        )
        if procedure and procedure.coverage is not None and (claimed or 0.0) > procedure.coverage:
            yield Remark(
                f'The test "{test.name}" claims {percent(claimed)}, and {procedure.id} earns '
                f"{percent(procedure.coverage)}.",
                "Claim the procedure's coverage, or name a deeper procedure in the test.",
            )


@instrument_rule("repair-too-long", "warning", "Endress+Hauser 5.5", state="installed")
def repair_too_long(instrument: Instrument, case: Case) -> Remarks:
    """Was every repair done within the time that the calculation assumes?"""
    element = case.loops.element(instrument.id)
    for fault in case.operation.logbook.logs[instrument.id].faults if element else ():
        assert element is not None
        assumed = element.mttr if getattr(fault.entry, "failure_class", None) == "dd" else element.mrt
        if fault.is_own and (taken := down_time(fault, case.as_of, usual=assumed)) > assumed:
            yield Remark(
                f"The fault of {fault.found} {'took' if fault.repaired else 'has lasted'} {span(taken)}, "
                f"and {span(assumed)} is assumed.",
                "Keep spares at hand, or raise mttr and mrt. Waive this if the plant stood still meanwhile.",
            )


@event_rule("bypass-too-long", "warning", state="installed")
def bypass_too_long(event: Event, case: Case) -> Remarks:
    """Did every bypass end within the time that the SRS allows?"""
    if event.kind != "bypass":
        return
    stated = (case.calculations[name].requirements for name in sifs_of(event, case))
    limits = [time.hours for one in stated if (time := one.bypass_time or one.repair_time)]
    elements = filter(None, map(case.loops.element, case.operation.logbook.tags_of(event)))
    limit = min(limits or [element.mttr for element in elements], default=0.0)
    taken = bypass_span(event, event.date, case.as_of)[1]
    if not event.duration and not event.end:
        yield Remark(
            f"The bypass of {event.subject} has no end, and counts as still in place.",
            "Add its duration or end.",
        )
    elif taken > limit:
        yield Remark(
            f"{event.subject} was bypassed for {span(taken)}, and {span(limit)} is allowed.",
            "Find out why, and waive this with the reason.",
        )


@event_rule("failed-on-demand", "warning", state="installed")
def failed_on_demand(event: Event, case: Case) -> Remarks:
    """Did the SIF do its job at each demand?"""
    if event.kind == "demand" and event.result == "fail":
        yield Remark(
            f"{event.subject} failed at the demand of {event.date}.",
            "Record the failure behind it, and assess the SIF anew.",
        )


@event_rule("event-attachment-missing", "error")
def event_attachment_missing(event: Event, case: Case) -> Remarks:
    """Is every file that the event names in the project?"""
    return missing_files(event, case)


@device_rule("more-failures-than-assumed", "warning", state="installed")
def more_failures_than_assumed(device: Device, case: Case) -> Remarks:
    """Are the dangerous undetected failures on this site within what chance gives at the design rate?"""
    data = case.operation.field_data.get(device.id)
    if data and experience.is_more_than_expected(data.dangerous, data.expected):
        yield Remark(
            f"The site has had {counted(data.dangerous, 'dangerous undetected failure')}, where {data.expected:.2g} "
            f"were expected. The achieved SIL uses {notation.fit(data.rate, figures=3)} FIT, not "
            f"{notation.fit(data.design_rate)}.",
            "Look for a systematic cause, and review the rate and the test interval.",
        )


@sif_rule("more-demands-than-assumed", "warning", state="installed")
def more_demands_than_assumed(sif: Calculation, case: Case) -> Remarks:
    """Are the demands and the spurious trips within what chance gives at the rates that the design assumed?"""
    events, service = (
        case.operation.logbook.events_of_sif.get(sif.sif.id),
        case.operation.achieved.get(sif.sif.id),
    )
    if not events or not service:
        return
    stated, limit = sif.requirements.demand_rate, sif.requirements.spurious_trip_limit
    assumed = {
        "demand": stated.per_hour if stated else case.allocations[sif.sif.id].demand_rate,
        "spurious_trip": limit.per_hour if limit else None,
    }
    for kind, rate in assumed.items():
        count = sum(event.kind == kind for event in events)
        if rate is not None and experience.is_more_than_expected(count, rate * service.hours):
            yield Remark(
                f"It has had {counted(count, kind.replace('_', ' '))} since {service.start}, where "
                f"{rate * service.hours:.2g} were expected.",
                "Find the causes, and review the hazard analysis and the design.",
            )


@sif_rule("not-commissioned", "warning", "Endress+Hauser 5.1", state="operating")
def not_commissioned(sif: Calculation, case: Case) -> Remarks:
    """Has a SIF in service been validated, and each of its instruments commissioned?"""
    logbook = case.operation.logbook
    if (
        sif.sif.state != "operating"
        and sif.sif.id not in case.operation.achieved
        and not case.operation.logbook.has_history(sif.sif)
    ):
        return
    lacking = [tag for tag in sif.instruments if not logbook.logs[tag].commissioned]
    gaps = ["no passed validation"] * (not logbook.is_validated(sif.sif.id)) + [
        f"no passed commissioning of {listing(lacking, most=6)}"
    ] * bool(lacking)
    if gaps:
        yield Remark(
            f"It is in service with {listing(gaps)}.",
            'Add the protocols; "fsm forms --commissioning" prints them. If it is not yet in service, state that.',
        )


def _shortfall(sif: Calculation, case: Case) -> str | None:
    service, target = case.operation.achieved.get(sif.sif.id), case.targets[sif.sif.id]
    if not service or not target.misses(service.figures) or target.misses(sif.worst):
        return None
    figure = notation.scientific(sif.measure(service.figures), target.limit)
    return (
        f"Since {service.start} its {'PFDavg' if sif.low_demand else 'PFH'} has been {figure}, which is "
        f"{notation.sil(service.sil)} and misses the limit of {notation.scientific(target.limit)}."
    )


@sif_rule("target-not-achieved", "error", "Rausand 2.12", state="operating")
def target_not_achieved(sif: Calculation, case: Case) -> Remarks:
    """Has a SIF whose design meets the target also met it with its real tests, outages and failures?"""
    if (shortfall := _shortfall(sif, case)) and (
        sif.sif.state == "operating" or case.operation.logbook.has_history(sif.sif)
    ):
        yield Remark(shortfall, "Do the overdue tests, shorten bypasses and repairs, or test more often.")


@sif_rule("history-missing", "warning", state="operating")
def history_missing(sif: Calculation, case: Case) -> Remarks:
    """Where nothing but the installation is recorded, would the target be met even with no test since?"""
    if (
        (shortfall := _shortfall(sif, case))
        and sif.sif.state != "operating"
        and not case.operation.logbook.has_history(sif.sif)
    ):
        yield Remark(f"No test is recorded. If none was done: {shortfall}", "Add the protocols.")
