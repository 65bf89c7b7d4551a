"""What a multiphase Markov chain is made of. States are numbered from 0."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsm.calc.exact.timeline import Clock
from fsm.calc.models.expressions import Value
from fsm.calc.models.outcome import ModelError
from fsm.text.message import NOTHING, Message, joined, sentences
from fsm.text.notation import grouped

MAX_STATES = 500
ROW_TOLERANCE = 1e-9


class Move(NamedTuple):
    """A step from one state to another: at a rate, or in a link with a probability.

    A move may end where it began, to count something that is put right at once.
    """

    source: int
    target: int
    amount: Value
    failures: int = 0  # what each such move adds to the count behind PFH
    accidents: int = 0
    label: str = ""


Link = tuple[Move, ...]  # a state that no move leaves stays as it is


@dataclass(frozen=True, slots=True, kw_only=True)
class Phase:
    """A stretch of time with its own rates."""

    moves: tuple[Move, ...]
    duration: float = math.inf
    link: Link = ()  # at its end
    name: Message = NOTHING


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodicLink:
    """A test: a link that acts at each stroke of its clock."""

    clock: Clock
    link: Link
    name: Message = NOTHING


@dataclass(frozen=True, slots=True, kw_only=True)
class Chain:
    """A Markov chain, whose phases repeat.

    Where links fall on one date, the phase's acts first, and then the tests' in their order.
    """

    states: tuple[str | Message, ...]  # the user's names, or the labels of generated states
    down: tuple[bool, ...]
    initial: tuple[tuple[int, Value], ...]
    phases: tuple[Phase, ...]
    tests: tuple[PeriodicLink, ...] = ()
    is_sliced: bool = False  # its generated states tell depths of coverage apart, as DU1, DU2 and so on

    def __post_init__(self) -> None:
        if len(self.states) > MAX_STATES:
            raise ModelError(
                Message(
                    "The chain has {count} states, and the limit is {limit}.",
                    count=grouped(len(self.states)),
                    limit=MAX_STATES,
                )
            )
        if fault := _wrong_sum([share for _, share in self.initial]):
            raise ModelError(joined(": ", "initial", fault))
        for part in self.links:
            rows: dict[int, list[Value]] = {}
            for move in part.link:
                rows.setdefault(move.source, []).append(move.amount)
            for source, shares in rows.items():
                if fault := _wrong_sum(shares):
                    where = Message(
                        'link of {part}, row "{state}"', part=part.name, state=self.states[source]
                    )
                    raise ModelError(joined(": ", where, fault))

    @property
    def links(self) -> tuple[Phase | PeriodicLink, ...]:
        return (*self.phases, *self.tests)

    def moves(self) -> Iterator[Move]:
        """All that can happen, at a rate or in a link."""
        for moves in (*(phase.moves for phase in self.phases), *(part.link for part in self.links)):
            yield from (move for move in moves if is_possible(move.amount))

    def reachable(self) -> set[int]:
        starts = {state for state, share in self.initial if is_possible(share)}
        return reached(starts, [(move.source, move.target) for move in self.moves()])

    def leading_to(self, states: set[int]) -> set[int]:
        return reached(states, [(move.target, move.source) for move in self.moves()])


def is_possible(amount: Value) -> bool:
    return bool(amount.any() if isinstance(amount, np.ndarray) else amount)


def reached(starts: set[int], steps: list[tuple[int, int]]) -> set[int]:
    """The states to which steps lead from the starts, and the starts themselves."""
    following: dict[int, list[int]] = {}
    for source, target in steps:
        following.setdefault(source, []).append(target)
    found, waiting = set(starts), list(starts)
    while waiting:
        new = set(following.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _wrong_sum(shares: list[Value]) -> Message | None:
    """Says so where shares do not sum to 1, in any draw."""
    totals = np.atleast_1d(sum(shares))
    worst = float(totals[np.abs(totals - 1).argmax()])
    if abs(worst - 1) <= ROW_TOLERANCE:
        return None
    return sentences(
        Message("The shares sum to {total:.10g}, not to 1.", total=worst),
        Message('In a draw they must too: write one as "1 - the others".')
        if len(totals) > 1
        else Message("List the share that stays too."),
    )
