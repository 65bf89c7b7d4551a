"""Takes a test's plant through the management of change."""

from datetime import date

import fsm
from fsm.tasks.approve import approve_modification
from fsm.verification.changes.control import ChangeControl

ANSWERS = {
    "reason": "Agreed at the review.",
    "impact": "Small.",
    "return_to": "design",
    "requested_by": "Ann",
    "makers_consent": "None is needed.",
}


def modify(plant, implemented, name="M", approved="2020-01-01", **keys):
    """Approves all that differs from the latest baseline, as carried out on that day, if on any."""
    changes = ChangeControl(fsm.load(plant.write()), date.max).changes
    listed = [
        {"record": change.record} | ({"field": change.field} if change.field else {})
        for change in changes
        if change.needs_approval
    ]
    plant.add("modifications", {"id": name, "status": "requested", "changes": listed} | ANSWERS | keys)
    done = approve_modification(plant.write(), name, by="Bo", day=date.fromisoformat(approved))
    plant[name].update(done.applied.project.modifications[name].model_dump(mode="json", exclude_none=True))
    if implemented:
        plant[name].update(status="closed", implemented=str(implemented), reverification="Calculated again.")
