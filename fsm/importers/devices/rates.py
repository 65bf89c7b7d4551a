"""From an entry's figures to the four failure rates, and the checks against the maker's own results."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from fsm.calc import constraints
from fsm.calc.blocks import FailureRates
from fsm.importers.devices.grid import Entry, Field
from fsm.importers.devices.labels import CHECK_RATES, FIGURES, RATES
from fsm.importers.devices.options import COUNTS_AS, Options, unit_factor
from fsm.importers.devices.units import split_unit, units_of_remark
from fsm.importers.devices.values import Figure, read_figure
from fsm.records.quantities import FIT, Duration
from fsm.storage.tables.cells import as_text

LOWEST_RATE, HIGHEST_RATE = 1e-14, 1e-2
FOUR = ("lambda_sd", "lambda_su", "lambda_dd", "lambda_du")
UNIT_OPTION = 'Name it with --unit, such as --unit FIT, --unit /h or --unit "/1e6 h".'
_IN_PER_CENT = re.compile(r"[(\[] ?(in |en )?% ?[)\]]|\b(in|en) %|, ?%$")


class CellError(Exception):
    def __init__(self, field: Field, message: str) -> None:
        super().__init__(f"{field.title}: {message}")
        self.field = field


@dataclass(slots=True)
class Reading:
    """One entry's figures, under one assumption about the decimal mark."""

    data: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, list[Field]] = field(default_factory=dict)
    warnings: list[tuple[Field, str]] = field(default_factory=list)
    agreements: int = 0  # with the maker's own SFF, DC, sums and PFD
    mismatches: int = 0
    rates: dict[str, float] = field(default_factory=dict)


def read_rates(
    entry: Entry, options: Options, decimal_mark: str | None, interval: Duration | None
) -> Reading:
    """Raises CellError. `interval` is the one that the entry states beside its PFD."""
    return _Reader(entry, options, decimal_mark, interval).read()


