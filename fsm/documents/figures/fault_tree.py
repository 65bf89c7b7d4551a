"""A fault tree in the usual symbols, cut into pictures that each fit a page at full size."""

import textwrap
from collections import Counter, deque
from dataclasses import dataclass, field

from markupsafe import Markup

from fsm.documents.figures import svg
from fsm.records.models.fault_tree import Event, FaultTree
from fsm.text.message import _, ngettext
from fsm.text.notation import grouped

MAX_GATES = 120
MAX_INPUTS = 35  # of one gate
COLUMNS, LEVELS = 7, 5  # in one picture
COLUMN, BOX, LINE, SYMBOL, DROP = 93.0, 86.0, 10.0, 24.0, 22.0
LETTERS, LABEL_LINES = 17, 4
MARGIN = 6.0


@dataclass(slots=True)
class _Place:
    """Where a gate or an event stands. A gate without inputs here is drawn elsewhere."""

    name: str
    weight: str = ""
    inputs: list["_Place"] = field(default_factory=list)

    @property
    def columns(self) -> int:
        return sum(one.columns for one in self.inputs) or 1


def why_not_drawn(tree: FaultTree) -> str | None:
    """A sentence to print in place of the pictures, for a tree past the limits."""
    if len(tree.gates) > MAX_GATES:
        return _(
            "The tree is not drawn: it has {count} gates, and the limit is {most}.",
            count=grouped(len(tree.gates)),
            most=MAX_GATES,
        )
    for name, gate in tree.gates.items():
        if len(gate.inputs) > MAX_INPUTS:
            return _(
                "The tree is not drawn: {gate} has {count} inputs, and the limit is {most}.",
                gate=name,
                count=grouped(len(gate.inputs)),
                most=MAX_INPUTS,
            )
    return None


def fault_tree_pictures(tree: FaultTree) -> list[Markup]:
    """The top gate first. A triangle holds the number of the picture with that gate's inputs."""
    if why_not_drawn(tree):
        return []
    roots, homes = _divide(tree)
    return [_Picture(tree, homes).draw(root, number, len(roots)) for number, root in enumerate(roots, 1)]


def _divide(tree: FaultTree) -> tuple[list[_Place], dict[str, int]]:
    """Opens gates level by level while they fit. Returns each picture's root, and each gate's picture."""
    uses = Counter(one for gate in tree.gates.values() for one in gate.inputs)
    roots, homes = [_Place(tree.top_gate)], {tree.top_gate: 1}
    for number, root in enumerate(roots, 1):
        waiting = deque([(root, 1)])
        while waiting:
            place, level = waiting.popleft()
            gate = tree.gates.get(place.name)
            if gate is None or (place is not root and place.name in homes):
                continue
            fits = level < LEVELS and root.columns + len(gate.inputs) - 1 <= COLUMNS
            if place is root or (fits and uses[place.name] == 1):
                homes[place.name] = number
                weights = tree.weights_of(place.name)
                place.inputs = [_Place(one, f"{weights[one]:g}" if weights else "") for one in gate.inputs]
                waiting += [(one, level + 1) for one in place.inputs]
            else:
                roots.append(_Place(place.name))
                homes[place.name] = len(roots)
    return roots, homes


