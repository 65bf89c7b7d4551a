"""Simulates the histories of a net in batches: each pass of the loop fires one transition in every history."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsm.calc.exact.timeline import Array
from fsm.calc.models.outcome import ModelError, Outcome, Progress, time_asked
from fsm.calc.models.petri import dead_ends
from fsm.calc.models.petri.estimates import Estimate, Tally
from fsm.calc.models.petri.net import Net, Rules, busiest
from fsm.calc.models.petri.table import Indices, Table
from fsm.text.message import Message
from fsm.text.notation import grouped

MAX_FIRINGS = 20_000  # timed ones, in one history
MAX_TOTAL_FIRINGS = 2_000_000_000
FIRST_BATCH = 32  # small, so that a net that is past a limit is refused at once
BATCH = 16_384
BATCH_VALUES = 2_000_000
CURVE_POINTS = 240
CURVE_DATES = 1000
SAME_DATE = 1e-11  # relative: sums of delays this close differ only by rounding


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulation:
    """What the histories of a net gave."""

    histories: int
    probability: Estimate
    pfd_avg: Estimate | None
    pfh: Estimate | None
    accident_frequency: Estimate | None
    times: tuple[float, ...]
    curve: tuple[float, ...]
    never_fired: tuple[str, ...]
    search: dead_ends.Search

    @property
    def outcome(self) -> Outcome:
        return Outcome(
            probability=self.probability.figure,
            pfd_avg=self.pfd_avg.figure if self.pfd_avg else None,
            pfh=self.pfh.figure if self.pfh else None,
            accident_frequency=self.accident_frequency.figure if self.accident_frequency else None,
            times=self.times,
            curve=self.curve,
            pfd_avg_interval=self.pfd_avg.interval if self.pfd_avg else None,
            pfh_interval=self.pfh.interval if self.pfh else None,
        )


class _Pass(NamedTuple):
    """One stay in a state for each history that is still running, and the firing that ends it."""

    histories: Indices
    states: Indices
    since: Array
    until: Array
    fired: Indices  # the positions of those for which it ends within the span
    edges: Indices  # one for each of those


def simulate(
    net: Net,
    *,
    histories: int,
    seed: int,
    mission_time: float | None,
    time: float | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Estimates the figures of a net. On the date of a test, `probability` is that just before it.

    Averages need a mission time.
    """
    asked = time_asked(mission_time, time)
    mission = mission_time or 0.0
    span = max(mission, asked)
    table = Table(Rules(net))
    times, probes = _curve_times(table, span, asked)
    changes = np.zeros(len(times) + 1)  # in the number of failed histories, from one probe to the next
    down, failures, accidents = Tally(), Tally(), Tally()
    random = np.random.default_rng(seed)
    done = firings = 0
    while done < histories:
        # Batches grow, so that the cost of the whole is known before much of it is spent.
        size = min(
            max(FIRST_BATCH, 8 * done), BATCH, BATCH_VALUES // (len(table.rules.timed) + 1), histories - done
        )
        hours = np.zeros(size)
        counts = np.full((2, size), [[table.start.failures], [table.start.accidents]], dtype=float)
        for one in _passes(table, size, span, random):
            if len(failed := np.flatnonzero(table.failed.take(one.states))):
                since, until = one.since[failed], one.until[failed]
                hours[one.histories[failed]] += np.minimum(until, mission) - np.minimum(since, mission)
                np.add.at(changes, probes.searchsorted(since), 1.0)
                np.add.at(changes, probes.searchsorted(until), -1.0)
            for row, per_edge in zip(counts, (table.failures, table.accidents), strict=True):
                if len(counted := np.flatnonzero(per_edge.take(one.edges))):
                    counted = counted[one.until[one.fired[counted]] <= mission * (1 + SAME_DATE)]
                    row[one.histories[one.fired[counted]]] += per_edge[one.edges[counted]]
            firings += len(one.edges)
        down.add(hours / (mission or 1.0))
        failures.add(counts[0])
        accidents.add(counts[1])
        done += size
        _check_total(firings / done, histories)
        if progress:
            progress(done, histories)

    failed_at = changes.cumsum()[:-1]
    hits = int(failed_at[times.searchsorted(asked)])
    has_accidents = any(transition.is_accident for transition in net.transitions)
    never_fired = tuple(one.name for one in net.transitions if one.name not in table.rules.fired)
    return Simulation(
        histories=histories,
        probability=Tally(total=hits, squares=hits, hits=hits).estimate(histories, at_most=1.0),
        pfd_avg=down.estimate(histories, at_most=1.0) if mission else None,
        pfh=failures.estimate(histories, per=mission) if mission else None,
        accident_frequency=accidents.estimate(histories, per=mission) if mission and has_accidents else None,
        times=tuple(times.tolist()),
        curve=tuple((failed_at / histories).tolist()),
        never_fired=never_fired,
        search=dead_ends.search(table),
    )


