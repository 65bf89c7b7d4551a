"""The values that a reading states, whatever words stand around them."""

import re
from collections.abc import Iterator

from fsm.records.values.numbers import split_signed

# Not translated: units. What follows a number and is none of these is a word, and hides nothing.
_SECONDS = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "secs", "sek", "second", "seconds", "sekunden"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten"), 60.0),
    "h": 3600.0,
}
_UNIT = re.compile(
    r"%|°[cf]?|[mµμuk]?[av]|v[ad]c|m?bar[ag]?|[hkm]?pa[ag]?|psi[ag]?|[ckf]|[mc]?m|mm(h2o|wc|ws|hg)|k?hz|rpm|ppm"
    r"|[km]?(ohm|ω)|k?g|[tl]|nm|\S+/(h|s|min)"
)
# Where a number begins, but for the digits of a tag such as PT-101.
_NUMBER_START = re.compile(r"(?<!\w)(?<!\d[.,])(?<![A-Z]-)[-−–]?(?:\d|(?<!\.)\.\d)")
_FIRST_WORD = re.compile(r"[^\s,;:.!?()\[\]]*")


def is_plain(text: str, unit: str) -> bool:
    """Whether a reading is a number alone, or with that unit."""
    try:
        return split_signed(text)[1] in ("", unit)
    except ValueError:
        return False


def values_in(text: str, unit: str) -> list[float]:
    """The numbers that may be the reading, in that unit. Each of them must be within the limits.

    A text that begins with its value has that one, and the rest is a remark. In any other, words would have to say
    which number is meant, so all count that have no other unit.

    >>> values_in("9 bar, was 8 bar", "bar"), values_in("ca. 4.9 mA (Soll 4.0) at 20 °C", "mA")
    ([9.0], [4.9, 4.0])
    >>> values_in("PT-101: 9 barg", "bar"), values_in("about 2 min", "s")
    ([], [120.0])
    """
    values = []
    for start, value, rest in _numbers(text):
        word = _FIRST_WORD.findall(rest)[0].casefold()
        has_the_unit = bool(unit and re.match(rf"{re.escape(unit)}(?![\w/])", rest, re.IGNORECASE))
        if start == 0 and (has_the_unit or rest[:1] in ",;("):
            return [value]
        if not has_the_unit and word in _SECONDS and unit in _SECONDS:
            values.append(value * _SECONDS[word] / _SECONDS[unit])
        elif has_the_unit or not (word in _SECONDS or _UNIT.fullmatch(word)):
            values.append(value)
    return values


def _numbers(text: str) -> Iterator[tuple[int, float, str]]:
    """Each number's place and value, and the text after it."""
    text, end = " ".join(text.split()), 0
    for found in _NUMBER_START.finditer(text):
        if found.start() >= end:
            try:
                # A full stop or comma after the digits ends the sentence, and is no decimal mark.
                value, rest = split_signed(re.sub(r"(?<=\d)[.,](?!\d)", ";", text[found.start() :]))
            except ValueError:
                continue
            end = len(text) - len(rest)
            yield found.start(), value, rest
