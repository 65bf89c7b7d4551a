"""Probabilities on a table of decisions, for many times or draws at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fsm.calc.exact.timeline import Array
from fsm.calc.models.fault_tree.diagrams import Table
from fsm.calc.models.fault_tree.laws import Value


class Layers:
    """Evaluates many nodes for few columns: all that depend only on earlier layers are worked out together."""

    def __init__(self, table: Table) -> None:
        self._table = table
        first = 2 + table.width
        self.size = first + len(table.nodes)
        heights = [0] * first
        for asked, yes, no in table.nodes:
            heights.append(1 + max(heights[asked], heights[yes], heights[no]))
        height = np.array(heights[first:], dtype=np.intp)
        order = height.argsort(kind="stable")
        rows = np.vstack([order + first, np.array(table.nodes, dtype=np.intp).reshape(-1, 3)[order].T])
        self._layers = np.split(rows, np.flatnonzero(np.diff(height[order])) + 1, axis=1)

    def probability(self, events: Array) -> Array:
        """The probability of the top event. `events` has a row for each event."""
        top: Array = self._upwards(events)[self._table.root].copy()
        return top

    def with_birnbaum(self, events: Array) -> tuple[Array, Array]:
        """The probability, and its derivative by that of each event."""
        values = self._upwards(events)
        slopes = np.zeros_like(values)
        slopes[self._table.root] = 1.0
        flat, columns = slopes.reshape(-1), np.arange(events.shape[1])
        for layer in reversed(self._layers):
            nodes, asked, yes, no = layer
            slope, chance = slopes[nodes], values[asked]
            shares = np.stack([slope * (values[yes] - values[no]), slope * chance, slope * (1 - chance)])
            np.add.at(flat, (layer[1:, :, None] * len(columns) + columns).reshape(-1), shares.reshape(-1))
        return values[self._table.root].copy(), slopes[2 : 2 + self._table.width]

    def _upwards(self, events: Array) -> Array:
        values = np.empty((self.size, events.shape[1]))
        values[0], values[1], values[2 : 2 + len(events)] = 0.0, 1.0, events
        for nodes, asked, yes, no in self._layers:
            chance = values[asked]
            values[nodes] = chance * values[yes] + (1 - chance) * values[no]
        return values


class Steps:
    """Evaluates few nodes for many columns: node by node, so that what does not vary with time stays one row."""

    def __init__(self, table: Table) -> None:
        self._table = table
        last_use = {one: step for step, node in enumerate(table.nodes) for one in node}
        self._spent = [
            [one for one in set(node) if last_use[one] == step and one > 1 and one != table.root]
            for step, node in enumerate(table.nodes)
        ]
        held = self.most_held = table.width
        for spent in self._spent:
            self.most_held = max(self.most_held, held + 1)
            held += 1 - len(spent)

    def probability(self, events: Sequence[Value]) -> Any:
        values: list[Any] = [0.0, 1.0, *events]
        for (asked, yes, no), spent in zip(self._table.nodes, self._spent, strict=True):
            if no == 0:
                value = values[asked] if yes == 1 else values[asked] * values[yes]
            else:
                value = values[yes] - values[no]
                if getattr(value, "shape", None) == getattr(values[asked], "shape", ()):
                    value *= values[asked]
                else:
                    value = value * values[asked]
                value += values[no]
            values.append(value)
            for one in spent:
                values[one] = None
        return values[self._table.root]

    def with_intensity(self, events: Sequence[Value], intensities: Sequence[Value]) -> tuple[Any, Any]:
        """The probability, and the sum of each event's intensity times its Birnbaum importance."""
        states: list[Any] = [(0.0, 0.0), (1.0, 0.0), *zip(events, intensities, strict=True)]
        for (asked, yes, no), spent in zip(self._table.nodes, self._spent, strict=True):
            (chance, arriving), (high, high_flow), (low, low_flow) = states[asked], states[yes], states[no]
            rise = high - low
            states.append((low + chance * rise, low_flow + chance * (high_flow - low_flow) + arriving * rise))
            for one in spent:
                states[one] = None
        top: tuple[Any, Any] = states[self._table.root]
        return top
