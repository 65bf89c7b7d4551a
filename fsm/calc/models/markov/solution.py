"""PFD(t), PFDavg, PFH and the accident frequency of a chain (Innal 2.4 and 4.5.2)."""

import math
from collections.abc import Iterator

import numpy as np

from fsm.calc.exact.timeline import Array
from fsm.calc.models.curves import thinned
from fsm.calc.models.expressions import Value
from fsm.calc.models.markov.chain import Chain, Link, Move
from fsm.calc.models.markov.propagation import TERMS, Passage, passage, squarings
from fsm.calc.models.markov.schedule import Schedule, schedule
from fsm.calc.models.outcome import ModelError, Outcome, Progress, time_asked
from fsm.text.message import Message, sentences
from fsm.text.notation import grouped

MAX_WORK = 5e11  # multiplications, for one solution
MAX_WORK_OF_DRAWS = 5e12
MAX_VALUES = 30_000_000  # array elements held at once
CHUNK_VALUES = 300_000
CURVE_POINTS = 2048
DOWN, FAILURES, ACCIDENTS, TOTALS = range(4)  # the rewards, and how many there are


def solve(
    chain: Chain, *, mission_time: float | None, time: float | None = None, progress: Progress | None = None
) -> Outcome:
    """The figures of a chain. On the date of a test, `probability` is that just before it.

    Averages need a mission time.
    """
    asked = time_asked(mission_time, time)
    plan = schedule(chain, [cut for cut in (mission_time, asked) if cut] or [1.0])
    _check_size(chain, plan, draws=1)
    halvings = min(max(int(math.log2(CURVE_POINTS / len(plan.stretches))), 1), 7)
    arrays = _Arrays(chain, slice(0, 1))
    passages, samplers = [], []
    for phase, length in plan.kinds:
        passages.append(passage(*arrays.phases[phase], length, halvings=halvings))
        columns = [arrays.down]
        for _ in range(2**halvings):
            columns.append(passages[-1].step[0] @ columns[-1])
        samplers.append(np.array(columns))
        if progress:
            progress(len(passages), len(plan.kinds))

    last = plan.ending_at(mission_time) if mission_time else -1
    totals = np.zeros(TOTALS)
    values = np.empty((len(plan.stretches), 2**halvings + 1))
    for index, (at_start, gained) in enumerate(arrays.walk(plan, passages)):
        values[index] = samplers[plan.stretches[index].kind] @ at_start[0, 0]
        if index <= last:
            totals += gained[0, 0]
    values = values.clip(0.0, 1.0)
    times, curve = _curve(plan, values) if mission_time or asked else ((), ())
    probability = float(values[plan.ending_at(asked), -1] if asked else values[0, 0])
    if not mission_time:
        return Outcome(probability=probability, times=times, curve=curve)
    means = (totals / mission_time).tolist()
    return Outcome(
        probability=probability,
        pfd_avg=min(means[DOWN], 1.0),
        pfh=means[FAILURES],
        accident_frequency=means[ACCIDENTS] if any(move.accidents for move in chain.moves()) else None,
        times=times,
        curve=curve,
    )


