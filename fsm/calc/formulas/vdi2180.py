"""VDI/VDE 2180 approximations (Endress+Hauser 4.2): λDU only, no repair time, no (1 − β).

The paper gives PFD for five votes. They are all C(N, k)·(λDU·T)^k/(k + 1) + β·λDU·T/2, with
k = N − M + 1. It gives no PFH; the one here is the failure frequency under the same simplifications.
"""

import math
from itertools import combinations

from fsm.calc.blocks import Vote
from fsm.calc.formulas.channels import Part, exposure
from fsm.calc.terms import Number, Working, geometric_mean, product, total


def single(part: Part, working: Working) -> tuple[Number, Number]:
    return (
        working.step("PFD", "Σ λ_{j}·T_{j} / 2", exposure([part]) / 2, measure="pfd_avg"),
        working.step("PFH", "λ_{DU}", part.du, unit="/h", measure="pfh"),
    )


def voted(vote: Vote, channels: list[list[Part]], working: Working, *, beta: Number) -> tuple[Number, Number]:
    """`channels` holds one channel where all are alike, and otherwise each of them."""
    failures = vote.fault_tolerance + 1
    alike = len(channels) == 1
    rates = [total(part.du for part in parts) for parts in channels]
    exposures = [
        working.step("λT" if alike else f"λT_{{{n}}}", "Σ λ_{j}·T_{j}", exposure(parts))
        for n, parts in enumerate(channels, start=1)
    ]
    if alike:
        sets = math.comb(len(vote.channels), failures)
        pfd_formula = f"{sets}·(λT)^{{{failures}}}/{failures + 1} + β·λT/2"
        pfh_formula = f"{sets}·λ_{{DU}}·(λT)^{{{failures - 1}}} + β·λ_{{DU}}"
        pfd = sets * exposures[0] ** failures / (failures + 1)
        pfh = sets * rates[0] * exposures[0] ** (failures - 1)
    else:
        each, mean = f"Σ over each set of {failures} channels:", "by the geometric mean of the channels"
        pfd_formula = f"{each} (product of λT)/{failures + 1} + β·λT/2, {mean}"
        pfh_formula = f"{each} Σ λ_{{DU}}·(product of the others' λT)/{failures} + β·λ_{{DU}}, {mean}"
        cuts = list(combinations(range(len(channels)), failures))
        pfd = total(product(exposures[n] for n in cut) for cut in cuts) / (failures + 1)
        pfh = (
            total(
                product(rates[n] if n == last else exposures[n] for n in cut) for cut in cuts for last in cut
            )
            / failures
        )
    return (
        working.step("PFD", pfd_formula, pfd + beta * geometric_mean(exposures) / 2, measure="pfd_avg"),
        working.step("PFH", pfh_formula, pfh + beta * geometric_mean(rates), unit="/h", measure="pfh"),
    )
