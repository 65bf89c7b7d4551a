"""What each kind of device can do, and the failure rates that are believable for it.

The ranges are our own judgement. They are set well outside those that SILSafeData publishes, such as 20 to 150 FIT
for a certified pressure transmitter, since they are to catch a wrong unit or a slipped digit.
"""

from typing import Literal, NamedTuple

SENSING = frozenset(("transmitter", "switch", "detector"))
DECIDING = frozenset(("logic_solver", "relay"))
MECHANICAL = frozenset(("solenoid", "actuator", "valve", "relief_valve"))
ACTING = frozenset(("valve", "relief_valve", "contactor"))  # on the process itself


class RateRange(NamedTuple):
    """Of λDU, in FIT. Outside the usual range a rate is unusual, and below the least one absurd."""

    least: float
    low: float
    high: float


ABSURDLY_HIGH = 1e6  # FIT: a failure every six weeks
ANY_KIND = RateRange(0.001, 0.3, 10_000)
FIELD_DEVICE = RateRange(0.2, 5, 10_000)  # of no stated kind, that measures or acts alone
RATE_RANGES = {
    "transmitter": RateRange(0.5, 5, 3000),
    "switch": RateRange(0.5, 5, 10_000),
    "detector": RateRange(0.5, 5, 10_000),
    "interface": RateRange(0.03, 0.3, 1000),
    "logic_solver": RateRange(0.01, 0.1, 3000),
    "relay": RateRange(0.001, 0.05, 1000),
    "contactor": RateRange(0.2, 3, 3000),
    "solenoid": RateRange(0.5, 5, 3000),
    "actuator": RateRange(1, 10, 10_000),
    "valve": RateRange(1, 20, 10_000),
    "relief_valve": RateRange(1, 10, 10_000),
    "power_supply": RateRange(0.001, 0.05, 10_000),
}


def judge_rate(fit: float, usual: RateRange) -> Literal["absurd", "unusual"] | None:
    if fit < usual.least or fit > ABSURDLY_HIGH:
        return "absurd"
    return None if usual.low <= fit <= usual.high else "unusual"
