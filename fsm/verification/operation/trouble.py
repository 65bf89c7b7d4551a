"""Words in a technician's remarks that tell of trouble. They may raise a doubt, and never give credit."""

from collections.abc import Collection
from typing import Literal, get_args

from fsm.records.prose import DENIAL_AFTER, DENIAL_BEFORE, NO_REPAIR, REPAIR_TO_COME, TROUBLE

Trouble = Literal[
    "no_trip",  # which is as it should be where a step must not trip
    "hindered",  # a part did not act, or not at once
    "broken",  # with no word on whether the safe or the dangerous way
    "left_out",  # of the test
    "left_bypassed",
]
ANY_TROUBLE: tuple[Trouble, ...] = get_args(Trouble)
DANGEROUS: tuple[Trouble, ...] = ("no_trip", "hindered")
FAILURE: tuple[Trouble, ...] = (*DANGEROUS, "broken")
UNFINISHED: tuple[Trouble, ...] = ("left_out", "left_bypassed")


def trouble_in(text: str | None, kinds: Collection[Trouble] = ANY_TROUBLE) -> str | None:
    """The first words that tell of such trouble, and that the text does not deny.

    >>> trouble_in("Smooth, but closed at the second try"), trouble_in("No leaks, no defects")
    ('second try', None)
    """
    if not text:
        return None
    text = " ".join(text.replace("\n", "; ").split())
    for found in TROUBLE.finditer(text):
        start, end = found.span()
        is_denied = DENIAL_BEFORE.search(text, max(0, start - 80), start) or DENIAL_AFTER.match(text, end)
        if found.lastgroup in kinds and not is_denied:
            return found[0]
    return None


def denies_a_repair(text: str | None) -> bool:
    """
    >>> denies_a_repair("None, no parts"), denies_a_repair("Non-return valve changed")
    (True, False)
    """
    return bool(NO_REPAIR.match(text or ""))


def gainsays_a_repair(text: str | None) -> bool:
    """Whether the text of a repair denies it, or says anywhere that it is still to come."""
    return denies_a_repair(text) or bool(REPAIR_TO_COME.search(text or ""))
