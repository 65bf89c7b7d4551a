"""Is every change since the baseline approved, and every approval still for what it approved?"""

from collections.abc import Iterator

from fsm.records.change import Change
from fsm.records.key_names import none_of
from fsm.records.modification import Modification
from fsm.records.settings import Settings
from fsm.records.values.fields import Model, says_something
from fsm.text.notation import command, listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.changes.differences import DESIGN
from fsm.verification.changes.gaps import gaps_of
from fsm.verification.changes.same_files import RESTORE_LINE_ENDS, files_with_other_line_ends
from fsm.verification.changes.wording import field_name, in_full, value_lines
from fsm.verification.management.people import is_same_person
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, Scope, project_rule

CHANGE = "Endress+Hauser 5.6"
APPROVE = (
    'Draft a modification with "fsm diff --draft", complete it, and run "fsm approve". Or undo the change.'
)
LONGEST_QUOTE = 300

modification_rule = Scope[Modification](
    "modification", lambda case: ((one, one, ()) for one in case.project.modifications.values())
)


def _unapproved(case: Case, *, design: bool) -> Iterator[tuple[Change, Model | None, tuple[str, ...]]]:
    for change in case.change_control.changes:
        if change.needs_approval and (change.kind in DESIGN) == design:
            record = getattr(case.project, change.kind, {}).get(change.record)
            yield change, record, tuple(name for name in change.sifs if name in case.project.sifs)


def _from_to(change: Change, case: Case) -> str:
    baseline = case.change_control.baseline
    whole = in_full(change, [baseline.project] if baseline and baseline.project else [], [case.project])
    old, new = ("; ".join(value_lines(change.field, text)) for text in (whole.old, whole.new))
    if max(len(old), len(new)) > LONGEST_QUOTE and baseline:
        return f"(to read both texts, run {command('diff', baseline.name)})"
    was, now = (f'"{text}"' if text else "nothing" for text in (old, new))
    return f"from {was} to {now}"


def _only_line_ends(files: list[str], record: Model | None, sifs: tuple[str, ...]) -> Remark:
    message = f"Only the line ends of {listing(files)} differ from the baseline."
    return Remark(message, RESTORE_LINE_ENDS, record=record, sifs=sifs)


@project_rule(
    "unapproved-change",
    "error",
    CHANGE,
    since="0.1.0",
    state="identified",
    action=Action("draft"),
    traits=("awaits_approval", "told_on_entry"),
)
def unapproved_change(settings: Settings, case: Case) -> Remarks:
    """Does an approved modification cover every design change since the baselines began?"""
    for change, record, sifs in _unapproved(case, design=True):
        if files := files_with_other_line_ends(change, case.project):
            yield _only_line_ends(files, record, sifs)
            continue
        what = f"{change.record} was {'removed' if change.new is None else 'added'}"
        if change.field:
            what = f"{field_name(change.field)} of {change.record} changed {_from_to(change, case)}"
        yield Remark(
            f"{what}, and no approved modification covers that.",
            APPROVE,
            record=record,
            sifs=sifs,
        )


@project_rule("frozen-record-changed", "error", since="0.1.0", state="identified")
def frozen_record_changed(settings: Settings, case: Case) -> Remarks:
    """Is every protocol, event and approval of the baselines still there, saying the same?"""
    for change, record, sifs in _unapproved(case, design=False):
        if files := files_with_other_line_ends(change, case.project):
            yield _only_line_ends(files, record, sifs)
            continue
        how = (
            f"was edited: {field_name(change.field)} changed {_from_to(change, case)}"
            if change.field
            else "was deleted or renamed"
        )
        remedy = "Restore it. A correction needs an approved modification."
        yield Remark(f'The frozen record "{change.record}" {how}.', remedy, record=record, sifs=sifs)


@modification_rule(
    "approval-stale", "error", since="0.1.0", action=Action("approve"), traits=("voids_approval",)
)
def approval_stale(modification: Modification, case: Case) -> Remarks:
    """Is an approved modification, and every input of the SIFs that it touches, as it was when it was approved?"""
    control = case.change_control
    if (
        modification.is_approved
        and modification in control.pending
        and control.listed_by(modification)
        and control.is_stale(modification)
    ):
        if control.is_stale_by_line_ends(modification):
            yield Remark(
                "Only the line ends of its evidence have changed, but it covers nothing.", RESTORE_LINE_ENDS
            )
            return
        cause = (
            "Something that it approved has changed after the approval"
            if modification.fingerprint
            else "Its approval has no fingerprint"
        )
        yield Remark(
            f"{cause}, so it covers nothing.", f"Review it, and run {command('approve', modification.id)}."
        )


@modification_rule(
    "modification-incomplete",
    "error",
    CHANGE,
    since="0.1.0",
    mends=to_fill("reason", "impact", "return_to", "requested_by", "makers_consent", "reverification"),
)
def modification_incomplete(modification: Modification, case: Case) -> Remarks:
    """Does an approved modification have its reason, impact, phase, requester and, if needed, the maker's consent?"""
    if modification.status in ("approved", "implemented", "closed"):
        gaps = gaps_of(modification, case.change_control.listed_by(modification))
        if gaps := gaps + ["approved_by"] * (not modification.is_approved):
            yield Remark(
                f"It is {modification.status}, with {listing(none_of(gaps))}.", f"Add {listing(gaps)}."
            )


@modification_rule("reverification-open", "warning", CHANGE, since="0.1.0", mends=to_fill("reverification"))
def reverification_open(modification: Modification, case: Case) -> Remarks:
    """Has an implemented modification been verified again?"""
    if modification.status == "implemented" and not says_something(modification.reverification):
        yield Remark(
            "It is implemented, and nothing is verified again yet.",
            "Verify and test what it changed. Say so under reverification, and set its status to closed.",
        )


@project_rule(
    "own-work-approved", "error", "Endress+Hauser 2.7", since="0.1.0", mends=to_change("approved_by", "by")
)
def own_work_approved(settings: Settings, case: Case) -> Remarks:
    """Is each modification, verification and design approved by someone other than its author?"""
    project = case.project
    pairs: list[tuple[Model, str | None, str | None]] = [
        (one, one.requested_by, one.approved_by) for one in project.modifications.values()
    ]
    pairs += [(one, one.prepared_by, one.approved_by) for one in project.approvals.values()]
    pairs += [
        (one, author, by) for one in project.assessments.values() for author in one.authors for by in one.by
    ]
    for record, author, approver in pairs:
        if is_same_person(author, approver, project):
            yield Remark(
                f"{approver} approves or checks their own work.", "Have another person do it.", record=record
            )


@project_rule("design-approval-stale", "warning", since="0.1.0", action=Action("approve"))
def design_approval_stale(settings: Settings, case: Case) -> Remarks:
    """Is the design still the one that was last approved?"""
    control = case.change_control
    if (latest := control.latest_approval) and not control.approval:
        if control.is_stale_by_line_ends(latest):
            message = "Only the line ends of evidence have changed since the approval, but the covers do not show it."
            yield Remark(message, RESTORE_LINE_ENDS, record=latest)
            return
        yield Remark(
            f"The design has changed since {latest.approved_by} approved it on {latest.date}. The covers say so.",
            'Review it, and run "fsm approve".',
            record=latest,
        )
