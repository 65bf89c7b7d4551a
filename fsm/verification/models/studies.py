"""The uncertainty of a model's result: for its rates alone, its weights alone, and all inputs (Brissaud 4.4)."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fsm.calc.bands import PFD_LIMITS, PFH_LIMITS
from fsm.calc.blocks import TooLargeError
from fsm.calc.models.outcome import ModelError, Progress
from fsm.calc.models.uncertainty import Array, Law, Spread, spread_of, stream
from fsm.records.models.record import Figure, ModelRecord
from fsm.records.values.distribution import Distribution
from fsm.records.values.quantities import Rate
from fsm.text.message import Message, joined, sentences, verbatim
from fsm.text.notation import grouped
from fsm.text.wording import Key
from fsm.verification.models.parameter import Parameter, among_parameters

DEFAULT_DRAWS = {"fault_tree": 100_000, "markov": 10_000, "petri_net": 1000}
MAX_VALUES = 200_000_000  # draws times uncertain inputs
VALUES_AT_ONCE = 4_000_000
ALL, RATES, WEIGHTS = "all", "rates", "weights"
_TITLES = {ALL: Message("All inputs"), RATES: Message("Rates alone"), WEIGHTS: Message("Weights alone")}
_FIGURE_NAMES = {"pfd_avg": verbatim("PFDavg"), "pfh": verbatim("PFH"), "probability": Message("probability")}


@dataclass(frozen=True, slots=True)
class Study:
    """The spread of one figure, with all inputs drawn or only those of one kind."""

    varied: str  # ALL, RATES or WEIGHTS
    figure: Figure
    spread: Spread

    @property
    def title(self) -> Message:
        return _TITLES[self.varied]

    @property
    def figure_name(self) -> Message:
        return _FIGURE_NAMES[self.figure]

    def to_json(self) -> dict[str, Any]:
        spread = self.spread
        return {
            "varied": self.varied,
            "figure": self.figure,
            "draws": spread.draws,
            "mean": spread.mean,
            "variance": spread.variance,
            "percentiles": {str(rank): value for rank, value in spread.percentiles.items()},
            "sil_probabilities": None if self.figure == "probability" else list(spread.sil_shares),
        }


def law_of(distribution: Distribution, stated: float, ceiling: float) -> Law:
    return Law(distribution.family, stated, distribution.first, distribution.second, ceiling)


def study(varied: str, figure: Figure, values: Array) -> Study:
    if not np.isfinite(values).all():
        raise ModelError(
            Message("Some draws give no {figure}. Narrow the distributions.", figure=_FIGURE_NAMES[figure])
        )
    return Study(varied, figure, spread_of(values, (PFH_LIMITS if figure == "pfh" else PFD_LIMITS)[1:]))


def uncertain_inputs(record: ModelRecord) -> dict[Parameter, Distribution]:
    """The distribution of each input that has one. Raises ModelError where one names no parameter, or is unfit."""
    if not (uncertainty := record.uncertainty):
        return {}
    inputs = {one.name: one for one in _parameters(record)}
    rates = [name for name, one in inputs.items() if one.kind == "rate"]
    if uncertainty.rates and not rates:
        fault = Message("There is no rate to draw. In a chain or a net, name them under parameters.")
        raise ModelError(joined(": ", "uncertainty", "rates", fault))
    chosen = dict.fromkeys(rates, uncertainty.rates) if uncertainty.rates else {}
    for name, distribution in uncertainty.parameters.items():
        if name not in inputs:
            fault = Message('There is no parameter "{name}".', name=name)
            raise ModelError(joined(": ", "uncertainty", sentences(fault, among_parameters(name, inputs))))
        if misfit := _misfit(inputs[name], distribution):
            raise ModelError(joined(": ", "uncertainty", misfit))
        chosen[name] = distribution
    # Twins in a group are one device, so a distribution on one of them is that of all.
    of_twins = {inputs[name].follows or name: chosen[name] for name in sorted(uncertainty.parameters)}
    for name, one in inputs.items():
        if name not in uncertainty.parameters and (one.follows or name) in of_twins:
            chosen[name] = of_twins[one.follows or name]
    return {one: chosen[name] for name, one in inputs.items() if name in chosen}


def figure_of(record: ModelRecord) -> Figure:
    stated = record.uncertainty and record.uncertainty.figure
    return stated or ("pfd_avg" if record.mission_time else "probability")


def sample_of(
    record: ModelRecord,
    figure: Figure,
    *,
    kinds: Collection[str] | None = None,
    time: float | None = None,
    progress: Progress | None = None,
) -> Array:
    """Draws the inputs of those kinds, or all. An input gets the same draws whichever others are drawn."""
    assert record.uncertainty
    count, seed = record.uncertainty.draws or DEFAULT_DRAWS[record.form], record.uncertainty.seed
    sources = {
        one.name: (
            law_of(distribution, one.nominal, one.ceiling),
            stream(seed, "model", record.id, one.follows or one.name),
        )
        for one, distribution in uncertain_inputs(record).items()
        if kinds is None or one.kind in kinds
    }
    if count * len(sources) > MAX_VALUES:
        raise TooLargeError(
            Message(
                "{draws} draws of {inputs} inputs are more than the limit of {limit} values.",
                draws=grouped(count),
                inputs=grouped(len(sources)),
                limit=grouped(MAX_VALUES),
            )
        )
    values, size = np.empty(count), max(1, VALUES_AT_ONCE // len(sources))
    for start in range(0, count, size):
        some = min(size, count - start)

        def report(done: int, total: int, start: int = start, some: int = some) -> None:
            if progress:
                progress(start + some * done // max(total, 1), count)

        draws = {name: law.draw(generator, some) for name, (law, generator) in sources.items()}
        values[start : start + some] = _evaluate(record, draws, figure, time=time, progress=report)
    return values


def studies_of(
    record: ModelRecord,
    whole: Callable[[Figure], Array] | None = None,
    *,
    time: float | None = None,
    progress: Progress | None = None,
) -> tuple[Study, ...]:
    """The studies of a model, of which the last varies all inputs. `whole` gives its sample, where one is kept."""
    kinds, figure = {one.kind for one in uncertain_inputs(record)}, figure_of(record)
    if not kinds:
        return ()
    alone = [
        study(varied, figure, sample_of(record, figure, kinds=(kind,), time=time, progress=progress))
        for varied, kind in ((RATES, "rate"), (WEIGHTS, "weight"))
        if kind in kinds and len(kinds) > 1
    ]
    values = whole(figure) if whole else sample_of(record, figure, time=time, progress=progress)
    return (*alone, study(ALL, figure, values))


def _parameters(record: ModelRecord) -> list[Parameter]:
    if record.fault_tree:
        from fsm.verification.models import fault_tree

        return fault_tree.parameters(record.fault_tree)
    from fsm.verification.models import markov, petri

    if record.markov:
        return markov.parameters(record.markov)
    assert record.petri_net
    return petri.parameters(record.petri_net)


def _evaluate(
    record: ModelRecord, draws: Mapping[str, Array], figure: Figure, *, time: float | None, progress: Progress
) -> Array:
    mission = record.mission_hours
    values: Array | None = None
    if record.fault_tree:
        from fsm.verification.models import fault_tree

        batch = fault_tree.evaluate_draws(
            record.fault_tree, draws, mission_time=mission, time=time, figures=(figure,), progress=progress
        )
        values = getattr(batch, figure)
    elif mission and figure != "probability":
        from fsm.verification.models import markov, petri

        if record.markov:
            pfd_avg, pfh = markov.evaluate(record.markov, draws, mission_time=mission, progress=progress)
        else:
            assert record.petri_net
            pfd_avg, pfh = petri.evaluate(record.petri_net, draws, mission_time=mission, progress=progress)
        values = pfh if figure == "pfh" else pfd_avg
    if values is None:
        advice = (
            Message("Choose another figure.") if mission else Message("State {key}.", key=Key("mission_time"))
        )
        fault = Message("The model gives no {figure} for its draws.", figure=_FIGURE_NAMES[figure])
        raise ModelError(sentences(fault, advice))
    return values


def _misfit(parameter: Parameter, distribution: Distribution) -> Message | None:
    name, nominal = parameter.name, parameter.nominal
    if distribution.family == "uniform" and parameter.kind == "time":
        return Message(
            "{name} is a time, and uniform is for rates and shares. Use lognormal or gamma.", name=name
        )
    if distribution.family == "uniform" and parameter.kind == "number":
        return Message(
            "{name} is a number, and uniform is for rates and shares. Use lognormal or gamma.", name=name
        )
    return distribution.misfit(name, Rate(nominal) if parameter.kind == "rate" else nominal)
