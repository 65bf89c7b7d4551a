"""The state diagram of a Markov chain."""

import textwrap

from markupsafe import Markup

from fsm.calc.models.markov.chain import Chain, is_possible
from fsm.documents.figures import graph, svg
from fsm.documents.labels import choice
from fsm.records.models.markov import MarkovChain
from fsm.text.message import Message, _
from fsm.verification.models import markov

MAX_STATES, MAX_ARROWS = 20, 60
TOO_LARGE = Message(
    "The chain is not drawn. A drawing holds up to {states} states and {arrows} arrows, "
    "where they can be read on one page.",
    states=MAX_STATES,
    arrows=MAX_ARROWS,
)
LETTERS_PER_LINE = 16
LETTERS_PER_LABEL = 22


def markov_diagram(record: MarkovChain, name: str = "") -> Markup | None:
    """None for a chain that is too large; TOO_LARGE says so. Raises ModelError."""
    chain = markov.chain(record)
    if len(chain.states) > MAX_STATES or len(arrows := _arrows(chain)) > MAX_ARROWS:
        return None
    initial = {state for state, share in chain.initial if is_possible(share)}
    nodes = [
        _state(str(state), _role(record, state, is_down), is_down=is_down, is_initial=number in initial)
        for number, (state, is_down) in enumerate(zip(chain.states, chain.down, strict=True))
    ]
    notes = [_("Shaded: the function is failed. A solid arrow is a rate.")]
    if any(arrow.is_dashed for arrow in arrows):
        notes[0] += " " + _("A dashed arrow acts at a test, or at the end of a phase.")
    if chain.is_sliced:
        notes.append(
            _("DU1 is what the lightest test finds, and DU2 what the next one adds or none finds; and so on.")
        )
    if record.group and record.group.demands:
        notes.append(_("Demands are not drawn. They enter only the accident frequency."))
    return graph.drawing(nodes, arrows, notes=notes, label=_("Markov chain {id}", id=name).strip())


def _role(record: MarkovChain, state: str | Message, is_down: bool) -> str:
    usual = "failed" if is_down else "working"
    role = record.states.get(state, usual) if isinstance(state, str) else usual
    return "" if role in ("working", state) else choice(role)


def _arrows(chain: Chain) -> list[graph.Arrow]:
    """One for all rates between two states, and one for all links."""
    rates: dict[tuple[int, int], dict[str, list[str]]] = {}
    for phase in chain.phases:
        labels: dict[tuple[int, int], list[str]] = {}
        for move in phase.moves:
            if move.source != move.target and is_possible(move.amount):
                labels.setdefault((move.source, move.target), []).append(str(move.label))
        for pair, terms in labels.items():
            rates.setdefault(pair, {}).setdefault(" + ".join(terms), []).append(str(phase.name))
    lines = {
        (*pair, False): [
            rate
            if len(phases) == len(chain.phases)
            else _("{rate} in {phases}", rate=rate, phases=", ".join(phases))
            for rate, phases in by_rate.items()
        ]
        for pair, by_rate in rates.items()
    }
    for number, part in enumerate(chain.links):
        when = _("after {phase}", phase=part.name) if number < len(chain.phases) else str(part.name)
        for move in part.link:
            if move.source != move.target and is_possible(move.amount):
                share = "" if move.label in ("", "1") else f": {move.label}"
                lines.setdefault((move.source, move.target, True), []).append(when + share)
    return [
        graph.Arrow(
            source,
            target,
            tuple(piece for line in label for piece in textwrap.wrap(line, LETTERS_PER_LABEL)),
            is_dashed=is_link,
        )
        for (source, target, is_link), label in lines.items()
    ]


def _state(name: str, role: str, *, is_down: bool, is_initial: bool) -> graph.Node:
    clauses = [name] if len(name) <= LETTERS_PER_LINE else name.replace(", ", ",\n").splitlines()
    lines = [(part, 10.0, svg.INK) for clause in clauses for part in textwrap.wrap(clause, LETTERS_PER_LINE)]
    if remark := ", ".join(filter(None, [role, _("start") if is_initial else ""])):
        lines.append((remark, 8.0, svg.MUTED))
    width = max(64.0, 14 + max(graph.width_of(words, size) for words, size, _fill in lines))
    height = 12 + 11.0 * len(lines)

    def draw(x: float, y: float) -> list[str]:
        top = y - height / 2
        return [
            svg.box(x - width / 2, top, width, height, fill=svg.RULE if is_down else "#fff", radius=7),
            *(
                svg.text(x, top + 15 + 11 * number, words, size=size, fill=svg.INK if is_down else fill)
                for number, (words, size, fill) in enumerate(lines)
            ),
        ]

    return graph.Node(width, height, draw)
