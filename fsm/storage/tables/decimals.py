"""Which decimal mark a table uses, judged by its numbers that leave no doubt."""

import re
from collections.abc import Iterable

_LEADING = re.compile(r"[<>≤≥~≈=\s]*(\d[\d.,]*\d)(\s?[eEx×·*])?")
_THREE_DIGITS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def doubtful_mark(text: str) -> str | None:
    """The mark in a number such as 4,062 or 1.277, which could also part thousands.

    >>> doubtful_mark("4,062 FIT"), doubtful_mark("0,062"), doubtful_mark("4,062E-6")
    (',', None, None)
    """
    number = _LEADING.match(text)
    doubtful = number and not number[2] and _THREE_DIGITS.fullmatch(number[1])
    return doubtful[1] if doubtful else None


def evident_marks(texts: Iterable[str]) -> set[str]:
    """
    >>> evident_marks(["4,062", "94,2 FIT", "1.234.567"])
    {','}
    """
    marks = set()
    for text in texts:
        if ("," in text or "." in text) and (number := _LEADING.match(text)) and not doubtful_mark(text):
            found = re.findall("[.,]", number[1])
            if len(found) == 1 or len(set(found)) == 2:
                marks.add(found[-1])
            elif found:
                marks.add("," if found[0] == "." else ".")
    return marks


def settled(text: str, decimal_mark: str) -> str:
    """A doubtful number, written so that it can be read in one way only.

    >>> settled("4,062 FIT", ","), settled("1.277", ",")
    ('4.0620 FIT', '1277')
    """
    return _THREE_DIGITS.sub(
        lambda number: (
            number[0].replace(",", ".") + "0"
            if number[1] == decimal_mark
            else number[0].replace(number[1], "")
        ),
        text,
        count=1,
    )
