"""The indicators of operation, as plots and rows."""

import math
from dataclasses import dataclass

from markupsafe import Markup

from fsm.documents.figures.bars import Bar, bar_chart, share_bar
from fsm.documents.views.phrases import Status
from fsm.text.message import _, ngettext
from fsm.text.notation import UNKNOWN, percent_down, plain, rough_percent, span
from fsm.verification.results import Results, SifResult
from fsm.verification.summaries.indicators import (
    CALENDAR_SLACK,
    Indicators,
    Intervals,
    Tally,
    plant_indicators,
    sif_indicators,
)

MOST_BARS = 8


@dataclass(frozen=True, slots=True, kw_only=True)
class PlantIndicators:
    headline: str
    plots: tuple[Markup, ...]
    intervals: tuple[tuple[str, int, Status, Status], ...]  # assumed, how many, mean and longest
    figures: Indicators


@dataclass(frozen=True, slots=True, kw_only=True)
class IndicatorRow:
    demands: Status
    spurious_trips: Status
    bypass_hours: str
    shares: tuple[str, ...]  # from no SIL to SIL 4
    bar: Markup | None


def indicators(results: Results) -> PlantIndicators:
    found = plant_indicators(results.case, results.instruments, [sif.id for sif in results.sifs])
    years = found.years
    bypassed = sum(_whole_hours(year.bypass_hours) for year in years)  # so that the bars add up to it
    if found.on_time is None:
        punctual = ngettext(
            "Since {year}: No test was due yet, with {count} test overdue today.",
            "Since {year}: No test was due yet, with {count} tests overdue today.",
            found.overdue,
            year=years[0].year,
        )
    else:
        punctual = ngettext(
            "Since {year}: {share} of the tests were on time, with {count} test overdue today.",
            "Since {year}: {share} of the tests were on time, with {count} tests overdue today.",
            found.overdue,
            year=years[0].year,
            share=percent_down(found.on_time),
        )
    if longer := sum(intervals.longer for intervals in found.intervals):
        punctual += " " + ngettext(
            "{count} interval was longer than planned. A test within its grace or deferral counts as on time.",
            "{count} intervals were longer than planned. A test within its grace or deferral counts as on time.",
            longer,
        )
    usual = sorted(
        sorted(found.intervals, key=lambda one: -one.count)[:MOST_BARS], key=lambda one: one.assumed
    )
    return PlantIndicators(
        headline=punctual + " " + _("Bypasses lasted {hours} h in all.", hours=f"{bypassed:,.0f}"),
        plots=(
            bar_chart(
                _("Tests on time (%)"),
                [
                    Bar(
                        str(year.year),
                        year.on_time or 0.0,
                        _whole_percent(year.on_time),
                        bool(year.late or year.overdue),
                    )
                    for year in years
                ],
                mark=1.0,
            ),
            bar_chart(
                _("Real interval, in % of the assumed one"),
                [_interval_bar(intervals) for intervals in usual],
                mark=1.0,
            ),
            bar_chart(
                _("Hours in bypass"),
                [
                    Bar(str(year.year), year.bypass_hours, f"{_whole_hours(year.bypass_hours):,}")
                    for year in years
                ],
            ),
            bar_chart(
                _("Demands + spurious trips"),
                [
                    Bar(
                        str(one.year),
                        one.demands + one.spurious_trips,
                        f"{one.demands} + {one.spurious_trips}",
                    )
                    for one in years
                ],
            ),
        ),
        intervals=tuple(
            (span(one.assumed), one.count, _days(one.mean, one.assumed), _days(one.longest, one.assumed))
            for one in found.intervals
        ),
        figures=found,
    )


def indicator_row(result: SifResult, results: Results) -> IndicatorRow | None:
    if not (found := sif_indicators(results.case, result.id)):
        return None
    shares = found.band_shares
    return IndicatorRow(
        demands=_against(found.demands),
        spurious_trips=_against(found.spurious_trips),
        bypass_hours=f"{_whole_hours(found.bypass_hours):,}",
        shares=tuple(rough_percent(one) if one > 1e-12 else UNKNOWN for one in shares or (0.0,) * 5),
        bar=share_bar(shares, _("Share of the time of {sif} in each SIL band", sif=result.id))
        if shares
        else None,
    )


def _interval_bar(intervals: Intervals) -> Bar:
    """It is marked where the table's mean is."""
    ratio = intervals.mean / intervals.assumed
    return Bar(
        span(intervals.assumed), ratio, f"{ratio * 100:.0f}", _is_longer(intervals.mean, intervals.assumed)
    )


def _whole_hours(hours: float) -> int:
    """Rounded up, so that a short bypass does not read as none."""
    return math.ceil(round(hours, 3))


def _whole_percent(share: float | None) -> str:
    return UNKNOWN if share is None else str(int(share * 100 + 1e-9))


def _days(hours: float, assumed: float) -> Status:
    return Status(f"{hours / 24:,.0f} d", _is_longer(hours, assumed))


def _is_longer(hours: float, assumed: float) -> bool:
    return hours > assumed + CALENDAR_SLACK


def _against(tally: Tally) -> Status:
    return Status(f"{tally.count} ({plain(tally.expected, figures=2)})", tally.is_above)
