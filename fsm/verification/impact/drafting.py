"""A modification record, as far as a comparison with the baseline can fill it in."""

from collections.abc import Sequence
from typing import Any

from fsm.records.change import Change
from fsm.records.modification import Modification
from fsm.records.project import Baseline, Project
from fsm.text.message import Message, joined
from fsm.text.notation import listing
from fsm.text.wording import for_programs
from fsm.verification.changes import released_text
from fsm.verification.changes.canonical_fields import digest
from fsm.verification.changes.retests import changes_a_device
from fsm.verification.changes.wording import as_listed, what_changed
from fsm.verification.impact.analysis import Impact

TO_DO = "TBD"
MOST_EFFECTS = 100
_ALWAYS_DRAFTED = ("baseline", "changes")


def draft_modification(name: str, impact: Impact, baseline: Baseline, project: Project) -> dict[str, Any]:
    """The record's keys. What only a person can say is left as a placeholder, which does not pass as an answer."""
    said = [effect.statement for effect in impact.effects[:MOST_EFFECTS]] + impact.in_words(most=50)
    with for_programs():
        title, lines = str(_title(impact.changes)), [str(statement) for statement in said]
    data = {
        "id": name,
        "title": title,
        "status": "draft",
        "reason": TO_DO,
        "requested_by": TO_DO,
        "makers_consent": TO_DO if any(map(changes_a_device, impact.changes)) else None,
        "impact": lines or TO_DO,
        "calculated_lines": " ".join(map(_checksum, lines)),
        "return_to": impact.return_to,
        "baseline": baseline.name,
        "changes": [as_listed(change, baseline.project, project) for change in impact.changes],
    }
    return {key: value for key, value in data.items() if value}


def filled_in(modification: Modification, draft: dict[str, Any]) -> dict[str, Any]:
    """The keys of a draft to write into a modification that is there. What a person wrote stays."""
    values = {
        key: value
        for key, value in draft.items()
        if key in _ALWAYS_DRAFTED or getattr(modification, key) in (None, TO_DO)
    }
    lines = (modification.impact or "").split("\n")
    if (own := [line for line in lines if not _is_calculated(line, modification)]) != lines:
        values["impact"] = own + (draft["impact"] if "calculated_lines" in draft else []) or TO_DO
    values.pop("calculated_lines", None)
    if "impact" in values and "calculated_lines" in draft:
        values["calculated_lines"] = draft["calculated_lines"]
    return values


def _is_calculated(line: str, modification: Modification) -> bool:
    if modification.calculated_lines is None:
        return released_text.is_calculated_line(line)
    return _checksum(line) in modification.calculated_lines.split()


def _checksum(line: str) -> str:
    return digest(line.split())[:8]


def _title(changes: Sequence[Change]) -> Message:
    records = [change.record for change in changes]
    title = Message("Change to {records}", records=listing(records, most=4))
    if len(set(records)) > 1 or len(changes) > 3:
        return title
    return joined(": ", title, joined("; ", *map(what_changed, changes)))
