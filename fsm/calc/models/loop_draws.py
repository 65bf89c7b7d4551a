"""A loop's figures for many draws of its inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from fsm.calc import exact, formulas, loop
from fsm.calc.blocks import Block, Chain, Element, Figures, Vote, children, in_series, mission_times
from fsm.calc.formulas import Formula
from fsm.calc.models.uncertainty import Array
from fsm.calc.terms import OPERATIONS, Number, RecordedWorking, Slot, Term

MAX_SINGLE_DRAWS = 2000  # where each draw takes a run of the exact method
LARGEST_CORRECTION = 1.02  # up to which the formula is scaled to the exact result
CHUNK = 32_768

_OVER_ARRAYS: dict[str, Callable[..., Any]] = {
    **OPERATIONS,
    "max": lambda *values: reduce(np.maximum, values),
    "min": lambda *values: reduce(np.minimum, values),
    "ratio": lambda part, whole: np.where(whole, part / np.where(whole, whole, 1.0), 0.0),
    "if_less": lambda left, right, then, otherwise: np.where(left < right, then, otherwise),
    "named": lambda value: value,
}
_MEASURES = ("pfd_avg", "pfh")


@dataclass(frozen=True, slots=True, kw_only=True)
class Draws:
    """The drawn inputs of a loop, as arrays of `count` values. What is not named keeps its value."""

    count: int
    # By tag and "du", "dd", "stated_pfd", "stated_pfh", or "coverage" with the test's index.
    inputs: Mapping[Slot, Array] = field(default_factory=dict)
    betas: Mapping[Vote, tuple[Array, Array]] = field(default_factory=dict)  # β and βD
    modelled: Mapping[Vote, tuple[Array, Array]] = field(default_factory=dict)  # PFDavg and PFH


@dataclass(frozen=True, slots=True)
class Sample:
    """A loop's figures for each draw. None where one was not asked for, or is not known."""

    pfd_avg: Array | None
    pfh: Array | None
    by_formula: bool  # or else by the exact method too, draw by draw


def sample(
    whole: Block,
    draws: Draws,
    *,
    formula: Formula | None,
    detected_faults_trip: bool,
    measures: tuple[str, ...] = _MEASURES,
) -> Sample:
    """The figure that a verdict rests on: the exact one, or with a `formula` the higher of the two.

    A formula takes all draws at once. That is enough where it covers every block, and the exact result at the
    stated values is not notably higher. Blocks that a model stands in for are added, which can only overstate.
    """
    series = list(dict.fromkeys(in_series(whole)))
    modelled = [part for part in series if isinstance(part, Vote) and part.modelled]
    rest = Chain(tuple(part for part in series if part not in modelled))
    solver = _Solver(rest, draws, formula, detected_faults_trip, mission_times(whole))
    found = solver.at_once(measures) if rest.parts else np.zeros((2, draws.count))
    values = solver.one_by_one() if found is None else found
    for vote in modelled:
        own = exact.figures(vote, detected_faults_trip=detected_faults_trip, spans=mission_times(whole))
        drawn = np.array(draws.modelled.get(vote, ([own.pfd_avg], [own.pfh])), dtype=float)
        values += drawn[:, : values.shape[1]]
    values[0] = np.minimum(values[0], 1.0)
    pfd_avg, pfh = (
        row if name in measures and not np.isnan(row).any() else None
        for name, row in zip(_MEASURES, values, strict=True)
    )
    return Sample(pfd_avg, pfh, by_formula=found is not None)


