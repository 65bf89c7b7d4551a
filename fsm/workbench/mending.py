"""Where a finding is mended: at a field, by a new entry, on a page of its own, or by a waiver."""

import re
from urllib.parse import quote, urlencode

from fsm import Finding
from fsm.verification.rules.waivers import can_be_waived
from fsm.workbench.words import address, in_path

_TEST = "Enter test", "/new/protocols?{subject}"
_REPLACE = "Replace", "/new/events?kind=replacement&{subject}"
_CHANGES = "Changes", "/change"
# The findings that no field of their record mends.
_ACTIONS = {
    **dict.fromkeys(("test-overdue", "test-failed", "repair-not-tested", "replacement-not-tested"), _TEST),
    **dict.fromkeys(("useful-life-exceeded", "mission-time-exceeded", "replacement-not-recorded"), _REPLACE),
    **dict.fromkeys(("unapproved-change", "approval-stale", "design-approval-stale"), _CHANGES),
    "no-sif": ("New SIF", "/new/sifs"),
    "sif-without-hazard": ("New hazard", "/new/hazards"),
    "not-commissioned": ("Enter test", "/new/protocols?kind=commissioning"),
    "bypass-in-force": ("End bypass", "/due"),
    "audit-overdue": ("New audit", "/new/assessments?kind=audit"),
    "stage-3-missing": ("Assess", "/new/assessments?kind=assessment&stage=3"),
    "stage-4-overdue": ("Assess", "/new/assessments?kind=assessment&stage=4"),
    "stage-5-missing": ("Assess", "/new/assessments?kind=assessment&stage=5"),
    "security-not-assessed": ("Assess", "/new/assessments?kind=security"),
    "validation-incomplete": ("Validate", "/new/protocols?kind=validation&{subject}"),
    "factory-test-not-passed": ("Enter test", "/new/protocols?kind=factory_test&{subject}"),
    "person-unknown": ("New person", "/new/people"),
    "waiver-author-not-checked": ("New person", "/new/people"),
}
_PAGES = {
    **dict.fromkeys(("diff", "approve", "baseline"), "Changes"),
    **dict.fromkeys(("record", "due", "forms"), "the due board"),
    "optimise": "Remedies",
    "import": "Import",
    "explain": "the SIF's page",
}
_COMMAND = re.compile(rf"""(?:\b([Rr]un|with) )?(["'])fsm ({"|".join(_PAGES)})\b.*?\2""")


def field_of(finding: Finding) -> str:
    name = ".".join(str(key + 1) if isinstance(key, int) else key for key in finding.key)
    return f"#{quote(name)}" if name else ""


def mend_address(finding: Finding) -> str:
    return address(finding.kind, finding.record) + field_of(finding)


def mend_action(finding: Finding) -> tuple[str, str] | None:
    """The words and the address of a link."""
    if finding.kind == "SIF" and "mended_by_figures" in finding.traits:
        return "Remedies", f"/remedies/{in_path(finding.record)}"
    if finding.rule not in _ACTIONS:
        return None
    words, page = _ACTIONS[finding.rule]
    subject = {finding.kind.lower(): finding.record} if finding.kind in ("instrument", "SIF") else {}
    return words, page.format(subject=urlencode(subject))


def waiver_address(finding: Finding) -> str | None:
    if finding.waiver or finding.severity == "note" or not can_be_waived(finding.breach):
        return None
    return f"/waive?{urlencode({'rule': finding.rule, 'record': finding.record})}"


def without_commands(text: str) -> str:
    """Advice for the command line, with the page that does the same.

    >>> without_commands('Draft it with "fsm diff --draft", and run "fsm approve".')
    'Draft it under Changes, and go to Changes.'
    """
    leads = {"run": "go to ", "Run": "Go to ", "with": "under ", None: ""}
    return _COMMAND.sub(lambda found: leads[found[1]] + _PAGES[found[3]], text)