def _passes(table: Table, size: int, span: float, random: np.random.Generator | None) -> Iterator[_Pass]:
    """Runs a batch of histories, one firing at a time. Without `random`, only the timers fire."""
    first_timer, timers = len(table.rules.random), len(table.rules.timers)
    histories, states, now = np.arange(size), np.zeros(size, dtype=np.intp), np.zeros(size)
    due = table.delays[states]
    last_fired = []
    for count in range(MAX_FIRINGS + 1):
        until, transitions = np.full(len(now), np.inf), np.full(len(now), first_timer)
        if timers:
            until = due[:, 0].copy() if timers == 1 else due.min(axis=1)
        if timers > 1:
            transitions += (due <= until[:, None] * (1 + SAME_DATE)).argmax(axis=1)
        if random and first_timer:
            # Rates have no memory, so one draw against their sum stands for the race of them all.
            rates, hazards = table.total_rate.take(states), random.standard_exponential(len(now))
            with np.errstate(divide="ignore", invalid="ignore"):
                arrivals = now + hazards / rates
            sooner = np.flatnonzero(arrivals < until)
            until[sooner] = arrivals[sooner]
            sooner = sooner[until[sooner] <= span * (1 + SAME_DATE)]
            transitions[sooner] = (table.thresholds[states[sooner]] <= random.random((len(sooner), 1))).sum(
                axis=1
            )
        fired = np.flatnonzero(until <= span * (1 + SAME_DATE))
        edges = table.edges(states.take(fired), transitions.take(fired)) if len(fired) else fired
        yield _Pass(histories, states, now, until, fired, edges)
        if not len(fired):
            return
        if count > MAX_FIRINGS - 100:
            last_fired.append(table.rules.timed[transitions[fired[0]]].transition.name)
        if len(fired) < len(now):
            histories, until, due = histories.take(fired), until.take(fired), due.take(fired, axis=0)
        states, now = table.target.take(edges), until
        due = np.where(
            table.running.take(edges, axis=0), due, now[:, None] + table.delays.take(states, axis=0)
        )
    raise ModelError(
        Message(
            "The net fires without end, or too often: one history passed the limit of {limit} firings after "
            "{hours:.3g} of {span:g} h, mostly of {transitions}. Check their rates and delays.",
            limit=grouped(MAX_FIRINGS),
            hours=float(now[0]),
            span=span,
            transitions=busiest(last_fired),
        )
    )


def _curve_times(table: Table, span: float, asked: float) -> tuple[Array, Array]:
    """The times of the curve, and when each is looked at: just before it, or just after where it stands twice.

    The dates on which a history without failures fires are taken for those on which the curve jumps.
    """
    dates: list[float] = []
    for _, one in zip(range(CURVE_DATES), _passes(table, 1, span, None), strict=False):
        dates += one.until[one.until < span * (1 - 2 * SAME_DATE)].tolist()
    points = {(time, False) for time in (*np.linspace(0, span, CURVE_POINTS + 1).tolist(), asked, *dates)}
    times, is_after = np.array(sorted(points | {(date, True) for date in dates})).T
    probes = times * np.where(is_after, 1 + 2 * SAME_DATE, 1 - 2 * SAME_DATE)
    # Of two times that differ only by rounding, the one looked at first must come first.
    order = probes.argsort(kind="stable")
    return np.maximum.accumulate(times[order]), probes[order]


def _check_total(firings_each: float, histories: int) -> None:
    if firings_each * histories > MAX_TOTAL_FIRINGS:
        raise ModelError(
            Message(
                "{histories} histories of about {firings} firings each are past the limit of {limit} firings. "
                "Ask for fewer histories, or write the model as a Markov chain.",
                histories=grouped(histories),
                firings=grouped(round(firings_each)),
                limit=grouped(MAX_TOTAL_FIRINGS),
            )
        )
