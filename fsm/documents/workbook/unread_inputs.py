"""The inputs that move a SIF's verdict and that its formulas do not read. A what-if on one of them has no figure."""

from fsm.verification.results import SifResult


def unread_inputs(result: SifResult) -> frozenset[str]:
    """The fields that only the exact method reads. The verdict rests on the higher of the two results."""
    calculation = result.calculation
    if calculation.formula == "vdi2180":
        return frozenset({"dd", "mttr", "mrt", "beta_d"})
    if calculation.formula == "iec61508-ed1":
        return frozenset({"mrt"})
    # The second edition's PFH takes a trip at each detected fault for granted.
    pfh_counts = not calculation.low_demand or result.target.pfh is not None
    return frozenset({"dd", "mttr", "beta_d"} if pfh_counts and not calculation.trips else ())
