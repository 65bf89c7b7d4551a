"""The few SVG shapes that the figures use. Text is escaped here, and nowhere else."""

from markupsafe import Markup, escape

from fsm.text.message import Message

INK, MUTED, RULE, ACCENT, TINT = "#1b1f24", "#5b6470", "#c3c9d0", "#1f4e79", "#eef2f6"
PAGE_WIDTH = 660.0  # the text width of a page, in the figures' units


def text(
    x: float, y: float, words: str | Message, *, size: float = 10, anchor: str = "middle", fill: str = INK
) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:g}" text-anchor="{anchor}" fill="{fill}">'
        f"{escape(words)}</text>"
    )


def line(points: list[tuple[float, float]], *, stroke: str = INK, width: float = 1, dash: str = "") -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashed = f' stroke-dasharray="{dash}"' if dash else ""
    return f'<polyline points="{path}" fill="none" stroke="{stroke}" stroke-width="{width:g}"{dashed}/>'


def box(
    x: float,
    y: float,
    width: float,
    height: float,
    *,
    fill: str = "#fff",
    stroke: str = INK,
    radius: float = 0,
) -> str:
    return (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{radius:g}" '
        f'fill="{fill}" stroke="{stroke}"/>'
    )


def picture(shapes: list[str], *, width: float, height: float, label: str | Message) -> Markup:
    """Shrinks to fit a page where it has to, and never grows."""
    scale = min(1.0, PAGE_WIDTH / width, 780 / height)
    # Not translated: SVG
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.1f} {height:.1f}" '
        f'width="{width * scale:.1f}" height="{height * scale:.1f}" role="img" aria-label="{escape(label)}" '
        f'font-family="Dossier Sans, Segoe UI, sans-serif">{"".join(shapes)}</svg>'
    )
