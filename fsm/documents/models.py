"""What the pages of a model print beside its results: its drawing, its curve and its inputs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from fsm.calc.exact import Curve
from fsm.calc.models.curves import thinned
from fsm.documents.figures.pfd_plot import pfd_plot
from fsm.documents.labels import choice, plain_name
from fsm.documents.views.phrases import joined
from fsm.records.models.fault_tree import Event, EventTest, FaultTree
from fsm.records.models.markov import Link, MarkovChain, Rates
from fsm.records.models.petri import PetriNet, Transition
from fsm.records.models.record import ModelRecord
from fsm.text.labels import capitalised
from fsm.text.message import _
from fsm.text.notation import grouped, percent, plain, scientific
from fsm.verification.models.solving import ModelResult
from fsm.verification.models.studies import uncertain_inputs

MAX_ROWS = 150  # of one table; the records inside the dossier hold the rest
PLOT_POINTS = 900

Row = tuple[str, str, str]


@dataclass(frozen=True, slots=True)
class Table:
    titles: Row
    rows: list[Row]
    left_out: int


@dataclass(frozen=True, slots=True, kw_only=True)
class ModelPage:
    form: str
    drawings: list[Markup]
    why_not_drawn: str | None
    plot: Markup | None
    inputs: list[Table]
    distributions: Table | None


def model_page(result: ModelResult) -> ModelPage:
    record = result.record
    inputs = (
        _of_tree(record.fault_tree)
        if record.fault_tree
        else _of_chain(record.markov)
        if record.markov
        else _of_net(record.petri_net)
        if record.petri_net
        else ()
    )
    drawings, why_not_drawn = ([], None) if result.refusal else _drawings(record)
    return ModelPage(
        form=capitalised(plain_name(record.form)),
        drawings=drawings,
        why_not_drawn=why_not_drawn,
        plot=_plot(result),
        inputs=[table for table in inputs if table.rows],
        distributions=_distributions(record) if result.studies else None,
    )


def _drawings(record: ModelRecord) -> tuple[list[Markup], str | None]:
    """The pictures, or why there are none."""
    if record.fault_tree:
        from fsm.documents.figures.fault_tree import fault_tree_pictures, why_not_drawn

        return fault_tree_pictures(record.fault_tree), why_not_drawn(record.fault_tree)
    from fsm.documents.figures import markov, petri

    if record.markov:
        picture, excuse = markov.markov_diagram(record.markov, record.id), markov.TOO_LARGE
    else:
        assert record.petri_net
        picture, excuse = petri.petri_diagram(record.petri_net, record.id), petri.TOO_LARGE
    return ([picture], None) if picture else ([], str(excuse))


def _plot(result: ModelResult) -> Markup | None:
    outcome = result.outcome
    if outcome.pfd_avg is None or len(outcome.times) < 2:
        return None
    times, values = thinned(np.array(outcome.times), np.array(outcome.curve), PLOT_POINTS)
    return pfd_plot(Curve(times, values, max(values), ()), average=outcome.pfd_avg)


def _table(titles: Row, rows: list[Row]) -> Table:
    return Table(titles, rows[:MAX_ROWS], max(0, len(rows) - MAX_ROWS))


def _distributions(record: ModelRecord) -> Table:
    drawn = uncertain_inputs(record)
    names = {uncertain.name for uncertain in drawn}
    units = {"rate": "/h", "time": "h"}
    rows = []
    for uncertain, distribution in drawn.items():
        number = scientific(uncertain.nominal) if uncertain.kind == "rate" else plain(uncertain.nominal)
        law = str(distribution)
        if uncertain.follows in names:
            law = _("{distribution}, drawn with {input}", distribution=law, input=uncertain.follows)
        rows.append((uncertain.name, f"{number} {units.get(uncertain.kind, '')}".strip(), law))
    return _table((_("Uncertain input"), _("Stated value"), _("Distribution")), rows)


def _of_tree(tree: FaultTree) -> Iterator[Table]:
    gates = []
    for name, gate in tree.gates.items():
        weights = tree.weights_of(name)
        inputs = ", ".join(f"{key} ({plain(weights[key])})" if key in weights else key for key in gate.inputs)
        if gate.at_least:
            logic = _("at least {count} of {inputs}", count=gate.at_least, inputs=inputs)
        else:
            logic = f"{plain_name(gate.kind)}: {inputs}"
        gates.append((name, logic, gate.label or ""))
    yield _table((_("Gate"), _("Inputs"), _("Meaning")), gates)
    events = [(name, _law(event), event.label or "") for name, event in tree.events.items()]
    yield _table((_("Basic event"), _("Data"), _("Meaning")), events)
    groups = []
    for name, group in tree.common_causes.items():
        beta, members = percent(group.beta), ", ".join(group.members)
        if group.splits == "rate":
            share = _("β {beta} of the rate of {members}", beta=beta, members=members)
        else:
            share = _("β {beta} of the probability of {members}", beta=beta, members=members)
        groups.append((name, share, group.label or ""))
    yield _table((_("Common cause"), _("Data"), _("Meaning")), groups)


def _law(event: Event) -> str:
    if event.rate is None and event.house is None:
        return _("probability {number}", number=scientific(event.probability))
    if event.rate is None:
        return _("house event, on") if event.house else _("house event, off")
    repairs = (
        event.mttr and f"MTTR {event.mttr}",
        event.mrt and f"MRT {event.mrt}",
        event.repair_rate and _("repair rate {rate}", rate=event.repair_rate),
    )
    return joined("; ", f"{scientific(event.rate.per_hour)} /h", *map(_test, event.tests), *repairs)


def _test(test: EventTest) -> str:
    return joined(
        ", ",
        _("test every {interval}", interval=test.interval),
        _("coverage {share}", share=percent(test.coverage)),
        test.offset and _("first after {time}", time=test.offset),
        test.bypass and _("bypass {time}", time=test.bypass),
    )


def _parameters(parameters: Mapping[str, object]) -> Table:
    rows = [(name, str(term), "") for name, term in parameters.items()]
    return _table((_("Parameter"), _("Value"), ""), rows)


def _of_chain(chain: MarkovChain) -> Iterator[Table]:
    yield _parameters(chain.parameters)
    if group := chain.group:
        rows = [(key, str(value), "") for key, value in group if value and key not in ("tests", "demands")]
        for level in group.tests:
            plan = _("every {interval}, coverage {share}", interval=level.interval, share=level.coverage)
            rows.append((plain_name("test"), plan, ""))
        if demands := group.demands:
            load = _("{rate}, each for {duration}", rate=demands.rate, duration=demands.duration)
            rows.append((plain_name("demands"), load, ""))
        yield _table((_("Group"), _("Value"), ""), rows)
        return
    initial: Mapping[str, object] = chain.initial or {}
    states = [(name, choice(role), str(initial.get(name, ""))) for name, role in chain.states.items()]
    yield _table((_("State"), _("Role"), _("Share at the start")), states)
    rates, durations, links = _arrows(chain.rates, _("always")), [], []
    for number, phase in enumerate(chain.phases, 1):
        title = _("phase {name}", name=phase.name or number)
        rates += _arrows(phase.rates, title)
        durations.append((title, str(phase.duration), ""))
        links += _arrows(phase.link, _("end of phase {name}", name=phase.name or number))
    for test in chain.tests:
        when = _("{test}, every {interval}", test=test.name or plain_name("test"), interval=test.interval)
        links += _arrows(
            test.link, joined(", ", when, test.offset and _("first after {time}", time=test.offset))
        )
    yield _table((_("When"), _("From and to"), _("Rate")), rates)
    yield _table((_("Phase"), _("Duration"), ""), durations)
    yield _table((_("When"), _("From and to"), _("Share")), links)


def _arrows(table: Rates | Link, when: str) -> list[Row]:
    return [
        (when, f"{start} → {end}", str(term)) for start, row in table.items() for end, term in row.items()
    ]


def _of_net(net: PetriNet) -> Iterator[Table]:
    yield _parameters(net.parameters)
    rows = [(name, str(tokens), _("place")) for name, tokens in net.places.items()]
    rows += [(name, value, plain_name("variable")) for name, value in net.variables.items()]
    yield _table((_("Name"), _("At the start"), _("Kind")), rows)
    transitions = [
        (
            name,
            _firing(transition),
            _("rate {rate}", rate=transition.rate)
            if transition.rate
            else _("delay {time}", time=transition.delay),
        )
        for name, transition in net.transitions.items()
    ]
    yield _table((_("Transition"), _("Arcs, guard and assignments"), _("Law")), transitions)
    run = {"failed": net.failed, "histories": grouped(net.histories), "seed": str(net.seed)}
    yield _table(
        (_("Simulation"), _("Value"), ""), [(plain_name(key), value, "") for key, value in run.items()]
    )


def _firing(transition: Transition) -> str:
    return joined(
        "; ",
        transition.take and _("takes {places}", places=_tokens(transition.take)),
        transition.give and _("gives {places}", places=_tokens(transition.give)),
        transition.unless and _("unless {places}", places=_tokens(transition.unless)),
        transition.when and _("when {condition}", condition=transition.when),
        *(
            _("sets {variable} to {value}", variable=name, value=value)
            for name, value in transition.set.items()
        ),
        transition.priority and _("priority {number}", number=transition.priority),
        transition.accident and _("an accident"),
    )


def _tokens(places: Mapping[str, int]) -> str:
    return ", ".join(name if count == 1 else f"{count} × {name}" for name, count in places.items())
