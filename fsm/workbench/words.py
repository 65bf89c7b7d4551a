"""What the pages call keys, kinds and values, and the addresses of records."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import quote

from fsm.documents.labels import LABELS
from fsm.records.key_names import capitalised, plain_name
from fsm.records.kinds import KINDS, Kind
from fsm.tasks.editing.form_drafts import SETTINGS

KIND_BY_PLURAL = {kind.plural: kind for kind in (*KINDS, SETTINGS)}
KIND_BY_SINGULAR = {kind.singular: kind for kind in (*KINDS, SETTINGS)}
_KEYS = {
    "beta_uncertainty": "Uncertainty of β",
    "markov": "Markov chain",
    "mttr": "Time to restore (MTTR)",
    "mrt": "Time to repair (MRT)",
}
_PURPOSES = {
    "sifs": "A SIF is a safety function: its sensors, logic solver and final elements, and what is required of it.",
    "devices": "A device is a product with its failure rates and its proof of suitability. Instruments refer to it.",
    "instruments": "An instrument is an installed device with its tests. Typing a tag into a SIF's diagram adds one.",
    "hazards": "A hazard has its causes and layers of protection, and gives its SIFs their required risk reduction.",
    "models": "A model is a fault tree, a Markov chain or a Petri net, for equipment that fits no vote.",
    "program_requirements": "A program requirement says what the logic solver must do. A verification checks it.",
    "procedures": "A procedure lists a test's steps and limits. Tests are then entered against it.",
    "protocols": "A protocol records a proof test, a factory test, a commissioning or a validation.",
    "events": "An event is a demand, a spurious trip, a failure, a repair, a replacement or a bypass.",
    "deferrals": "A deferral puts off a test, with a reason and an approval.",
    "modifications": "A modification covers changes since a baseline. The page Changes drafts one for you.",
    "people": "People prepare, test, approve and assess. Their competence is recorded here.",
    "assessments": "An assessment is a verification, an audit, or an assessment of functional safety or of security.",
    "actions": "An action is something to be done, with an owner and a date.",
    "approvals": "An approval binds a name and a date to the design as it stands.",
}


def key_label(key: str) -> str:
    """
    >>> key_label("required_sil"), key_label("lambda_du")
    ('Required SIL', 'λDU')
    """
    return _KEYS.get(key) or capitalised(plain_name(key))


def path_label(path: Iterable[str | int]) -> str:
    """
    >>> path_label(("tests", 0, "interval"))
    'Tests › 1 › Interval'
    """
    return " › ".join(str(key + 1) if isinstance(key, int) else key_label(key) for key in path)


def choice_label(value: str, key: str = "") -> str:
    if value in ("low", "high") and "mode" not in key:
        return value.capitalize()
    return LABELS.get(value) or (value if len(value) < 3 else key_label(value))


def kind_title(kind: Kind) -> str:
    return "Settings" if kind is SETTINGS else key_label(kind.plural)


def address(kind: str, name: str = "") -> str:
    """Of a record's page. `kind` is singular or plural."""
    found = KIND_BY_PLURAL.get(kind) or KIND_BY_SINGULAR.get(kind, SETTINGS)
    return "/project" if found is SETTINGS else f"/{found.plural}/{in_path(name)}".rstrip("/")


def in_path(name: str) -> str:
    return quote(name, safe="")


def problem_text(problem: Any) -> str:
    """With its place, unless that is a flag of the command line."""
    if problem.place.file.startswith(("--", "fsm ")):
        return str(problem.message[:1].upper() + problem.message[1:])
    record = getattr(problem, "record", "")
    return f"{record}: {problem.message}" if record else str(problem)


def kind_purpose(kind: Kind) -> str:
    return _PURPOSES.get(kind.plural, "")


def with_counts(counts: Mapping[str, int]) -> list[tuple[str, str]]:
    """As the options of a filter."""
    return [(name, f"{name.replace('_', ' ')} ({count})") for name, count in counts.items()]


def as_pair(value: str) -> tuple[str, str]:
    return value, value


def without_flags(message: str) -> str:
    """A doubt's advice for the command line is no help beside a list to choose from.

    >>> without_flags("The rates have no unit. State it with --unit FIT.")
    'The rates have no unit.'
    """
    first, *rest = re.split(r"(?<=[.?]) (?=[A-Z-])", message)
    return " ".join((first, *(one for one in rest if not re.search(r"(?<!\w)--[a-z]", one))))
