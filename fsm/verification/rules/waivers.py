"""A warning can be accepted, with a reason and the name of a known person. Most errors cannot."""

from collections.abc import Iterator
from dataclasses import replace

from fsm.records.settings import Waiver
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing
from fsm.text.suggestions import did_you_mean
from fsm.verification.case import Case
from fsm.verification.findings import Finding
from fsm.verification.management.people import names_a_person, person_named_in
from fsm.verification.rules.grouping import PROJECT, owners
from fsm.verification.rules.registry import RULES, Rule, register

NOT_APPLIED = register(
    "waiver-not-applied",
    "warning",
    kind=PROJECT,
    basis="",
    question="Does each waiver name a finding that is there, give a reason and one of the people, and is it in force?",
)
NOT_CHECKED = register(
    "waiver-author-not-checked",
    "note",
    kind=PROJECT,
    basis="",
    question="Where there are waivers, does the project list its people?",
)


def apply_waivers(findings: list[Finding], case: Case) -> list[Finding]:
    waivers = case.project.settings.waivers
    if not waivers:
        return findings
    present = {key for finding in findings for key in _keys(finding, case)}
    valid: dict[tuple[str, str], Waiver] = {}
    own = []
    for waiver in waivers:
        if reason := _why_not(waiver, present, case):
            message = f"The waiver of {waiver.rule} on {waiver.record} is not applied: {reason}"
            own.append(_on_project(NOT_APPLIED, message, "Correct, renew or remove the waiver.", case))
        else:
            valid[waiver.rule, waiver.record] = waiver
    if valid and not case.project.people:
        message = f"The project lists no people, so nothing shows who {listing(one.by for one in valid.values())} is."
        own.append(_on_project(NOT_CHECKED, message, "Add the people, with their competence.", case))
    return [_waived(finding, valid, case) for finding in findings] + own


def _keys(finding: Finding, case: Case) -> Iterator[tuple[str, str]]:
    """The rules and records by which a waiver may name it."""
    for rule in filter(None, (finding.rule, RULES[finding.rule].split_from)):
        yield from ((rule, record) for record in (finding.record, *owners(finding, case.project)))


def _waived(finding: Finding, valid: dict[tuple[str, str], Waiver], case: Case) -> Finding:
    waiver = next((valid[key] for key in _keys(finding, case) if key in valid), None)
    if not waiver:
        return finding
    return replace(
        finding, waiver=waiver, severity="warning" if finding.severity == "error" else finding.severity
    )


def _on_project(rule: Rule, message: str, remedy: str, case: Case) -> Finding:
    place = case.project.place_of(case.project.settings)
    return Finding(
        rule=rule.name,
        severity=rule.severity,
        kind=PROJECT,
        record=PROJECT,
        place=place,
        message=message,
        remedy=remedy,
    )


def _why_not(waiver: Waiver, present: set[tuple[str, str]], case: Case) -> str | None:
    if waiver.rule not in RULES:
        return f"there is no such rule.{did_you_mean(waiver.rule, RULES)}"
    if RULES[waiver.rule].severity == "error" and not RULES[waiver.rule].is_waivable:
        return "an error cannot be waived."
    if lacking := [key for key in ("reason", "by") if not gives_a_ground(getattr(waiver, key))]:
        said = listing(f'{key} is "{getattr(waiver, key)[:60]}"' for key in lacking)
        return f"{said}, which is no answer."
    if not names_a_person(waiver.by):
        return f'"{waiver.by}" is no person.'
    if case.project.people and not person_named_in(waiver.by, case.project):
        return f"{waiver.by} is not among the people."
    if waiver.until and waiver.until < case.as_of:
        return f"it ended on {waiver.until}."
    if waiver.date and waiver.date > case.as_of:
        return f"it is dated {waiver.date}."
    if (waiver.rule, waiver.record) not in present:
        others = (record for rule, record in sorted(present) if rule == waiver.rule and record != PROJECT)
        return f"that record has no such finding.{did_you_mean(waiver.record, others)}"
    return None
