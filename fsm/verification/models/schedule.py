"""The proof tests that a model takes credit for, held against those that its instruments really get."""

import math
from dataclasses import dataclass
from itertools import accumulate

from fsm.calc.blocks import ProofTest
from fsm.magnitudes import at_least
from fsm.records.models.markov import MarkovChain
from fsm.records.models.record import ModelRecord
from fsm.records.models.terms import Term
from fsm.text import notation
from fsm.text.message import Message, joined

SLACK = 0.01  # of an interval; a phase may end some hours before the test that it stands for is over


@dataclass(frozen=True, slots=True)
class Assumed:
    """A periodic test that a model takes credit for."""

    interval: float
    first: float
    coverage: float | None = None  # None where the model does not show it

    @property
    def label(self) -> Message:
        return joined(
            ", ",
            Message("every {interval}", interval=notation.span(self.interval)),
            self.first != self.interval and Message("first after {time}", time=notation.span(self.first)),
            self.coverage and Message("coverage {share}", share=notation.percent(self.coverage)),
        )

    def is_met_by(self, test: ProofTest) -> bool:
        """Whether the real test is done on each of its dates, and goes as deep."""
        steps = self.interval / test.interval, (self.first - (test.offset or test.interval)) / test.interval
        is_on_time = round(steps[0]) >= 1 and round(steps[1]) >= 0
        is_on_time &= all(abs(step - round(step)) <= SLACK for step in steps)
        return is_on_time and test.coverage > 0 and at_least(test.coverage, self.coverage or 0.0)


def assumed_tests(record: ModelRecord) -> list[Assumed]:
    """The tests that a model takes credit for. It must be one that could be solved."""
    found = [Assumed(one.hours, one.hours) for one in record.test_intervals]
    for event in record.fault_tree.events.values() if record.fault_tree else ():
        found += [
            Assumed(
                test.interval.hours, (test.offset and test.offset.hours) or test.interval.hours, test.coverage
            )
            for test in event.tests
            if test.coverage
        ]
    return list(dict.fromkeys(found + (_of_chain(record.markov) if record.markov else [])))


def stray_clocks(record: ModelRecord, tests: list[ProofTest]) -> dict[str, float]:
    """The fixed delays of a net that run all the time, and end on a date on which none of the tests is done."""
    if not record.petri_net or not record.mission_time:
        return {}
    from fsm.verification.models import petri

    found = {}
    for one in petri.net(record.petri_net).transitions:
        if one.delay and not one.guard and not one.unless and one.take.items() <= one.give.items():
            dates = (
                one.delay * number for number in range(1, math.ceil(record.mission_time.hours / one.delay))
            )
            if not all(any(Assumed(test.interval, date).is_met_by(test) for test in tests) for date in dates):
                found[one.name] = one.delay
    return found


def _of_chain(chain: MarkovChain) -> list[Assumed]:
    from fsm.verification.models.terms import Scope

    scope = Scope(chain.parameters, {})

    def hours(term: Term | None) -> float:
        return scope.fixed_time(term, "tests") if term else 0.0

    found = [Assumed(hours(one.interval), hours(one.offset) or hours(one.interval)) for one in chain.tests]
    found += [
        Assumed(hours(one.interval), hours(one.interval), float(scope.value(one.coverage, "share", "tests")))
        for one in (chain.group.tests if chain.group else ())
    ]
    ends = list(accumulate(hours(phase.duration) for phase in chain.phases))
    return found + [
        Assumed(ends[-1], end) for end, phase in zip(ends, chain.phases, strict=True) if phase.link
    ]
