"""The constant rate that can stand for a model as a device's λDU."""

from itertools import pairwise

import numpy as np

from fsm.calc.models.outcome import Outcome
from fsm.records.models.record import ModelRecord
from fsm.text.message import Message
from fsm.verification.models.schedule import assumed_tests

ROUNDING = 1e-9
CERTAIN = 1 - 1e-6  # beyond it, the curve has too few digits left to give a rate


def why_no_rate(record: ModelRecord, outcome: Outcome) -> Message | None:
    """Why no rate can stand for a model. The instrument brings the tests and repairs, so the model must only age."""
    curve = outcome.curve
    if record.petri_net:
        return Message("A simulated curve is too rough to give a failure rate.")
    if assumed_tests(record):
        return Message(
            "It has tests of its own, and the instrument's tests would be credited on top of them."
        )
    if curve[0] > 0:
        return Message("It is failed with some probability when new, which no rate describes.")
    if any(later < earlier * (1 - ROUNDING) for earlier, later in pairwise(curve)):
        return Message("Its PFD(t) falls at times, which no rate describes.")
    return Message("It is all but certain to fail within its mission time.") if curve[-1] > CERTAIN else None


def highest_rate(outcome: Outcome) -> float:
    """The highest failure rate that the model reaches within its mission time.

    A constant rate of that size bounds both PFD and the failure intensity at every age, so it is on the safe
    side in any vote and under any tests.
    """
    assert outcome.pfd_avg is not None and outcome.pfh is not None
    steps, hazards = np.diff(outcome.times), np.diff(-np.log1p(-np.array(outcome.curve)))
    apart = steps > outcome.times[-1] * ROUNDING
    return max(float((hazards[apart] / steps[apart]).max()), outcome.pfh / (1 - outcome.pfd_avg))
