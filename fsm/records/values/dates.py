"""Dates as people type them."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal

from fsm.records.values.errors import UnclearDateError
from fsm.text.message import Message

DateOrder = Literal["day_first", "month_first"]

# Not translated: the names that are read.
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan january januar janvier janv",
            "feb february februar février févr",
            "mar march mär märz mrz mars",
            "apr april avril avr",
            "may mai",
            "jun june juni juin",
            "jul july juli juillet juil",
            "aug august août",
            "sep sept september septembre",
            "oct october okt oktober octobre",
            "nov november novembre",
            "dec december dez dezember décembre déc",
        ),
        start=1,
    )
    for name in names.split()
}
_TIME = re.compile(
    r"[T ,]+\d{1,2}(:\d\d(:\d\d([.,]\d+)?)?|(\.\d+){2,3}(?= [AP]M)) ?([AP]M)? ?(Z|UTC|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4})")
_DAY_AND_NAME = re.compile(
    r"(?P<day>\d{1,2})(?:st|nd|rd|th|er)?[-. ]*(?P<name>[^\W\d]+)[-., ]*(?P<year>\d{4})"
)
_NAME_AND_DAY = re.compile(r"(?P<name>[^\W\d]+)[. ]+(?P<day>\d{1,2})(?:st|nd|rd|th)?[, ]+(?P<year>\d{4})")
_SHORT_YEAR = re.compile(
    r"(?P<start>\d{1,2}([/.]) ?\d{1,2}\2 ?|\d{1,2}[-. ]*[^\W\d]+[-., ]*|[^\W\d]+[. ]+\d{1,2}, ?)(?P<year>\d\d)"
)


@lru_cache(maxsize=65536)
def parse_date(text: str, order: DateOrder | None = None) -> date:
    """Reads a date, and drops a time of day. With points the day comes first; with slashes the date must settle it.

    >>> parse_date("2029-05-31") == parse_date("31.05.2029") == parse_date("5/31/2029")
    True
    """
    bare = _TIME.sub("", " ".join(text.split()))
    if (match := _YEAR_FIRST.fullmatch(bare)) and (match[2] or len(bare) == 8):
        year, month, day = int(match[1]), int(match[3]), int(match[4])
    elif match := _YEAR_LAST.fullmatch(bare):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        order = "day_first" if match[2] == "." or first == second else order or evident_order(bare)
        if order is None:
            raise UnclearDateError(
                Message(
                    '"{text}" could be {day_first} or {month_first}. Write it in one of these two ways.',
                    text=text,
                    day_first=f"{year}-{second:02}-{first:02}",
                    month_first=f"{year}-{first:02}-{second:02}",
                )
            )
        day, month = (first, second) if order == "day_first" else (second, first)
    elif (match := _DAY_AND_NAME.fullmatch(bare) or _NAME_AND_DAY.fullmatch(bare)) and (
        match["name"].casefold() in _MONTHS
    ):
        year, month, day = int(match["year"]), _MONTHS[match["name"].casefold()], int(match["day"])
    else:
        raise ValueError(
            Message('"{text}" is not a date with a four-digit year. Write it like 2029-05-31.', text=text)
        )
    if not 1900 <= year <= 2200:
        raise ValueError(Message('"{text}" is not between the years 1900 and 2200.', text=text))
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(
            Message('"{text}" is not a day of the calendar. Write it like 2029-05-31.', text=text)
        ) from None


def with_century(text: str) -> str:
    """A date that an export wrote with a two-digit year. With dashes the year could also stand first, so it is left.

    >>> [with_century(text) for text in ("3/14/26 3:45 PM", "14.03.98", "14-MAR-26 03.45.00 PM", "14-03-26")]
    ['3/14/2026', '14.03.1998', '14-MAR-2026', '14-03-26']
    """
    match = _SHORT_YEAR.fullmatch(_TIME.sub("", " ".join(text.split())))
    return f"{match['start']}{19 if int(match['year']) >= 69 else 20}{match['year']}" if match else text


def is_no_date(text: str) -> bool:
    """What maintenance systems print for a date that is not set, such as 00.00.0000."""
    return bool(re.fullmatch(r"[-0./: T]+|#|null", text, re.IGNORECASE))


def evident_order(text: str) -> DateOrder | None:
    """The order that a date with slashes or dashes shows by having a number above 12."""
    match = _YEAR_LAST.fullmatch(_TIME.sub("", " ".join(text.split())))
    if not match or match[2] == ".":
        return None
    return "day_first" if int(match[1]) > 12 else "month_first" if int(match[3]) > 12 else None
