"""The results that a release got wrong, and which records each correction can reach.

The audit tells by this table a dossier that was judged otherwise from one that was altered, and a comparison with an
older baseline names the cause by it. The manual prints it.
"""

from collections.abc import Iterable

from fsm.text.message import Message, sentences
from fsm.verification.corrections import of_0_1_0, of_0_2_0
from fsm.verification.corrections.correction import BY_METHOD, FROM_HAZARDS, IN_SERVICE, Correction
from fsm.verification.rule import RELEASES

__all__ = [
    "BY_METHOD",
    "CORRECTIONS",
    "FROM_HAZARDS",
    "IN_SERVICE",
    "Correction",
    "because_of",
    "corrections_since",
]

CORRECTIONS = (*of_0_1_0.CORRECTIONS, *of_0_2_0.CORRECTIONS)


def corrections_since(version: str) -> list[Correction]:
    """Empty for a version that is no earlier release: what it may have got wrong is not known."""
    later = RELEASES[RELEASES.index(version) :] if version in RELEASES else ()
    return [correction for correction in CORRECTIONS if correction.last_wrong in later]


def because_of(corrections: Iterable[Correction]) -> Message:
    reasons = (correction.reason for correction in dict.fromkeys(corrections))
    return sentences(Message("Since then, fsm has been corrected."), *reasons)
