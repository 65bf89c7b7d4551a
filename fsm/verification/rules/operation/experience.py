"""Do the site's failures, demands and achieved figures bear the design out?"""

from fsm.calc import experience
from fsm.records.device import Device
from fsm.records.event import Event
from fsm.text import notation
from fsm.text.notation import counted, fit, listing, per_year, scientific
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.operation.achieved import Achieved
from fsm.verification.rules.registry import Remark, Remarks, device_rule, event_rule, sif_rule


@event_rule("failed-on-demand", "warning", since="0.1.0", state="installed")
def failed_on_demand(event: Event, case: Case) -> Remarks:
    """Did the SIF do its job at each demand?"""
    if event.kind == "demand" and event.result == "fail":
        yield Remark(
            f"{event.subject} failed at the demand of {event.date}.",
            "Assess the SIF again, and waive this with the outcome.",
        )


@sif_rule("failure-not-traced", "warning", since="0.2.0", state="installed")
def failure_not_traced(sif: Calculation, case: Case) -> Remarks:
    """Where a test or a demand of the whole loop failed, do the records show which instrument it was?"""
    for failure in case.operation.logbook.loop_failures.get(sif.sif.id, ()):
        if not failure.is_traced:
            yield Remark(
                f"Which instrument failed on {failure.entry.date}? The records point to none, so the failure counts "
                f"against each of {listing(failure.booked_on)}.",
                f'Record it on the one that failed: "fsm record failure TAG --date {failure.entry.date}".',
                record=failure.entry,
            )


@device_rule(
    "more-failures-than-assumed", "warning", since="0.1.0", state="installed", mends=to_change("lambda_du")
)
def more_failures_than_assumed(device: Device, case: Case) -> Remarks:
    """Are the dangerous undetected failures on this site within what chance gives at the design rate?"""
    data = case.operation.field_data.get(device.id)
    if data and experience.is_more_than_expected(data.dangerous, data.expected):
        used = "That refutes the design rate, so the achieved SIL uses the site's own bound of"
        yield Remark(
            f"The site has had {counted(data.dangerous, 'dangerous undetected failure')}, where {data.expected:.2g} "
            f"were expected. {used if data.is_refuted else 'The achieved SIL uses'} {fit(data.rate, figures=3)} FIT, "
            f"not {fit(data.design_rate)}.",
            "Look for a systematic cause, and review the rate and the test interval.",
        )


@sif_rule(
    "design-rate-in-doubt",
    "error",
    since="0.2.0",
    state="operating",
    traits=("fails_in_operation", "warns_in_operation"),
)
def design_rate_in_doubt(sif: Calculation, case: Case) -> Remarks:
    """Where chance would give a device's failures once in 1,000 cases, is the target met with the site's own bound?"""
    service, target = case.service.achieved.get(sif.sif.id), case.targets[sif.sif.id]
    if (
        service
        and service.by_site_alone
        and target.misses(service.by_site_alone)
        and not target.misses(service.figures)
    ):
        devices = (
            f"{one.device.id} ({fit(one.bound, figures=3)} FIT)"
            for one in case.operation.data_of(sif.instruments)
            if one.is_in_doubt
        )
        yield Remark(
            f"It meets its target only by a design rate that the site's failures put in doubt. With the site's own "
            f"bound for {listing(devices)}, its {sif.measure_name} has been "
            f"{scientific(sif.measure(service.by_site_alone), target.limit)}.",
            "Find the cause of the failures, and replace the device or correct its rate.",
        )


@sif_rule("target-missed-at-site-rate", "warning", since="0.2.0", state="operating")
def target_missed_at_site_rate(sif: Calculation, case: Case) -> Remarks:
    """With the rates that the site's failures have raised, would the planned tests still meet the target?"""
    name, target = sif.sif.id, case.targets[sif.sif.id]
    if not case.operation.has_raised_rate(name) or target.misses(sif.worst) or _shortfall(sif, case):
        return
    if target.misses(figures := case.operation.at_site_rates(name).worst):
        yield Remark(
            f"With the site's rates its design gives a {sif.measure_name} of "
            f"{scientific(sif.measure(figures), target.limit)}, which misses the limit of {scientific(target.limit)}.",
            'Test sooner; "fsm due" shows by when.',
        )


def _shortfall(sif: Calculation, case: Case) -> str | None:
    service, target = case.service.achieved.get(sif.sif.id), case.targets[sif.sif.id]
    if not service or not target.misses(service.figures) or target.misses(sif.worst):
        return None
    figure = scientific(sif.measure(service.figures), target.limit)
    unmet = f" Of that, {per_year(service.unmet_demands)} are demands that came while it was out of service."
    return (
        f"Since {service.start} its {sif.measure_name} has been {figure}, which is {notation.sil(service.sil)} and "
        f"misses the limit of {scientific(target.limit)}.{unmet * bool(service.unmet_demands)}"
    )


def _still_to_do(sif: Calculation, service: Achieved, case: Case) -> str:
    operation, name = case.operation, sif.sif.id
    statuses = {operation.status(one) for tag in sif.instruments for one in operation.appointments(tag)}
    steps = {
        "repair and test what has failed": "failed" in statuses,
        "lift the bypass": any(
            name in operation.sifs_of(one.record) for one in operation.bypasses_in_force if one.record
        ),
        "do the overdue tests": "overdue" in statuses,
        "state the demand rate, which counts as one an hour": bool(service.unmet_demands)
        and sif.requirements.demand_rate is None
        and case.allocations[name].demand_rate is None,
        "find the cause of the failures": any(one.is_raised for one in operation.data_of(sif.instruments)),
    }
    words = (
        listing(step for step, is_open in steps.items() if is_open) or "nothing is overdue or bypassed now"
    )
    return (
        f"{words[0].upper()}{words[1:]}. The past stays in the average; more frequent tests lower it sooner."
    )


@sif_rule(
    "target-not-achieved",
    "error",
    "Rausand 2.12",
    since="0.1.0",
    state="operating",
    traits=("fails_in_operation", "rests_on_service", "rests_on_hazards"),
)
def target_not_achieved(sif: Calculation, case: Case) -> Remarks:
    """Has a SIF whose design meets the target also met it with its real tests, outages and failures?"""
    if (shortfall := _shortfall(sif, case)) and (
        sif.sif.state == "operating" or case.operation.logbook.has_history(sif.sif)
    ):
        yield Remark(shortfall, _still_to_do(sif, case.service.achieved[sif.sif.id], case))


@sif_rule("history-missing", "warning", since="0.1.0", state="operating")
def history_missing(sif: Calculation, case: Case) -> Remarks:
    """Where nothing but the installation is recorded, would the target be met even with no test since?"""
    if (
        (shortfall := _shortfall(sif, case))
        and sif.sif.state != "operating"
        and not case.operation.logbook.has_history(sif.sif)
    ):
        yield Remark(f"No test is recorded. If none was done: {shortfall}", "Add the protocols.")
