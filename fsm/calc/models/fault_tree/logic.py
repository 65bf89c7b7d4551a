"""The Boolean logic of a tree, with groups and continuous gates written out, in its simplest form."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from fsm.calc.models.fault_tree.laws import Constant, Law, Value
from fsm.calc.models.fault_tree.tree import Tree, split, weight_name

# An event or a gate is a number from 2 on, and its negative stands for its negation.
TRUE, FALSE = 1, -1


class Node(NamedTuple):
    kind: Literal["and", "or", "at_least", "xor"]
    inputs: tuple[int, ...]
    at_least: int = 0


class Logic:
    """A tree as numbered events and gates. Equal gates are one, and a gate's number is above its inputs'."""

    def __init__(self, tree: Tree) -> None:
        self.events: dict[int, tuple[str, Law]] = {}
        self.gates: dict[int, Node] = {}
        self.weights: set[int] = set()  # the events that stand for the weights of continuous gates
        self._count = 1
        self._numbers: dict[Node, int] = {}
        self.top = self._write_out(tree)
        self._simplify()

    def negated_events(self) -> set[int]:
        """The events whose end could cause the top event."""
        reached = {self.top}
        for number in reversed(self.gates):
            node = self.gates[number]
            for sign in (1, -1):
                if sign * number in reached:
                    reached.update(sign * one for one in node.inputs)
                    if node.kind == "xor":
                        reached.update(-sign * one for one in node.inputs)
        return {event for event in self.events if -event in reached}

    def _write_out(self, tree: Tree) -> int:
        known: dict[str, int] = {}
        for name, group in tree.groups.items():
            common, rests = split(group, [tree.events[member] for member in group.members])
            cause = self._event(name, common)
            for member, rest in zip(group.members, rests, strict=True):
                known[member] = self._gate("or", [self._event(member, rest), cause])
        for name, law in tree.events.items():
            if name not in known:
                known[name] = (TRUE if law else FALSE) if isinstance(law, bool) else self._event(name, law)
        for name, gate in tree.gates.items():
            inputs = [known[one] for one in gate.inputs]
            if gate.kind == "not":
                known[name] = -inputs[0]
            elif gate.kind == "continuous":  # Brissaud's Figure 2
                direct = [
                    self._gate("and", [one, self._weight(weight_name(name, called), weight)])
                    for one, called, weight in zip(inputs, gate.inputs, gate.weights, strict=True)
                ]
                known[name] = self._gate("or", [*direct, self._gate("and", inputs)])
            else:
                known[name] = self._gate(gate.kind, inputs, gate.at_least)
        return known[tree.top]

    def _event(self, name: str, law: Law) -> int:
        self._count += 1
        self.events[self._count] = name, law
        return self._count

    def _weight(self, name: str, weight: Value) -> int:
        if isinstance(weight, float | int) and weight in (0, 1):
            return TRUE if weight else FALSE
        number = self._event(name, Constant(weight))
        self.weights.add(number)
        return number

    def _gate(
        self, kind: Literal["and", "or", "at_least", "xor"], given: Iterable[int], needed: int = 0
    ) -> int:
        inputs = list(given)
        if kind == "xor":
            first, second = sorted(inputs, key=abs)
            if abs(first) == abs(second):
                return FALSE if first == second else TRUE
            return -first * second if abs(first) == TRUE else self._numbered(Node("xor", (first, second)))
        if kind == "at_least":  # an input that stands twice counts twice
            needed -= inputs.count(TRUE)
            inputs = [one for one in inputs if abs(one) != TRUE]
            if not 0 < needed <= len(inputs):
                return TRUE if needed <= 0 else FALSE
            if 1 < needed < len(inputs):
                return self._numbered(Node(kind, tuple(inputs), needed))
            kind = "or" if needed == 1 else "and"
        decisive = TRUE if kind == "or" else FALSE
        distinct = dict.fromkeys(one for one in inputs if one != -decisive)
        if decisive in distinct or any(-one in distinct for one in distinct):
            return decisive
        if len(distinct) < 2:
            return next(iter(distinct), -decisive)
        return self._numbered(Node(kind, tuple(distinct)))

    def _numbered(self, node: Node) -> int:
        key = node._replace(inputs=tuple(sorted(node.inputs)))
        if key not in self._numbers:
            self._count += 1
            self._numbers[key] = self._count
            self.gates[self._count] = node
        return self._numbers[key]

    def _simplify(self) -> None:
        self._drop_unused()
        self._merge_like_gates()
        self._rebuild({})
        self._rebuild(self._companions())

    def _drop_unused(self) -> None:
        used = {abs(self.top)}
        for number in reversed(self.gates):
            if number in used:
                used.update(map(abs, self.gates[number].inputs))
        self.gates = {number: node for number, node in self.gates.items() if number in used}
        self.events = {number: event for number, event in self.events.items() if number in used}

    def _merge_like_gates(self) -> None:
        """An OR that only an OR uses becomes part of it; so does an AND under an AND."""
        uses = Counter(abs(one) for node in self.gates.values() for one in node.inputs)
        for number in reversed(list(self.gates)):
            node = self.gates.get(number)
            if node is None or node.kind not in ("and", "or"):
                continue
            inputs, waiting = [], list(node.inputs[::-1])
            while waiting:
                one = waiting.pop()
                if uses[one] == 1 and one in self.gates and self.gates[one].kind == node.kind:
                    waiting += self.gates.pop(one).inputs[::-1]
                else:
                    inputs.append(one)
            self.gates[number] = node._replace(inputs=tuple(inputs))

    def _companions(self) -> dict[int, list[int]]:
        """Inputs that only ever stand side by side, under gates of one kind, can have a gate of their own."""
        places: dict[int, list[int]] = defaultdict(list)
        for number, node in self.gates.items():
            for one in node.inputs:
                places[abs(one)].append(number if one > 0 else -number)
        alone = {*self.events, *module_gates(self)}
        groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for one, parents in places.items():
            kinds = {self.gates[parent].kind if parent > 0 else None for parent in parents}
            if one in alone and kinds in ({"and"}, {"or"}):
                groups[tuple(parents)].append(one)
        return {one: group for group in groups.values() if len(group) > 1 for one in group}

    def _rebuild(self, companions: dict[int, list[int]]) -> None:
        old, self.gates, self._numbers = self.gates, {}, {}
        new: dict[int, int] = {}

        def renamed(one: int) -> int:
            return new.get(one, one) if one > 0 else -new.get(-one, -one)

        for number, node in old.items():
            inputs = [
                self._gate(node.kind, map(renamed, companions[one])) if one in companions else renamed(one)
                for one in node.inputs
                if one not in companions or one == companions[one][0]
            ]
            new[number] = self._gate(node.kind, inputs, node.at_least)
        self.top = renamed(self.top)
        self._drop_unused()


def module_gates(logic: Logic) -> list[int]:
    """The gates that share nothing with the rest of the tree, each after those below it.

    In a depth-first walk, all that lies under such a gate is only ever met while the walk is inside it.
    """
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting, step = [abs(logic.top)], 0
    while waiting:
        step += 1
        one = waiting.pop()
        if one < 0:
            left[-one] = step
        elif one not in first:
            first[one] = step
            if one in logic.gates:
                waiting += [-one, *map(abs, logic.gates[one].inputs)]
        last[abs(one)] = step
    found = []
    for number, node in logic.gates.items():
        earliest = min(first[abs(one)] for one in node.inputs)
        latest = max(last[abs(one)] for one in node.inputs)
        if first[number] < earliest and latest < left[number]:
            found.append(number)
        first[number], last[number] = min(first[number], earliest), max(last[number], latest)
    return found
