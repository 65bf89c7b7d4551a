"""What a Petri net is made of, and how it goes from one state to the next."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fsm.calc.models.expressions import Expression, Value
from fsm.calc.models.outcome import ModelError
from fsm.text.message import Message, verbatim
from fsm.text.notation import grouped, listing

MAX_INSTANT_FIRINGS = 10_000  # in a row, with no time passing
MAX_WORKED_OUT = 2_000_000  # firings in all; a simulation works out each only once for each state

State = tuple[float, ...]  # the tokens of each place, then the value of each variable
Arcs = Mapping[str, int]


@dataclass(frozen=True, slots=True, kw_only=True)
class Transition:
    """A transition of a net, with either a rate or a delay."""

    name: str
    rate: Expression | None = None
    delay: float | None = None
    take: Arcs = field(default_factory=dict)
    give: Arcs = field(default_factory=dict)
    unless: Arcs = field(default_factory=dict)
    guard: Expression | None = None
    assignments: Mapping[str, Expression] = field(default_factory=dict)
    priority: int = 0
    is_accident: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Net:
    places: Mapping[str, int]
    variables: Mapping[str, float]
    transitions: tuple[Transition, ...]
    failed: Expression
    parameters: Mapping[str, Value]


class Step(NamedTuple):
    """One firing, and all that follow it without delay."""

    state: State
    failures: int  # how often `failed` turned true
    accidents: int
    running: tuple[bool, ...]  # for each timer, whether it stayed enabled throughout and did not fire


class Rules:
    """A net made ready to run. `timed` lists the transitions with a rate, then the timers by precedence."""

    def __init__(self, net: Net) -> None:
        self.slots = {name: slot for slot, name in enumerate((*net.places, *net.variables))}
        self.parameters = net.parameters
        ready = [Ready(one, self) for one in sorted(net.transitions, key=lambda one: -one.priority)]
        self.random = [one for one in ready if one.transition.rate is not None]
        self.timers = [one for one in ready if one.transition.delay]
        self.timed = self.random + self.timers
        self._instant = [one for one in ready if one.transition.delay == 0]
        self.is_failed = self.function(net.failed)
        self.fired: set[str] = set()
        self._worked_out = 0
        self._initial: State = (*net.places.values(), *net.variables.values())

    def function(self, expression: Expression) -> Callable[[State], float]:
        return expression.function(self.parameters, self.slots)

    def start(self) -> Step:
        return self.step(self._initial, None)

    def step(self, state: State, first: "Ready | None") -> Step:
        running = [timer is not first and timer.is_enabled(state) for timer in self.timers]
        failures = accidents = 0
        was_failed = self.is_failed(state)
        fired: list[str] = []
        while chosen := first or next((one for one in self._instant if one.is_enabled(state)), None):
            state, first = chosen.fire(state), None
            is_failed = self.is_failed(state)
            failures += bool(is_failed and not was_failed)
            accidents += chosen.transition.is_accident
            was_failed = is_failed
            running = [
                runs and timer.is_enabled(state) for runs, timer in zip(running, self.timers, strict=True)
            ]
            fired.append(chosen.transition.name)
            if len(fired) > MAX_INSTANT_FIRINGS:
                raise ModelError(
                    Message(
                        "The net fires without end: {transitions} fired {count} times with no time passing. "
                        "Give a delay, or a guard or an arc that stops it.",
                        transitions=busiest(fired[-1000:]),
                        count=grouped(MAX_INSTANT_FIRINGS),
                    )
                )
        self.fired.update(fired)
        self._worked_out += len(fired)
        if self._worked_out > MAX_WORKED_OUT:
            raise ModelError(
                Message(
                    "The net has passed the limit of {limit} different firings, mostly of {transitions}. "
                    "Bound its counters, or split it.",
                    limit=grouped(MAX_WORKED_OUT),
                    transitions=busiest(fired),
                )
            )
        return Step(state, failures, accidents, tuple(running))

    def describe(self, state: State) -> Message:
        """The places and variables of a state that are not zero, each with its value."""
        values = ", ".join(f"{name} = {state[slot]:g}" for name, slot in self.slots.items() if state[slot])
        return verbatim(values[:300]) if values else Message("everything = 0")


class Ready:
    """A transition whose names have become positions in a state."""

    def __init__(self, transition: Transition, rules: Rules) -> None:
        self.transition = transition
        slots = rules.slots
        self._needs = [(slots[place], weight) for place, weight in transition.take.items()]
        self._inhibitors = [(slots[place], weight) for place, weight in transition.unless.items()]
        self._changes = [(slot, -weight) for slot, weight in self._needs]
        self._changes += [(slots[place], weight) for place, weight in transition.give.items()]
        self._guard = rules.function(transition.guard) if transition.guard else None
        self._assignments = [
            (slots[name], rules.function(new)) for name, new in transition.assignments.items()
        ]

    def is_enabled(self, state: State) -> bool:
        for slot, weight in self._needs:
            if state[slot] < weight:
                return False
        for slot, weight in self._inhibitors:
            if state[slot] >= weight:
                return False
        return self._guard is None or bool(self._guard(state))

    def fire(self, state: State) -> State:
        after = list(state)
        for slot, change in self._changes:
            after[slot] += change
        for slot, value in self._assignments:
            after[slot] = value(state)
        return tuple(after)


def busiest(names: list[str]) -> str:
    """The three transitions that fired most often, as a list for a message."""
    return listing(f'"{name}"' for name, _ in Counter(names).most_common(3))
