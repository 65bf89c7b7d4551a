"""Says what was probably meant."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from fsm.text.message import NOTHING, Message

MOST_CANDIDATES = 200


def suggestion(given: str, known: Iterable[str]) -> Message:
    """A question that offers the closest known name, or nothing where none is close.

    >>> print(suggestion("PT-110A", ["XV-101", "PT-101A"]))
    Did you mean "PT-101A"?
    """
    wanted = given.casefold()
    letters = set(wanted)
    # A cheap sieve first, so that a thousand errors among ten thousand tags stay quick.
    near = sorted(known, key=lambda name: len(letters.symmetric_difference(name.casefold())))[
        :MOST_CANDIDATES
    ]

    def likeness(name: str) -> float:
        matcher = SequenceMatcher(None, wanted[:100], name.casefold())
        return (2 * matcher.ratio() + matcher.quick_ratio()) / 3

    best = max(near, key=likeness, default=None)
    is_close = best is not None and likeness(best) >= 0.65
    return Message('Did you mean "{name}"?', name=best) if is_close else NOTHING
