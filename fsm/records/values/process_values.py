"""Trip points, ranges and limits as people write them, in units that can be compared."""

import re
from typing import NamedTuple

from fsm.records.values.numbers import split_signed, tidy

ATMOSPHERE = 101_325.0
_PRESSURES = {
    "pa": 1.0, "hpa": 100.0, "kpa": 1e3, "mpa": 1e6, "mbar": 100.0, "bar": 1e5, "psi": 6894.757, "atm": ATMOSPHERE,
    "mmh2o": 9.80665, "mmwc": 9.80665, "mmws": 9.80665, "mh2o": 9806.65, "inh2o": 249.089, "inwc": 249.089,
    "mmhg": 133.322, "torr": 133.322, "inhg": 3386.39, "kg/cm2": 98_066.5, "kgf/cm2": 98_066.5,
}  # fmt: skip
_VOLUMES = {"m3": 1.0, "l": 1e-3, "gal": 3.785412e-3, "bbl": 0.1589873, "ft3": 0.02831685}
_MASSES = {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237}
_PER_TIME = {"s": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "d": 86_400.0}
# Not translated: the names of measures, which only code sees.
_SCALES: dict[str, dict[str, float]] = {
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "inch": 0.0254, "ft": 0.3048},
    "volume": _VOLUMES,
    "mass": _MASSES,
    "volume_flow": {
        f"{name}/{per}": size / time for name, size in _VOLUMES.items() for per, time in _PER_TIME.items()
    }
    | {"gpm": _VOLUMES["gal"] / 60},
    "mass_flow": {
        f"{name}/{per}": size / time for name, size in _MASSES.items() for per, time in _PER_TIME.items()
    },
    "speed": {"rpm": 1.0, "1/min": 1.0, "/min": 1.0, "min-1": 1.0},
    "velocity": {"mm/s": 1e-3, "m/s": 1.0, "in/s": 0.0254},
    "current": {"ma": 1e-3, "a": 1.0, "ka": 1e3},
    "concentration": {"ppm": 1e-6, "ppb": 1e-9, "vol%": 1e-2, "%vol": 1e-2},
    "share_of_lel": {"%lel": 1.0, "%ueg": 1.0, "%lfl": 1.0},
    "per cent": {"%": 1.0},
}


class Unit(NamedTuple):
    measure: str
    factor: float = 1.0
    offset: float = 0.0
    reference: str | None = None  # of a pressure: "g" or "a"


_UNITS = {
    **{name: Unit(measure, factor) for measure, units in _SCALES.items() for name, factor in units.items()},
    **{
        name + suffix: Unit("pressure", factor, reference=reference)
        for name, factor in _PRESSURES.items()
        for reference, suffixes in (
            (None, ("", "d")),
            ("g", ("g", "gauge", "ü", "rel")),
            ("a", ("a", "abs", "absolute")),
        )
        for suffix in suffixes
    },
    **dict.fromkeys(("°c", "c", "degc"), Unit("temperature", 1.0, 273.15)),
    **dict.fromkeys(("°f", "f", "degf"), Unit("temperature", 5 / 9, 459.67 * 5 / 9)),
    "k": Unit("temperature"),
}
_LEAD = re.compile(
    r"(?:[<>≤≥=±~≈:]|\+/-|(?:at|above|below|over|under|from|max|min|ca|high|low|von|bei)\b\.?|\s)*", re.I
)
_BETWEEN = re.compile(
    r" (?:to|bis|à) |\s*(?:\.{2,3}|…|÷|~)\s*|(?<=[\w%)])\s*-\s*(?=[-+]?\d)|\s*/\s*(?=[-+]\d)"
)


class Value(NamedTuple):
    number: float
    unit: Unit | None  # None where none is written

    def within(self, unit: Unit | None) -> float | None:
        """In that unit, or None where the two cannot be compared.

        >>> round(read_value("1200 kPag").within(read_value("10 barg").unit), 6)
        12.0
        >>> round(read_value("212 °F").within(read_value("0 °C").unit), 6)
        100.0
        """
        own = self.unit
        if own is None or unit is None or own.measure != unit.measure:
            return self.number if own == unit else None
        base = self.number * own.factor + own.offset
        base += {("g", "a"): ATMOSPHERE, ("a", "g"): -ATMOSPHERE}.get(
            (own.reference or "", unit.reference or ""), 0.0
        )
        return (base - unit.offset) / unit.factor


class Range(NamedTuple):
    low: float
    high: float
    unit: Unit | None


def read_value(text: str | None) -> Value | None:
    """The number and unit that a text starts with, whatever follows. A unit that is unknown equals only itself."""
    written = tidy((text or "")[:100])
    try:
        number, rest = split_signed(_LEAD.sub("", written, count=1))
    except ValueError:
        return None
    words = re.sub(
        r"[()^,;.]", lambda sign: "" if sign[0] == "^" else " ", rest.casefold().replace("º", "°")
    ).split()
    known = (_UNITS.get("".join(words[:count])) for count in (3, 2, 1))
    return Value(number, next(filter(None, known), Unit(words[0]) if words else None))


def read_range(text: str | None) -> Range | None:
    """
    >>> read_range("-1…6 bar(g)")[:2], read_range("500 mbar to 2 bar")[:2], read_range("0-10 barg")[:2]
    ((-1.0, 6.0), (0.5, 2.0), (0.0, 10.0))
    """
    ends = [read_value(one) for one in _BETWEEN.split(tidy((text or "")[:100]), maxsplit=1)]
    if len(ends) != 2 or not (ends[0] and ends[1]):
        return None
    first = ends[0].number if ends[0].unit is None else ends[0].within(ends[1].unit)
    return (
        None if first is None else Range(min(first, ends[1].number), max(first, ends[1].number), ends[1].unit)
    )
