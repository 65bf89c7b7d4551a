"""Rows of the management plan and of the modification log."""

from dataclasses import dataclass
from datetime import date

from fsm.documents.labels import label
from fsm.documents.lopa_table import citation
from fsm.documents.views.phrases import Status, full_name, joined
from fsm.records.action import Action
from fsm.records.assessment import Assessment
from fsm.records.modification import Modification
from fsm.records.project import Project
from fsm.records.safety_plan import Management
from fsm.text.notation import UNKNOWN, listing
from fsm.verification.results import Results

_TERMS = {
    "SIS": "safety instrumented system",
    "SIF": "safety instrumented function",
    "SIL": "safety integrity level",
    "SRS": "safety requirements specification",
    "PFD": "probability of failure on demand",
    "PFH": "frequency of dangerous failure per hour",
    "RRF": "risk reduction factor",
    "HFT": "hardware fault tolerance",
    "SFF": "safe failure fraction",
    "DC": "diagnostic coverage",
    "SC": "systematic capability",
    "MTTR": "mean time to restore after a detected fault",
    "MRT": "mean repair time after a failed test",
    "FIT": "failures in a thousand million hours",
    "LOPA": "layer of protection analysis",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class AssessmentRow:
    what: str
    remarks: tuple[str, ...]
    by: Status
    day: str
    result: Status


def assessment_row(one: Assessment, project: Project, as_of: date) -> AssessmentRow:
    is_done = bool(one.date and one.date <= as_of)
    if is_done:
        result = Status(one.result or "no result", one.result != "pass")
    else:
        result = Status("overdue", True) if one.due and one.due < as_of else Status("planned")
    kind = joined(", stage ", label(one.kind), one.stage)
    by = ", ".join(full_name(name, project) for name in one.by)
    authors = listing((full_name(name, project) for name in one.authors), most=50)
    return AssessmentRow(
        what=joined(": ", joined(" of ", kind, one.phase and label(one.phase).lower()), one.title),
        remarks=tuple(
            filter(
                None,
                (
                    authors and f"Work of {authors}",
                    one.modification and f"Of {one.modification}",
                    citation(one.report),
                    one.notes,
                ),
            )
        ),
        by=Status("not stated", True) if is_done and not by else Status(by),
        day=str(one.date if is_done else one.due or one.date or UNKNOWN),
        result=result,
    )


def action_status(action: Action, as_of: date) -> Status:
    if action.closed and action.closed <= as_of:
        return Status(str(action.closed))
    return Status("overdue", True) if action.due and action.due < as_of else Status("open")


def approval_of(one: Modification, project: Project) -> str | None:
    if not one.approved_by:
        return None
    fingerprint = one.fingerprint and f"fingerprint {one.fingerprint}"
    return joined(", ", full_name(one.approved_by, project), one.approved, fingerprint)


def stale_approvals(results: Results) -> list[str]:
    """The modifications whose approval does not match the present records."""
    return [finding.record for finding in results.findings if "voids_approval" in finding.traits]


def terms(plan: Management | None) -> dict[str, str]:
    return {**_TERMS, **(plan.terms if plan else {})}
