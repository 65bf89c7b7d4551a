"""Looks for a state that histories have met, and from which the net can never fail.

The search lets any enabled transition fire next, whatever its delay. So a dead end that it finds is certain.
"""

from typing import NamedTuple

import numpy as np

from fsm.calc.models.markov.chain import reached
from fsm.calc.models.outcome import ModelError
from fsm.calc.models.petri.table import Table
from fsm.text.message import Message

MAX_WORK = 1_000_000  # firings tried × timed transitions


class Search(NamedTuple):
    """What the search found."""

    dead_end: Message | None = None  # the state, by its values
    is_complete: bool = True


def search(table: Table) -> Search:
    """Looks for a dead end among the states met. It adds states to the table, so it comes after the simulation."""
    met, known = len(table.states), table.known_edges()
    failing = {source for source, edge in known if table.failures[edge]}
    can_fail = reached(
        failing.union(np.flatnonzero(table.failed[:met]).tolist()),
        [(int(table.target[edge]), source) for source, edge in known],
    )
    walker = _Walker(table, can_fail)
    try:
        found = next((state for state in range(met) if not walker.can_fail(state)), None)
    except ModelError:  # a limit, or a formula without a value in a state that no history met
        return Search(is_complete=False)
    return Search() if found is None else Search(table.rules.describe(table.states[found]))


class _Walker:
    def __init__(self, table: Table, can_fail: set[int]) -> None:
        self._table, self._can_fail = table, can_fail
        self._firings_left = MAX_WORK // max(1, len(table.rules.timed))

    def can_fail(self, start: int) -> bool:
        """Whether a failure can follow. Depth first, so that one found answers for every state on the way to it."""
        if start in self._can_fail:
            return True
        table, seen = self._table, {start}
        path = [(start, table.possible(start))]
        while path:
            state, untried = path[-1]
            if not untried:
                path.pop()
                continue
            self._firings_left -= 1
            if self._firings_left < 0:
                raise ModelError  # `search` takes it for a search that is not complete
            edge = table.edge(state, untried.pop(0))
            target = int(table.target[edge])
            if table.failures[edge] or target in self._can_fail:
                self._can_fail.update(state for state, _ in path)
                return True
            if target not in seen:
                seen.add(target)
                path.append((target, table.possible(target)))
        return False
