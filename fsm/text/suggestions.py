"""Says what was probably meant."""

from collections.abc import Iterable
from difflib import SequenceMatcher

MOST_CANDIDATES = 200


def did_you_mean(given: str, known: Iterable[str]) -> str:
    """A sentence with a leading space, or nothing where no name is close.

    >>> did_you_mean("PT-110A", ["XV-101", "PT-101A"])
    ' Did you mean "PT-101A"?'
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
    return f' Did you mean "{best}"?' if best is not None and likeness(best) >= 0.65 else ""
