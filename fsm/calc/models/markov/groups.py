"""Generates the chain of a MooN group of like channels that are tested together (Innal 4.6, for any M and N).

A state counts the channels in each condition. Every channel has its own repair crew, and a common cause
strikes all channels that it can make worse.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsm.calc.exact.timeline import Clock
from fsm.calc.models.expressions import Value
from fsm.calc.models.markov.chain import MAX_STATES, Chain, Move, PeriodicLink, Phase, is_possible
from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message, joined

# A channel's condition. HIDDEN + j is a failure that test j is the lightest to find; the last, no test finds.
WORKING, DETECTED, REPAIRED, HIDDEN = range(4)


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    """Like channels, of which `needed` must work."""

    needed: int
    channels: int
    lambda_du: Value
    lambda_dd: Value = 0.0
    beta: Value = 0.0
    beta_d: Value = 0.0
    mttr: Value = 0.0
    mrt: Value = 0.0
    tests: tuple[tuple[float, Value], ...] = ()  # interval and coverage
    detected_faults_trip: bool = False


@dataclass(frozen=True, slots=True)
class Demands:
    rate: Value
    duration: Value


class _State(NamedTuple):
    counts: tuple[int, ...]  # of channels, by condition
    on_demand: bool = False

    def moved(self, sources: list[int], target: int, *, at_most: int | None = None) -> "_State":
        counts = list(self.counts)
        for source in sources:
            number = counts[source] if at_most is None else at_most
            counts[source] -= number
            counts[target] += number
        return self._replace(counts=tuple(counts))


class _Step(NamedTuple):
    target: _State
    rate: Value
    label: str
    failures: int = 0
    accidents: int = 0


def generate(group: Group, demands: Demands | None = None) -> Chain:
    """The chain of a group. A demand that meets it failed is an accident, after which all is new (Innal 2.4)."""
    rules = _Rules(group, demands)
    states, numbers = [rules.new], {rules.new: 0}

    def number(state: _State) -> int:
        if state not in numbers:
            if len(states) == MAX_STATES:
                raise ModelError(
                    Message(
                        "The chain of this {vote} has more than the limit of {limit} states. Use fewer "
                        "channels or tests, or write it as a vote in the SIF.",
                        vote=f"{group.needed}oo{group.channels}",
                        limit=MAX_STATES,
                    )
                )
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    moves: list[Move] = []
    links: list[list[Move]] = [[] for _ in rules.tests]
    for source, state in enumerate(states):  # which grows as states are found
        for target, rate, label, failures, accidents in rules.steps(state):
            if is_possible(rate) and (target != state or failures or accidents):
                moves.append(Move(source, number(target), rate, failures, accidents, label))
        for depth, link in enumerate(links):
            if (tested := rules.tested(state, depth)) != state:
                link.append(Move(source, number(tested), 1.0))
    return Chain(
        states=tuple(map(rules.name, states)),
        down=tuple(map(rules.is_down, states)),
        initial=((0, 1.0),),
        phases=(Phase(moves=tuple(moves)),),
        tests=tuple(
            PeriodicLink(
                clock=Clock(interval, interval),
                link=tuple(link),
                name=Message("test {name}", name=depth + 1) if len(links) > 1 else Message("test"),
            )
            for depth, ((interval, _), link) in enumerate(zip(rules.tests, links, strict=True))
        ),
        is_sliced=rules.is_sliced,
    )


class _Rules:
    def __init__(self, group: Group, demands: Demands | None) -> None:
        self._group, self._demands = group, demands
        self.tests = sorted(group.tests, key=lambda test: float(np.mean(test[1])))
        # Where a draw gives a lighter test more coverage than a deeper one, the lower of the two holds.
        covered: list[Value] = [1.0]
        for _, coverage in reversed(self.tests):
            covered.insert(0, np.minimum(coverage, covered[0]))
        self._shares = [more - less for less, more in zip([0.0, *covered], covered, strict=False)]
        self.is_sliced = sum(map(is_possible, self._shares)) > 1
        # Where every channel is needed, a common cause would only lower the figures.
        self._beta, self._beta_d = (group.beta, group.beta_d) if group.needed < group.channels else (0.0, 0.0)
        self._restoring = {DETECTED: _inverse(group.mttr, "mttr"), REPAIRED: _inverse(group.mrt, "mrt")}
        self._ending = _inverse(demands.duration, "demand_duration") if demands else None
        self._found = DETECTED if np.array_equal(group.mttr, group.mrt) else REPAIRED
        if self._restoring[REPAIRED] is None:
            self._found = WORKING
        self.new = _State((group.channels, *[0] * (HIDDEN - 1 + len(self._shares))))

    def is_down(self, state: _State) -> bool:
        return state.counts[WORKING] < self._group.needed

    def name(self, state: _State) -> Message:
        working, detected, repaired, *hidden = state.counts
        if self._found == DETECTED:
            detected, repaired = 0, detected
        return joined(
            ", ",
            working and Message("{count} OK", count=working),
            detected and f"{detected} DD",
            repaired and Message("{count} in repair", count=repaired),
            *(
                f"{count} DU{depth if self.is_sliced else ''}"
                for depth, count in enumerate(hidden, 1)
                if count
            ),
            state.on_demand and Message("demand"),
        )

    def tested(self, state: _State, depth: int) -> _State:
        return state.moved(list(range(HIDDEN, HIDDEN + depth + 1)), self._found)

    def steps(self, state: _State) -> Iterator[_Step]:
        group = self._group
        yield from self._failures(state, [WORKING], DETECTED, group.lambda_dd, self._beta_d, "βD", "λDD")
        for depth, share in enumerate(self._shares):
            # A channel that has failed can still fail in a way that the next test will miss.
            sources = [WORKING, *range(HIDDEN, HIDDEN + depth)]
            symbol = f"λDU{depth + 1 if self.is_sliced else ''}"
            yield from self._failures(
                state, sources, HIDDEN + depth, group.lambda_du * share, self._beta, "β", symbol
            )
        for (condition, rate), symbol in zip(self._restoring.items(), ("MTTR", "MRT"), strict=True):
            if (count := state.counts[condition]) and rate is not None:
                yield _Step(state.moved([condition], WORKING, at_most=1), count * rate, f"{count}/{symbol}")
        if self._demands is None:
            return
        if self.is_down(state):
            yield _Step(self.new, self._demands.rate, "λd", accidents=1)
        elif self._ending is not None:
            rate, label = (self._ending, "μd") if state.on_demand else (self._demands.rate, "λd")
            yield _Step(state._replace(on_demand=not state.on_demand), rate, label)

    def _failures(
        self,
        state: _State,
        sources: list[int],
        target: int,
        rate: Value,
        beta: Value,
        factor: str,
        symbol: str,
    ) -> Iterator[_Step]:
        own = f"(1−{factor}){symbol}" if is_possible(beta) else symbol
        ways = [
            (
                state.moved([source], target, at_most=1),
                count * (1 - beta) * rate,
                f"{count if count > 1 else ''}{own}",
            )
            for source in sources
            if (count := state.counts[source])
        ]
        common = state.moved(sources, target)
        if len(ways) == 1 and ways[0][0] == common:  # the last channel fails at its whole rate
            ways = [(common, rate, symbol)]
        elif ways:
            ways.append((common, beta * rate, f"{factor}·{symbol}"))
        for after, amount, label in ways:
            fails = self.is_down(after) and not self.is_down(state)
            failures = int(fails and not (target == DETECTED and self._group.detected_faults_trip))
            if fails and state.on_demand:
                yield _Step(self.new, amount, label, failures, accidents=1)
            else:
                at_once = target == DETECTED and self._restoring[DETECTED] is None
                yield _Step(state if at_once else after, amount, label, failures)


def _inverse(time: Value, parameter: str) -> Value | None:
    """The rate 1/time, or None for what takes no time."""
    if not is_possible(time):
        return None
    if not np.all(time):
        raise ModelError(
            Message(
                "{parameter} is zero in some draws and not in others. Keep its distribution above zero.",
                parameter=parameter,
            )
        )
    return 1 / time
