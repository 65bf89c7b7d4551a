"""One cause gives one finding: the same warning on several records stands once, on what they share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from fsm.records.project import Project
from fsm.text.message import joined
from fsm.text.notation import listing
from fsm.verification.findings import PROJECT, Finding
from fsm.verification.rules.registry import is_grouped


def owners(finding: Finding, project: Project) -> list[str]:
    """What a group with this finding may stand on, the narrowest first: an instrument's device, or the project."""
    if not is_grouped(finding.breach) or finding.kind == PROJECT:
        return []
    device = project.instruments[finding.record].device if finding.kind == "instrument" else None
    return [device, PROJECT] if device else [PROJECT]


def grouped(findings: Iterable[Finding], project: Project) -> list[Finding]:
    groups: dict[object, list[Finding]] = defaultdict(list)
    for one in findings:
        is_joined = is_grouped(one.breach) and one.kind != PROJECT
        groups[
            (one.rule, one.kind, one.statement, one.advice, id(one.waiver)) if is_joined else id(one)
        ].append(one)
    return [each[0] if len(each) == 1 else _joined(each, project) for each in groups.values()]


def _joined(members: list[Finding], project: Project) -> Finding:
    first, narrowest = members[0], {owners(one, project)[0] for one in members}
    record = narrowest.pop() if len(narrowest) == 1 else PROJECT
    return replace(
        first,
        kind=PROJECT if record == PROJECT else "device",
        record=record,
        statement=joined(": ", listing((one.record for one in members), most=8), first.statement),
        sifs=tuple(dict.fromkeys(name for one in members for name in one.sifs)),
        members=tuple(members),
        key=(),  # each member has its own
        action=first.action and replace(first.action, subject=""),
        follows_from=first.follows_from if all(one.follows_from for one in members) else None,
    )