def with_values(block: Block, draws: Draws, pick: Callable[[Array], float]) -> Block:
    """The same structure, with one value picked from each array."""
    if not isinstance(block, Element):
        parts = tuple(with_values(child, draws, pick) for child in children(block))
        if isinstance(block, Chain):
            return Chain(parts)
        beta, beta_d = map(pick, draws.betas[block]) if block in draws.betas else (block.beta, block.beta_d)
        return replace(block, channels=parts, beta=beta, beta_d=beta_d)

    def value(name: str, stated: Any, index: int = 0) -> Any:
        drawn = draws.inputs.get(Slot(block.tag, name, index))
        return stated if drawn is None else pick(drawn)

    rates, figures = block.rates, block.stated
    return replace(
        block,
        rates=replace(rates, du=value("du", rates.du), dd=value("dd", rates.dd)),
        tests=tuple(
            replace(test, coverage=value("coverage", test.coverage, index))
            for index, test in enumerate(block.tests)
        ),
        stated=figures
        and replace(
            figures, pfd_avg=value("stated_pfd", figures.pfd_avg), pfh=value("stated_pfh", figures.pfh)
        ),
    )


@dataclass(frozen=True, slots=True)
class _Solver:
    block: Chain
    draws: Draws
    formula: Formula | None
    trips: bool
    spans: tuple[float, ...]

    def at_once(self, measures: tuple[str, ...]) -> Array | None:
        """PFDavg and PFH of all draws by the formula, or None where the formula will not do."""
        if self.formula is None:
            return None
        by_formula, by_exact = self._by_formula(self.block), self._exactly(self.block)
        scales = np.full((2, 1), np.nan)
        for row, name in enumerate(_MEASURES):
            own, other = getattr(by_formula, name), getattr(by_exact, name)
            if name in measures and own is not None:
                if other > own * LARGEST_CORRECTION:
                    return None
                scales[row] = other / own if other > own else 1.0

        # With the mean of each input's draws, only those channels are alike that also share their draws.
        typical = with_values(self.block, self.draws, lambda values: float(values.mean()))
        if any(
            part.obstacle
            for part in loop.contributions({"": typical}, self.formula, detected_faults_trip=True)
        ):
            return None
        working, inputs, results = RecordedWorking(), dict(self.draws.inputs), []
        for number, (stated, part) in enumerate(zip(in_series(self.block), in_series(typical), strict=True)):
            name = f"\n{number}"  # no tag can be called so
            results.append(formulas.calculate(part, self.formula, working, name=name))
            if isinstance(stated, Vote) and stated in self.draws.betas:
                inputs[Slot(name, "beta")], inputs[Slot(name, "beta_d")] = self.draws.betas[stated]
        values = np.zeros((2, self.draws.count))
        for start in range(0, self.draws.count, CHUNK):
            some = slice(start, start + CHUNK)
            chunk, known = {slot: drawn[some] for slot, drawn in inputs.items()}, dict[int, Any]()
            for row, name in enumerate(_MEASURES):
                for result in results if name in measures else ():
                    values[row, some] += _evaluated(result[row], chunk, known)
        values *= scales
        return values

    def one_by_one(self) -> Array:
        values = np.empty((2, min(self.draws.count, MAX_SINGLE_DRAWS)))
        for index in range(values.shape[1]):
            block = with_values(self.block, self.draws, lambda drawn, at=index: float(drawn[at]))  # type: ignore[misc]
            found = [self._exactly(block), *([self._by_formula(block)] if self.formula else [])]
            values[:, index] = np.array([(one.pfd_avg, one.pfh) for one in found], dtype=float).max(axis=0)
        return values

    def _exactly(self, block: Block) -> Figures:
        return exact.figures(block, detected_faults_trip=self.trips, spans=self.spans)

    def _by_formula(self, block: Block) -> Figures:
        assert self.formula
        return loop.add_up(loop.contributions({"": block}, self.formula, detected_faults_trip=self.trips))


def _evaluated(number: Number, inputs: Mapping[Slot, Array], known: dict[int, Any]) -> Any:
    """A formula's own working once more, with arrays for some of its inputs."""
    if not isinstance(number, Term):
        return number
    if number.operation == "given":
        return inputs.get(number.slot, number.value) if number.slot else number.value
    if id(number) not in known:
        arguments = (_evaluated(argument, inputs, known) for argument in number.arguments)
        known[id(number)] = _OVER_ARRAYS[number.operation](*arguments)
    return known[id(number)]
