"""A fault tree as it is drawn, and the plain tree that it stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from fsm.calc.models.fault_tree.laws import Constant, Hidden, Law, Part, Repairable, Value


class Gate(NamedTuple):
    kind: Literal["and", "or", "at_least", "not", "xor", "continuous"]
    inputs: tuple[str, ...]
    at_least: int = 0
    weights: tuple[Value, ...] = ()


class Group(NamedTuple):
    """A common-cause group by the β model. Its members have laws of one kind; equal ones if it splits probability."""

    members: tuple[str, ...]
    beta: Value
    splits_probability: bool = False


@dataclass(frozen=True, slots=True)
class Tree:
    top: str
    gates: Mapping[str, Gate]  # each after its inputs
    events: Mapping[str, Law | bool]
    groups: Mapping[str, Group] = field(default_factory=dict)


def weight_name(gate: str, one: str) -> str:
    return f"{gate}.{one}.weight"


def split(group: Group, members: Sequence[Any]) -> tuple[Law, list[Law]]:
    """The event that strikes all members, and what is left to each.

    As in the exact method, unlike members share β times their geometric mean, and the first test of any
    member finds the common failure. Its repair takes as long as the slowest member's.
    """
    first = members[0]
    if group.splits_probability and not isinstance(first, Constant):
        common = Part(replace(first, rate=_geometric_mean([one.rate for one in members])), group.beta)
        return common, [Part(one, 1 - group.beta) for one in members]
    key = "probability" if isinstance(first, Constant) else "rate"
    shared = group.beta * _geometric_mean([getattr(one, key) for one in members])
    rests = [replace(one, **{key: np.maximum(getattr(one, key) - shared, 0.0)}) for one in members]
    if isinstance(first, Hidden):
        tests = {
            (test.clock, test.coverage if isinstance(test.coverage, float) else id(test.coverage)): test
            for one in members
            for test in one.tests
        }
        finders = tuple(test._replace(bypass=0.0) for test in tests.values())
        return Hidden(shared, finders, max(one.mrt for one in members)), rests
    if isinstance(first, Repairable):
        return Repairable(shared, max(one.mttr for one in members)), rests
    return replace(first, **{key: shared}), rests


def _geometric_mean(values: list[Value]) -> Value:
    if all(np.array_equal(value, values[0]) for value in values[1:]):
        return values[0]
    mean: Value = 1.0
    for value in values:
        mean = mean * value ** (1 / len(values))
    return mean
