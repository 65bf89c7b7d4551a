"""A fault tree: gates, basic events and common-cause groups, each under its name."""

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    create_model,
    field_validator,
    model_validator,
)

from fsm.records.values.fields import (
    FailureRate,
    Flag,
    Identifier,
    Interval,
    Model,
    OneOrMore,
    PositiveFrequency,
    Share,
    Text,
    Time,
    optional,
    required,
    scalar,
    spelt,
)
from fsm.records.values.quantities import parse_share
from fsm.text.message import InContext, Message, Plural, sentences
from fsm.text.notation import grouped
from fsm.text.suggestions import suggestion
from fsm.text.wording import Key

MAX_ITEMS = 20_000  # of gates, and of events
MAX_TESTS = 64
MAX_ERRORS = 50

GateKind = Literal["and", "or", "at_least", "not", "xor", "continuous"]
EventKind = Literal["constant", "house", "exponential", "repairable", "tested"]
_GATE_KINDS: tuple[GateKind, ...] = ("and", "or", "at_least", "not", "xor", "continuous")
_EVENT_KINDS: dict[EventKind, Message] = {
    "constant": InContext("kind of basic event", "constant"),
    "exponential": InContext("kind of basic event", "exponential"),
    "repairable": InContext("kind of basic event", "repairable"),
    "tested": InContext("kind of basic event", "tested"),
}
_Fault = tuple[tuple[str, ...], Message]  # the keys that lead to it, and what is wrong


def _weight(value: object) -> float | str:
    text = scalar(value)
    return text if text[:1].isalpha() else parse_share(text)


Weight = Annotated[
    float | str, PlainValidator(_weight), WithJsonSchema({"title": "weight", "type": ["string", "number"]})
]

if TYPE_CHECKING:
    _Operators = Model
else:  # three of these keys are words of Python, which a class body cannot declare
    _Operators = create_model(
        "_Operators",
        __base__=Model,
        **{
            "and": (OneOrMore[Identifier] | None, optional("Occurs when all of these do.")),
            "or": (OneOrMore[Identifier] | None, optional("Occurs when any of these does.")),
            "not": (Identifier | None, optional("Occurs when this one does not.")),
        },
    )


class Gate(_Operators):
    at_least: int | None = optional("Occurs when so many of `of` do. A 2oo4 vote fails with 3.")
    of: OneOrMore[Identifier] | None = optional("The inputs of `at_least`.")
    xor: OneOrMore[Identifier] | None = optional("Occurs when exactly one of these two does.")
    continuous: dict[Identifier, Weight] | None = optional(
        "Each input with its weight: the probability that it causes the gate alone. All together always do."
    )
    label: Text | None = optional("What it means.")

    @property
    def kind(self) -> GateKind:
        return next(kind for kind in _GATE_KINDS if getattr(self, kind) is not None)

    @property
    def inputs(self) -> tuple[str, ...]:
        kind = self.kind
        names = getattr(self, "of" if kind == "at_least" else kind)
        return (names,) if kind == "not" else tuple(names)

    @model_validator(mode="after")
    def _one_operator(self) -> Self:
        kinds = [kind for kind in _GATE_KINDS if getattr(self, kind) is not None]
        if len(kinds) > 1:
            raise ValueError(
                Message(
                    "The gate has both {first} and {second}. It needs one of the keys {keys}.",
                    first=kinds[0],
                    second=kinds[1],
                    keys=", ".join(_GATE_KINDS),
                )
            )
        if not kinds:
            raise ValueError(Message("The gate needs one of the keys {keys}.", keys=", ".join(_GATE_KINDS)))
        if (self.at_least is None) != (self.of is None):
            raise ValueError(
                Message(
                    "The gate needs at_least and of together, as in {example}.",
                    example="{at_least: 2, of: [A, B, C]}",
                )
            )
        inputs = self.inputs
        if not inputs:
            raise ValueError(Message("The gate has no inputs. Name at least one."))
        if len(set(inputs)) < len(inputs):
            twice = Counter(inputs).most_common(1)[0][0]
            raise ValueError(Message('The gate has the input "{name}" twice. Name it once.', name=twice))
        if self.at_least is not None and not 1 <= self.at_least <= len(inputs):
            raise ValueError(
                Plural(
                    "The gate asks for {needed} of {count} input. Give {count}.",
                    "The gate asks for {needed} of {count} inputs. Give 1 to {count}.",
                    len(inputs),
                    needed=self.at_least,
                )
            )
        if self.xor is not None and len(inputs) != 2:
            raise ValueError(
                Message(
                    "The gate needs exactly two inputs for xor. With more, tools differ on what it means."
                )
            )
        if self.continuous is not None and len(inputs) < 2:
            raise ValueError(
                Message(
                    "The gate needs two inputs or more: with one, the weight of a continuous gate has no "
                    "effect. Use and, with a constant event."
                )
            )
        return self


