"""Rows of the management plan and of the modification log."""

from dataclasses import dataclass
from datetime import date

from fsm.documents.labels import choice, label
from fsm.documents.lopa_table import citation
from fsm.documents.views.phrases import Status, full_name, joined
from fsm.records.action import Action
from fsm.records.assessment import Assessment
from fsm.records.modification import Modification
from fsm.records.project import Project
from fsm.records.safety_plan import Management
from fsm.text.message import Message, _
from fsm.text.notation import UNKNOWN, listing
from fsm.verification.results import Results

_TERMS = {
    "SIS": Message("safety instrumented system"),
    "SIF": Message("safety instrumented function"),
    "SIL": Message("safety integrity level"),
    "SRS": Message("safety requirements specification"),
    "PFD": Message("probability of failure on demand"),
    "PFH": Message("frequency of dangerous failure per hour"),
    "RRF": Message("risk reduction factor"),
    "HFT": Message("hardware fault tolerance"),
    "SFF": Message("safe failure fraction"),
    "DC": Message("diagnostic coverage"),
    "SC": Message("systematic capability"),
    "MTTR": Message("mean time to restore after a detected fault"),
    "MRT": Message("mean repair time after a failed test"),
    "FIT": Message("failures in a thousand million hours"),
    "LOPA": Message("layer of protection analysis"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class AssessmentRow:
    what: str
    remarks: tuple[str, ...]
    by: Status
    day: str
    result: Status


def assessment_row(assessment: Assessment, project: Project, as_of: date) -> AssessmentRow:
    is_done = bool(assessment.date and assessment.date <= as_of)
    if is_done:
        result = Status(choice(assessment.result) or _("no result"), assessment.result != "pass")
    elif assessment.due and assessment.due < as_of:
        result = Status(_("overdue"), True)
    else:
        result = Status(_("planned"))
    kind = label(assessment.kind)
    if assessment.stage:
        kind = _("{kind}, stage {number}", kind=kind, number=assessment.stage)
    if assessment.phase:
        kind = _("{kind} of {phase}", kind=kind, phase=choice(assessment.phase))
    by = ", ".join(full_name(name, project) for name in assessment.by)
    authors = listing((full_name(name, project) for name in assessment.authors), most=50)
    remarks = (
        authors and _("Work of {authors}", authors=authors),
        assessment.modification and _("Of {modification}", modification=assessment.modification),
        citation(assessment.report),
        assessment.notes,
    )
    return AssessmentRow(
        what=joined(": ", kind, assessment.title),
        remarks=tuple(filter(None, remarks)),
        by=Status(_("not stated"), True) if is_done and not by else Status(by),
        day=str(assessment.date if is_done else assessment.due or assessment.date or UNKNOWN),
        result=result,
    )


def action_status(action: Action, as_of: date) -> Status:
    if action.closed and action.closed <= as_of:
        return Status(str(action.closed))
    return Status(_("overdue"), True) if action.due and action.due < as_of else Status(choice("open"))


def approval_of(modification: Modification, project: Project) -> str | None:
    if not modification.approved_by:
        return None
    fingerprint = modification.fingerprint and _("fingerprint {digits}", digits=modification.fingerprint)
    return joined(", ", full_name(modification.approved_by, project), modification.approved, fingerprint)


def stale_approvals(results: Results) -> list[str]:
    """The modifications whose approval does not match the present records."""
    return [finding.record for finding in results.findings if "voids_approval" in finding.traits]


def terms(plan: Management | None) -> dict[str, str]:
    return {term: str(meaning) for term, meaning in _TERMS.items()} | dict(plan.terms if plan else {})
