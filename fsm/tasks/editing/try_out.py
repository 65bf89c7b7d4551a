"""What edits would do to every SIF and hazard, before anything is saved."""

from collections.abc import Sequence
from dataclasses import dataclass

from fsm.records.change import Change
from fsm.storage.problems import InputError, Problem
from fsm.tasks.editing.edit import Edit, Plan, plan
from fsm.tasks.open_project import OpenProject
from fsm.verification.findings import Finding
from fsm.verification.impact.comparison import SifFigures
from fsm.verification.results import HazardResult, Results, SifResult
from fsm.verification.verdicts import once_approved


@dataclass(frozen=True, kw_only=True)
class Tried:
    """Its verdicts are those that would stand once the changes since the baseline are approved."""

    before: Results
    after: Results | None  # None with problems
    plan: Plan
    problems: tuple[Problem, ...] = ()

    @property
    def needs_modification(self) -> bool:
        return bool(self.after and adds_a_change(self.before, self.after))

    @property
    def awaits_approval(self) -> bool:
        return bool(self.after and self.plan.files and needing_a_modification(self.after))

    def hangs_on_approval(self, name: str) -> bool:
        """Whether that SIF or hazard would fail once saved, for a change that no modification covers."""
        changes = needing_a_modification(self.after) if self.after and self.plan.files else ()
        return any(name in one.sifs or name in one.hazards for one in changes)

    @property
    def sifs(self) -> list[tuple[SifResult | None, SifResult]]:
        """Before and after, of those whose figures, target or verdict would differ."""
        old = {one.id: one for one in self.before.sifs}
        pairs = ((old.get(one.id), one) for one in (self.after or self.before).sifs)
        return [(was, now) for was, now in pairs if not was or _of_sif(was) != _of_sif(now)]

    @property
    def hazards(self) -> list[tuple[HazardResult | None, HazardResult]]:
        old = {one.id: one for one in self.before.hazards}
        pairs = ((old.get(one.id), one) for one in (self.after or self.before).hazards)
        return [(was, now) for was, now in pairs if not was or _of_hazard(was) != _of_hazard(now)]

    def new_findings(self, rule: str) -> list[Finding]:
        old = {one.message for one in self.before.findings_by_record if one.rule == rule}
        now = (self.after or self.before).findings_by_record
        return [one for one in now if one.rule == rule and one.message not in old]


def try_out(opened: OpenProject, before: Results, edits: Sequence[Edit]) -> Tried:
    """`before` are the open project's latest results."""
    planned = plan(before.project, edits)
    if planned.problems:
        return Tried(before=before, after=None, plan=planned, problems=planned.problems)
    if not planned.files:
        return Tried(before=before, after=before, plan=planned)
    try:
        return Tried(
            before=once_approved(before), after=once_approved(opened.trial(planned.files)), plan=planned
        )
    except InputError as error:
        return Tried(before=before, after=None, plan=planned, problems=error.problems)


def needing_a_modification(results: Results) -> list[Change]:
    """The changes since the latest baseline that no approved modification covers."""
    return [one for one in results.case.change_control.changes if one.needs_approval]


def adds_a_change(before: Results, after: Results) -> bool:
    """Whether something needs a modification that did not before, or not in this way."""
    old = {(one.key, one.new_digest) for one in needing_a_modification(before)}
    return any((one.key, one.new_digest) not in old for one in needing_a_modification(after))


def _of_sif(sif: SifResult) -> object:
    return SifFigures.of(sif), sif.target, sif.calculation.spurious_rate


def _of_hazard(hazard: HazardResult) -> object:
    return hazard.passed, [(one.worst, one.tolerable) for one in hazard.analysis.outcomes]
