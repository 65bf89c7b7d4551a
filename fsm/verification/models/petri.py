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
from fsm.text.notation import listing, scientific
from fsm.verification.models.parameter import Parameter
from fsm.verification.models.terms import Scope, about, stated


def solve(
    record: PetriNet,
    *,
    mission_time: float | None,
    time: float | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """With the interval of every figure, and the number of histories that it rests on."""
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
            f'where {run.search.dead_end}, the net can never again reach "{record.failed}", which lowers every '
            "figure. Check that condition, or add the transition that leads on."
        )
    return run


def doubt(run: Simulation) -> str | None:
    """Why its figures may be too low."""
    if not run.search.is_complete:
        return "it could not be shown that the net can fail from every state that it met; a counter may have no bound"
    if run.pfd_avg and not run.pfd_avg.hits:
        return f"none of the {run.histories:,} histories spent any time failed. Check the net, or run more"
    return None


def notes(run: Simulation) -> Iterator[str]:
    """The intervals that the outcome has no place for, and the figures that are only bounds."""
    yield f"The figures are estimates from {run.histories:,} simulated histories."
    for name, estimate, unit in (
        ("The probability", run.probability, ""),
        ("PFDavg", run.pfd_avg, None),
        ("PFH", run.pfh, None),
        ("The accident frequency", run.accident_frequency, " /h"),
    ):
        if estimate and estimate.is_bound:
            yield f"{name} is given as its upper confidence limit, since too few histories added to it."
        elif estimate and unit is not None:
            yield f"{name} is {' to '.join(map(scientific, estimate.interval))}{unit}, with 95 % confidence."
    if run.never_fired:
        yield f"No history fired {listing(run.never_fired)}."


def net(record: PetriNet) -> Net:
    """Its places and transitions, with the stated values."""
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
        raise ModelError(
            "uncertainty needs a net that can be solved as a Markov chain, because the noise of a simulation "
            f"would pass for spread. This one cannot: {error}"
        ) from None
    return averages(chain, draws=count, mission_time=mission_time, progress=progress)


def _terms(record: PetriNet) -> dict[str, Term]:
    rates = {
        f"rate of {name}": one.rate for name, one in record.transitions.items() if one.rate and one.rate.kind
    }
    return record.parameters | rates


def _net(record: PetriNet, draws: Mapping[str, Array]) -> tuple[Net, int]:
    constants = Scope(_terms(record), draws)
    units: dict[str, Unit] = dict.fromkeys(record.places, NUMBER)
    variables = {}
    for name, text in record.variables.items():
        with about(f"variable {name}"):
            expression = parse(text)
            units[name] = expression.unit(constants.units)
            value = expression.value(constants.values)
            if np.ndim(value):
                raise ModelError(f'"{text}" is drawn. Only rates may be drawn.')
        variables[name] = float(value)
    scope = Scope(_terms(record), draws, units)
    failed = scope.expression(record.failed, CONDITION, "failed")
    if not failed.names & units.keys():
        raise ModelError(f'failed: "{record.failed}" names no place or variable, so it never changes.')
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
    written, where = record.transitions[name], f'transition "{name}"'
    rate = scope.expression(written.rate, RATE, f"{where}, rate") if written.rate else None
    if written.rate and rate and rate.names <= scope.values.keys():
        scope.value(written.rate, "rate", f"{where}, rate")  # a wrong one shows even if no history gets there
    if rate and f"rate of {name}" in scope.draws:
        rate = named(rate.text, f"rate of {name}")
    return Transition(
        name=name,
        rate=rate,
        delay=scope.fixed_time(written.delay, f"{where}, delay") if written.delay else None,
        take=written.take,
        give=written.give,
        unless=written.unless,
        guard=scope.expression(written.when, CONDITION, f"{where}, when") if written.when else None,
        assignments={
            variable: scope.expression(text, scope.units[variable], f"{where}, set {variable}")
            for variable, text in written.set.items()
        },
        priority=written.priority,
        is_accident=written.accident,
    )
