"""Rates, times and shares with their units."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from fsm.magnitudes import HOURS_PER_MONTH, HOURS_PER_YEAR
from fsm.records.values.numbers import split_number
from fsm.text.message import Message, sentences

FIT = 1e-9

# Not translated: the units that are read.
_HOURS_PER_UNIT = {
    name: hours
    for hours, names in (
        (1 / 3_600_000, "ms millisecond milliseconds"),
        (1 / 3600, "s sec secs second seconds sekunde sekunden seconde secondes"),
        (1 / 60, "min mins minute minutes minuten"),
        (1.0, "h hr hrs hour hours std stunde stunden heure heures"),
        (24.0, "d day days tag tage jour jours"),
        (168.0, "w wk week weeks woche wochen semaine semaines"),
        (HOURS_PER_MONTH, "mo mon mth mths month months monat monate mois"),
        (HOURS_PER_YEAR, "y a yr yrs year years annum jahr jahre an ans"),
    )
    for name in names.split()
}
_PER = re.compile(
    r"(?:1 ?|failures? ?|f ?)?(?:/|per |pro |par |in |je ) ?(?P<time>.+)|(?P<inverse>[a-z]+) ?\^?-1"
)
_MULTIPLES = {"million ": "1e6 ", "billion ": "1e9 "}


@dataclass(frozen=True, slots=True)
class Rate:
    per_hour: float
    text: str = field(default="", compare=False)

    @property
    def per_year(self) -> float:
        return self.per_hour * HOURS_PER_YEAR

    def __str__(self) -> str:
        return self.text or f"{self.per_hour:.12g} /h"


@dataclass(frozen=True, slots=True)
class Duration:
    hours: float
    text: str = field(default="", compare=False)
    months: int | None = field(default=None, compare=False)  # where it was written in whole months or years

    def __str__(self) -> str:
        return self.text or f"{self.hours:.12g} h"


@lru_cache(maxsize=65536)
def parse_rate(text: str) -> Rate:
    """
    >>> parse_rate("65 FIT") == parse_rate("6,5e-8 /h") == parse_rate("0.065 /1e6 h")
    True
    """
    value, unit = split_number(text)
    if not unit:
        raise ValueError(_lack_of_unit(text, value))
    factor = rate_unit(unit)
    if factor is None:
        raise ValueError(Message('"{text}" has no known unit of rate. Use FIT, /h, /y or /1e6 h.', text=text))
    return Rate(clean(value * factor), text)


def rate_unit(unit: str) -> float | None:
    """What one of this unit is per hour, or None if it is no unit of rate."""
    unit = unit.casefold()
    if unit in ("fit", "fits", "fpmh"):
        return 1e-6 if unit == "fpmh" else FIT
    match = _PER.fullmatch(unit)
    if not match:
        return None
    time = match["time"] or match["inverse"]
    for word, digits in _MULTIPLES.items():
        time = time.replace(word, digits)
    count, name = split_number(time) if time[0].isdigit() else (1.0, time)
    return 1 / (count * _HOURS_PER_UNIT[name]) if count and name in _HOURS_PER_UNIT else None


@lru_cache(maxsize=65536)
def parse_duration(text: str) -> Duration:
    """
    >>> parse_duration("3 months").hours, parse_duration("1 y").months
    (2190.0, 12)
    """
    value, unit = split_number(text)
    if not unit:
        raise ValueError(
            Message(
                '"{text}" has no unit. Write, for example, "{text} h", "{text} months" or "{text} y".',
                text=text,
            )
        )
    hours_each = _HOURS_PER_UNIT.get(unit.casefold().removesuffix("(s)").removesuffix("."))
    if hours_each is None:
        raise ValueError(
            Message(
                '"{text}" has no known unit of time. Use ms, s, min, h, d, weeks, months or y.', text=text
            )
        )
    hours = clean(value * hours_each)
    months = hours / HOURS_PER_MONTH
    return Duration(
        hours, text, int(months) if hours_each >= HOURS_PER_MONTH and months.is_integer() else None
    )


@lru_cache(maxsize=65536)
def parse_share(text: str) -> float:
    """
    >>> parse_share("90 %") == parse_share("0,9")
    True
    """
    value, unit = split_number(text)
    if unit not in ("", "%"):
        raise ValueError(Message('"{text}" is no share. Write, for example, "90 %" or "0.9".', text=text))
    share = clean(value / 100) if unit else value
    if share > 1:
        advice = (
            Message('If you mean per cent, write "{text} %".', text=text)
            if not unit and value <= 100
            else None
        )
        raise ValueError(sentences(Message('"{text}" is more than 100 %.', text=text), advice))
    return share


def clean(value: float) -> float:
    """Drops the last bits that a change of unit disturbs, so that equal amounts compare equal."""
    return float(f"{value:.15g}")


def _lack_of_unit(text: str, value: float) -> Message:
    if value >= 1 or value == 0:
        return Message(
            '"{text}" has no unit. Write "{text} FIT" or "{per_hour} /h", or "{text} /y" if it is per year.',
            text=text,
            per_hour=f"{value * FIT:.6g}".replace("e-0", "e-"),
        )
    return Message(
        '"{text}" has no unit. Write "{text} /h", "{text} /y" or "{text} /1e6 h", whichever is meant.',
        text=text,
    )
