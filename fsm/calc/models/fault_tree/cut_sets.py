"""Minimal cut sets, as zero-suppressed diagrams: counted without being listed."""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import Any

from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from fsm.calc.blocks import TooLargeError
from fsm.calc.models.fault_tree.diagrams import BUDGETS, Diagram, Piece, Table, as_table, too_large
from fsm.text.message import Message

MAX_COUNT_BITS = 2_400_000_000


def minimal_cut_sets(diagram: Diagram) -> Table:
    """The minimal cut sets of a tree, as a table in which each way from the root to 1 is one set.

    A set holds the events, or one set from each module, that were answered yes. With negation, these are the
    least sets of events that cause the top event while no other has occurred.
    """
    if diagram.fails_when_new:
        return Table(diagram.table.width, [], 1)
    done: dict[int, Table] = {}

    def of_piece(piece: Piece) -> Table:
        if id(piece) not in done:
            done[id(piece)] = _minimal(piece.table if piece.monotone else _with_supersets(piece.table))
        return done[id(piece)]

    try:
        return diagram.joined(of_piece)
    except DDMemoryError:
        raise too_large() from None


def count_by_order(sets: Table) -> dict[int, int]:
    """How many sets there are of each order.

    From its lowest order on, a node's counts are the digits of one number, in a base that none reaches.
    """
    totals = [0, 1, *[1] * sets.width]
    for asked, yes, no in sets.nodes:
        totals.append(totals[asked] * totals[yes] + totals[no])
    bits, work = totals[sets.root].bit_length(), 0
    counts = [(0, 0), (0, 1), *[(1, 1)] * sets.width]
    for asked, yes, no in sets.nodes:
        (order, digits), (yes_order, yes_digits), (no_order, no_digits) = (
            counts[asked],
            counts[yes],
            counts[no],
        )
        order, digits = order + yes_order, digits * yes_digits
        if not digits:
            order, digits = no_order, no_digits
        elif no_digits:
            lowest = min(order, no_order)
            digits = (digits << bits * (order - lowest)) + (no_digits << bits * (no_order - lowest))
            order = lowest
        counts.append((order, digits))
        work += digits.bit_length()
        if work > MAX_COUNT_BITS:
            raise TooLargeError(
                Message(
                    "The fault tree has about 10^{power} minimal cut sets, and counting them by order passes "
                    "the limit of {limit} MB. Leave the cut sets out.",
                    power=round(math.log10(totals[sets.root])),
                    limit=MAX_COUNT_BITS // 8 // 10**6,
                )
            )
    (order, digits), by_order = counts[sets.root], {}
    while digits:
        if count := digits & ((1 << bits) - 1):
            by_order[order] = count
        digits >>= bits
        order += 1
    return by_order


def by_falling_product(sets: Table, probabilities: Sequence[float]) -> Iterator[tuple[float, list[int]]]:
    """The sets as indices of events, each with the product of their probabilities."""
    first = 2 + sets.width
    cost = [math.inf, 0.0, *(-math.log(value) if value > 0 else 1e6 for value in probabilities)]
    for asked, yes, no in sets.nodes:
        cost.append(min(cost[asked] + cost[yes], cost[no]))
    # A partial set: its best total, its events, and the nodes still to decide, the last two as linked lists.
    partial: list[tuple[float, int, Any, Any]] = [(cost[sets.root], 0, None, (sets.root, None))]
    serial = 0
    while partial and partial[0][0] < math.inf:
        total, _, chosen, undecided = heapq.heappop(partial)
        while undecided:
            number, undecided = undecided
            if number >= first:
                asked, yes, no = sets.nodes[number - first]
                taken, left = (asked, (yes, undecided)), (no, undecided)
                extra = cost[no] - (cost[asked] + cost[yes])
                undecided, other = (taken, left) if extra >= 0 else (left, taken)
                if abs(extra) < math.inf:
                    serial += 1
                    heapq.heappush(partial, (total + abs(extra), serial, chosen, other))
            elif number > 1:
                chosen = number - 2, chosen
        events = []
        while chosen:
            event, chosen = chosen
            events.append(event)
        yield math.prod(probabilities[event] for event in events), sorted(events)


def _minimal(monotone: Table) -> Table:
    """The minimal sets of a function. One with an event is minimal if it is so given the event, and not without."""
    manager = ZBDDManager(BUDGETS[-1], 8 * len(monotone.nodes) + 4096, 1)
    sets = [manager.empty(), manager.base(), *map(manager.singleton, manager.add_vars(monotone.width))]
    for asked, yes, no in monotone.nodes:
        sets.append(sets[asked].make_node(sets[yes] - sets[no], sets[no]))
    return as_table(sets[monotone.root], sets[0], sets[1], monotone.width)


def _with_supersets(table: Table) -> Table:
    """The least monotone function that is true wherever the table is."""
    manager = BDDManager(BUDGETS[-1], 8 * len(table.nodes) + 4096, 1)
    functions = [manager.false(), manager.true(), *map(manager.var, manager.add_vars(table.width))]
    for asked, yes, no in table.nodes:
        functions.append((functions[asked] & functions[yes]) | functions[no])
    return as_table(functions[table.root], functions[0], functions[1], table.width)
