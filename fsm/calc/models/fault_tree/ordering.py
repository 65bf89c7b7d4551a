"""Orders of a module's variables. The size of a diagram depends on it, and no one rule suits every tree."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fsm.calc.models.fault_tree.logic import Node


class Module(NamedTuple):
    """A part of a tree that shares nothing with the rest.

    Its variables are 1 to `width`. Its gates follow, each after its inputs, and the last is its top.
    """

    width: int
    gates: tuple[Node, ...]

    def below(self, gate: int) -> list[int]:
        return [abs(one) for one in self.gates[gate - self.width - 1].inputs]

    @property
    def top(self) -> int:
        return self.width + len(self.gates)


def orders(module: Module) -> Iterator[tuple[int, ...]]:
    """Depth-first orders, which differ in the input that they take first."""
    gates = range(module.width + 1, module.top + 1)
    uses = Counter(one for gate in gates for one in module.below(gate))
    under = [1 << variable for variable in range(module.width + 1)]
    for gate in gates:
        bits = 0
        for one in module.below(gate):
            bits |= under[one]
        under.append(bits)
    size = [bits.bit_count() for bits in under]

    yield _depth_first(module, lambda one: (one <= module.width, -uses[one]))
    yield _depth_first(module, lambda one: (-size[one], -uses[one]))
    yield _depth_first(module, lambda one: (size[one], -uses[one]))
    yield _depth_first(module, lambda one: (-uses[one], size[one]))
    yield _depth_first(module, lambda one: (-uses[one], -size[one]))
    yield _depth_first(module, lambda one: (0, 0))
    yield _depth_first(module, lambda one: (0, -one))
    yield _fewest_new_first(module, under)


def _depth_first(module: Module, rank: Callable[[int], tuple[int, int]]) -> tuple[int, ...]:
    seen: dict[int, None] = {}
    waiting = [module.top]
    while waiting:
        one = waiting.pop()
        if one not in seen:
            seen[one] = None
            if one > module.width:
                waiting += sorted(module.below(one), key=rank)[::-1]
    return tuple(one for one in seen if one <= module.width)


def _fewest_new_first(module: Module, under: list[int]) -> tuple[int, ...]:
    """Takes next the input of which the largest share has its place already, so that gates close early."""
    order, placed = [], 0
    path = [[module.top]]
    while path:
        open_inputs = path[-1]
        if not open_inputs:
            path.pop()
            continue
        one = max(
            open_inputs[:200], key=lambda one: (under[one] & placed).bit_count() / under[one].bit_count()
        )
        open_inputs.remove(one)
        if under[one] & ~placed:
            if one > module.width:
                path.append(module.below(one))
            else:
                order.append(one)
                placed |= under[one]
    return tuple(order)
