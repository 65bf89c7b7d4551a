"""Numbers as messages and documents write them: three figures, and never rounded across a limit."""

import math
from collections.abc import Iterable
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Literal

from fsm.magnitudes import HOURS_PER_MONTH, HOURS_PER_YEAR, at_least
from fsm.text.figures import Figure, figure
from fsm.text.message import Plural, Spoken, _

UNKNOWN = "–"


@figure
def scientific(value: float | None, limit: float | None = None) -> str:
    """A number as 2.85E-04. It takes more figures where three would reach a power of ten, or cross `limit`.

    >>> scientific(2.847e-4), scientific(9.9961e-4), scientific(4.003e-3, limit=4e-3)
    ('2.85E-04', '9.996E-04', '4.003E-03')
    """
    if not value:
        return UNKNOWN if value is None else "0"
    next_decade = 10.0 ** math.ceil(math.log10(value))
    for decimals in range(2, 7):
        text = f"{value:.{decimals}E}"
        if _side(float(text), limit) == _side(value, limit) and (
            at_least(float(text), next_decade) == at_least(value, next_decade)
        ):
            return text
    return f"{float(Context(prec=7, rounding=ROUND_FLOOR).plus(Decimal(value))):.6E}"


@figure
def signed(value: float) -> str:
    """
    >>> signed(-0.25), signed(0.25)
    ('-2.50E-01', '2.50E-01')
    """
    return f"-{scientific(-value)}" if value < 0 else scientific(value)


@figure
def grouped(count: int) -> str:
    return f"{count:,}"


@figure
def plain(value: float | None, *, figures: int = 4) -> str:
    """
    >>> plain(8760.0), plain(0.123456), plain(105128.4), plain(2e-7)
    ('8760', '0.1235', '105128', '2.00E-07')
    """
    if value is None or (value and not 1e-3 <= value < 1e7):
        return scientific(value)
    return f"{value:.0f}" if value >= 10 ** (figures - 1) else f"{value:.{figures}g}"


@figure
def rrf(value: float | None) -> str:
    """An achieved risk reduction, rounded down.

    >>> rrf(999.6), rrf(12345.6), rrf(3.29)
    ('999', '12 345', '3.2')
    """
    return UNKNOWN if value is None else _factor(value, math.floor(value * (1 + 1e-12) * _steps(value)))


@figure
def required_rrf(value: float | None) -> str:
    """A required risk reduction, rounded up."""
    return UNKNOWN if value is None else _factor(value, math.ceil(value * (1 - 1e-12) * _steps(value)))


@figure
def percent(share: float | None) -> str:
    """A share as it was stated, or to a tenth of a per cent.

    >>> percent(0.025), percent(0.9995), percent(0.123456)
    ('2.5 %', '99.95 %', '12.3 %')
    """
    if share is None:
        return UNKNOWN
    stated = f"{share * 100:.10g}"
    return f"{stated if len(stated) <= 6 else f'{share * 100:.1f}'} %"


@figure
def rough_percent(share: float | None) -> str:
    """
    >>> rough_percent(0.828), rough_percent(2e-5)
    ('82.8 %', '< 0.1 %')
    """
    if share is None:
        return UNKNOWN
    return (
        "< 0.1 %" if 0 < share < 5e-4 else "> 99.9 %" if 0.9995 < share < 1 - 1e-9 else f"{share * 100:.1f} %"
    )


@figure
def percent_down(share: float | None) -> str:
    """For SFF, DC and margins, whose limits are lower ones.

    >>> percent_down(0.89996)
    '89.9 %'
    """
    return UNKNOWN if share is None else f"{math.floor(share * 1000 + 1e-9) / 10:.1f} %"


@figure
def fit(per_hour: float | None, *, figures: int = 5) -> str:
    return UNKNOWN if per_hour is None else plain(per_hour * 1e9, figures=figures)


@figure
def per_year(per_hour: float | None, limit: float | None = None) -> str:
    if per_hour is None:
        return UNKNOWN
    value = per_hour * HOURS_PER_YEAR
    short = f"{value:.3g}"
    bound = None if limit is None else limit * HOURS_PER_YEAR
    readable = 0.01 <= value < 1000 and _side(float(short), bound) == _side(value, bound)
    return _("{number} /y", number=short if readable else scientific(value, bound))


@figure
def span(hours: float | None) -> str:
    """In the largest unit that gives a round number.

    >>> span(8760), span(2190), span(8), span(1 / 1800)
    ('1 y', '3 months', '8 h', '2 s')
    """
    if hours is None:
        return UNKNOWN
    years, months, weeks, days = (
        _whole(hours / size) for size in (HOURS_PER_YEAR, HOURS_PER_MONTH, 168.0, 24.0)
    )
    if years:
        return _("{number} y", number=years)
    if months:
        return str(Plural("{count} month", "{count} months", months))
    if weeks:
        return str(Plural("{count} week", "{count} weeks", weeks))
    if days > 3:
        return f"{days} d"
    if hours >= HOURS_PER_YEAR:
        return _("{number} y", number=plain(hours / HOURS_PER_YEAR, figures=3))
    return f"{plain(hours * 3600)} s" if 0 < hours < 0.25 else f"{plain(hours)} h"


@figure
def seconds(hours: float | None) -> str:
    """
    >>> seconds(6.1 / 3600), seconds(0)
    ('6.1 s', '0 s')
    """
    return UNKNOWN if hours is None else f"{hours * 3600:.6g} s"


@figure
def sil(level: int | None) -> str:
    return UNKNOWN if level is None else f"SIL {level}" if level else _("no SIL")


def listing(names: Iterable[object], *, most: int = 12) -> Figure:
    """
    >>> listing(["A", "B", "C"]), listing("ABCD", most=2)
    ('A, B and C', 'A, B and 2 more')
    """
    return _listing(tuple(name if isinstance(name, Spoken) else str(name) for name in names), most, "and")


def alternatives(names: Iterable[object], *, most: int = 12) -> Figure:
    """
    >>> alternatives("ABC")
    'A, B or C'
    """
    return _listing(tuple(name if isinstance(name, Spoken) else str(name) for name in names), most, "or")


@figure
def _listing(names: tuple[Spoken | str, ...], most: int, link: Literal["and", "or"]) -> str:
    words = list(dict.fromkeys(name.in_words() if isinstance(name, Spoken) else name for name in names))
    if len(words) > most:
        words[most:] = [_("{count} more", count=len(words) - most)]
    first, last = ", ".join(words[:-1]), "".join(words[-1:])
    if not (first and last):
        return first or last
    if link == "or":
        return _("{first} or {last}", first=first, last=last)
    return _("{first} and {last}", first=first, last=last)


def _whole(number: float) -> int:
    """Zero unless it is a whole number."""
    rounded = round(float(number), 9)
    return int(rounded) if rounded.is_integer() and rounded > 0 else 0


def _side(value: float, limit: float | None) -> int:
    return 0 if limit is None else at_least(value, limit) - at_least(limit, value)


def _steps(value: float) -> int:
    return 10 if value < 100 else 1


def _factor(value: float, steps: int) -> str:
    rounded = steps / _steps(value)
    if rounded >= 1e8:
        return scientific(rounded)
    return f"{rounded:,.0f}".replace(",", " ") if rounded >= 10_000 else f"{rounded:g}"
