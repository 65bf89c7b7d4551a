"""The density of an uncertain result on the SIL bands."""

import math
from collections.abc import Sequence

from markupsafe import Markup

from fsm.calc.bands import PFD_LIMITS, PFH_LIMITS
from fsm.documents.figures import svg
from fsm.text.message import _
from fsm.text.notation import scientific, sil
from fsm.verification.models.studies import Study

LEFT, RIGHT, TOP, BOTTOM = 44.0, 636.0, 18.0, 138.0
_LINES = {"all": (svg.ACCENT, 1.6, ""), "rates": (svg.INK, 1.0, "6 3"), "weights": (svg.MUTED, 1.0, "")}


def density_plot(studies: Sequence[Study], *, limit: float | None = None) -> Markup:
    """On a logarithmic axis, so that an area is a probability. Empty where all draws agree."""
    shown = [one for one in studies if one.spread.edges]
    if not shown:
        return Markup()
    ends = [*(one.spread.edges[end] for one in shown for end in (0, -1)), *([limit] if limit else [])]
    low, high = math.floor(math.log10(min(ends)) - 0.02), math.ceil(math.log10(max(ends)) + 0.02)
    peak = 1.05 * max(max(one.spread.densities) for one in shown)

    def x(value: float) -> float:
        return LEFT + (math.log10(value) - low) / (high - low) * (RIGHT - LEFT)

    figure = shown[0].figure
    limits = PFH_LIMITS if figure == "pfh" else PFD_LIMITS
    shapes = []
    for decade in range(low, high):
        left, right = x(10.0**decade), x(10.0 ** (decade + 1))
        level = sum(3 * 10.0**decade < edge for edge in limits[1:])
        fill = svg.TINT if level % 2 else "#fff"
        shapes.append(svg.box(left, TOP, right - left, BOTTOM - TOP, fill=fill, stroke=svg.RULE))
        if figure != "probability":
            shapes.append(svg.text((left + right) / 2, TOP - 5, sil(level), size=9.5, fill=svg.MUTED))
        ticks = (x(step * 10.0**decade) for step in range(1, 10))
        shapes += [svg.line([(at, BOTTOM), (at, BOTTOM + 3)], stroke=svg.MUTED, width=0.6) for at in ticks]
    for decade in range(low, high + 1):
        shapes.append(svg.text(x(10.0**decade), BOTTOM + 14, f"{10.0**decade:.0E}", size=9, fill=svg.MUTED))
    shapes.append(svg.text(LEFT - 5, TOP + 9, _("density"), size=9, anchor="end", fill=svg.MUTED))

    legend = []
    for one in shown:
        edges, (stroke, width, dash) = one.spread.edges, _LINES[one.varied]
        points = [
            ((x(edges[index]) + x(edges[index + 1])) / 2, BOTTOM - density / peak * (BOTTOM - TOP))
            for index, density in enumerate(one.spread.densities)
        ]
        shapes.append(svg.line(points, stroke=stroke, width=width, dash=dash))
        legend.append((f"{one.figure_name}: {one.title}", stroke, width, dash))
    if limit:
        shapes.append(svg.line([(x(limit), TOP), (x(limit), BOTTOM)], width=1.2, dash="1.5 2.5"))
        legend.append((_("target, {figure}", figure=scientific(limit)), svg.INK, 1.2, "1.5 2.5"))
    for index, (name, stroke, width, dash) in enumerate(legend):
        left, row = LEFT + 170 * index, BOTTOM + 30
        shapes.append(
            svg.line([(left, row - 3), (left + 24, row - 3)], stroke=stroke, width=width, dash=dash)
        )
        shapes.append(svg.text(left + 29, row, name, size=9.5, anchor="start"))
    return svg.picture(shapes, width=svg.PAGE_WIDTH, height=BOTTOM + 35, label=_("The density of the result"))
