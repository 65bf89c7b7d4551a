"""The matrix exponential and its integral, for rates that lie any number of powers of ten apart.

A general routine bounds its error against the largest entry, which can swamp a probability of 1e-12 beside a
renewal rate of 1e9 /h. Here the generator is shifted until no entry is negative. The series and the squarings
then only add and multiply numbers of one sign, so each entry keeps its own relative accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from fsm.calc.exact.timeline import Array

TERMS = 10
MOVES_PER_STEP = 1 / 8  # expected, out of the fastest state; the series then stops below 1e-15


class Passage(NamedTuple):
    """What a stretch does to each state at its start (rows). The first axis counts the draws."""

    matrix: Array  # the probability of each state at the end
    gains: Array  # each reward, integrated over the stretch
    step: Array  # as `matrix`, over one of the equal parts that were asked for


def squarings(fastest: float, length: float, states: int) -> int:
    """How often a stretch is halved: into at least four steps for each state, so that the series misses no path."""
    return math.ceil(math.log2(max(fastest * length / MOVES_PER_STEP, 4 * states)))


def passage(rates: Array, rewards: Array, length: float, *, halvings: int = 0) -> Passage:
    """The matrix exp(Q·length) of the generator Q, and the integral of the rewards over that length.

    `rates` is [draw, from, to] with an empty diagonal, and `rewards` is [draw, state, reward], per hour.
    """
    states = rates.shape[-1]
    diagonal = np.arange(states)
    leaving = rates.sum(axis=2)
    fastest = leaving.max(axis=1, keepdims=True)
    count = max(halvings, squarings(float(fastest.max()), length, states))
    hours = length / 2**count
    shifted = rates * hours
    shifted[:, diagonal, diagonal] = (fastest - leaving) * hours
    shift = fastest[:, :, None] * hours

    # Horner's rule on [[shifted, rewards·hours], [0, shift]]; `scale` becomes exp(shift).
    matrix = np.broadcast_to(np.eye(states), rates.shape)
    gains, scale = np.zeros_like(rewards), np.ones_like(shift)
    for term in range(TERMS, 0, -1):
        gains = (shifted @ gains + rewards * (hours * scale)) / term
        matrix = shifted @ matrix
        matrix /= term
        matrix[:, diagonal, diagonal] += 1
        scale = 1 + shift * scale / term
    gains /= scale

    step = matrix = _stochastic(matrix)
    for left in range(count - 1, -1, -1):
        gains += matrix @ gains
        matrix = _stochastic(matrix @ matrix)
        if left == halvings:
            step = matrix
    return Passage(matrix, gains, step)


def _stochastic(matrix: Array) -> Array:
    """Scales each row to a sum of 1. One that is off by a rounding would be off twice as much after each squaring."""
    matrix /= np.einsum("dij->di", matrix)[:, :, None]
    return matrix