class EventTest(Model):
    name: Identifier | None = optional("What an uncertainty on its coverage calls it.")
    interval: Interval = required("The time between two tests.")
    coverage: Share = required("Its own share of the rate. A deeper test includes a lighter one.")
    offset: Time | None = optional("Staggers it: first at the offset, then every interval.")
    bypass: Time | None = optional("How long the part is out of service before each test.")

    @model_validator(mode="after")
    def _bypass_ends(self) -> Self:
        if self.bypass and self.bypass.hours >= self.interval.hours:
            raise ValueError(
                Message(
                    "The bypass of {time} never ends. Make it shorter than the interval.", time=self.bypass
                )
            )
        return self


class Event(Model):
    probability: Share | None = optional("A constant probability.")
    house: Flag | None = optional("A switch: yes has always occurred, no never does.")
    rate: FailureRate | None = optional("The failure rate. Alone, the failure is never found.")
    mttr: Interval | None = optional("Mean time to restoration, for a failure that shows at once.")
    tests: OneOrMore[EventTest] = optional("The periodic tests that find a hidden failure.", ())
    mrt: Time | None = optional("How long a failure that a test finds stays.")
    repair_rate: PositiveFrequency | None = optional("In place of `mrt`: a repair time that is exponential.")
    label: Text | None = optional("What it means.")

    @property
    def kind(self) -> EventKind:
        if self.rate is None:
            return "constant" if self.house is None else "house"
        return "tested" if self.tests else "repairable" if self.mttr else "exponential"

    @field_validator("tests")
    @classmethod
    def _distinct_tests(cls, tests: tuple[EventTest, ...]) -> tuple[EventTest, ...]:
        if len(tests) > MAX_TESTS:
            raise ValueError(
                Message(
                    "The event has {count} tests, and the limit is {limit}.",
                    count=len(tests),
                    limit=MAX_TESTS,
                )
            )
        names = [test.name or str(number) for number, test in enumerate(tests, 1)]
        if len(set(names)) < len(names):
            raise ValueError(Message("Two tests have the same name. Give each a name of its own."))
        return tests

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        if [self.probability, self.house, self.rate].count(None) != 2:
            raise ValueError(Message("The event needs exactly one of probability, rate and house."))
        repairs = [key for key in ("mrt", "repair_rate") if getattr(self, key) is not None]
        if self.rate is None and (self.tests or self.mttr or repairs):
            raise ValueError(Message("The event has tests or a repair, and they need a rate."))
        if self.tests and self.mttr:
            raise ValueError(
                Message(
                    "The event has both tests and mttr. A tested event takes mrt; make detected failures a "
                    "second event."
                )
            )
        if repairs and not self.tests:
            raise ValueError(
                Message(
                    "The event has {key} but no tests. For a failure that shows at once, write mttr.",
                    key=repairs[0],
                )
            )
        if self.tests and len(repairs) != 1:
            raise ValueError(
                Message(
                    'The event has tests, so it needs either mrt, such as "8 h" or "0 h", or repair_rate.'
                )
            )
        if self.repair_rate and [(test.coverage, test.bypass) for test in self.tests] != [(1, None)]:
            raise ValueError(
                Message(
                    "The event can have repair_rate only with one test of 100 % and no bypass. Write mrt."
                )
            )
        return self


class CommonCause(Model):
    members: tuple[Identifier, ...] = required("The events that can occur together.")
    beta: Share = required("The share of their failures that strikes all of them.")
    splits: Annotated[Literal["rate", "probability"], spelt()] = optional(
        "What β is a share of: the rate, as in IEC 61508, or the probability, as in Open-PSA.", "rate"
    )
    label: Text | None = optional("What it means.")


