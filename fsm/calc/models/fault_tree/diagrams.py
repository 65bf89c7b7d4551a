"""Builds a binary decision diagram for each module of a tree, and joins them in one table."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from fsm.calc.blocks import TooLargeError
from fsm.calc.models.fault_tree.logic import TRUE, Logic, Node, module_gates
from fsm.calc.models.fault_tree.ordering import Module, orders
from fsm.calc.models.outcome import Progress
from fsm.text.message import Message
from fsm.text.notation import grouped

MAX_NODES = 1_000_000  # in the finished diagrams of a tree
BUDGETS = (30_000, 300_000, 3_000_000)  # of nodes made while one diagram is built
FINALISTS = 3  # the orders that came furthest, which get the last budget

Decision = tuple[int, int, int]  # what is asked, and where yes and no lead


class Table(NamedTuple):
    """Decisions by number: 0 is false, 1 is true, then come `width` variables, then `nodes`.

    A node refers only to lower numbers. What it asks is a variable, or the root of a module.
    """

    width: int
    nodes: list[Decision]
    root: int


class Piece(NamedTuple):
    """The diagram of a module, whose variables are numbered by level."""

    order: tuple[int, ...]
    table: Table
    negated: bool  # the table holds the module's negation, so that it is false while no event has occurred
    monotone: bool


class Diagram:
    """The decision diagram of a tree. `table` has its events as variables, in the order of `Logic.events`."""

    def __init__(self, logic: Logic, progress: Progress | None = None) -> None:
        self._events = list(logic.events)
        self._top = logic.top
        self.pieces: list[tuple[int, list[int], Piece]] = []  # each with its gate, and its variables by level
        tops = module_gates(logic)
        boundary = set(tops)
        negated: set[int] = set()
        built: dict[Module, Piece] = {}
        size = 0
        for top in tops:
            module, variables = _module(logic, top, boundary, negated)
            if module not in built:
                built[module] = _best_piece(module, progress)
            piece = built[module]
            self.pieces.append((top, [variables[one - 1] for one in piece.order], piece))
            negated.update([top] * piece.negated)
            size += len(piece.table.nodes)
            if size > MAX_NODES:
                raise too_large()
        self.fails_when_new = self._top == TRUE or (
            abs(self._top) != TRUE and (self._top < 0) != (abs(self._top) in negated)
        )
        self.table = self.joined(lambda piece: piece.table)
        if self.fails_when_new:
            width, nodes, root = self.table
            self.table = Table(width, [*nodes, (root, 0, 1)], 2 + width + len(nodes))

    def joined(self, table_of: Callable[[Piece], Table]) -> Table:
        """One table from a table for each module. It is false while no event has occurred."""
        width = len(self._events)
        numbers = {TRUE: 0} | {event: 2 + index for index, event in enumerate(self._events)}
        nodes: list[Decision] = []
        for top, variables, piece in self.pieces:
            table = table_of(piece)
            start = 2 + width + len(nodes)
            new = [0, 1, *(numbers[one] for one in variables), *range(start, start + len(table.nodes))]
            nodes += [(new[asked], new[yes], new[no]) for asked, yes, no in table.nodes]
            numbers[top] = new[table.root]
        return Table(width, nodes, numbers[abs(self._top)])


def too_large() -> TooLargeError:
    return TooLargeError(
        Message(
            "The fault tree's decision diagram passes the limit of {limit} nodes, or of {budget} while it is "
            "built. Split the tree, or let its branches share fewer events.",
            limit=grouped(MAX_NODES),
            budget=grouped(BUDGETS[-1]),
        )
    )


def as_table(root: Any, false: Any, true: Any, width: int) -> Table:
    """Reads a diagram out of the library, the nodes of the deepest level first."""
    found = {false: 0, true: 1}
    waiting = [] if root in found else [root]
    found.setdefault(root, 2)
    levels: list[list[Decision]] = [[] for _ in range(width)]
    for number, node in enumerate(waiting, 2):
        yes, no = node.cofactors()
        if (high := found.setdefault(yes, len(found))) == len(waiting) + 2:
            waiting.append(yes)
        if (low := found.setdefault(no, len(found))) == len(waiting) + 2:
            waiting.append(no)
        levels[node.node_level()].append((number, high, low))
    new = list(range(len(found)))
    nodes: list[Decision] = []
    for level in reversed(range(width)):
        for number, high, low in levels[level]:
            new[number] = 2 + width + len(nodes)
            nodes.append((2 + level, new[high], new[low]))
    return Table(width, nodes, new[found[root]])


def _module(logic: Logic, top: int, boundary: set[int], negated: set[int]) -> tuple[Module, list[int]]:
    """The gates under `top`, down to events and other modules, numbered afresh; and those variables."""
    inner, waiting = {top}, [top]
    variables: dict[int, None] = {}
    while waiting:
        for one in map(abs, logic.gates[waiting.pop()].inputs):
            if one in boundary or one in logic.events:
                variables[one] = None
            elif one not in inner:
                inner.add(one)
                waiting.append(one)
    gates = sorted(inner)
    new = {one: -number if one in negated else number for number, one in enumerate([*variables, *gates], 1)}
    nodes = (logic.gates[gate] for gate in gates)
    renumbered = (
        node._replace(inputs=tuple(new[one] if one > 0 else -new[-one] for one in node.inputs))
        for node in nodes
    )
    return Module(len(variables), tuple(renumbered)), list(variables)


def _best_piece(module: Module, progress: Progress | None) -> Piece:
    """The smallest diagram found. Every order is tried within a small budget before any within a larger one."""
    plain = len(module.gates) == 1
    candidates = [tuple(range(1, module.width + 1))] if plain else list(dict.fromkeys(orders(module)))
    for stage, budget in enumerate(BUDGETS):
        finished, gates_done = [], {}
        for attempt, order in enumerate(candidates[: FINALISTS if budget == BUDGETS[-1] else None]):
            if progress and stage:
                progress((stage - 1) * len(candidates) + attempt, len(candidates) + FINALISTS)
            gates_done[order], function = _build(module, order, budget)
            if function is not None and (size := function.node_count()) <= MAX_NODES:
                finished.append((size, attempt, function))
                if budget == BUDGETS[-1]:
                    break
        if finished:
            _, attempt, function = min(finished)
            return _piece(module, candidates[attempt], function)
        candidates = sorted(gates_done, key=lambda order: -gates_done[order])
    raise too_large()


def _piece(module: Module, order: tuple[int, ...], function: BDDFunction) -> Piece:
    false, true = function.manager.false(), function.manager.true()
    negated = function.eval((level, False) for level in range(module.width))
    table = as_table(function, *((true, false) if negated else (false, true)), module.width)
    monotone = all(node.kind != "xor" and min(node.inputs) > 0 for node in module.gates)
    return Piece(order, table, negated, monotone)


def _build(module: Module, order: tuple[int, ...], budget: int) -> tuple[int, BDDFunction | None]:
    """How many gates fit in the budget, and the diagram if all do.

    Near its capacity the library frees nodes in a thread of its own. The budget ends well before that, so
    that timing never decides which order wins.
    """
    manager = BDDManager(budget * 5 // 4, budget if len(module.gates) > 1 else 1024, 1)
    manager.add_vars(module.width)
    functions: dict[int, BDDFunction] = {}
    for done, node in enumerate(module.gates):
        try:
            functions = functions or {variable: manager.var(level) for level, variable in enumerate(order)}
            inputs = [functions[one] if one > 0 else ~functions[-one] for one in node.inputs]
            inputs.sort(key=lambda function: -(function.node_level() or 0))  # each goes on top of the rest
            functions[module.width + 1 + done] = _apply(node, inputs, manager)
        except DDMemoryError:
            return done, None
        if manager.num_inner_nodes() > budget or manager.gc_count():
            return done, None
    return len(module.gates), functions[module.top]


def _apply(node: Node, inputs: Sequence[BDDFunction], manager: BDDManager) -> BDDFunction:
    if node.kind == "at_least":
        reached = [manager.true(), *[manager.false()] * node.at_least]  # at least 0, 1, 2 ... so far
        for done, one in enumerate(inputs):
            useful = max(1, node.at_least - (len(inputs) - done - 1))
            for count in range(min(node.at_least, done + 1), useful - 1, -1):
                reached[count] = one.ite(reached[count - 1], reached[count])
        return reached[-1]
    result = inputs[0]
    for one in inputs[1:]:
        result = result & one if node.kind == "and" else result | one if node.kind == "or" else result ^ one
    return result
