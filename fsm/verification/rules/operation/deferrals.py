"""Can each deferral be afforded, alone and with the others?"""

from dataclasses import replace

from fsm.records.deferral import Deferral
from fsm.records.key_names import none_of
from fsm.records.settings import Settings
from fsm.records.values.fields import gives_a_ground
from fsm.records.values.quantities import Duration
from fsm.text.notation import listing, percent
from fsm.verification.case import Case, make_case
from fsm.verification.design.loops import Loops
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.calendar import after, hours_between
from fsm.verification.operation.schedule import Appointment
from fsm.verification.rules.registry import Remark, Remarks, Scope, project_rule

deferral_rule = Scope[Deferral](
    "deferral",
    lambda case: ((one, one, case.operation.sifs_of(one)) for one in case.project.deferrals.values()),
)


def _in_force(case: Case, deferral: Deferral) -> list[Appointment]:
    tags = case.operation.logbook.tags_of(deferral)
    return [one for tag in tags for one in case.operation.appointments(tag) if one.deferral is deferral]


@deferral_rule(
    "deferral-not-counted", "warning", since="0.1.0", mends=to_fill("approved_by", "date", "reason", "test")
)
def deferral_not_counted(deferral: Deferral, case: Case) -> Remarks:
    """Is the deferral approved, with a date and a reason, and of a test that is planned?"""
    logbook = case.operation.logbook
    if not any(logbook.test_named(tag, deferral.test) for tag in logbook.tags_of(deferral)):
        yield Remark(f'{deferral.subject} has no test "{deferral.test or ""}".', "Correct the name.")
    elif missing := [key for key in ("approved_by", "reason") if not gives_a_ground(getattr(deferral, key))]:
        effect = "" if deferral.is_approved else ", so it does not count"
        yield Remark(
            f"The deferral has {listing(none_of(missing))}{effect}.",
            f"Add {listing(missing)}, or remove the deferral.",
        )
    elif not deferral.date and deferral.until >= case.as_of:
        yield Remark(
            f"It has no date, so it also puts off any later test up to {deferral.until}.",
            "Add the day of its approval.",
        )


@deferral_rule(
    "deferral-too-long",
    "error",
    since="0.1.0",
    mends=to_change("until"),
    traits=("rests_on_service", "rests_on_hazards"),
)
def deferral_too_long(deferral: Deferral, case: Case) -> Remarks:
    """Does the deferral end within the instrument's life, and while its SIFs meet their targets at the site's rates?"""
    for one in _in_force(case, deferral):
        if not case.operation.is_affordable(one):
            latest = case.operation.latest_date(one)
            reason = (
                f"the latest date is {latest}"
                if latest
                else "its SIFs do not meet their targets even without it"
            )
            yield Remark(
                f'The test "{one.test.name}" of {one.instrument.id} is deferred to {deferral.until}, and {reason}.',
                f"Test by {case.operation.allowed_until(one)}. The deferral does not count.",
            )


@deferral_rule("deferral-beyond-limit", "warning", since="0.2.0", mends=to_change("until"))
def deferral_beyond_limit(deferral: Deferral, case: Case) -> Remarks:
    """Does the deferral keep to the site's limit, a quarter of the interval unless `deferral_limit` says otherwise?"""
    for one in _in_force(case, deferral):
        if (day := case.operation.deferred_until(one)) and day < deferral.until:
            yield Remark(
                f'The test "{one.test.name}" of {one.instrument.id} is deferred to {deferral.until}. The site allows '
                f"{percent(case.project.settings.operation.deferral_limit)} of its interval, so the deferral counts "
                f"until {day}.",
                "Test by then. A longer interval is a change of the design.",
            )


@deferral_rule("deferral-after-due-date", "warning", since="0.2.0", mends=to_change("date"))
def deferral_after_due_date(deferral: Deferral, case: Case) -> Remarks:
    """Was a deferral in force approved before its test was overdue?"""
    grace = case.project.settings.operation.grace
    for one in _in_force(case, deferral):
        if one.due and deferral.date and deferral.date > (after(one.due, grace) if grace else one.due):
            yield Remark(
                f"It was approved on {deferral.date}, and the test of {one.instrument.id} was due on {one.due}.",
                "Find out why, and waive this with the reason.",
            )


@deferral_rule(
    "deferral-by-tester", "warning", "Endress+Hauser 2.7", since="0.2.0", mends=to_change("approved_by", "by")
)
def deferral_by_tester(deferral: Deferral, case: Case) -> Remarks:
    """Is a deferral in force approved by someone other than who last did the test?"""
    logs = case.operation.logbook.logs
    testers = (
        last.protocol.by
        for one in _in_force(case, deferral)
        for last in logs[one.instrument.id].protocols[-1:]
    )
    if any(is_same_person(deferral.approved_by, one, case.project) for one in testers):
        yield Remark(
            f"{deferral.approved_by} does the test, and also approves its deferral.",
            "Have another person approve it.",
        )


@project_rule(
    "deferrals-break-target", "error", since="0.1.0", traits=("rests_on_service", "rests_on_hazards")
)
def deferrals_break_target(settings: Settings, case: Case) -> Remarks:
    """With all deferrals that are in force, do the SIFs still meet their targets and the hazards stay tolerable?"""
    deferred = [
        one
        for deferral in case.project.deferrals.values()
        for one in _in_force(case, deferral)
        if case.operation.is_affordable(one)
    ]
    if not deferred:
        return
    instruments = dict(case.project.instruments)
    for one in deferred:
        assert one.since and one.deferral
        instrument, interval = (
            instruments[one.instrument.id],
            Duration(hours_between(one.since, one.deferral.until)),
        )
        tests = tuple(
            test.model_copy(update={"interval": interval}) if test is one.test else test
            for test in instrument.tests
        )
        instruments[instrument.id] = instrument.model_copy(update={"tests": tests})
    tags = {one.instrument.id for one in deferred}
    known = {name: one for name, one in case.calculations.items() if not tags.intersection(one.instruments)}
    project = replace(case.project, instruments=instruments)
    then = make_case(project, case.as_of, known=known, loops=Loops(project, case.operation.raised))
    for name, sif in then.calculations.items():
        if (
            name not in known
            and case.targets[name].misses(sif.worst)
            and not case.targets[name].misses(case.calculations[name].worst)
        ):
            own = listing(tag for tag in sif.instruments if tag in tags)
            yield Remark(
                f"With the deferrals of {own} together, {name} misses its target.",
                "Shorten one of them.",
                sifs=(name,),
                record=sif.sif,
            )
    for name, analysis in then.analyses.items():
        pairs = zip(case.analyses[name].outcomes, analysis.outcomes, strict=True)
        credits = (credit for one in analysis.outcomes for each in one.scenarios for credit in each.credits)
        if any(before.is_tolerable and not after.is_tolerable for before, after in pairs) and any(
            credit.tags & tags for credit in credits
        ):
            yield Remark(
                f"With the deferrals that are in force, {name} is not tolerable.",
                "Shorten them.",
                record=analysis.hazard,
            )
