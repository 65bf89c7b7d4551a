"""What a technician's own words on a loop procedure say. They can take a pass away, and never give one."""

import re
from collections.abc import Iterable

from fsm.records.mentions import mentioned, pattern_of

_TROUBLE = re.compile(
    r"(?<!\bno )(?<!\bnot )(?<!\bnicht )(?<!\bkein )\b(?:stuck|stick(?:s|ing|y)|seized|jammed|freed|failed|defective"
    r"|(?:second|2nd|third|3rd) (?:try|attempt)|(?:left|still|remains?) (?:on|active|bypassed|forced|in place)"
    r"|(?:not|n['’]t) (?:be |been |fully )?(?:tested|stroked|done|checked|removed|possible)"
    r"|(?:did|does|would|will) ?(?:not|n['’]t) (?:fully )?(?:close|shut|open|move|stop|work|respond)"
    r"|klemmte?|hängt|defekt|gängig gemacht|zweite[nr] versuch|noch (?:aktiv|gebrückt|überbrückt)"
    r"|nicht (?:geprüft|getestet|gefahren|entfernt|möglich)|schlie(?:ß|ss)t nicht)\b",
    re.IGNORECASE,
)
_NOT_THE_CAUSE = (
    r"\b(?:not|nicht|from|with|via|using|by|mit|über|von) {tag}"
    r"|{tag}:? (?:(?:is|was|ist|war) )?(?:ok|okay|fine|good|passed|i\.? ?o|in ordnung)\b"
)


def speaks_of_trouble(remark: str) -> bool:
    """
    >>> speaks_of_trouble("Stuck, closed at the second try"), speaks_of_trouble("Smooth, no sticking")
    (True, False)
    """
    return bool(_TROUBLE.search(remark))


def in_trouble(notes: str, tags: Iterable[str]) -> list[str]:
    """Those that stand in a sentence which speaks of trouble."""
    return mentioned("; ".join(filter(speaks_of_trouble, re.split(r"[.;] |\n", notes))), tags)


def named_causes(remark: str, tags: Iterable[str]) -> list[str]:
    """
    >>> named_causes("Tripped from PT-1; PT-2 ok, XV-1 is slow", ["PT-1", "PT-2", "XV-1"])
    ['XV-1']
    """
    return [
        tag
        for tag in mentioned(remark, tags)
        if not re.search(_NOT_THE_CAUSE.format(tag=pattern_of(tag)), remark, re.IGNORECASE)
    ]
