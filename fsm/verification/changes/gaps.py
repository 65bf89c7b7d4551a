"""What a modification must say before it can be approved, and does not."""

from fsm.records.change import Change
from fsm.records.modification import Modification
from fsm.records.prose import gives_a_ground, says_something
from fsm.verification.changes.retests import changes_a_device


def gaps_of(modification: Modification, changes: list[Change]) -> list[str]:
    """The keys that it has still to answer."""
    needed = ["reason", "impact", "return_to", "requested_by"]
    if any(map(changes_a_device, changes)):
        needed.append("makers_consent")
    if modification.status == "closed":
        needed.append("reverification")
    # "None" answers whether the maker must consent, and what else is touched.
    is_answered = dict.fromkeys(("makers_consent", "impact"), says_something)
    return [key for key in needed if not is_answered.get(key, gives_a_ground)(getattr(modification, key))]
