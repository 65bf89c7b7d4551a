"""A modification record, as far as a diff can fill it in."""

from typing import Any

from fsm.verification.changes.impact import Impact, changes_a_device
from fsm.verification.notation import listing

TO_DO = "TBD"


def draft_modification(name: str, impact: Impact, baseline: str) -> dict[str, Any]:
    """What only a person can say is left as a placeholder, which does not pass as an answer."""
    lines = [
        f"{one.id}: from {one.before or 'nothing'} to {one.after or 'nothing'}."
        for one in impact.effects[:100]
    ]
    for label, names in (
        ("Hazards", impact.hazards),
        ("Documents to issue again", impact.documents),
        ("Tests to repeat", impact.tests),
    ):
        lines += [f"{label}: {listing(names, most=50)}."] if names else []
    data = {
        "id": name,
        "title": f"Change to {listing((change.record for change in impact.changes), most=4)}",
        "status": "draft",
        "reason": TO_DO,
        "requested_by": TO_DO,
        "makers_consent": TO_DO if any(map(changes_a_device, impact.changes)) else None,
        "impact": lines or TO_DO,
        "return_to": impact.return_to,
        "baseline": baseline,
        "changes": [
            {key: value for key in ("record", "field", "old", "new") if (value := getattr(one, key))}
            for one in impact.changes
        ],
    }
    return {key: value for key, value in data.items() if value}
