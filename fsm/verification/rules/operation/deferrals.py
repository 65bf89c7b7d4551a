"""Can each deferral be afforded, alone and with the others?"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from fsm.records.deferral import Deferral
from fsm.records.hazard import Hazard
from fsm.records.prose import gives_a_ground
from fsm.records.settings import Settings
from fsm.records.sif import Sif
from fsm.records.values.quantities import Duration
from fsm.text.message import Message, sentences
from fsm.text.notation import alternatives, listing, percent
from fsm.text.wording import Key, Named
from fsm.verification.case import Case, make_case
from fsm.verification.design.loops import Loops
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.calendar import after, hours_between
from fsm.verification.operation.schedule import Appointment
from fsm.verification.rule import Breach
from fsm.verification.rules.operation.outages import FIND_OUT_WHY
from fsm.verification.rules.registry import Remark, Remarks, Scope, project_rule

deferral_rule = Scope[Deferral](
    "deferral",
    lambda case: ((entry, entry, case.operation.sifs_of(entry)) for entry in case.project.deferrals.values()),
)


def _in_force(case: Case, deferral: Deferral) -> list[Appointment]:
    """The tests that it puts off today."""
    tags = case.operation.logbook.tags_of(deferral)
    return [test for tag in tags for test in case.operation.appointments(tag) if test.deferral is deferral]


deferral_not_counted = Breach(
    "deferral-not-counted",
    "warning",
    asks="Is the deferral approved, with a date and a reason, and of a test that is planned?",
    since="0.1.0",
    mends=to_fill("approved_by", "date", "reason", "test"),
)
deferral_after_due_date = Breach(
    "deferral-after-due-date",
    "warning",
    asks="Was a deferral in force approved before its test was overdue?",
    since="0.2.0",
    mends=to_change("date"),
)
deferral_by_tester = Breach(
    "deferral-by-tester",
    "warning",
    asks="Is a deferral in force approved by someone other than who last did the test?",
    since="0.2.0",
    mends=to_change("approved_by", "by"),
)


@deferral_rule.asking(
    "deferral-in-doubt",
    deferral_not_counted,
    deferral_after_due_date,
    deferral_by_tester,
    basis="Endress+Hauser 2.7",
)
def deferral_in_doubt(deferral: Deferral, case: Case) -> Remarks:
    """Is the deferral of a planned test, with a reason, and approved in time by someone other than the tester?"""
    if gap := _gap(deferral, case):
        yield Remark(*gap, breach=deferral_not_counted)
    grace, deferred = case.project.settings.operation.grace, _in_force(case, deferral)
    for test in deferred:
        if test.due and deferral.date and deferral.date > (after(test.due, grace) if grace else test.due):
            statement = Message(
                "It was approved on {day}, and the test of {tag} was due on {due}.",
                day=deferral.date,
                tag=test.instrument.id,
                due=test.due,
            )
            yield Remark(statement, FIND_OUT_WHY, breach=deferral_after_due_date)
    logs = case.operation.logbook.logs
    testers = (last.protocol.by for test in deferred for last in logs[test.instrument.id].protocols[-1:])
    if any(is_same_person(deferral.approved_by, tester, case.project) for tester in testers):
        yield Remark(
            Message("{name} does the test, and also approves its deferral.", name=deferral.approved_by),
            Message("Have another person approve it."),
            breach=deferral_by_tester,
        )


def _gap(deferral: Deferral, case: Case) -> tuple[Message, Message] | None:
    """What the deferral lacks, and what to do about it."""
    logbook = case.operation.logbook
    if not any(logbook.test_named(tag, deferral.test) for tag in logbook.tags_of(deferral)):
        statement = Message(
            '{subject} has no test "{test}".', subject=deferral.subject, test=deferral.test or ""
        )
        return statement, Message("Correct the name.")
    is_approved = deferral.is_approved_among(case.project.people_by_name)
    if deferral.is_approved and not is_approved:
        if case.project.people:
            statement = Message(
                'The approver "{text}" is none of the people, so the deferral does not count.',
                text=deferral.approved_by,
            )
            return statement, Message(
                "Name one of the people in {key}, or add that person.", key=Key("approved_by")
            )
        statement = Message(
            'The approver "{text}" does not read like a name, so the deferral does not count.',
            text=deferral.approved_by,
        )
        return statement, Message(
            "Once it is approved, write only the name in {key}.", key=Key("approved_by")
        )
    given = {"approved_by": is_approved, "reason": gives_a_ground(deferral.reason)}
    if missing := [key for key, is_given in given.items() if not is_given]:
        what = alternatives(map(Named, missing))
        statement = (
            Message("The deferral has no {what}.", what=what)
            if is_approved
            else Message("The deferral has no {what}, so it does not count.", what=what)
        )
        return statement, Message("Add {keys}, or remove the deferral.", keys=listing(map(Key, missing)))
    if not deferral.date and deferral.until >= case.as_of:
        statement = Message(
            "It has no date, so it also puts off any later test up to {day}.", day=deferral.until
        )
        return statement, Message("Add the day of its approval.")
    return None


deferral_too_long = Breach(
    "deferral-too-long",
    "error",
    asks="Does the deferral end within the instrument's life, and while its SIFs meet their targets at the site's "
    "rates?",
    since="0.1.0",
    mends=to_change("until"),
    traits=("rests_on_service", "rests_on_hazards"),
)
deferral_beyond_limit = Breach(
    "deferral-beyond-limit",
    "warning",
    asks="Does the deferral keep to the site's limit, a quarter of the interval unless `deferral_limit` says "
    "otherwise?",
    since="0.2.0",
    mends=to_change("until"),
)


@deferral_rule.asking("deferral-not-allowed", deferral_too_long, deferral_beyond_limit)
def deferral_not_allowed(deferral: Deferral, case: Case) -> Remarks:
    """Does the deferral end by the test's latest date, and within the site's `deferral_limit`?"""
    operation = case.operation
    for test in _in_force(case, deferral):
        counts_until = operation.deferred_until(test)
        if counts_until == deferral.until:
            continue
        lead = Message(
            'The test "{test}" of {tag} is deferred to {day}.',
            test=test.test.name,
            tag=test.instrument.id,
            day=deferral.until,
        )
        if counts_until:
            reason = Message(
                "The site allows {share} of its interval, so the deferral counts until {day}.",
                share=percent(case.project.settings.operation.deferral_limit),
                day=counts_until,
            )
            advice = Message("Test by then. A longer interval is a change of the design.")
        else:
            latest = operation.latest_date(test)
            reason = (
                Message("The latest date is {day}.", day=latest)
                if latest
                else Message("Its SIFs do not meet their targets even without the deferral.")
            )
            advice = Message("Test by {day}. The deferral does not count.", day=operation.allowed_until(test))
        yield Remark(
            sentences(lead, reason),
            advice,
            breach=deferral_beyond_limit if counts_until else deferral_too_long,
        )


deferrals_break_target = Breach(
    "deferrals-break-target",
    "error",
    asks="With all deferrals that are in force, do the SIFs still meet their targets and the hazards stay tolerable?",
    since="0.1.0",
    traits=("rests_on_service", "rests_on_hazards"),
)
late_tests_break_target = Breach(
    "late-tests-break-target",
    "error",
    asks="With all tests that are late today, do the SIFs still meet their targets and the hazards stay tolerable?",
    since="0.3.0",
    traits=("of_the_plant", "fails_in_operation", "rests_on_service", "rests_on_hazards"),
)


@project_rule.asking("waiting-tests-break-target", deferrals_break_target, late_tests_break_target)
def waiting_tests_break_target(settings: Settings, case: Case) -> Remarks:
    """With all tests that are deferred or late, do the SIFs still meet their targets and the hazards stay tolerable?"""
    operation = case.operation
    tests = [test for tag in operation.sifs_of_instrument for test in operation.appointments(tag)]
    deferred = [
        (test, test.deferral.until) for test in tests if test.deferral and operation.is_affordable(test)
    ]
    # One that is past its latest date fails by itself.
    late = [
        (test, case.as_of)
        for test in tests
        if test.due
        and test.due < case.as_of
        and not test.failed
        and not (test.deferral and test.deferral.until >= case.as_of and operation.is_affordable(test))
        and not operation.is_past_latest_date(test)
    ]
    by_deferrals = list(_broken(deferred, case))
    for record, tags in by_deferrals:
        if isinstance(record, Sif):
            text = Message(
                "With the deferrals of {tags} together, {sif} misses its target.",
                tags=listing(tags),
                sif=record.id,
            )
            yield Remark(
                text,
                Message("Shorten one of them."),
                sifs=(record.id,),
                record=record,
                breach=deferrals_break_target,
            )
        else:
            text = Message(
                "With the deferrals that are in force, {hazard} is not tolerable.", hazard=record.id
            )
            yield Remark(text, Message("Shorten them."), record=record, breach=deferrals_break_target)
    advice = Message("Do them at once, and record that.")
    for record, tags in _broken(deferred + late, case) if late else ():
        if any(record is told for told, _ in by_deferrals):
            continue
        if isinstance(record, Sif):
            text = Message(
                "With the late tests of {tags} together, {sif} misses its target.",
                tags=listing(tags),
                sif=record.id,
            )
            yield Remark(text, advice, sifs=(record.id,), record=record, breach=late_tests_break_target)
        else:
            text = Message("With the tests that are late today, {hazard} is not tolerable.", hazard=record.id)
            yield Remark(text, advice, record=record, breach=late_tests_break_target)


def _broken(waiting: list[tuple[Appointment, date]], case: Case) -> Iterator[tuple[Sif | Hazard, list[str]]]:
    """The SIFs and hazards that miss their targets only as these tests wait, each with its tags among them."""
    if not waiting:
        return
    tags, plant = {test.instrument.id for test, _ in waiting}, case.plant
    sifs, hazards = _at_stake(waiting, case)
    if not (sifs or hazards):
        return
    then = _with_stretched_tests(waiting, sifs, hazards, case)
    for name, designed in case.project.sifs.items():
        before, stretched, target = plant.calculations[name], then.calculations[name], plant.targets[name]
        if stretched is not before and target.misses(stretched.worst) and not target.misses(before.worst):
            yield designed, [tag for tag in before.instruments if tag in tags]
    for name, analysis in then.analyses.items():
        pairs = zip(case.analyses[name].outcomes, analysis.outcomes, strict=True)
        if any(first.is_tolerable and not second.is_tolerable for first, second in pairs):
            credits = (
                credit for one in analysis.outcomes for each in one.scenarios for credit in each.credits
            )
            if own := tags.intersection(tag for credit in credits for tag in credit.tags):
                yield analysis.hazard, sorted(own)


def _at_stake(waiting: list[tuple[Appointment, date]], case: Case) -> tuple[set[str], set[str]]:
    """The SIFs and hazards to work out again, as a bound on the effect of the waiting does not clear them."""
    operation, of_sif = case.operation, defaultdict(list)
    for test, until in waiting:
        for name in operation.sifs_of_instrument[test.instrument.id]:
            of_sif[name].append((test, until))
    growth = {name: operation.most_growth(name, tests) for name, tests in of_sif.items()}
    tags, hazards = {test.instrument.id for test, _ in waiting}, set()
    for name, analysis in case.analyses.items():
        factors = [growth[sif] or math.inf for sif in analysis.hazard.sifs if sif in growth]
        is_designed = all(
            operation.calculations[sif] is case.calculations[sif] for sif in analysis.hazard.sifs
        )
        is_clear = is_designed and all(
            outcome.use is not None and outcome.use * math.prod(factors) <= 1 for outcome in analysis.outcomes
        )
        if (factors and not is_clear) or not tags.isdisjoint(_beyond_one_sif(analysis.hazard, case)):
            hazards.add(name)
    sifs = {name for name, factor in growth.items() if factor is None}
    return sifs.union(
        sif for name in hazards for sif in case.project.hazards[name].sifs if sif in growth
    ), hazards


def _beyond_one_sif(hazard: Hazard, case: Case) -> Iterator[str]:
    """The instruments that count for a hazard otherwise than through the PFDavg of one SIF."""
    yield from hazard.own_instruments
    if len(hazard.sifs) > 1:
        uses = Counter(tag for name in hazard.sifs for tag in case.calculations[name].instruments)
        yield from (tag for tag, count in uses.items() if count > 1)


def _with_stretched_tests(
    waiting: list[tuple[Appointment, date]], sifs: set[str], hazards: set[str], case: Case
) -> Case:
    """The plant in force at the site's rates, with the interval of each test stretched to its day."""
    plant = case.plant
    instruments = dict(plant.project.instruments)
    for appointment, until in waiting:
        assert appointment.since
        instrument = instruments[appointment.instrument.id]
        interval = Duration(hours_between(appointment.since, until))
        tests = tuple(
            test.model_copy(update={"interval": interval}) if test.name == appointment.test.name else test
            for test in instrument.tests
        )
        instruments[instrument.id] = instrument.model_copy(update={"tests": tests})
    known = {name: sif for name, sif in plant.calculations.items() if name not in sifs}
    untouched = {name: analysis for name, analysis in case.analyses.items() if name not in hazards}
    project = plant.project.with_records(instruments=instruments)
    loops = Loops(project, case.operation.raised)
    return make_case(project, case.as_of, known=known, analysed=untouched, loops=loops)
