"""The labels of keys and of their choices, from the one table."""

from dataclasses import dataclass

from fsm.text.label_table import ITEMS, KEYS, NOUNS, RECORDS, VALUES
from fsm.text.message import Message, Spoken, joined, verbatim

_SPELLINGS = {"sifs": "SIFs", "ids": "IDs", "markov": "Markov", "petri": "Petri"} | {
    word: word.upper()
    for word in ("id", "sil", "sif", "pfd", "pfh", "rrf", "hft", "fsm", "qms", "far", "irpa", "pll", "sha256")
}


def key_label(key: str) -> Message:
    """As inside a sentence. A name that is no key of ours is the user's own, and stays as it is.

    >>> print(key_label("mttr"), key_label("required_sil"), key_label("my_name"), sep=", ")
    time to restore, required SIL, my_name
    """
    return KEYS.get(key) or KEYS.get(key.rpartition(".")[2]) or verbatim(key)


def key_noun(key: str) -> Message:
    return NOUNS.get(key) or key_label(key)


def item_label(key: str) -> Message:
    """Of one item of a list or a map.

    >>> print(item_label("tests"), item_label("equipment"), sep=", ")
    test, equipment
    """
    return ITEMS.get(key) or key_label(key)


def kind_label(singular: str) -> Message:
    return RECORDS[singular]


def value_label(value: str, key: str = "") -> Message:
    """Of a choice, as inside a sentence.

    >>> print(value_label("low", "mode"), value_label("low", "direction"), value_label("W2"), sep=", ")
    low demand, low, W2
    """
    return VALUES.get(f"{key}.{value}") or VALUES.get(value) or verbatim(value)


def heading(label: Spoken | str) -> Message:
    """A label with a capital, as it stands alone.

    >>> print(heading(key_label("mission_time")), heading(key_label("lambda_du")), sep=", ")
    Mission time, λDU
    """
    return joined("", _Heading(label))


def capitalised(text: str) -> str:
    """A Greek letter stays as it is, since Λ is not λ."""
    return text if "α" <= text[:1] <= "ω" else text[:1].upper() + text[1:]


def own_words(key: str) -> str:
    """The key's own English words, which a header may always use.

    >>> own_words("required_sil")
    'required SIL'
    """
    return " ".join(_SPELLINGS.get(word, word) for word in key.split("_"))


@dataclass(frozen=True, slots=True)
class _Heading(Spoken):
    label: Spoken | str

    def in_words(self) -> str:
        return capitalised(str(self.label))
