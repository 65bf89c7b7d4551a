"""Labels from the one table, as text for a page."""

from fsm.records.sif import SUBSYSTEMS
from fsm.text import notation
from fsm.text.label_table import VALUES
from fsm.text.labels import capitalised, key_label, key_noun, value_label
from fsm.text.message import InContext

# Of the signature block, in its order
ROLE_LABELS = {
    "prepared": InContext("signer's role", "Prepared"),
    "checked": InContext("signer's role", "Checked"),
    "approved": InContext("signer's role", "Approved"),
}


def label(value: str | None) -> str:
    """Of a choice or a subsystem, with a capital. Any other word, from a project's own template, is only tidied.

    >>> label("1H"), label("logic"), label("site_rule"), label(None)
    ('Route 1H', 'Logic solver', 'Site rule', '–')
    """
    if value is None:
        return notation.UNKNOWN
    if value in SUBSYSTEMS:
        return capitalised(str(key_noun(value)))
    return capitalised(choice(value)) if value in VALUES else value.replace("_", " ").capitalize()


def choice(value: str | None, key: str = "") -> str:
    """The label of a key's value, as inside a sentence. Empty where there is none."""
    return str(value_label(value, key)) if value else ""


def plain_name(key: str) -> str:
    """The label of a key, as inside a sentence."""
    return str(key_label(key))
