"""VDI/VDE 2180 approximations (Endress+Hauser 4.2): λDU only, no repair time, no (1 − β).

The paper gives PFD for five votes. They are all C(N, k)·(λDU·T)^k/(k + 1) + β·λDU·T/2, with
k = N − M + 1. It gives no PFH; the one here is the failure frequency under the same simplifications.
"""

import math
from functools import cache
from itertools import combinations

from fsm.calc.blocks import Vote
from fsm.calc.formulas.channels import Part, exposure
from fsm.calc.terms import Number, Working, Written, geometric_mean, product, total
from fsm.text.message import Message


def single(part: Part, working: Working) -> tuple[Number, Number]:
    """PFDavg and PFH of a 1oo1: PFD = Σ λj·Tj / 2, and PFH = λDU."""
    return (
        working.step("PFD", "Σ λ_{j}·T_{j} / 2", exposure([part]) / 2, measure="pfd_avg"),
        working.step("PFH", "λ_{DU}", part.du, unit="/h", measure="pfh"),
    )


def voted(vote: Vote, channels: list[list[Part]], working: Working, *, beta: Number) -> tuple[Number, Number]:
    """PFDavg and PFH of an MooN with M < N, where λT = Σ λj·Tj and k = N − M + 1:

        PFD = C(N, k)·(λT)^k/(k + 1) + β·λT/2
        PFH = C(N, k)·λDU·(λT)^(k − 1) + β·λDU

    `channels` holds one channel where all are alike, and otherwise each of them.
    """
    failures = vote.fault_tolerance + 1
    alike = len(channels) == 1
    rates = [total(part.du for part in parts) for parts in channels]
    exposures = [
        working.step("λT" if alike else f"λT_{{{n}}}", "Σ λ_{j}·T_{j}", exposure(parts))
        for n, parts in enumerate(channels, start=1)
    ]
    if alike:
        sets = math.comb(len(vote.channels), failures)
        pfd = sets * exposures[0] ** failures / (failures + 1)
        pfh = sets * rates[0] * exposures[0] ** (failures - 1)
    else:
        cuts = list(combinations(range(len(channels)), failures))
        pfd = total(product(exposures[n] for n in cut) for cut in cuts) / (failures + 1)
        pfh = (
            total(
                product(rates[n] if n == last else exposures[n] for n in cut) for cut in cuts for last in cut
            )
            / failures
        )
    pfd_formula, pfh_formula = _voted_formulas(len(vote.channels), failures, alike)
    return (
        working.step("PFD", pfd_formula, pfd + beta * geometric_mean(exposures) / 2, measure="pfd_avg"),
        working.step("PFH", pfh_formula, pfh + beta * geometric_mean(rates), unit="/h", measure="pfh"),
    )


@cache
def _voted_formulas(channels: int, failures: int, alike: bool) -> tuple[Written, Written]:
    """How `voted` writes its PFD and its PFH."""
    if alike:
        sets = math.comb(channels, failures)
        return (
            f"{sets}·(λT)^{{{failures}}}/{failures + 1} + β·λT/2",
            f"{sets}·λ_{{DU}}·(λT)^{{{failures - 1}}} + β·λ_{{DU}}",
        )
    return (
        Message(
            "Σ over each set of {count} channels: (product of λT)/{divisor} + β·λT/2, by the geometric mean "
            "of the channels",
            count=failures,
            divisor=failures + 1,
        ),
        Message(
            "Σ over each set of {count} channels: Σ {rate}·(product of the others' λT)/{count} + β·{rate}, by "
            "the geometric mean of the channels",
            count=failures,
            rate="λ_{DU}",
        ),
    )
