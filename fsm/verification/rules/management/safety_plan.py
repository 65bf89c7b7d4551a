"""Is the safety plan whole, and is it kept?"""

from dataclasses import replace

from fsm.records.action import Action
from fsm.records.prose import says_something
from fsm.records.safety_plan import MEASURES, PHASES
from fsm.records.settings import Settings
from fsm.records.source import is_stated
from fsm.records.values.vocabulary import STATES
from fsm.text.labels import value_label
from fsm.text.message import Message, Plural, Spoken, sentences
from fsm.text.notation import listing
from fsm.text.wording import Key, Named
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.calendar import day_after
from fsm.verification.rule import Breach
from fsm.verification.rules.management.assessments import PLAN
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    Scope,
    missing_files,
    project_rule,
    sif_rule,
)
from fsm.verification.summaries.evidence import JUDGED, missing_evidence

_PLAN_TOPICS = (
    "objective",
    "planning_team",
    "assessment_team",
    "change_procedure",
    "audit_interval",
    "assessment_interval",
    "audit_procedure",
    "applicable_documents",
    "revision_service",
)

action_rule = Scope[Action](
    "action", lambda case: ((action, action, ()) for action in case.project.actions.values())
)


@action_rule("action-overdue", "warning", PLAN, since="0.1.0", mends=to_fill("owner", "due", "closed"))
def action_overdue(action: Action, case: Case) -> Remarks:
    """Does each open action have an owner and a date that has not passed?"""
    if action.closed and action.closed <= case.as_of:
        return
    if action.due and action.due < case.as_of:
        yield Remark(
            Message("It is overdue: {name} was to do it by {day}.", name=action.owner, day=action.due)
            if action.owner
            else Message("It is overdue: it was due on {day}.", day=action.due),
            Message("Close it, or agree a new date."),
            arose=day_after(action.due),
            traits=("overdue_duty",),
        )
    elif not action.due or not says_something(action.owner):
        keys = listing((Key("owner"), Key("due")))
        yield Remark(Message("It has no owner or no date."), Message("Add {key}.", key=keys))


@sif_rule(
    "state-behind-records", "warning", PLAN, since="0.1.0", state="identified", mends=to_change("state")
)
def state_behind_records(sif: Calculation, case: Case) -> Remarks:
    """Is a SIF that is said not to operate yet without proof tests, demands and trips of its own?"""
    state = sif.sif.state
    if state in STATES[: STATES.index("operating")] and (since := case.milestones.first_sign_of_service(sif)):
        yield Remark(
            Message(
                "Its state is {state}, and its records show service since {day}. Its operation is not judged.",
                state=value_label(state or "", "state"),
                day=since,
            ),
            Message("Set {key} to operating.", key=Key("state")),
        )


@project_rule(
    "phase-closed-without-evidence",
    "error",
    PLAN,
    since="0.1.0",
    mends=to_fill("management.phases"),
    traits=("rests_on_design", "rests_on_service", "rests_on_hazards"),
)
def phase_closed_without_evidence(settings: Settings, case: Case) -> Remarks:
    """Does each closed phase have its evidence?"""
    for phase, plan in settings.management.phases.items() if settings.management else ():
        if not plan.closed or plan.closed > case.as_of:
            continue
        (gaps, early), label = missing_evidence(phase, case), value_label(phase, "phase")
        said = []
        if gaps:
            said.append(Message("The phase {phase} is closed, but evidence is missing.", phase=label))
            said += [
                Message("Missing for {sifs}: {evidence}.", sifs=listing(sifs, most=6), evidence=evidence)
                for evidence, sifs in gaps.items()
            ]
        if early:
            said.append(
                Plural(
                    "The phase {phase} is closed, and {sifs} has not reached it.",
                    "The phase {phase} is closed, and {sifs} have not reached it.",
                    len(early),
                    phase=label,
                    sifs=listing(early, most=6),
                )
            )
        if said:
            yield Remark(
                sentences(*said),
                Message("Add the evidence, or reopen the phase."),
                traits=("rests_on_records_alone",) if early or gaps.keys() - JUDGED else (),
            )


plan_incomplete = Breach(
    "plan-incomplete",
    "warning",
    asks="Does the management plan cover its topics and phases, with two separate teams?",
    since="0.1.0",
    mends=to_fill("management"),
)
measure_open = Breach(
    "measure-open",
    "warning",
    asks="Is each measure against systematic faults applied or ruled out, with evidence?",
    since="0.1.0",
    mends=to_fill("management.measures"),
)


@project_rule.asking("plan-unanswered", plan_incomplete, measure_open, basis="Endress+Hauser 2.4 and 2.5")
def plan_unanswered(settings: Settings, case: Case) -> Remarks:
    """Does the management plan answer its topics, phases and measures against systematic faults, with two teams?"""
    if not (plan := settings.management):
        return
    gaps: list[Spoken] = [Named(key) for key in _PLAN_TOPICS if not is_stated(getattr(plan, key))]
    gaps += [
        Message("the phase {phase}", phase=value_label(name, "phase"))
        for name in PHASES
        if not ((phase := plan.phases.get(name)) and is_stated((phase.activities, phase.responsible)))
    ]
    if gaps:
        yield Remark(
            Message("The management plan lacks {topics}.", topics=listing(gaps, most=20)),
            Message("Add them under {key} in the project's settings.", key=Key("management")),
            breach=plan_incomplete,
        )
    if both := [
        name
        for name in plan.assessment_team
        if any(is_same_person(name, other, case.project) for other in plan.planning_team)
    ]:
        yield Remark(
            Plural(
                "{names} is in both the planning and the assessment team.",
                "{names} are in both the planning and the assessment team.",
                len(both),
                names=listing(both),
            ),
            Message("Keep the teams apart."),
            breach=plan_incomplete,
        )
    if pending := [
        Named(name)
        for name in MEASURES
        if not (
            (measure := plan.measures.get(name))
            and measure.status != "open"
            and says_something(measure.evidence)
        )
    ]:
        yield Remark(
            Message(
                "These measures are open or have no evidence: {measures}.", measures=listing(pending, most=20)
            ),
            Message("Answer each under {key}.", key=Key("management.measures")),
            breach=measure_open,
        )


@project_rule("management-evidence-missing", "error", since="0.1.0")
def management_evidence_missing(settings: Settings, case: Case) -> Remarks:
    """Is every file that the plan, a person, an assessment, a hazard or a SIF names in the project?"""
    project = case.project
    yield from missing_files(settings.model_copy(update={"logo": None}), case)
    for record in (
        *project.people.values(),
        *project.assessments.values(),
        *project.hazards.values(),
        *(sif for sif in project.sifs.values() if sif.common_cause_review),
    ):
        yield from (replace(remark, record=record) for remark in missing_files(record, case))
