"""What people read in place of a key: in workbook headers, in lists of changes and in messages."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from fsm.records.kinds import KINDS
from fsm.records.settings import Settings
from fsm.records.shapes import Shape, shape_of

# Where the key's own words would not tell an engineer. By the last keys of the path.
# Workbooks are read by these too, so a name that has been released stays.
PLAIN_NAMES = {
    "bypass_time": "Longest bypass",
    "hft": "Fault tolerance inside the device",
    "hft_source": "Source of the fault tolerance",
    "hardware_sil": "Maker's SIL limit",
    "manufacturer_fsm": "Maker has functional safety management",
    "manufacturer_qms": "Maker's quality system",
    "mttr": "Time to restore",
    "mrt": "Time to repair after a test",
    "lambda_sd": "λSD",
    "lambda_su": "λSU",
    "lambda_dd": "λDD",
    "lambda_du": "λDU",
    "beta": "β",
    "beta_d": "βD",
    "beta_factors": "β factors",
    "pfd_avg": "PFDavg",
    "b10d": "B10d",
    "makers_consent": "Maker's consent",
    "return_to": "Return to phase",
    "tolerable_source": "Source of the tolerable frequency",
    "suitability.basis": "Proof of suitability",
    "suitability.reference": "Certificate or report",
}
# A heading may be "Approved by", but a sentence needs a noun.
_NOUNS = {
    "approved_by": "approver",
    "requested_by": "requester",
    "return_to": "phase to return to",
    "review_due": "date of review",
    "reverification": "record of what was verified again",
    "logic": "logic solver",
}
_SPELLINGS = {"sifs": "SIFs", "ids": "IDs", "markov": "Markov", "petri": "Petri"} | {
    word: word.upper()
    for word in ("id", "sil", "sif", "pfd", "pfh", "rrf", "hft", "fsm", "qms", "far", "irpa", "pll", "sha256")
}
_FIXED_ENTRIES = ("phases", "measures")  # maps whose names are ours, and not the user's


def in_words(key: str) -> str:
    """The key's own words, which a header may always use.

    >>> in_words("required_sil")
    'required SIL'
    """
    return " ".join(_SPELLINGS.get(word, word) for word in key.split("_"))


def plain_name(key: str) -> str:
    """
    >>> plain_name("mttr"), plain_name("pfd_avg"), plain_name("mission_time")
    ('time to restore', 'PFDavg', 'mission time')
    """
    name = PLAIN_NAMES.get(key)
    return re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), name) if name else in_words(key)


@lru_cache(maxsize=1024)
def named(key: str) -> str:
    """For a message. The key follows where one could not guess it from the name.

    >>> named("mission_time"), named("mttr"), named("approved_by")
    ('mission time', 'time to restore (mttr)', 'approver (approved_by)')
    """
    if not key.isidentifier():
        return key  # words already, maybe with the user's own names
    name = _NOUNS.get(key) or plain_name(key)
    return name if name == in_words(key) else f"{name} ({key})"


def none_of(keys: Iterable[str]) -> list[str]:
    """
    >>> none_of(["reason", "approved_by"])
    ['no reason', 'no approver (approved_by)']
    """
    return [f"no {named(key)}" for key in keys]


def plain_value(text: str) -> str:
    """
    >>> plain_value("proven_in_use"), plain_value("my_own_name")
    ('proven in use', 'my_own_name')
    """
    return text.replace("_", " ") if text in _choices() else text


def capitalised(text: str) -> str:
    """A Greek letter stays as it is, since Λ is not λ."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def path_names(path: str) -> list[str]:
    """A name for each step of a dotted path. The user's own names stay as typed.

    >>> path_names("tests.full.stroke.interval"), path_names("causes.2.layers.1.pfd")
    (['test "full.stroke"', 'interval'], ['cause 2', 'layer 1', 'PFD'])
    """
    if path.startswith("file "):
        return [path]
    if "." in path and path in PLAIN_NAMES:
        return [plain_name(path)]
    keys, with_own_names = _keys()
    names, steps = [], [step for step in path.split(".") if step]
    if steps[:1] == ["requirements"] and len(steps) > 1:
        del steps[0]
    while steps:
        key = steps.pop(0)
        name = plain_name(key) if key in keys else key
        if steps and key in _FIXED_ENTRIES and not steps[0].isdigit():
            name = f"{_singular(name)} {in_words(steps.pop(0))}"
        elif steps and key in with_own_names and not (steps[0].isdigit() and steps[1:2] and steps[1] in keys):
            own = [steps.pop(0)]
            while steps and steps[0] not in keys:
                own.append(steps.pop(0))
            name = f'{_singular(name)} "{".".join(own)}"'
        elif steps and steps[0].isdigit():
            name = f"{_singular(name)} {steps.pop(0)}"
        names.append(name)
    return names


@cache
def top_keys() -> frozenset[str]:
    return frozenset(key for shape in _records() for key in shape.keys)


def _singular(name: str) -> str:
    return re.sub(r"(?<=ss)es$|(?<![su])s$", "", re.sub("ies$", "y", name))


def _records() -> list[Shape]:
    return [shape_of(model) for model in (Settings, *(kind.model for kind in KINDS))]


@cache
def _every_key() -> list[tuple[str, Shape]]:
    def within(shape: Shape) -> Iterator[tuple[str, Shape]]:
        yield from shape.keys.items()
        for inner in filter(None, (*shape.keys.values(), shape.item)):
            yield from within(inner)

    return [one for shape in _records() for one in within(shape)]


@cache
def _keys() -> tuple[frozenset[str], frozenset[str]]:
    """All keys, and those under which the user's own names stand."""
    maps = (key for key, shape in _every_key() if shape.form == "map")
    return frozenset(key for key, _ in _every_key()), frozenset(("tests", *maps))


@cache
def _choices() -> frozenset[str]:
    return frozenset(one for _, shape in _every_key() for one in shape.choices)