def averages(
    chain: Chain, *, draws: int, mission_time: float, progress: Progress | None = None
) -> tuple[Array, Array]:
    """PFDavg and PFH for each draw, of a chain whose amounts are numbers or arrays of that length."""
    plan = schedule(chain, [time_asked(mission_time, None)])
    _check_size(chain, plan, draws=draws)
    size = max(1, CHUNK_VALUES // (len(chain.states) ** 2 * (len(plan.kinds) + len(chain.links))))
    totals = np.zeros((draws, TOTALS))
    for first in range(0, draws, size):
        chunk = slice(first, min(first + size, draws))
        arrays = _Arrays(chain, chunk)
        passages = [passage(*arrays.phases[phase], length) for phase, length in plan.kinds]
        for _, gained in arrays.walk(plan, passages):
            totals[chunk] += gained[:, 0]
        if progress:
            progress(chunk.stop, draws)
    return np.minimum(totals[:, DOWN] / mission_time, 1.0), totals[:, FAILURES] / mission_time


class _Arrays:
    """A chain as matrices, for some of the draws. The first axis counts those."""

    def __init__(self, chain: Chain, chunk: slice) -> None:
        self._chunk = chunk
        self._shape = (chunk.stop - chunk.start, len(chain.states))
        self.down = np.array(chain.down, dtype=float)
        self._initial = np.zeros((self._shape[0], 1, self._shape[1]))
        for state, share in chain.initial:
            self._initial[:, 0, state] += self._drawn(share)
        self.phases = [self._phase(phase.moves) for phase in chain.phases]
        self._links = [self._link(part.link) if part.link else None for part in chain.links]

    def walk(self, plan: Schedule, passages: list[Passage]) -> Iterator[tuple[Array, Array]]:
        """For each stretch, the probabilities at its start, and what it and the links at its end gain."""
        state = self._initial
        for stretch in plan.stretches:
            at_start, (matrix, gains, _) = state, passages[stretch.kind]
            gained, state = state @ gains, state @ matrix
            for matrix, gains in filter(None, (self._links[link] for link in stretch.links)):
                gained, state = gained + state @ gains, state @ matrix
            yield at_start, gained

    def _phase(self, moves: tuple[Move, ...]) -> tuple[Array, Array]:
        rates, rewards = self._matrices(moves)
        states = np.arange(self._shape[1])
        rates[:, states, states] = 0.0
        rewards[:, :, DOWN] = self.down
        return rates, rewards

    def _link(self, link: Link) -> tuple[Array, Array]:
        matrix, rewards = self._matrices(link)
        staying = sorted(set(range(self._shape[1])) - {move.source for move in link})
        matrix[:, staying, staying] = 1.0
        return matrix / matrix.sum(axis=2, keepdims=True), rewards

    def _matrices(self, moves: tuple[Move, ...]) -> tuple[Array, Array]:
        matrix, rewards = np.zeros((*self._shape, self._shape[1])), np.zeros((*self._shape, TOTALS))
        for move in moves:
            amount = self._drawn(move.amount)
            matrix[:, move.source, move.target] += amount
            if move.failures or move.accidents:
                rewards[:, move.source, FAILURES] += amount * move.failures
                rewards[:, move.source, ACCIDENTS] += amount * move.accidents
        return matrix, rewards

    def _drawn(self, value: Value) -> Value:
        return value[self._chunk] if isinstance(value, np.ndarray) and value.ndim else value


def _check_size(chain: Chain, plan: Schedule, *, draws: int) -> None:
    states, kinds = len(chain.states), len(plan.kinds)
    fastest = [_fastest(phase.moves, states) for phase in chain.phases]
    products = sum(TERMS + squarings(fastest[phase], length, states) for phase, length in plan.kinds)
    steps = sum(1 + len(stretch.links) for stretch in plan.stretches)
    # Small matrices cost more than their multiplications, and so does a step that is bound by memory.
    size = (states + 8) * (states + TOTALS + 8)
    work = draws * size * ((states + 8) * products + 10 * steps) + 3e5 * products
    held = (2 * kinds + 2 * len(chain.links)) * states * (states + TOTALS)
    limit = MAX_WORK if draws == 1 else MAX_WORK_OF_DRAWS
    if work <= limit and held <= MAX_VALUES:
        return
    counts = {"states": states, "stretches": grouped(len(plan.stretches)), "lengths": grouped(kinds)}
    fault = (
        Message(
            "{states} states over {stretches} stretches of {lengths} different lengths take {work:.1e} "
            "multiplications, and the limit is {limit:.0e}.",
            work=work,
            limit=limit,
            **counts,
        )
        if work > limit
        else Message(
            "{states} states over {stretches} stretches of {lengths} different lengths take {held} numbers in "
            "memory, and the limit is {limit}.",
            held=grouped(held),
            limit=grouped(MAX_VALUES),
            **counts,
        )
    )
    advice = (
        Message("Use fewer draws or states, or test intervals that are multiples of one another.")
        if draws > 1
        else Message("Use fewer states, or test intervals that are multiples of one another.")
    )
    raise ModelError(sentences(fault, advice))


def _fastest(moves: tuple[Move, ...], states: int) -> float:
    leaving = [0.0] * states
    for move in moves:
        leaving[move.source] += float(np.max(move.amount))
    if not max(leaving) < 1e40:
        raise ModelError(
            Message("A rate of {rate:.3g} /h is too large to be real. Check its formula.", rate=max(leaving))
        )
    return max(leaving)


def _curve(plan: Schedule, values: Array) -> tuple[tuple[float, ...], tuple[float, ...]]:
    starts, ends = np.array([(stretch.start, stretch.end) for stretch in plan.stretches]).T
    return thinned(np.linspace(starts, ends, values.shape[1], axis=1).ravel(), values.ravel(), CURVE_POINTS)
