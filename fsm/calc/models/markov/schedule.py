"""Cuts a mission at the end of every phase and at every test."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from fsm.calc.exact.timeline import MAX_DATES, Clock
from fsm.calc.models.markov.chain import Chain
from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message, joined
from fsm.text.notation import grouped

SAME_DATE = 1e-13  # of the span: dates this close differ only by rounding
SHORTEST = 1e-10  # of the span


@dataclass(frozen=True, slots=True)
class Stretch:
    start: float
    end: float
    kind: int  # an index into Schedule.kinds
    links: tuple[int, ...]  # that act at its end, as indices into Chain.links


@dataclass(frozen=True, slots=True)
class Schedule:
    stretches: list[Stretch]
    kinds: list[tuple[int, float]]  # each phase and length that occurs; all of one kind share their matrices

    def ending_at(self, time: float) -> int:
        """The index of the stretch that ends at a time that the schedule was cut at."""
        return int(np.abs(np.array([stretch.end for stretch in self.stretches]) - time).argmin())


def schedule(chain: Chain, cuts: list[float]) -> Schedule:
    """The stretches from 0 to the last of `cuts`, each of which ends one."""
    span = max(cuts)
    ends = list(accumulate(phase.duration for phase in chain.phases))
    clocks = [Clock(ends[-1], end) for end in ends] + [test.clock for test in chain.tests]
    lengths = [phase.duration for phase in chain.phases] + [test.clock.interval for test in chain.tests]
    for part, length in zip(chain.links, lengths, strict=True):
        if length < SHORTEST * span:
            fault = Message("{hours:g} h is too short to be told from no time. Lengthen it.", hours=length)
            raise ModelError(joined(": ", part.name, fault))
    counts = [_strokes(clock, span * (1 + SAME_DATE)) for clock in clocks]
    if sum(counts) > MAX_DATES:
        raise ModelError(
            Message(
                "The chain has {count} phase ends and tests, and the limit is {limit}.",
                count=grouped(sum(counts)),
                limit=grouped(MAX_DATES),
            )
        )
    dates = [(cut, -1) for cut in cuts]
    for link, (clock, count) in enumerate(zip(clocks, counts, strict=True)):
        dates += [(clock.first + number * clock.interval, link) for number in range(count)]

    merged: list[tuple[float, list[int]]] = []
    for date, link in sorted(dates):
        if not merged or date - merged[-1][0] > 2 * SAME_DATE * span:
            merged.append((date, []))
        if link >= 0:
            merged[-1][1].append(link)

    stretches: list[Stretch] = []
    kinds: list[tuple[int, float]] = []
    known: dict[tuple[int, int], int] = {}
    start, phase = 0.0, 0
    for end, links in merged:
        kind = known.setdefault((phase, round((end - start) / (SAME_DATE * span))), len(kinds))
        if kind == len(kinds):
            kinds.append((phase, end - start))
        stretches.append(Stretch(start, end, kind, tuple(sorted(links))))
        start, phase = end, (phase + (phase in links)) % len(chain.phases)
    return Schedule(stretches, kinds)


def _strokes(clock: Clock, until: float) -> int:
    return math.floor((until - clock.first) / clock.interval) + 1 if clock.first <= until else 0
