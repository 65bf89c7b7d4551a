"""Small bar charts: figures by year or by class, and shares of a whole."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from fsm.documents.figures import svg

WIDTH, TOP, BOTTOM = 320.0, 34.0, 104.0
FAIL = "#a4161a"
BAND_FILLS = (FAIL, "#d9dee4", "#a9bccf", "#6488ad", svg.ACCENT)  # darker is better, also in black and white


class Bar(NamedTuple):
    name: str
    value: float
    text: str
    is_wanting: bool = False


def bar_chart(title: str, bars: Sequence[Bar], *, mark: float | None = None) -> Markup:
    """Two fit side by side on a page. `mark` is a dashed line, such as the plan."""
    top, step = max((mark or 0.0, *(one.value for one in bars))) or 1.0, WIDTH / max(len(bars), 4)
    shapes = [svg.text(0, 12, title, size=11, anchor="start", fill=svg.ACCENT)]
    for index, bar in enumerate(bars):
        middle, height = (index + 0.5) * step, bar.value / top * (BOTTOM - TOP)
        fill = FAIL if bar.is_wanting else "#6488ad"
        shapes.append(
            svg.box(middle - step * 0.3, BOTTOM - height, step * 0.6, height, fill=fill, stroke="none")
        )
        shapes.append(svg.text(middle, BOTTOM - height - 4, bar.text, size=9))
        shapes.append(
            svg.text(middle, BOTTOM + 12, bar.name, size=9 if len(bars) < 8 else 7.5, fill=svg.MUTED)
        )
    if mark:
        level = BOTTOM - mark / top * (BOTTOM - TOP)
        shapes.append(svg.line([(0, level), (WIDTH, level)], stroke=svg.MUTED, width=0.6, dash="3 3"))
    shapes.append(svg.line([(0, BOTTOM), (WIDTH, BOTTOM)], stroke=svg.MUTED))
    return svg.picture(shapes, width=WIDTH, height=BOTTOM + 18, label=title)


def share_bar(shares: Sequence[float], label: str) -> Markup:
    """From no SIL on the left to SIL 4 on the right."""
    shapes, left, width = [], 0.0, 96.0
    for share, fill in zip(shares, BAND_FILLS, strict=True):
        shapes += [svg.box(left, 0, share * width, 9, fill=fill, stroke="none")] if share > 0 else []
        left += share * width
    return svg.picture(shapes, width=width, height=9, label=label)
