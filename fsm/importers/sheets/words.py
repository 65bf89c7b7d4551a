"""Folds labels and names in other people's tables, and takes off their footnote marks."""

import re
import unicodedata
from functools import lru_cache

NOT_GIVEN = re.compile(
    r"(n ?[./]? ?a\.?|n\.? ?[cdv]\.?|k\.? ?a\.?|s\.? ?o\.?|none|not (applicable|available|stated|given)|entfällt|sans objet|[-–—/]+)",
    re.IGNORECASE,
)
FOOTNOTE = r"\*+\)?|[†‡§]+|⁽?[⁰¹²³⁴-⁹][⁰¹²³⁴-⁹˒]*⁾?˒?|\(\d\)|\[\d\]|(?<![\d(\[])\d\),?|(?<= )[a-e]\)"
_ACCENT = re.compile("[\u0300-\u036f]")
_TRAILING_FOOTNOTES = re.compile(rf"(?:\s*(?:{FOOTNOTE}))+$")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case without accents, with one space between words.

    >>> folded("Défaillances_sûres\\nGefährlich")
    'defaillances sures gefahrlich'
    """
    if text.isascii():
        return " ".join(text.lower().replace("_", " ").split())
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = _ACCENT.sub("", letters)
    return " ".join(plain.replace("_", " ").replace("’", "'").split())


def without_footnotes(text: str) -> str:
    """A text without the footnote marks at its end.

    >>> without_footnotes("λDU 2),3)"), without_footnotes("Model (T = 1)")
    ('λDU', 'Model (T = 1)')
    """
    if text[-1:].isalnum() and text[-1:].isascii():
        return text
    bare = _TRAILING_FOOTNOTES.sub("", text[:400]) + text[400:]
    return text if bare.count("(") > bare.count(")") or not bare else bare


def without_marks(text: str) -> str:
    """A text without footnote marks anywhere in it. A digit that closes a bracket is none.

    >>> without_marks("λDU 2) (1oo2)")
    'λDU   (1oo2)'
    """

    def blank(mark: re.Match[str]) -> str:
        before = text[: mark.start()]
        return mark[0] if mark[0][0].isdecimal() and before.rfind("(") > before.rfind(")") else " "

    return re.sub(FOOTNOTE, blank, text)


@lru_cache(maxsize=4096)
def is_not_given(text: str) -> bool:
    return len(text) < 24 and bool(NOT_GIVEN.fullmatch(without_footnotes(text)))