class _Picture:
    def __init__(self, tree: FaultTree, homes: dict[str, int]) -> None:
        self._tree, self._homes = tree, homes
        self._groups = {one: name for name, group in tree.common_causes.items() for one in group.members}
        self._shapes: list[str] = []

    def draw(self, root: _Place, number: int, count: int) -> Markup:
        columns = min(max(root.columns, 2), COLUMNS)
        width = columns * COLUMN + MARGIN
        if root.columns > COLUMNS:
            middle, bottom = self._in_rows(root)
        else:
            left = MARGIN + (columns - root.columns) * COLUMN / 2
            middle, bottom = self._branch(root, left, 2.0, self._box_heights(root))
        if count > 1:
            self._triangle(middle - BOX / 2 - 22, 3.0, number)
            self._shapes.append(svg.line([(middle - BOX / 2 - 15, 14.0), (middle - BOX / 2, 14.0)]))
        return svg.picture(
            self._shapes, width=width, height=bottom + 8, label=_("Fault tree of {gate}", gate=root.name)
        )

    def _box_heights(self, root: _Place) -> list[float]:
        heights, level = [], [root]
        while level:
            heights.append(self._box_height(level))
            level = [one for place in level for one in place.inputs]
        return heights

    def _box_height(self, places: list[_Place]) -> float:
        return max(sum(map(len, self._words(place.name))) for place in places) * LINE + 8

    def _branch(self, place: _Place, left: float, top: float, heights: list[float]) -> tuple[float, float]:
        """Returns the middle of its box, and how far down it reaches."""
        middle = left + place.columns * COLUMN / 2
        bottom = bus = self._node(place, middle, top, heights[0])
        ends = [middle]
        for one in place.inputs:
            end, reach = self._branch(one, left, bus + DROP - 8, heights[1:])
            self._stub(one, end, bus)
            ends.append(end)
            left, bottom = left + one.columns * COLUMN, max(bottom, reach)
        if place.inputs:
            self._shapes.append(svg.line([(min(ends), bus), (max(ends), bus)]))
        return middle, bottom

    def _in_rows(self, root: _Place) -> tuple[float, float]:
        """The inputs of a wide gate hang from a wire that runs down the left edge."""
        middle = MARGIN + COLUMNS * COLUMN / 2
        bottom = first = bus = self._node(root, middle, 2.0, self._box_height([root]))
        for start in range(0, len(root.inputs), COLUMNS):
            row, bus = root.inputs[start : start + COLUMNS], bottom + (10 if start else 0)
            for column, one in enumerate(row):
                end = MARGIN + (column + 0.5) * COLUMN
                self._stub(one, end, bus)
                bottom = max(bottom, self._node(one, end, bus + DROP - 8, self._box_height(row)))
            self._shapes.append(svg.line([(2.0, bus), (end, bus)]))
        self._shapes.append(svg.line([(2.0, first), (2.0, bus)]))
        return middle, bottom

    def _stub(self, place: _Place, x: float, bus: float) -> None:
        self._shapes.append(svg.line([(x, bus), (x, bus + DROP - 8)]))
        if place.weight:
            self._shapes.append(
                svg.text(x + 4, bus + 10.5, place.weight, size=8.5, anchor="start", fill=svg.ACCENT)
            )

    def _node(self, place: _Place, x: float, top: float, height: float) -> float:
        """A box with its symbol. Returns where it ends."""
        event = self._tree.events.get(place.name)
        self._shapes.append(svg.box(x - BOX / 2, top, BOX, height, fill="#fff" if event else svg.TINT))
        name, label = self._words(place.name)
        y = top + (height - (len(name) + len(label)) * LINE) / 2 - 2
        for index, words in enumerate([*name, *label], 1):
            fill = svg.INK if index <= len(name) else svg.MUTED
            self._shapes.append(svg.text(x, y + index * LINE, words, size=_size(words), fill=fill))
        y = top + height + 5
        self._shapes.append(svg.line([(x, y - 5), (x, y)]))
        if event:
            return self._event(place.name, event, x, y)
        if not place.inputs:
            self._triangle(x, y, self._homes[place.name])
            return y + SYMBOL
        self._shapes.append(svg.line([(x, y + 12), (x, y + SYMBOL + 8)]))
        self._gate(place.name, x, y)
        return y + SYMBOL + 8

    def _words(self, name: str) -> tuple[list[str], list[str]]:
        label = (self._tree.gates.get(name) or self._tree.events[name]).label or ""
        return textwrap.wrap(name, LETTERS), textwrap.wrap(
            label, LETTERS + 2, max_lines=LABEL_LINES, placeholder=" …"
        )

    def _gate(self, name: str, x: float, y: float) -> None:
        gate = self._tree.gates[name]
        dome, shield = (
            "c-9 0 -15 6 -15 14 v10 h30 v-10 c0 -8 -6 -14 -15 -14",
            "c-11 5 -16 13 -16 26 q16 -7 32 0 c0 -13 -5 -21 -16 -26",
        )
        outline, words = {
            "and": (dome, _("AND")),
            "or": (shield, _("OR")),
            "xor": (shield, _("XOR")),
            "at_least": (shield, f"≥{gate.at_least}"),
            "not": ("h-15 v24 h30 v-24", _("NOT")),
            "continuous": ("h-9 l-7 12 l7 12 h18 l7 -12 l-7 -12", "C"),
        }[gate.kind]
        self._outline(x, y, outline)
        self._shapes.append(svg.text(x, y + (18 if outline in (dome, shield) else 15), words, size=8.5))

    def _event(self, name: str, event: Event, x: float, y: float) -> float:
        house, circle = "l-8 7 v9 h16 v-9", "a8 8 0 0 0 0 16 a8 8 0 0 0 0 -16"
        self._outline(x, y, house if event.kind == "house" else circle)
        facts = [
            *_facts(event),
            *([_("β group {name}", name=self._groups[name])] if name in self._groups else []),
        ]
        lines = [line for fact in facts for line in textwrap.wrap(fact, LETTERS + 3)]
        for index, words in enumerate(lines, 1):
            self._shapes.append(svg.text(x, y + 17 + index * LINE, words, size=min(8.0, _size(words))))
        return y + 19 + len(lines) * LINE

    def _triangle(self, x: float, y: float, number: int) -> None:
        self._outline(x, y, "l-13 21 h26")
        self._shapes.append(svg.text(x, y + 18, str(number), size=9))

    def _outline(self, x: float, y: float, path: str) -> None:
        # Not translated: SVG
        self._shapes.append(f'<path d="M{x:.1f} {y:.1f} {path} z" fill="#fff" stroke="{svg.INK}"/>')


def _size(words: str) -> float:
    """Smaller where wide letters would not fit the box."""
    width = sum(0.85 if letter in "MWmw" else 0.64 if letter.isupper() else 0.53 for letter in words)
    return round(min(8.5, (BOX - 4) / width), 1)


def _facts(event: Event) -> list[str]:
    if event.rate is None:
        return [
            f"p = {event.probability:.3g}"
            if event.house is None
            else _("true")
            if event.house
            else _("false")
        ]
    rate = str(event.rate) if len(str(event.rate)) <= 14 else f"{event.rate.per_hour:.3g} /h"
    facts = [f"λ = {rate}"]
    if event.mttr:
        facts.append(f"MTTR {event.mttr}")
    if len(event.tests) > 2:
        return [*facts, ngettext("{count} test", "{count} tests", len(event.tests))]
    return facts + [
        _("test {interval}, {coverage}", interval=test.interval, coverage=f"{100 * test.coverage:g} %")
        for test in event.tests
    ]
