"""From the record of a Petri net to its figures. Every function raises ModelError with the cause."""

from collections.abc import Iterator, Mapping

import numpy as np

from fsm.calc.exact.timeline import Array
from fsm.calc.models.expressions import CONDITION, NUMBER, RATE, Unit, named, parse
from fsm.calc.models.markov.solution import averages
from fsm.calc.models.outcome import ModelError, Progress
from fsm.calc.models.petri.net import Net, Transition
from fsm.calc.models.petri.simulation import Simulation, simulate
from fsm.calc.models.petri.unfolding import unfold
from fsm.records.models.petri import PetriNet
from fsm.records.models.terms import Term
from fsm.text.message import Message, joined, message_of, sentences
from fsm.text.notation import grouped, listing, scientific
from fsm.verification.models.parameter import Parameter
from fsm.verification.models.terms import Scope, about, stated


def solve(
    record: PetriNet,
    *,
    mission_time: float | None,
    time: float | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Simulates a net, and refuses one with a dead end. Every figure comes with its interval."""
    run = simulate(
        net(record),
        histories=record.histories,
        seed=record.seed,
        mission_time=mission_time,
        time=time,
        progress=progress,
    )
    if run.search.dead_end:
        raise ModelError(
            Message(
                'Where {state}, the net can never again reach "{failed}", which lowers every figure. Check '
                "that condition, or add the transition that leads on.",
                state=run.search.dead_end,
                failed=record.failed,
            )
        )
    return run


def doubt(run: Simulation) -> Message | None:
    """A warning that the figures may be too low, with the reason."""
    if not run.search.is_complete:
        return Message(
            "Do not rely on these figures: it could not be shown that the net can fail from every state that "
            "it met; a counter may have no bound."
        )
    if run.pfd_avg and not run.pfd_avg.hits:
        return Message(
            "Do not rely on these figures: none of the {count} histories spent any time failed. Check the "
            "net, or run more.",
            count=grouped(run.histories),
        )
    return None


def notes(run: Simulation) -> Iterator[Message]:
    """The intervals that the outcome has no place for, and the figures that are only bounds."""
    yield Message("The figures are estimates from {count} simulated histories.", count=grouped(run.histories))
    if run.probability.is_bound:
        yield Message(
            "The probability is given as its upper confidence limit, since too few histories added to it."
        )
    else:
        low, high = map(scientific, run.probability.interval)
        yield Message("The probability is {low} to {high}, with 95 % confidence.", low=low, high=high)
    for symbol, estimate in (("PFDavg", run.pfd_avg), ("PFH", run.pfh)):
        if estimate and estimate.is_bound:
            yield Message(
                "{symbol} is given as its upper confidence limit, since too few histories added to it.",
                symbol=symbol,
            )
    if run.accident_frequency and run.accident_frequency.is_bound:
        yield Message(
            "The accident frequency is given as its upper confidence limit, since too few histories added to it."
        )
    elif run.accident_frequency:
        low, high = map(scientific, run.accident_frequency.interval)
        yield Message(
            "The accident frequency is {low} to {high} /h, with 95 % confidence.", low=low, high=high
        )
    if run.never_fired:
        yield Message("No history fired {transitions}.", transitions=listing(run.never_fired))


def net(record: PetriNet) -> Net:
    """The places and transitions of a record, with the stated values."""
    return _net(record, {})[0]


def parameters(record: PetriNet) -> list[Parameter]:
    """What can be drawn, by name. A rate that is written straight into transition T goes as "rate of T"."""
    return stated(_terms(record))


def evaluate(
    record: PetriNet, draws: Mapping[str, Array], *, mission_time: float, progress: Progress | None = None
) -> tuple[Array, Array]:
    """PFDavg and PFH for each draw, from the Markov chain that the net unfolds into. Other nets are refused."""
    built, count = _net(record, draws)
    try:
        chain = unfold(built)
    except ModelError as error:
        need = Message(
            "Uncertainty needs a net that can be solved as a Markov chain, because the noise of a simulation "
            "would pass for spread. This one cannot."
        )
        raise ModelError(sentences(need, message_of(error))) from None
    return averages(chain, draws=count, mission_time=mission_time, progress=progress)


def _terms(record: PetriNet) -> dict[str, Term]:
    rates = {
        _rate_name(name): transition.rate
        for name, transition in record.transitions.items()
        if transition.rate and transition.rate.kind
    }
    return record.parameters | rates


# Not translated: users write these names in their records.
def _rate_name(transition: str) -> str:
    return f"rate of {transition}"


def _net(record: PetriNet, draws: Mapping[str, Array]) -> tuple[Net, int]:
    constants = Scope(_terms(record), draws)
    units: dict[str, Unit] = dict.fromkeys(record.places, NUMBER)
    variables = {}
    for name, text in record.variables.items():
        with about(Message("variable {name}", name=name)):
            expression = parse(text)
            units[name] = expression.unit(constants.units)
            value = expression.value(constants.values)
            if np.ndim(value):
                raise ModelError(Message('"{formula}" is drawn. Only rates may be drawn.', formula=text))
        variables[name] = float(value)
    scope = Scope(_terms(record), draws, units)
    failed = scope.expression(record.failed, CONDITION, "failed")
    if not failed.names & units.keys():
        fault = Message('"{formula}" names no place or variable, so it never changes.', formula=record.failed)
        raise ModelError(joined(": ", "failed", fault))
    transitions = tuple(_transition(record, name, scope) for name in record.transitions)
    built = Net(
        places=record.places,
        variables=variables,
        transitions=transitions,
        failed=failed,
        parameters=scope.values,
    )
    return built, scope.count


def _transition(record: PetriNet, name: str, scope: Scope) -> Transition:
    written = record.transitions[name]
    try:
        rate = scope.expression(written.rate, RATE, "rate") if written.rate else None
        if written.rate and rate and rate.names <= scope.values.keys():
            scope.value(written.rate, "rate", "rate")  # a wrong one shows even if no history gets there
        if rate and _rate_name(name) in scope.draws:
            rate = named(rate.text, _rate_name(name))
        return Transition(
            name=name,
            rate=rate,
            delay=scope.fixed_time(written.delay, "delay") if written.delay else None,
            take=written.take,
            give=written.give,
            unless=written.unless,
            guard=scope.expression(written.when, CONDITION, "when") if written.when else None,
            assignments={
                variable: scope.expression(text, scope.units[variable], f"set.{variable}")
                for variable, text in written.set.items()
            },
            priority=written.priority,
            is_accident=written.accident,
        )
    except ModelError as error:
        raise ModelError(joined(", ", Message('transition "{name}"', name=name), error)) from None