class _Reader:
    def __init__(
        self, entry: Entry, options: Options, decimal_mark: str | None, interval: Duration | None
    ) -> None:
        self._entry, self._options, self._mark = entry, options, decimal_mark
        self._reading = Reading()
        self._fields: dict[str, Field] = {}
        self._figures: dict[str, Figure] = {}  # rates per hour, shares as fractions
        self._pfds: list[tuple[Field, float, Duration | None]] = []
        for one in entry.fields:
            if one.label.meaning in FIGURES and one.value is not None:
                self._take(one, interval)

    def read(self) -> Reading:
        reading, given = self._reading, self._figures
        self._dangerous()
        if "lambda_du" in reading.rates:
            self._safe()
            self._high_and_low()
            self._check()
        elif "lambda_dd" in given and all(one.label.meaning != "lambda_du" for one in self._entry.fields):
            raise CellError(
                self._fields["lambda_dd"], 'has no λDU beside it. Name that with --label "...=lambda_du".'
            )
        elif self._pfds or "pfh" in given or "b10d" in given:
            self._safe()
            self._stated()
        else:
            return reading
        reading.data = {
            key: f"{_decimal(reading.rates[key] / FIT)} FIT" for key in FOUR if key in reading.rates
        } | reading.data
        return reading

    def _take(self, one: Field, interval: Duration | None) -> None:
        meaning = one.label.meaning
        try:
            figure = read_figure(one.value, self._mark)
            figure = figure and self._in_own_unit(one, figure)
        except ValueError as error:
            has_rates = any(other.label.meaning == "lambda_du" for other in self._entry.fields)
            if meaning in RATES or (meaning in ("dc", "pfd_avg", "pfh", "b10d") and not has_rates):
                raise CellError(one, str(error)) from None
            self._reading.warnings.append((one, f"{one.title} is not checked: {error}"))
            return
        if figure and meaning == "pfd_avg":
            self._pfds.append((one, figure.value, one.label.interval or interval))
        elif figure and not (meaning in CHECK_RATES and meaning in self._figures):
            self._figures[meaning], self._fields[meaning] = figure, one
        elif figure and meaning == "no_effect":
            self._figures[meaning] = figure._replace(value=figure.value + self._figures[meaning].value)

    def _in_own_unit(self, one: Field, figure: Figure) -> Figure:
        meaning, value = one.label.meaning, figure.value
        if figure.bound == ">" and meaning not in ("sff", "dc", "b10d"):
            raise ValueError(
                f'"{as_text(one.value or "")}" has no upper limit. Ask the maker for the figure.'
            )
        if figure.bound and meaning in RATES:
            self._reading.warnings.append((one, f"{one.title} is only a limit, and is taken at that limit."))
        if meaning in ("sff", "dc"):
            value = as_share(figure, one.title, strict=meaning == "dc")
        elif meaning in ("pfd_avg", "b10d"):
            if figure.unit and not (
                meaning == "b10d"
                and figure.unit.isalpha()
                and len(figure.unit) > 4
                and "mill" not in figure.unit
            ):
                raise ValueError(f'"{as_text(one.value or "")}" is not a plain number.')
            if _IN_PER_CENT.search(one.title):
                raise ValueError(
                    "is in per cent. Write it as a probability, such as 1.0E-04, and drop the %."
                )
            value *= one.label.scale
        elif value:
            value *= self._factor(one, figure)
            if not LOWEST_RATE <= value <= HIGHEST_RATE:
                raise ValueError(
                    f'"{as_text(one.value or "")}" would be {value:.3g} /h, which no device has. Check its unit.'
                )
        return Figure(value, "", figure.bound, figure.step)

    def _factor(self, one: Field, figure: Figure) -> float:
        label, stated = one.label, self._options.unit
        if figure.unit:
            units, rest = split_unit(figure.unit)
            if len(units) != 1 or re.search(r"\w", rest):
                raise ValueError(f'"{as_text(one.value or "")}" has no known unit of rate.')
            return min(units)
        try:
            if label.doubt:
                raise ValueError(label.doubt)
            units = label.units or self._units_around(one, figure)
            if len(units) > 1:
                raise ValueError("more than one unit is named")
        except ValueError as error:
            if not stated:
                raise ValueError(f"the unit is not clear: {error}. {UNIT_OPTION}") from None
            return unit_factor(stated)
        if not units and not stated:
            raise ValueError(f"no unit is stated in the cell, the header or the title. {UNIT_OPTION}")
        factor = min(units) if units else unit_factor(stated or "")
        if label.meaning in RATES and (
            other := [note for note in self._entry.notes if units_of_remark(note) - {factor}]
        ):
            raise ValueError(
                f'the note "{other[0]}" names another unit than the table. Write the unit into the cell.'
            )
        return label.scale * factor

    def _units_around(self, one: Field, figure: Figure) -> frozenset[float]:
        if one.label.meaning == "pfh" and figure.value * one.label.scale < 1e-3:
            return frozenset((1.0,))  # as its name says
        for other in self._entry.fields:
            if other.label.meaning == "unit" and (units := split_unit(as_text(other.value or ""))[0]):
                return units
        return _units_of(self._entry.remarks)

    def _set(self, key: str, value: float, *sources: str) -> None:
        self._reading.rates[key] = value
        self._reading.sources[key] = [self._fields[source] for source in sources]

    def _rest(self, key: str, whole: str, part: str) -> None:
        given = self._figures
        if given[part].value > given[whole].value * (1 + 1e-9):
            raise CellError(
                self._fields[whole], f"is less than its part, {self._fields[part].title}. Check both."
            )
        self._set(key, max(0.0, given[whole].value - given[part].value), whole, part)

    def _dangerous(self) -> None:
        given = self._figures
        for key in ("lambda_du", "lambda_dd"):
            if key in given:
                self._set(key, given[key].value, key)
        if "lambda_d" not in given or ("lambda_du" in given and "lambda_dd" in given):
            return
        if "lambda_du" in given:
            self._rest("lambda_dd", "lambda_d", "lambda_du")
        elif "lambda_dd" in given:
            self._rest("lambda_du", "lambda_d", "lambda_dd")
        elif "dc" in given and given["dc"].bound != "<":
            self._set("lambda_dd", given["lambda_d"].value * given["dc"].value, "lambda_d", "dc")
            self._set("lambda_du", given["lambda_d"].value * (1 - given["dc"].value), "lambda_d", "dc")
        else:
            self._set("lambda_du", given["lambda_d"].value, "lambda_d")
            self._set("lambda_dd", 0.0, "lambda_d")
            self._reading.warnings.append(
                (self._fields["lambda_d"], "λD has no DC, so all of it counts as undetected.")
            )

    def _safe(self) -> None:
        given = self._figures
        parts = [key for key in ("lambda_sd", "lambda_su") if key in given]
        for key in parts:
            self._set(key, given[key].value, key)
        if len(parts) == 1 and "lambda_s" in given:
            self._rest("lambda_sd" if parts == ["lambda_su"] else "lambda_su", "lambda_s", parts[0])
        elif not parts and "lambda_s" in given:
            self._set("lambda_su", given["lambda_s"].value, "lambda_s")
        if "lambda_su" in self._reading.rates:
            self._reading.rates.setdefault("lambda_sd", 0.0)

    def _high_and_low(self) -> None:
        """Whether an output that goes high or low is safe depends on the application, which only the user knows."""
        given, rates = self._figures, self._reading.rates
        parts = [key for key in ("fail_high", "fail_low", "fail_detected") if key in given]
        if not parts or ("lambda_dd" in given and len(parts) == 3 and self._agrees("lambda_dd", *parts)):
            return  # the maker lists them as the parts of λDD
        for key in parts:
            counts_as = (
                getattr(self._options, key)
                if key != "fail_detected"
                else "included"
                if "lambda_dd" in given
                else "dd"
            )
            if counts_as is None and given[key].value:
                options = f"--fail-high and --fail-low, each one of {', '.join(COUNTS_AS)}"
                raise CellError(
                    self._fields[key], f"how it counts depends on your application. Say so with {options}."
                )
            if counts_as not in (None, "included"):
                target = f"lambda_{counts_as}"
                rates[target] = rates.get(target, 0.0) + given[key].value
                self._reading.sources.setdefault(target, []).append(self._fields[key])

    def _stated(self) -> None:
        """Of several PFDs, the one for the longest interval also holds for every shorter one."""
        reading, given = self._reading, self._figures
        reading.rates.pop("lambda_dd", None)  # of no use without λDU
        if self._pfds:
            one, value, interval = max(self._pfds, key=lambda pfd: (pfd[2].hours if pfd[2] else 0, pfd[1]))
            reading.data["pfd_avg"], reading.sources["pfd_avg"] = _decimal(value), [one]
            if interval:
                reading.data["test_interval"] = interval.text
            else:
                reading.warnings.append(
                    (one, "The PFD has no test interval. Add test_interval before it is used.")
                )
        if "pfh" in given:
            reading.data["pfh"], reading.sources["pfh"] = (
                f"{_decimal(given['pfh'].value)} /h",
                [self._fields["pfh"]],
            )
        for key, name in (("b10d", "b10d"), ("dc", "diagnostic_coverage")):
            if key in given and given[key].bound != "<" and not (key == "b10d" and reading.data):
                reading.data[name], reading.sources[name] = _decimal(given[key].value), [self._fields[key]]

    def _agrees(self, whole: str, *parts: str, found: float | None = None) -> bool:
        """Within what rounding each figure to its last digit explains."""
        figures = [self._figures[key] for key in (whole, *parts) if key in self._figures]
        added = sum(figure.value for figure in figures[1:]) if found is None else found
        slack = sum(figure.value * figure.step for figure in figures) + 0.005 * figures[0].value
        return abs(added - figures[0].value) <= slack

    def _verdict(self, one: Field, agrees: bool, found: str) -> None:
        if agrees:
            self._reading.agreements += 1
        else:
            self._reading.mismatches += 1
            self._reading.warnings.append(
                (one, f"{one.title} is stated as {as_text(one.value or '')}, but the rates give {found}.")
            )

    def _check(self) -> None:
        given, fields = self._figures, self._fields
        rates = FailureRates(**{key[-2:]: self._reading.rates.get(key, 0.0) for key in FOUR})
        no_effect = given["no_effect"].value if "no_effect" in given else 0.0
        for whole, parts in (("lambda_d", FOUR[2:]), ("lambda_s", FOUR[:2])):
            if whole in given and all(part in given for part in parts):
                self._verdict(
                    fields[whole],
                    self._agrees(whole, *parts),
                    f"{sum(given[part].value for part in parts) / FIT:.4g} FIT",
                )
        if "lambda_total" in given:
            total = rates.sd + rates.su + rates.dd + rates.du
            agrees = any(
                self._agrees("lambda_total", *FOUR, "no_effect", found=total + more)
                for more in (0.0, no_effect)
            )
            self._verdict(fields["lambda_total"], agrees, f"{total / FIT:.4g} FIT")
        for key, found in (
            ("sff", constraints.safe_failure_fraction(rates)),
            ("dc", constraints.diagnostic_coverage(rates)),
        ):
            if key in given and found is not None and "lambda_du" in given:
                stated, bound = given[key].value, given[key].bound
                agrees = (
                    found >= stated - 0.005
                    if bound == ">"
                    else found <= stated + 0.005
                    if bound
                    else abs(found - stated) <= 0.0101
                )
                left_out = "; no-effect failures do not count" if key == "sff" and no_effect else ""
                self._verdict(fields[key], agrees, f"{100 * found:.1f} %{left_out}")
        for one, pfd, interval in self._pfds:
            if interval and (found := rates.du * interval.hours / 2):
                # Makers add repair times, and some the share that their proof test misses.
                self._verdict(
                    one,
                    0.9 * found <= pfd <= 1.25 * found + 24 * (rates.dd + rates.du),
                    f"λDU·T/2 = {found:.3g}",
                )


def as_share(figure: Figure, title: str, *, strict: bool) -> float:
    """Where it sets a rate, a bare number must not be able to mean both a fraction and per cent."""
    is_bare = not figure.unit and figure.value
    if figure.unit not in ("", "%") or figure.value > 100:
        raise ValueError(f"{figure.value:g} {figure.unit} is no share.")
    if strict and is_bare and (figure.value == 1 or (figure.value < 1 and "%" in title)):
        raise ValueError(
            f'{figure.value:g} could be {figure.value:g} % or {100 * figure.value:g} %. Write it with "%".'
        )
    return figure.value / 100 if figure.unit or figure.value > 1 else figure.value


@lru_cache(maxsize=256)
def _units_of(remarks: tuple[tuple[str, ...], ...]) -> frozenset[float]:
    return next(
        filter(None, (frozenset().union(*map(units_of_remark, group)) for group in remarks)), frozenset()
    )


def _decimal(value: float) -> str:
    """Never with exactly three decimals, which could be taken for thousands."""
    text = f"{value:.12g}"
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text
