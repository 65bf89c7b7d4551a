"""A SIF's result over one input, on the SIL bands."""

import math

from markupsafe import Markup

from fsm.calc import bands
from fsm.documents.figures import svg
from fsm.tasks.editing.what_if import Input, Point
from fsm.text.message import _
from fsm.text.notation import scientific, sil

LEFT, RIGHT, TOP, BOTTOM = 48.0, 600.0, 10.0, 270.0


def curve_plot(points: list[Point], over: Input) -> Markup | None:
    """None where fewer than two points have a figure. A point whose verdict is not PASS is hollow."""
    drawn = [
        (point, value)
        for point in points
        if (value := point.result.calculation.measure(point.result.calculation.worst))
    ]
    if len(drawn) < 2:
        return None
    first = drawn[0][0].result
    limit, low_demand = first.target.limit, first.calculation.low_demand
    marks = [value for _point, value in drawn] + ([limit] if limit else [])
    bottom, top = math.floor(math.log10(min(marks)) - 0.05), math.ceil(math.log10(max(marks)) + 0.05)
    scale = math.log if over.takes != "share" and drawn[0][0].value else float
    start, end = scale(drawn[0][0].value), scale(drawn[-1][0].value)

    def x(value: float) -> float:
        return LEFT + 16 + (scale(value) - start) / (end - start) * (RIGHT - LEFT - 32)

    def y(value: float) -> float:
        return TOP + (top - math.log10(value)) / (top - bottom) * (BOTTOM - TOP)

    shapes = []
    for decade in range(bottom, top):
        upper, lower = y(10.0 ** (decade + 1)), y(10.0**decade)
        level = (bands.sil_for_pfd if low_demand else bands.sil_for_pfh)(3 * 10.0**decade)
        shapes.append(
            svg.box(
                LEFT,
                upper,
                RIGHT - LEFT,
                lower - upper,
                fill=svg.TINT if decade % 2 else "#fff",
                stroke=svg.RULE,
            )
        )
        name = sil(level)
        shapes.append(
            svg.text(RIGHT + 6, (upper + lower) / 2 + 3, name, size=9.5, anchor="start", fill=svg.MUTED)
        )
    shapes += [
        svg.text(LEFT - 5, y(10.0**decade) + 3, f"{10.0**decade:.0E}", size=9, anchor="end", fill=svg.MUTED)
        for decade in range(bottom, top + 1)
    ]
    if limit:
        shapes.append(svg.line([(LEFT, y(limit)), (RIGHT, y(limit))], width=1.2, dash="1.5 2.5"))
        shapes.append(
            svg.text(
                LEFT + 4, y(limit) - 4, _("target, {limit}", limit=scientific(limit)), size=9, anchor="start"
            )
        )
    shapes.append(
        svg.line([(x(point.value), y(value)) for point, value in drawn], stroke=svg.ACCENT, width=1.4)
    )
    for point, value in drawn:
        fill = svg.ACCENT if point.result.passed else "#fff"
        shapes.append(svg.box(x(point.value) - 3, y(value) - 3, 6, 6, fill=fill, stroke=svg.ACCENT, radius=3))
    shapes += [
        svg.text(x(point.value), BOTTOM + 17, point.text, size=9, fill=svg.MUTED)
        for point, _value in drawn[::2]
    ]
    label = _("{measure} over {input}", measure=first.calculation.measure_name, input=over.name)
    return svg.picture(shapes, width=svg.PAGE_WIDTH, height=BOTTOM + 22, label=label)
