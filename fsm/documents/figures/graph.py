"""Lays out a directed graph in rows, for the drawings of Markov chains and Petri nets.

Between two rows of nodes lies a row of labels, and an arrow has a slot in every row that it crosses. So no
label or arrow can lie on a node or on another label.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from markupsafe import Markup

from fsm.documents.figures import svg

GAP, PART_GAP, MARGIN = 10.0, 22.0, 3.0
LEAST_ROW_GAP, MOST_ROW_GAP = 12.0, 34.0
LABEL_SIZE, LINE = 8.5, 10.5
PAGE_HEIGHT = 780.0
SMALLEST_SCALE = 0.7  # labels are then about 4.5 pt high
SWEEPS = 12

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Node:
    width: float
    height: float
    draw: Callable[[float, float], list[str]]  # at its centre
    is_ellipse: bool = False


@dataclass(frozen=True, slots=True)
class Arrow:
    source: int
    target: int
    label: tuple[str, ...] = ()
    is_dashed: bool = False
    inhibits: bool = False  # ends in a ring


@dataclass(eq=False, slots=True)
class _Slot:
    """The place of a node, or of an arrow in a row that it crosses; `x` is the node's centre or the line."""

    row: int
    left: float = 0.0
    right: float = 0.0
    height: float = 0.0
    x: float = 0.0
    y: float = 0.0
    above: list["_Slot"] = field(default_factory=list)
    below: list["_Slot"] = field(default_factory=list)


def width_of(words: str, size: float) -> float:
    """An estimate of a text's width, which errs towards too wide."""
    return size * sum(
        0.95 if one in "MWmw@%" or one > "\u2e7f" else 0.66 if one.isupper() else 0.56 for one in words
    )


def drawing(nodes: list[Node], arrows: list[Arrow], *, notes: list[str], label: str) -> Markup | None:
    """Parts that no arrow joins stand side by side. None where it would be too small to read on a page."""
    shapes: list[str] = []
    x = top = width = bottom = 0.0
    for depths in _parts(len(nodes), arrows):
        part, (part_width, part_height) = _part(
            nodes, [one for one in arrows if one.source in depths], depths
        )
        if x and x + part_width > svg.PAGE_WIDTH:
            x, top = 0.0, bottom + PART_GAP
        shapes.append(f'<g transform="translate({x + MARGIN:.1f} {top + MARGIN:.1f})">{"".join(part)}</g>')
        width, bottom = max(width, x + part_width), max(bottom, top + part_height)
        x += part_width + PART_GAP
    bottom += 10
    for note in notes:
        bottom += LINE + 1
        shapes.append(svg.text(MARGIN, bottom, note, size=LABEL_SIZE, anchor="start", fill=svg.MUTED))
        width = max(width, width_of(note, LABEL_SIZE))
    width, height = width + 2 * MARGIN, bottom + 2 * MARGIN
    if min(svg.PAGE_WIDTH / width, PAGE_HEIGHT / height) < SMALLEST_SCALE:
        return None
    return svg.picture(shapes, width=width, height=height, label=label)


def _parts(count: int, arrows: list[Arrow]) -> list[dict[int, int]]:
    """For each connected part, the depth of its nodes. No arrow joins two of the same depth."""
    following: dict[int, list[int]] = defaultdict(list)
    joined: dict[int, list[int]] = defaultdict(list)
    for arrow in arrows:
        following[arrow.source].append(arrow.target)
        joined[arrow.source].append(arrow.target)
        joined[arrow.target].append(arrow.source)
    parts: list[dict[int, int]] = []
    for first in range(count):
        if any(first in part for part in parts):
            continue
        order: dict[int, None] = {}
        for start in _search(first, joined):
            order |= dict.fromkeys(_search(start, following))
        depths: dict[int, int] = {}
        for node in order:
            depths[node] = 1 + max((depths[other] for other in joined[node] if other in depths), default=-1)
        parts.append(depths)
    return parts


def _search(start: int, neighbours: dict[int, list[int]]) -> list[int]:
    found = [start]
    for node in found:
        found += [other for other in dict.fromkeys(neighbours[node]) if other not in found]
    return found


def _part(nodes: list[Node], arrows: list[Arrow], depths: dict[int, int]) -> tuple[list[str], Point]:
    slots = {
        node: _Slot(2 * depth, nodes[node].width / 2, nodes[node].width / 2, nodes[node].height)
        for node, depth in depths.items()
    }
    rows: list[list[_Slot]] = [[] for _ in range(2 * max(depths.values()) + 1)]
    for slot in slots.values():
        rows[slot.row].append(slot)
    paths = []
    for arrow in arrows:
        upper, lower = sorted((slots[arrow.source], slots[arrow.target]), key=lambda slot: slot.row)
        path = [upper, *(_Slot(row) for row in range(upper.row + 1, lower.row)), lower]
        labelled = path[1] if upper is slots[arrow.source] else path[-2]
        if arrow.label:
            labelled.right = 3 + max(width_of(line, LABEL_SIZE) for line in arrow.label)
            labelled.height = LINE * len(arrow.label)
        for one, other in pairwise(path):
            one.below.append(other)
            other.above.append(one)
        for slot in path[1:-1]:
            rows[slot.row].append(slot)
        paths.append((arrow, path, labelled))
    _untangle(rows)
    size, heights = _place(rows)

    shapes = [shape for node, slot in slots.items() for shape in nodes[node].draw(slot.x, slot.y)]
    ellipses = {slot for node, slot in slots.items() if nodes[node].is_ellipse}
    for arrow, path, labelled in paths:
        points = [_port(path[0], path[1], path[0] in ellipses)]
        points.append((points[0][0], path[0].y + heights[path[0].row] / 2))
        for slot in path[1:-1]:
            points += [(slot.x, slot.y - heights[slot.row] / 2), (slot.x, slot.y + heights[slot.row] / 2)]
        end = _port(path[-1], path[-2], path[-1] in ellipses)
        points += [(end[0], path[-1].y - heights[path[-1].row] / 2), end]
        shapes += _arrow(arrow, points if path[0] is slots[arrow.source] else points[::-1])
        for number, line in enumerate(arrow.label):
            y = labelled.y - labelled.height / 2 + LINE * number + 8
            shapes.append(
                svg.text(labelled.x + 3, y, line, size=LABEL_SIZE, anchor="start", fill=_ink(arrow))
            )
    return shapes, size


