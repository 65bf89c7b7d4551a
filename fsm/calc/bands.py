"""SIL bands. A band includes its lower edge and excludes its upper (Rausand, Table 2.2)."""

from fsm.magnitudes import at_least

PFD_LIMITS = (1.0, 1e-1, 1e-2, 1e-3, 1e-4)  # by SIL; a value must lie below
PFH_LIMITS = (1.0, 1e-5, 1e-6, 1e-7, 1e-8)


def sil_for_pfd(pfd_avg: float) -> int:
    """The SIL whose band holds a PFDavg; 0 for none.

    >>> sil_for_pfd(1e-3), sil_for_pfd(9.99e-4), sil_for_pfd(0.1)
    (2, 3, 0)
    """
    return sum(not at_least(pfd_avg, limit) for limit in PFD_LIMITS[1:])


def sil_for_pfh(pfh: float) -> int:
    """The SIL whose band holds a PFH; 0 for none.

    >>> sil_for_pfh(1e-7), sil_for_pfh(9.99e-8)
    (2, 3)
    """
    return sum(not at_least(pfh, limit) for limit in PFH_LIMITS[1:])


def risk_reduction(pfd_avg: float | None) -> float | None:
    """RRF = 1 / PFDavg."""
    return 1 / pfd_avg if pfd_avg else None


def lowest_credit(sil: int | None, *, low_demand: bool) -> float:
    """The lowest PFD, or PFH, that a SIL allows a layer to be credited with: the far edge of its band.

    >>> [lowest_credit(sil, low_demand=True) for sil in (0, 1, 4)], lowest_credit(2, low_demand=False)
    ([0.1, 0.01, 1e-05], 1e-07)
    """
    return (*PFD_LIMITS[1:], 1e-5)[sil or 0] if low_demand else (*PFH_LIMITS[1:], 1e-9)[sil or 0]
