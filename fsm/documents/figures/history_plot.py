"""A timeline: the real PFD(t), and under it on the same axis a lane of marks for each instrument."""

from collections.abc import Sequence
from datetime import date

from markupsafe import Markup

from fsm.documents.figures import svg
from fsm.documents.figures.pfd_plot import RIGHT, pfd_plot, year_ticks
from fsm.magnitudes import HOURS_PER_YEAR
from fsm.text.message import InContext, Message, _
from fsm.verification.summaries.timeline import Lane, MarkKind, Timeline

LEFT, ROW, LANES_PER_PICTURE, LONGEST_NAME = 84.0, 14.0, 30, 14
FAIL, BYPASS = "#a4161a", "#e9b949"
# In the order of drawing, so that a failure is never hidden.
MARK_LABELS: dict[MarkKind, Message] = {
    "bypass": InContext("timeline", "bypass"),
    "modification": InContext("timeline", "modification"),
    "replacement": InContext("timeline", "replacement"),
    "test": InContext("timeline", "passed test"),
    "failure": InContext("timeline", "failure"),
}


def history_plot(timeline: Timeline) -> list[Markup]:
    """The curve where there is one, and then the lanes. Nothing for a timeline without marks or a curve."""
    real, start = timeline.achieved, timeline.start
    pictures = []
    if real and real.figures.pfd_avg is not None and (curve := real.curve):
        pictures.append(
            pfd_plot(
                curve,
                average=real.figures.pfd_avg,
                limit=timeline.limit,
                start=start,
                low_demand=timeline.has_sil_bands,
                left=LEFT,
                delay=24.0 * (real.start - start).days,
            )
        )
    lanes = () if timeline.is_empty else timeline.lanes
    for top in range(0, len(lanes), LANES_PER_PICTURE):
        pictures.append(_lanes(lanes[top : top + LANES_PER_PICTURE], start, timeline.end))
    return pictures


def _lanes(lanes: Sequence[Lane], start: date, end: date) -> Markup:
    days, bottom = max(1, (end - start).days), 14 + ROW * len(lanes)

    def x(day: float) -> float:
        return LEFT + min(day, days) / days * (RIGHT - LEFT)

    shapes = []
    for year, name in year_ticks(days * 24 / HOURS_PER_YEAR, start):
        at = x(year * HOURS_PER_YEAR / 24)
        shapes.append(svg.line([(at, 12), (at, bottom)], stroke=svg.RULE, width=0.6))
        shapes.append(svg.text(at, 9, name, size=9, fill=svg.MUTED))
    for index, lane in enumerate(lanes):
        y = 14 + ROW * (index + 0.5)
        name = lane.name if len(lane.name) <= LONGEST_NAME else f"…{lane.name[1 - LONGEST_NAME :]}"
        shapes.append(svg.text(LEFT - 8, y + 3, name, size=9, anchor="end"))
        shapes.append(svg.line([(LEFT, y), (RIGHT, y)], stroke=svg.RULE))
        for kind in MARK_LABELS:
            marks = (mark for mark in lane.marks if mark.kind == kind)
            spans = {
                (round(x((mark.day - start).days)), round(x((mark.last_day - start).days))) for mark in marks
            }
            shapes += [_symbol(kind, first, last, y) for first, last in sorted(spans)]
    for index, (kind, words) in enumerate(MARK_LABELS.items()):
        left = LEFT + 5 + 104 * index
        shapes.append(_symbol(kind, left, left, bottom + 11))
        shapes.append(svg.text(left + 9, bottom + 14, words, size=9.5, anchor="start"))
    label = _("Timeline of tests, failures, bypasses, replacements and modifications")
    return svg.picture(shapes, width=svg.PAGE_WIDTH, height=bottom + 20, label=label)


def _symbol(kind: MarkKind, x: float, until: float, y: float) -> str:
    """Each kind has a shape of its own, so that it reads in black and white."""
    if kind == "test":
        return svg.box(x - 1, y - 3.5, 2, 7, fill=svg.ACCENT, stroke="none")
    if kind == "bypass":
        return svg.box(x - 2.5, y - 5, until - x + 5, 10, fill=BYPASS, stroke=svg.MUTED)
    if kind == "replacement":
        return svg.box(x - 4.5, y - 4.5, 9, 9, fill="none", radius=4.5)
    if kind == "modification":
        return svg.line([(x, y - 6), (x + 6, y), (x, y + 6), (x - 6, y), (x, y - 6)])
    strokes = [[(x - 4, y - 4 * side), (x + 4, y + 4 * side)] for side in (1, -1)]
    strokes += [[(x, y), (until, y)]] if until > x else []
    return "".join(svg.line(points, stroke=FAIL, width=1.8) for points in strokes)
