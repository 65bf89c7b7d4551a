"""A modification record, as far as a comparison with the baseline can fill it in."""

import re
from collections.abc import Sequence
from typing import Any

from fsm.records.change import Change
from fsm.records.modification import Modification
from fsm.records.project import Baseline, Project
from fsm.text.notation import listing
from fsm.verification.changes.retests import changes_a_device
from fsm.verification.changes.wording import as_listed, what_changed
from fsm.verification.impact.analysis import Impact

TO_DO = "TBD"
_CALCULATED = re.compile(
    r"(Hazards|Documents to issue again|Tests to repeat): .*\."
    r"|.+: from (nothing|PF.*(PASS|FAIL)) to (nothing|PF.*(PASS|FAIL))\."
)


def draft_modification(name: str, impact: Impact, baseline: Baseline, project: Project) -> dict[str, Any]:
    """What only a person can say is left as a placeholder, which does not pass as an answer."""
    lines = [
        f"{one.id}: from {one.before or 'nothing'} to {one.after or 'nothing'}."
        for one in impact.effects[:100]
    ]
    lines += impact.in_words(most=50)
    data = {
        "id": name,
        "title": _title(impact.changes),
        "status": "draft",
        "reason": TO_DO,
        "requested_by": TO_DO,
        "makers_consent": TO_DO if any(map(changes_a_device, impact.changes)) else None,
        "impact": lines or TO_DO,
        "return_to": impact.return_to,
        "baseline": baseline.name,
        "changes": [as_listed(change, baseline.project, project) for change in impact.changes],
    }
    return {key: value for key, value in data.items() if value}


def _title(changes: Sequence[Change]) -> str:
    records = [change.record for change in changes]
    title = f"Change to {listing(records, most=4)}"
    if len(set(records)) > 1 or len(changes) > 3:
        return title
    return f"{title}: {'; '.join(map(what_changed, changes))}"


def filled_in(modification: Modification, draft: dict[str, Any]) -> dict[str, Any]:
    """The keys of a draft to write into a modification that is there. What a person wrote stays."""
    values = {
        key: value
        for key, value in draft.items()
        if key in ("baseline", "changes") or getattr(modification, key) in (None, TO_DO)
    }
    lines = (modification.impact or "").split("\n")
    if (own := [line for line in lines if not _CALCULATED.fullmatch(line)]) != lines:  # from an earlier draft
        values["impact"] = own + (draft["impact"] if isinstance(draft["impact"], list) else []) or TO_DO
    return values
