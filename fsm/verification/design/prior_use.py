"""Prior use: the operator's own experience, which on the IEC 61511 route stands in for a systematic capability."""

import math

from fsm.calc import experience
from fsm.records.device import Device
from fsm.records.grounds import LEAST_FIELD_HOURS
from fsm.records.prose import gives_a_ground

# By the device's type. Our own judgement: hours alone do not vouch for software beyond SIL 2.
HIGHEST_SIL_BY_PRIOR_USE = {"A": 3, "B": 2}


def rate_shown(device: Device) -> float | None:
    """The upper bound of λDU at 70 % confidence, from the hours and failures that its proof states."""
    proof = device.suitability
    if not proof or proof.operating_hours is None or proof.dangerous_failures is None:
        return None
    return experience.upper_bound(failures=math.ceil(proof.dangerous_failures), hours=proof.operating_hours)


def sil_by_prior_use(device: Device, du: float) -> int:
    """The highest SIL that its prior use supports, given the λDU that is claimed.

    It is 0 unless a named report has enough hours, and these bear out the rate.
    """
    proof, shown = device.suitability, rate_shown(device) if device.rests_on_prior_use else None
    if not proof or shown is None or shown > du or (proof.operating_hours or 0) < LEAST_FIELD_HOURS:
        return 0
    is_reported = bool(proof.file) or gives_a_ground(proof.reference)
    return HIGHEST_SIL_BY_PRIOR_USE[device.type or "B"] if is_reported else 0
