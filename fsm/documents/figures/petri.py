"""The drawing of a Petri net: places as ellipses, transitions as boxes with their laws and predicates."""

import textwrap

from markupsafe import Markup

from fsm.documents.figures import graph, svg
from fsm.records.models.petri import PetriNet, Transition
from fsm.text.message import Message, _

MAX_NODES, MAX_ARCS = 60, 100
TOO_LARGE = Message(
    "The net is not drawn. A drawing holds up to {nodes} places and transitions and {arcs} arcs, "
    "where they can be read on one page.",
    nodes=MAX_NODES,
    arcs=MAX_ARCS,
)
LETTERS_PER_LINE = 24
LETTERS_PER_NOTE = 125


def petri_diagram(record: PetriNet, name: str = "") -> Markup | None:
    """None for a net that is too large; TOO_LARGE says so."""
    # Marked places come first, so that each part starts at the top with its tokens.
    places = sorted(record.places, key=lambda place: not record.places[place])
    numbers = {place: number for number, place in enumerate(places)}
    arcs = []
    for number, one in enumerate(record.transitions.values(), len(places)):
        arcs += [graph.Arrow(numbers[place], number, _weight(count)) for place, count in one.take.items()]
        arcs += [graph.Arrow(number, numbers[place], _weight(count)) for place, count in one.give.items()]
        arcs += [
            graph.Arrow(numbers[place], number, _weight(count), inhibits=True)
            for place, count in one.unless.items()
        ]
    if len(places) + len(record.transitions) > MAX_NODES or len(arcs) > MAX_ARCS:
        return None
    nodes = [_place(place, record.places[place]) for place in places]
    nodes += [_transition(*item) for item in record.transitions.items()]
    notes = [_("Failed while: {condition}", condition=record.failed)]
    if record.variables:
        values = ", ".join(f"{key} = {value}" for key, value in record.variables.items())
        notes.append(_("At the start: {values}", values=values))
    notes.append(
        _(
            "An ellipse is a place, with its tokens at the start. "
            "A box is a transition, shaded where its delay is fixed."
        )
    )
    if any(arc.inhibits for arc in arcs):
        notes[-1] += " " + _("An arc that ends in a ring inhibits.")
    notes = [line for note in notes for line in textwrap.wrap(note, LETTERS_PER_NOTE)]
    return graph.drawing(nodes, arcs, notes=notes, label=_("Petri net {id}", id=name).strip())


def _weight(count: int) -> tuple[str, ...]:
    return (str(count),) if count > 1 else ()


def _place(name: str, tokens: int) -> graph.Node:
    width = max(44.0, 14 + (1.25 if tokens else 1.1) * graph.width_of(name, 9.5), 32 + 7.0 * len(str(tokens)))
    height = 34.0 if tokens else 24.0

    def draw(x: float, y: float) -> list[str]:
        shapes = [
            f'<ellipse cx="{x:.1f}" cy="{y:.1f}" rx="{width / 2:.1f}" ry="{height / 2:.1f}" fill="#fff" '
            f'stroke="{svg.INK}"/>',
            svg.text(x, y - 1 if tokens else y + 3.3, name, size=9.5),
        ]
        if tokens > 3:
            return [*shapes, svg.text(x, y + 11, f"{tokens:,}", size=9)]
        return shapes + [
            f'<circle cx="{x + 7 * token - 3.5 * (tokens - 1):.1f}" cy="{y + 8:.1f}" r="2.6" fill="{svg.INK}"/>'
            for token in range(tokens)
        ]

    return graph.Node(width, height, draw, is_ellipse=True)


def _transition(name: str, transition: Transition) -> graph.Node:
    if transition.rate:
        details = [_("rate {rate}", rate=transition.rate)]
    else:
        is_instant = transition.delay and transition.delay.kind and not transition.delay.value
        details = [_("at once") if is_instant else _("after {time}", time=transition.delay)]
    details += [_("priority {number}", number=transition.priority)] if transition.priority else []
    details += [_("when {condition}", condition=transition.when)] if transition.when else []
    details += [f"{variable} := {value}" for variable, value in transition.set.items()]
    details += [_("an accident")] if transition.accident else []
    lines = [(part, 9.5, svg.ACCENT) for part in textwrap.wrap(name, LETTERS_PER_LINE - 4)]
    lines += [(part, 8.0, svg.INK) for detail in details for part in textwrap.wrap(detail, LETTERS_PER_LINE)]
    width = 8 + max(graph.width_of(words, size) for words, size, _fill in lines)
    height = 7 + 10.0 * len(lines)

    def draw(x: float, y: float) -> list[str]:
        top = y - height / 2
        return [
            svg.box(x - width / 2, top, width, height, fill="#fff" if transition.rate else svg.TINT),
            *(
                svg.text(x, top + 11.5 + 10 * number, words, size=size, fill=fill)
                for number, (words, size, fill) in enumerate(lines)
            ),
        ]

    return graph.Node(width, height, draw)