def _untangle(rows: list[list[_Slot]]) -> None:
    """Sorts each row by where its neighbours stand, down and up in turn, and keeps the order that crosses least."""
    best, fewest = [list(row) for row in rows], math.inf
    position = {slot: float(index) for row in rows for index, slot in enumerate(row)}
    for sweep in range(SWEEPS):
        for row in rows[:: -1 if sweep % 2 else 1]:
            for slot in row:
                if others := (slot.below if sweep % 2 else slot.above):
                    position[slot] = sum(position[other] for other in others) / len(others)
            row.sort(key=position.__getitem__)
            position |= {slot: float(index) for index, slot in enumerate(row)}
        lines = ([(position[slot], position[other]) for slot in row for other in slot.below] for row in rows)
        crossings = sum((a - c) * (b - d) < 0 for row in lines for (a, b), (c, d) in combinations(row, 2))
        if crossings < fewest:
            best, fewest = [list(row) for row in rows], crossings
    rows[:] = best


def _place(rows: list[list[_Slot]]) -> tuple[Point, list[float]]:
    """Gives every slot its centre. Returns the size of the whole, and the height of each row."""
    for sweep in range(4 * SWEEPS):
        for row in rows[:: -1 if sweep % 2 else 1]:
            _pull(row)
    slots = [slot for row in rows for slot in row]
    left = min(slot.x - slot.left for slot in slots)
    heights, top = [max(slot.height for slot in row) for row in rows], 0.0
    for row, height in zip(rows, heights, strict=True):
        for slot in row:
            slot.x, slot.y = slot.x - left, top + height / 2
        top += height
        # Arrows that go far sideways need more room, or they would merge into one flat line.
        if sideways := [abs(other.x - left - slot.x) for slot in row for other in slot.below]:
            top += min(LEAST_ROW_GAP + max(sideways) / 7, MOST_ROW_GAP)
    return (max(slot.x + slot.right for slot in slots), top), heights


def _pull(row: list[_Slot]) -> None:
    """Moves the slots as near to their neighbours as their order and widths allow."""
    offsets = [0.0]
    for one, other in pairwise(row):
        offsets.append(offsets[-1] + one.right + GAP + other.left)
    runs: list[list[float]] = []  # of slots that touch, with the shift that each would like
    for slot, offset in zip(row, offsets, strict=True):
        others = [*slot.above, *slot.below] or [slot]
        runs.append([sum(other.x for other in others) / len(others) - offset])
        while len(runs) > 1 and sum(runs[-2]) / len(runs[-2]) > sum(runs[-1]) / len(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    shifts = [sum(run) / len(run) for run in runs for _ in run]
    for slot, offset, shift in zip(row, offsets, shifts, strict=True):
        slot.x = offset + shift


def _port(node: _Slot, towards: _Slot, is_ellipse: bool) -> Point:
    """Where an arrow meets a node. Those on one side are spread out in the order in which they come."""
    side = 1 if towards.row > node.row else -1
    others = sorted(node.below if side > 0 else node.above, key=lambda slot: slot.x)
    spacing = min(16.0, 1.6 * node.left / len(others))
    across = spacing * (others.index(towards) - (len(others) - 1) / 2)
    reach = math.sqrt(1 - (across / node.left) ** 2) if is_ellipse else 1.0
    return node.x + across, node.y + side * reach * node.height / 2


def _arrow(arrow: Arrow, points: list[Point]) -> list[str]:
    """The points come in pairs, each a straight piece through one row; curves join the pieces."""
    x, y = points[-1]
    way = 1 if y > points[0][1] else -1
    base = y - 6 * way
    points = [*points[:-2], (x, way * min(way * points[-2][1], way * base)), (x, base)]
    path = f"M{points[0][0]:.1f},{points[0][1]:.1f}"
    for number, ((x0, y0), (x1, y1)) in enumerate(pairwise(points)):
        middle = (y0 + y1) / 2
        path += f"C{x0:.1f},{middle:.1f} {x1:.1f},{middle:.1f} " if number % 2 else "L"
        path += f"{x1:.1f},{y1:.1f}"
    ink, dashes = _ink(arrow), ' stroke-dasharray="4 2.5"' if arrow.is_dashed else ""
    head = (
        f'<circle cx="{x:.1f}" cy="{y - 3 * way:.1f}" r="3" fill="#fff" stroke="{ink}"/>'
        if arrow.inhibits
        else f'<polygon points="{x:.1f},{y:.1f} {x - 2.6:.1f},{base:.1f} {x + 2.6:.1f},{base:.1f}" fill="{ink}"/>'
    )
    return [f'<path d="{path}" fill="none" stroke="{ink}" stroke-width="0.8"{dashes}/>', head]


def _ink(arrow: Arrow) -> str:
    return svg.ACCENT if arrow.is_dashed else svg.INK