class FaultTree(Model):
    top: Identifier | None = optional("The top gate. Where unstated, the gate that no other gate uses.")
    gates: dict[Identifier, Gate] = required("The gates, each under its name.")
    events: dict[Identifier, Event] = required("The basic events, each under its name.")
    common_causes: dict[Identifier, CommonCause] = optional("The β groups, each under its name.", {})
    weights: dict[Identifier, Share] = optional("Weights that continuous gates use by name.", {})

    @property
    def top_gate(self) -> str:
        return self.top or self._unused_gates()[0]

    def gates_bottom_up(self) -> list[str]:
        """Every gate after its inputs."""
        sorter = TopologicalSorter(
            {name: [one for one in gate.inputs if one in self.gates] for name, gate in self.gates.items()}
        )
        return list(sorter.static_order())

    def weights_of(self, gate: str) -> dict[str, float]:
        """The weight of each input of a continuous gate, named ones looked up."""
        weights = self.gates[gate].continuous or {}
        return {name: self.weights[one] if isinstance(one, str) else one for name, one in weights.items()}

    @field_validator("gates", "events", mode="before")
    @classmethod
    def _within_the_limit(cls, items: object) -> object:
        if isinstance(items, dict) and len(items) > MAX_ITEMS:
            raise ValueError(
                Message(
                    "This has {count} entries, and the limit is {limit}.",
                    count=grouped(len(items)),
                    limit=grouped(MAX_ITEMS),
                )
            )
        return items

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        for check in (self._name_faults, self._group_faults, self._shape_faults):
            errors: list[Any] = [
                {"type": "value_error", "loc": keys, "input": "", "ctx": {"error": ValueError(message)}}
                for _, (keys, message) in zip(range(MAX_ERRORS), check(), strict=False)
            ]
            if errors:  # raised this way, each keeps its own line
                raise ValidationError.from_exception_data("FaultTree", errors)
        return self

    def _unused_gates(self) -> list[str]:
        used = {name for gate in self.gates.values() for name in gate.inputs}
        return [name for name in self.gates if name not in used]

    def _name_faults(self) -> Iterator[_Fault]:
        known = {**self.gates, **self.events}
        if not self.gates:
            yield ("gates",), Message("This is empty. A tree needs at least its top gate.")
        for name in self.events:
            if name in self.gates:
                yield ("events", name), Message("This is the name of a gate too. Rename one of them.")
        for name in self.common_causes:
            if name in known:
                yield (
                    ("common_causes", name),
                    Message("This is the name of a gate or an event too. Rename one of them."),
                )
        if self.top is not None and self.top not in self.gates:
            fault = Message('There is no gate "{name}".', name=self.top)
            yield ("top",), sentences(fault, suggestion(self.top, self.gates))
        for name, gate in self.gates.items():
            for used in gate.inputs:
                if used not in known:
                    fault = Message('There is no gate or event "{name}".', name=used)
                    yield ("gates", name), sentences(fault, suggestion(used, known))
            for weight in (gate.continuous or {}).values():
                if isinstance(weight, str) and weight not in self.weights:
                    advice = suggestion(weight, self.weights) or Message(
                        "Add it under {key}.", key=Key("weights")
                    )
                    yield (
                        ("gates", name),
                        sentences(Message('There is no weight "{name}".', name=weight), advice),
                    )

    def _group_faults(self) -> Iterator[_Fault]:
        taken: set[str] = set()
        for name, group in self.common_causes.items():
            keys = "common_causes", name
            for member in group.members:
                if member not in self.events:
                    fault = Message('There is no event "{name}".', name=member)
                    yield keys, sentences(fault, suggestion(member, self.events))
                elif member in taken:
                    yield (
                        keys,
                        Message(
                            '"{name}" is a member twice. An event can be in one group, once.', name=member
                        ),
                    )
                taken.add(member)
            members = [self.events[member] for member in group.members if member in self.events]
            kinds = sorted({member.kind for member in members})
            unlike = len({member.model_copy(update={"label": None}) for member in members}) > 1
            if len(group.members) < 2:
                yield keys, Message("The group needs two members or more.")
            elif "house" in kinds:
                yield keys, Message("The group has a house event as a member. A switch has no common cause.")
            elif len(kinds) > 1:
                yield (
                    keys,
                    Message(
                        "The group has members of two kinds: {first} and {second}. Make one group for each kind.",
                        first=_EVENT_KINDS[kinds[0]],
                        second=_EVENT_KINDS[kinds[1]],
                    ),
                )
            elif unlike and (group.splits == "probability" or any(one.repair_rate for one in members)):
                yield (
                    keys,
                    Message(
                        "The group needs members with equal data, as it splits the probability or has repair_rate."
                    ),
                )
            elif group.splits == "probability" and any(test.bypass for one in members for test in one.tests):
                yield (
                    keys,
                    Message(
                        "The group cannot split the probability of members with a bypass. Let it split the rate."
                    ),
                )

    def _shape_faults(self) -> Iterator[_Fault]:
        try:
            self.gates_bottom_up()
        except CycleError as error:
            cycle = error.args[1][::-1]
            shown = cycle if len(cycle) <= 12 else [*cycle[:8], "…", *cycle[-2:]]
            fault = Message(
                "The gate is its own input, in the cycle {cycle}. Break the cycle.", cycle=" → ".join(shown)
            )
            yield ("gates", cycle[0]), fault
            return
        # A part that was never connected would silently lower the result.
        top = self.top_gate
        for name in self._unused_gates():
            if name != top:
                fault = Message(
                    'The gate is not under the top gate "{top}". A tree has one top: connect it or remove it.',
                    top=top,
                )
                yield ("gates", name), fault
        used = {name for gate in self.gates.values() for name in gate.inputs}
        for group in self.common_causes.values():
            if used.intersection(group.members):
                used.update(group.members)
        for name in self.events:
            if name not in used:
                yield ("events", name), Message("The event is the input of no gate. Connect it or remove it.")
