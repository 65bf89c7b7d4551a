"""PFD(t) on the SIL bands."""

import math
from datetime import date

from markupsafe import Markup

from fsm.calc.exact import Curve
from fsm.documents.figures import svg
from fsm.magnitudes import HOURS_PER_YEAR
from fsm.text.message import _
from fsm.text.notation import scientific, sil

LEFT, RIGHT, TOP, BOTTOM = 44.0, 612.0, 8.0, 168.0
LOWEST_DECADE = -14


def pfd_plot(
    curve: Curve,
    *,
    average: float,
    limit: float | None = None,
    start: date | None = None,
    low_demand: bool = True,
    left: float = LEFT,
    delay: float = 0.0,
) -> Markup:
    """With the average dashed, and the target dotted. With `start`, the years are the calendar's.

    The bands are named only in low demand, since they say nothing of another mode's SIL. The curve begins
    `delay` hours after the axis does.
    """
    marks = [max(value, 10.0**LOWEST_DECADE) for value in (average, curve.peak, limit) if value is not None]
    top = min(0, math.floor(math.log10(max(marks))) + 1)
    bottom = min(math.floor(math.log10(min(marks))) - 1, top - 3)
    years = (delay + curve.times[-1]) / HOURS_PER_YEAR

    def y(value: float) -> float:
        return TOP + (top - math.log10(max(value, 10.0**bottom))) / (top - bottom) * (BOTTOM - TOP)

    def x(year: float) -> float:
        return left + year / years * (RIGHT - left)

    shapes = []
    for decade in range(bottom, top):
        upper, lower, level = y(10.0 ** (decade + 1)), y(10.0**decade), -decade - 1
        shapes.append(
            svg.box(
                left,
                upper,
                RIGHT - left,
                lower - upper,
                fill=svg.TINT if level % 2 else "#fff",
                stroke=svg.RULE,
            )
        )
        if level <= 4 and low_demand:
            shapes.append(
                svg.text(
                    RIGHT + 6, (upper + lower) / 2 + 3, sil(level), size=9.5, anchor="start", fill=svg.MUTED
                )
            )
    for decade in range(bottom, top + 1):
        shapes.append(
            svg.text(
                left - 5, y(10.0**decade) + 3, f"{10.0**decade:.0E}", size=9, anchor="end", fill=svg.MUTED
            )
        )
    for year, name in year_ticks(years, start):
        shapes.append(svg.line([(x(year), BOTTOM), (x(year), BOTTOM + 3)], stroke=svg.MUTED))
        shapes.append(svg.text(x(year), BOTTOM + 14, name, size=9, fill=svg.MUTED))
    shapes.append(
        svg.text(RIGHT + 16, BOTTOM + 14, "" if start else _("years"), size=9, anchor="start", fill=svg.MUTED)
    )

    points = [
        (x((delay + time) / HOURS_PER_YEAR), y(value))
        for time, value in zip(curve.times, curve.values, strict=True)
    ]
    shapes.append(svg.line(points, stroke=svg.ACCENT, width=1.2))
    legend = [
        ("PFD(t)", svg.ACCENT, "", None),
        (_("average, {figure}", figure=scientific(average, limit)), svg.INK, "6 3", average),
    ]
    legend += [(_("target, {figure}", figure=scientific(limit)), svg.INK, "1.5 2.5", limit)] if limit else []
    for index, (name, stroke, dash, value) in enumerate(legend):
        at, row = left + (0, 90, 240)[index], BOTTOM + 30
        shapes.append(svg.line([(at, row - 3), (at + 24, row - 3)], stroke=stroke, width=1.2, dash=dash))
        shapes.append(svg.text(at + 29, row, name, size=9.5, anchor="start"))
        if value is not None:
            shapes.append(svg.line([(left, y(value)), (RIGHT, y(value))], width=1.2, dash=dash))
    return svg.picture(
        shapes, width=svg.PAGE_WIDTH, height=BOTTOM + 35, label=_("PFD over time on the SIL bands")
    )


def year_ticks(years: float, start: date | None) -> list[tuple[float, str]]:
    step = next(
        size * 10.0**power
        for power in range(-12, 4)
        for size in (1, 2, 5)
        if years / (size * 10.0**power) <= 14
    )
    if start is None:
        return [(tick * step, f"{tick * step:g}") for tick in range(math.floor(years / step + 1e-9) + 1)]
    new_years = (
        date(year, 1, 1) for year in range(start.year + 1, start.year + math.ceil(years) + 1, math.ceil(step))
    )
    ticks = [((day - start).days * 24 / HOURS_PER_YEAR, str(day.year)) for day in new_years]
    return [tick for tick in ticks if tick[0] <= years] or [(0.0, str(start))]
