"""A warning can be accepted, with a reason and a name. An error cannot."""

from dataclasses import replace

from fsm.records.settings import Waiver
from fsm.records.suggestions import did_you_mean
from fsm.verification.case import Case
from fsm.verification.findings import Finding
from fsm.verification.rules.registry import RULES, register

NOT_APPLIED = register(
    "waiver-not-applied",
    "warning",
    kind="project",
    basis="",
    question="Does each waiver name a warning that is there, and is it in force?",
)


def apply_waivers(findings: list[Finding], case: Case) -> list[Finding]:
    present = {(finding.rule, finding.record) for finding in findings}
    valid: dict[tuple[str, str], Waiver] = {}
    refused = []
    for waiver in case.project.settings.waivers:
        if reason := _why_not(waiver, present, case):
            refused.append(
                Finding(
                    rule=NOT_APPLIED.name,
                    severity=NOT_APPLIED.severity,
                    kind=NOT_APPLIED.kind,
                    record="project",
                    place=case.project.place_of(case.project.settings),
                    message=f"The waiver of {waiver.rule} on {waiver.record} is not applied: {reason}",
                    remedy="Correct, renew or remove the waiver.",
                )
            )
        else:
            valid[waiver.rule, waiver.record] = waiver
    return [
        replace(finding, waiver=valid[key]) if (key := (finding.rule, finding.record)) in valid else finding
        for finding in findings
    ] + refused


def _why_not(waiver: Waiver, present: set[tuple[str, str]], case: Case) -> str | None:
    if waiver.rule not in RULES:
        return f"there is no such rule.{did_you_mean(waiver.rule, RULES)}"
    if RULES[waiver.rule].severity == "error":
        return "an error cannot be waived."
    if waiver.until and waiver.until < case.as_of:
        return f"it ended on {waiver.until}."
    if waiver.date and waiver.date > case.as_of:
        return f"it is dated {waiver.date}."
    if (waiver.rule, waiver.record) not in present:
        others = (record for rule, record in sorted(present) if rule == waiver.rule)
        return f"that record has no such finding.{did_you_mean(waiver.record, others)}"
    return None
