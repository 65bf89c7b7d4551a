"""Whether a maker's rates already take credit for a partial stroke test."""

import re
from functools import lru_cache

from fsm.importers.sheets.words import folded
from fsm.records.prose import PARTIAL_STROKE

# Not translated: they become part of a device's variant and id, by which a revised file finds it again.
WITH, WITHOUT = "with partial stroke test", "without partial stroke test"
_DENIED_BEFORE = re.compile(
    r"\b(without|w/o|no|not|excl\w*|ohne|kein\w*|sans|non|pas)\b(?!.*\b(with|mit|avec)\b)"
    r"|\b(without|ohne|sans) ?(and|or|und|oder|et|ou|/)"
)
_DENIED_AFTER = re.compile(
    r"[:=] ?(no|nein|non)\W*$"
    r"|^[^,;.]*\b(excluded|(not|nicht|non|pas) (\w+ )?(incl|cons|cred|assum|taken|beruck|enthalt|pris))"
)


def includes_partial_stroke(*groups: tuple[str, ...]) -> bool:
    """Whether the rates include a partial stroke test, by the first group of texts that speaks of one."""
    for group in groups:
        if (answer := _credited_together(group)) is not None:
            return answer
    return False


@lru_cache(maxsize=4096)
def _credited_together(group: tuple[str, ...]) -> bool | None:
    answers = set(map(credits_partial_stroke, group)) - {None}
    return all(answers) if answers else None


@lru_cache(maxsize=4096)
def credits_partial_stroke(text: str) -> bool | None:
    """Whether a text says that a partial stroke test is included. None where it does not speak of one.

    >>> [credits_partial_stroke(text) for text in ("NO, with PST, no leakage", "PST: no", "PST is not included", "NC")]
    [True, False, False, None]
    """
    if not PARTIAL_STROKE.search(text) or not (mention := PARTIAL_STROKE.search(words := folded(text))):
        return None
    before = re.split(r"[,;.] ", words[: mention.start()])[-1]
    return not (_DENIED_BEFORE.search(before) or _DENIED_AFTER.search(words[mention.end() :]))
