"""What the pages of a model print beside its results: its drawing, its curve and its inputs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from fsm.calc.exact import Curve
from fsm.calc.models.curves import thinned
from fsm.documents.figures.pfd_plot import pfd_plot
from fsm.records.models.fault_tree import Event, EventTest, FaultTree
from fsm.records.models.markov import Link, MarkovChain, Rates
from fsm.records.models.petri import PetriNet, Transition
from fsm.records.models.record import ModelRecord
from fsm.text.notation import percent, plain, scientific
from fsm.verification.models.solving import ModelResult
from fsm.verification.models.studies import uncertain_inputs

MAX_ROWS = 150  # of one table; the records inside the dossier hold the rest
PLOT_POINTS = 900
FORM_NAMES = {"fault_tree": "Fault tree", "markov": "Markov chain", "petri_net": "Petri net"}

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
        form=FORM_NAMES[record.form],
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
    return ([picture], None) if picture else ([], excuse)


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
    names = {one.name for one in drawn}
    rows = [
        (
            one.name,
            f"{scientific(one.nominal)} /h"
            if one.kind == "rate"
            else plain(one.nominal) + " h" * (one.kind == "time"),
            f"{distribution}, drawn with {one.follows}" if one.follows in names else str(distribution),
        )
        for one, distribution in drawn.items()
    ]
    return _table(("Uncertain input", "Stated value", "Distribution"), rows)


def _of_tree(tree: FaultTree) -> Iterator[Table]:
    gates = []
    for name, gate in tree.gates.items():
        kind = f"at least {gate.at_least} of" if gate.at_least else f"{gate.kind}:"
        weights = tree.weights_of(name)
        inputs = (f"{one} ({plain(weights[one])})" if one in weights else one for one in gate.inputs)
        gates.append((name, f"{kind} {', '.join(inputs)}", gate.label or ""))
    yield _table(("Gate", "Inputs", "Meaning"), gates)
    events = [(name, _law(event), event.label or "") for name, event in tree.events.items()]
    yield _table(("Basic event", "Data", "Meaning"), events)
    groups = [
        (name, f"β {percent(one.beta)} of the {one.splits} of {', '.join(one.members)}", one.label or "")
        for name, one in tree.common_causes.items()
    ]
    yield _table(("Common cause", "Data", "Meaning"), groups)


def _law(event: Event) -> str:
    if event.rate is None:
        return (
            f"probability {scientific(event.probability)}"
            if event.house is None
            else f"house event, {'on' if event.house else 'off'}"
        )
    times = (("MTTR", event.mttr), ("MRT", event.mrt), ("repair rate", event.repair_rate))
    repairs = (f"{name} {value}" for name, value in times if value)
    return "; ".join([f"{scientific(event.rate.per_hour)} /h", *map(_test, event.tests), *repairs])


def _test(test: EventTest) -> str:
    words = f"test every {test.interval}, coverage {percent(test.coverage)}"
    return (
        words
        + f", first after {test.offset}" * bool(test.offset)
        + f", bypass {test.bypass}" * bool(test.bypass)
    )


def _parameters(parameters: Mapping[str, object]) -> Table:
    return _table(("Parameter", "Value", ""), [(name, str(term), "") for name, term in parameters.items()])


def _of_chain(chain: MarkovChain) -> Iterator[Table]:
    yield _parameters(chain.parameters)
    if group := chain.group:
        rows = [(key, str(value), "") for key, value in group if value and key not in ("tests", "demands")]
        rows += [("test", f"every {one.interval}, coverage {one.coverage}", "") for one in group.tests]
        rows += [("demands", f"{one.rate}, each for {one.duration}", "") for one in [group.demands] if one]
        yield _table(("Group", "Value", ""), rows)
        return
    initial: Mapping[str, object] = chain.initial or {}
    states: list[Row] = [(name, role, str(initial.get(name, ""))) for name, role in chain.states.items()]
    yield _table(("State", "Role", "Share at the start"), states)
    phases = [(f"phase {one.name or number}", one) for number, one in enumerate(chain.phases, 1)]
    rates = _arrows(chain.rates, "always") + [row for name, one in phases for row in _arrows(one.rates, name)]
    yield _table(("When", "From and to", "Rate"), rates)
    yield _table(("Phase", "Duration", ""), [(name, str(one.duration), "") for name, one in phases])
    links = [row for name, one in phases for row in _arrows(one.link, f"end of {name}")]
    for test in chain.tests:
        when = f"{test.name or 'test'}, every {test.interval}" + f", first after {test.offset}" * bool(
            test.offset
        )
        links += _arrows(test.link, when)
    yield _table(("When", "From and to", "Share"), links)


def _arrows(table: Rates | Link, when: str) -> list[Row]:
    return [
        (when, f"{start} → {end}", str(term)) for start, row in table.items() for end, term in row.items()
    ]


def _of_net(net: PetriNet) -> Iterator[Table]:
    yield _parameters(net.parameters)
    rows = [(name, str(tokens), "place") for name, tokens in net.places.items()]
    rows += [(name, value, "variable") for name, value in net.variables.items()]
    yield _table(("Name", "At the start", "Kind"), rows)
    transitions = [
        (name, _firing(one), f"rate {one.rate}" if one.rate else f"delay {one.delay}")
        for name, one in net.transitions.items()
    ]
    yield _table(("Transition", "Arcs, guard and assignments", "Law"), transitions)
    run = [("failed", net.failed, ""), ("histories", f"{net.histories:,}", ""), ("seed", str(net.seed), "")]
    yield _table(("Simulation", "Value", ""), run)


def _firing(transition: Transition) -> str:
    arcs = (("takes", transition.take), ("gives", transition.give), ("unless", transition.unless))
    words = [
        f"{verb} {', '.join(name if count == 1 else f'{count} × {name}' for name, count in places.items())}"
        for verb, places in arcs
        if places
    ]
    words += [f"when {transition.when}"] * bool(transition.when)
    words += [f"sets {name} to {value}" for name, value in transition.set.items()]
    words += [f"priority {transition.priority}"] * bool(transition.priority) + [
        "an accident"
    ] * transition.accident
    return "; ".join(words)
