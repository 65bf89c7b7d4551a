"""A channel as the simplified formulas see it: λDU in slices, one for each test level."""

from typing import NamedTuple

from fsm.calc.blocks import Element
from fsm.calc.terms import Number, Working, if_less, largest, total


class Slice(NamedTuple):
    """The part of an element's λDU that waits for one test, or for the end of the mission."""

    share: Number  # of the element's λDU
    rate: Number
    interval: Number


class Part(NamedTuple):
    """The inputs of one element."""

    sd: Number
    dd: Number
    du: Number
    mttr: Number
    mrt: Number
    slices: list[Slice]


def read_part(element: Element, working: Working, *, mrt_is_mttr: bool = False) -> Part:
    tag, rates = element.tag, element.rates
    du = working.given(tag, "du", rates.du, unit="/h")
    mttr = working.given(tag, "mttr", element.mttr, unit="h")
    return Part(
        sd=working.given(tag, "sd", rates.sd, unit="/h"),
        dd=working.given(tag, "dd", rates.dd, unit="/h"),
        du=du,
        mttr=mttr,
        mrt=mttr if mrt_is_mttr else working.given(tag, "mrt", element.mrt, unit="h"),
        slices=_slices(element, du, working),
    )


def hidden_down_time(parts: list[Part], order: int) -> Number:
    """Σ λj·(Tj/(i+1) + MRT), with i the order of the failure."""
    return total(
        piece.rate * (piece.interval / (order + 1) + part.mrt) for part in parts for piece in part.slices
    )


def repair_down_time(parts: list[Part]) -> Number:
    """Σ λDD·MTTR."""
    return total(part.dd * part.mttr for part in parts)


def exposure(parts: list[Part]) -> Number:
    """Σ λj·Tj."""
    return total(piece.rate * piece.interval for part in parts for piece in part.slices)


def _slices(element: Element, du: Number, working: Working) -> list[Slice]:
    """An element's λDU in slices: one for each test, and one that waits for the mission's end.

    Each test takes the coverage that no more frequent test has. The tests are compared and not sorted, so that a
    sheet stays right when an edit changes their order.
    """
    tag, tests = element.tag, list(enumerate(element.tests))
    intervals = [working.given(tag, "interval", test.interval, unit="h", index=i) for i, test in tests]
    coverages = [working.given(tag, "coverage", test.coverage, index=i) for i, test in tests]
    mission = working.given(tag, "mission_time", element.mission_time, unit="h")

    shares: list[Number] = []
    for own, coverage in enumerate(coverages):
        found_sooner = [
            if_less(intervals[own], intervals[other], 0.0, coverages[other])
            if other < own
            else if_less(intervals[other], intervals[own], coverages[other], 0.0)
            for other in range(len(tests))
            if other != own
        ]
        shares.append(largest([0.0, coverage - largest(found_sooner)]) if found_sooner else coverage)
    shares.append(1 - largest(coverages) if tests else 1.0)
    # A failure that no test finds never waits less than one that a test finds.
    intervals.append(largest([mission, *intervals]))

    slices = []
    for index, (added, interval) in enumerate(zip(shares, intervals, strict=True)):
        share = working.interim(tag, "share", added, index=index)
        rate = working.interim(tag, "rate", share * du, unit="/h", index=index)
        slices.append(Slice(share, rate, working.interim(tag, "span", interval, unit="h", index=index)))
    return slices
