"""The states that a simulation has met so far, as arrays.

Guards and assignments are worked out once for each state and transition. Every later history that comes by
only looks the result up, which is what makes a batch fast.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsm.calc.models.outcome import ModelError
from fsm.calc.models.petri.net import Rules, State
from fsm.text.message import Message
from fsm.text.notation import grouped

MAX_STATES = 100_000
MAX_CELLS = 20_000_000  # states × (places, variables and timed transitions)
UNKNOWN = -1

Indices = NDArray[np.intp]


class Table:
    """The states and edges met so far, numbered in that order.

    An edge is a state together with a transition that has fired in it.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._rates = [rules.function(one.transition.rate) for one in rules.random if one.transition.rate]
        self.states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._edges = 0
        self._limit = min(MAX_STATES, MAX_CELLS // (len(rules.slots) + 2 * len(rules.timed) + 1))
        # One row for each state.
        self.failed = np.zeros(1, dtype=bool)
        self.total_rate = np.zeros(1)
        self.thresholds = np.zeros((1, len(rules.random)))  # the shares of the total rate, summed up
        self.delays = np.zeros((1, len(rules.timers)))  # infinite where a timer is not enabled
        self._edge_of = np.zeros((1, len(rules.timed)), dtype=np.intp)
        # One row for each edge.
        self.target = np.zeros(1, dtype=np.intp)
        self.failures = np.zeros(1, dtype=np.int32)
        self.accidents = np.zeros(1, dtype=np.int32)
        self.running = np.zeros((1, len(rules.timers)), dtype=bool)
        self.start = rules.start()
        self._number(self.start.state)

    def edges(self, states: Indices, transitions: Indices) -> Indices:
        width = len(self.rules.timed)
        cells = states * width + transitions
        edges: Indices = self._edge_of.take(cells)
        if edges.min() == UNKNOWN:
            for cell in np.unique(cells[edges == UNKNOWN]).tolist():
                self.edge(*divmod(cell, width))
            edges = self._edge_of.take(cells)
        return edges

    def edge(self, source: int, transition: int) -> int:
        if self._edge_of[source, transition] == UNKNOWN:
            self._add_edge(source, transition)
        return int(self._edge_of[source, transition])

    def known_edges(self) -> list[tuple[int, int]]:
        """The edges met so far, each with the state that it leaves."""
        rows = self._edge_of[: len(self.states)]
        return list(zip(np.nonzero(rows != UNKNOWN)[0].tolist(), rows[rows != UNKNOWN].tolist(), strict=True))

    def possible(self, source: int) -> list[int]:
        """The timed transitions that are enabled, without those whose rate is zero."""
        state, random = self.states[source], len(self._rates)
        return [
            number
            for number, one in enumerate(self.rules.timed)
            if one.is_enabled(state) and (number >= random or self._rates[number](state))
        ]

    def _add_edge(self, source: int, transition: int) -> None:
        step = self.rules.step(self.states[source], self.rules.timed[transition])
        target, edge = self._number(step.state), self._edges
        if edge * len(self.rules.timers) > 10 * MAX_CELLS:
            raise self._too_many(step.state)
        if edge == len(self.target):
            self.target, self.failures, self.accidents, self.running = _doubled(
                self.target, self.failures, self.accidents, self.running
            )
        self.target[edge], self.running[edge] = target, step.running
        self.failures[edge], self.accidents[edge] = step.failures, step.accidents
        self._edge_of[source, transition] = edge
        self._edges += 1

    def _number(self, state: State) -> int:
        if state in self._numbers:
            return self._numbers[state]
        number = len(self.states)
        if number == self._limit:
            raise self._too_many(state)
        if number == len(self.failed):
            self.failed, self.total_rate, self.thresholds, self.delays, self._edge_of = _doubled(
                self.failed, self.total_rate, self.thresholds, self.delays, self._edge_of
            )
        sums, total = [], 0.0
        for one, rate_in in zip(self.rules.random, self._rates, strict=True):
            rate = rate_in(state) if one.is_enabled(state) else 0.0
            if not 0 <= rate < 1e40:
                raise ModelError(
                    Message(
                        'The rate of the transition "{name}" comes to {rate:g} /h where {state}. Check its formula.',
                        name=one.transition.name,
                        rate=rate,
                        state=self.rules.describe(state),
                    )
                )
            total += rate
            sums.append(total)
        self.total_rate[number] = total
        self.thresholds[number] = [part / (total or 1.0) for part in sums]
        self.delays[number] = [
            one.transition.delay if one.is_enabled(state) else np.inf for one in self.rules.timers
        ]
        self.failed[number] = self.rules.is_failed(state)
        self._edge_of[number] = UNKNOWN
        self._numbers[state] = number
        self.states.append(state)
        return number

    def _too_many(self, state: State) -> ModelError:
        name, slot = max(
            self.rules.slots.items(), key=lambda item: len({one[item[1]] for one in self.states})
        )
        return ModelError(
            Message(
                'The net has met {count} different states, which is the limit at its size. "{name}" takes the '
                "most values, and is now {value:g}. Bound it, or split the net.",
                count=grouped(len(self.states)),
                name=name,
                value=state[slot],
            )
        )


def _doubled(*arrays: NDArray[Any]) -> list[NDArray[Any]]:
    return [np.concatenate([array, np.zeros_like(array)]) for array in arrays]
