"""Solves a fault tree record, once with its own values or for many draws of them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from fsm.calc.exact.timeline import Array
from fsm.calc.models import fault_tree as calc
from fsm.calc.models.fault_tree import FIGURES, Batch, Solution, laws
from fsm.calc.models.fault_tree.tree import Gate, Group, Tree, weight_name
from fsm.calc.models.outcome import ModelError, Progress
from fsm.records.models.fault_tree import Event, FaultTree
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion
from fsm.verification.models.parameter import Parameter


def solve(
    record: FaultTree,
    *,
    mission_time: float | None,
    time: float | None = None,
    cut_sets: bool = False,
    progress: Progress | None = None,
) -> Solution:
    """Solves a tree. Times are hours. Raises ModelError or TooLargeError. Print its `notes` with its figures."""
    return calc.solve(
        as_tree(record), mission_time=mission_time, time=time, cut_sets=cut_sets, progress=progress
    )


def parameters(record: FaultTree) -> list[Parameter]:
    """What can be drawn, under the names that docs/models.md lists."""
    found, like = [], _like_members(record)
    for name, event in record.events.items():
        leaders = _leaders(record, name, like[name]) if name in like else {}
        found += [
            replace(parameter, follows=leaders.get(parameter.name)) for parameter in _of_event(name, event)
        ]
    found += [
        Parameter(f"{name}.beta", "share", group.beta, 1.0) for name, group in record.common_causes.items()
    ]
    weights = {
        _weight_parameter(name, one, weight): record.weights[weight] if isinstance(weight, str) else weight
        for name, gate in record.gates.items()
        for one, weight in (gate.continuous or {}).items()
    }
    return found + [Parameter(name, "weight", value, 1.0) for name, value in weights.items()]


def evaluate_draws(
    record: FaultTree,
    draws: Mapping[str, Array],
    *,
    mission_time: float | None,
    time: float | None = None,
    figures: Collection[str] = FIGURES,
    progress: Progress | None = None,
) -> Batch:
    """`probability`, `pfd_avg` and `pfh` for each draw; None where undefined or not among `figures`.

    `draws` holds arrays of one length under names from `parameters`. The others keep their nominal value.
    """
    known = [parameter.name for parameter in parameters(record)]
    for name, values in draws.items():
        if name not in known:
            fault = Message('The fault tree has no parameter "{name}".', name=name)
            raise ModelError(sentences(fault, suggestion(name, known)))
        if known.count(name) > 1:
            raise ModelError(Message('The fault tree has more than one parameter "{name}".', name=name))
        if not 0 <= values.min() <= values.max() <= 1:
            raise ModelError(
                Message('A draw of "{name}" lies outside 0 to 1. Narrow its distribution.', name=name)
            )
    lengths = {len(values) for values in draws.values()}
    if len(lengths) != 1:
        raise ModelError(
            Message("The draws need at least one parameter, and the same number of values for each.")
        )
    return calc.evaluate_draws(
        as_tree(record, draws),
        lengths.pop(),
        mission_time=mission_time,
        time=time,
        figures=figures,
        progress=progress,
    )


def as_tree(record: FaultTree, draws: Mapping[str, Array] | None = None) -> Tree:
    """The record as the calculation takes it, with the draws in place of their stated values."""
    draws = draws or {}
    gates = {}
    for name in record.gates_bottom_up():
        gate, nominal = record.gates[name], record.weights_of(name)
        weights = tuple(
            draws.get(_weight_parameter(name, one, weight), nominal[one])
            for one, weight in (gate.continuous or {}).items()
        )
        gates[name] = Gate(gate.kind, gate.inputs, gate.at_least or 0, weights)
    groups = {
        name: Group(group.members, draws.get(f"{name}.beta", group.beta), group.splits == "probability")
        for name, group in record.common_causes.items()
    }
    events = {name: _law(name, event, draws) for name, event in record.events.items()}
    return Tree(record.top_gate, gates, events, groups)


def _of_event(name: str, event: Event) -> Iterator[Parameter]:
    if event.rate is not None:
        yield Parameter(f"{name}.rate", "rate", event.rate.per_hour)
    if event.probability is not None:
        yield Parameter(f"{name}.probability", "share", event.probability, 1.0)
    if event.repair_rate is None:
        for key, test in zip(_coverage_names(name, event), event.tests, strict=True):
            yield Parameter(key, "share", test.coverage, 1.0)


def _like_members(record: FaultTree) -> dict[str, str]:
    """For a member of a group, the first one before it that has its rate or probability.

    Those are taken for one device. Drawn apart, the high rate of one would be offset by the low rate of another.
    """
    like = {}
    for group in record.common_causes.values():
        first_with: dict[float | None, str] = {}
        for name in group.members:
            event = record.events[name]
            first = first_with.setdefault(event.rate.per_hour if event.rate else event.probability, name)
            if first != name:
                like[name] = first
    return like


def _leaders(record: FaultTree, twin: str, first: str) -> dict[str, str]:
    """For each parameter of a twin, the one of the first like member whose draws it shares.

    Tests with the same interval and coverage are one test, whatever they are called.
    """
    event, leader = record.events[twin], record.events[first]
    leaders = {own.name: first + own.name.removeprefix(twin) for own in _of_event(twin, event)}
    theirs = dict(zip(_coverage_names(first, leader), leader.tests, strict=True))
    for name, test in zip(_coverage_names(twin, event), event.tests, strict=True):
        alike = [
            key
            for key, other in theirs.items()
            if (other.interval.hours, other.coverage) == (test.interval.hours, test.coverage)
        ]
        if alike and leaders.get(name) not in alike:
            leaders[name] = alike[0]
    return leaders


def _law(name: str, event: Event, draws: Mapping[str, Array]) -> laws.Law | bool:
    if event.probability is not None:
        return laws.Constant(draws.get(f"{name}.probability", event.probability))
    if event.rate is None:
        return bool(event.house)
    rate = draws.get(f"{name}.rate", event.rate.per_hour)
    if event.mttr:
        return laws.Repairable(rate, event.mttr.hours)
    tests = tuple(
        laws.Test(
            laws.clock(test.interval.hours, test.offset.hours if test.offset else 0.0),
            draws.get(key, test.coverage),
            test.bypass.hours if test.bypass else 0.0,
        )
        for key, test in zip(_coverage_names(name, event), event.tests, strict=True)
    )
    if event.repair_rate:
        return laws.TestedAndRepaired(rate, tests[0].clock, event.repair_rate.per_hour)
    return laws.Hidden(rate, tests, event.mrt.hours if event.mrt else 0.0)


def _coverage_names(name: str, event: Event) -> list[str]:
    if len(event.tests) == 1:
        return [f"{name}.coverage"]
    return [f"{name}.{test.name or number}.coverage" for number, test in enumerate(event.tests, 1)]


def _weight_parameter(gate: str, one: str, weight: float | str) -> str:
    return f"{weight}.weight" if isinstance(weight, str) else weight_name(gate, one)
