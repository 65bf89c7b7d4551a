import pytest

from fsm.calc import bands, constraints
from fsm.calc.spurious import spurious_trip_rate
from tests.support import alike, chain, element, vote

# Rausand, Table 2.1: SIL at HFT 0, 1 and 2, for type A and then type B.
TABLE_2_1 = {59.9: (1, 2, 3, 0, 1, 2), 60: (2, 3, 4, 1, 2, 3), 89.9: (2, 3, 4, 1, 2, 3), 90: (3, 4, 4, 2, 3, 4),
             98.9: (3, 4, 4, 2, 3, 4), 99: (3, 4, 4, 3, 4, 4)}  # fmt: skip


def route_1h(block):
    return constraints.architectural_sil(block, "1H", low_demand=True)


def of_sil(tag, level, **more):
    return element(tag, 1e-7, hardware_sil=level, safe_rates_known=False, **more)


@pytest.mark.parametrize("sff", TABLE_2_1)
def test_rausands_table_2_1(sff):
    blocks = [
        alike(f"1oo{n}", (100 - sff) * 1e-9, su=sff * 1e-9, type=kind) for kind in "AB" for n in (1, 2, 3)
    ]
    assert tuple(map(route_1h, blocks)) == TABLE_2_1[sff]


def test_rausand_2_6_4_type_b_with_sff_85_needs_hft_1_for_sil_2():
    assert [
        route_1h(alike(name, 15e-9, su=85e-9, type="B")) for name in ("1oo1", "2oo2", "1oo2", "2oo3")
    ] == [1, 1, 2, 2]


def test_a_chain_takes_its_weakest_and_a_vote_its_mth_best_plus_its_tolerance():
    channels = of_sil("a", 3), of_sil("b", 1), of_sil("c", 2)
    assert route_1h(chain(*channels)) == 1
    assert [route_1h(vote(needed, *channels)) for needed in (1, 2, 3)] == [4, 3, 1]


def test_the_makers_limit_caps_and_does_not_raise_a_device_with_safe_rates():
    assert route_1h(element("a", 1e-9, su=99e-9, type="A", hardware_sil=2)) == 2
    assert route_1h(element("a", 50e-9, su=50e-9, type="A", hardware_sil=3)) == 1


def test_a_tag_in_both_channels_gives_no_fault_tolerance():
    shared = of_sil("SV", 2)
    block = vote(1, chain(shared, of_sil("a", 2)), chain(shared, of_sil("b", 2)))
    assert (constraints.fault_tolerance(block), route_1h(block)) == (0, 2)
    assert constraints.architectural_sil(block, "iec61511", low_demand=True) == 2


@pytest.mark.parametrize("route", ["2H", "iec61511"])
@pytest.mark.parametrize(("low_demand", "expected"), [(True, [2, 2, 3, 3, 4]), (False, [1, 1, 3, 3, 4])])
def test_routes_by_fault_tolerance_alone(route, low_demand, expected):
    blocks = [alike(name, 1e-7, type="A") for name in ("1oo1", "2oo2", "1oo2", "2oo3", "1oo3")]
    assert [
        constraints.architectural_sil(block, route, low_demand=low_demand) for block in blocks
    ] == expected


def test_route_2h_needs_60_per_cent_diagnostics_of_type_b():
    levels = [
        constraints.architectural_sil(element("a", 40e-9, dd=dd), "2H", low_demand=True)
        for dd in (59e-9, 60e-9)
    ]
    assert levels == [0, 2]


def test_only_diverse_channels_raise_systematic_capability_and_only_once():
    a, b, c, d = (element(tag, 1e-7, systematic=2, device=tag) for tag in "abcd")
    capability = constraints.systematic_capability
    assert capability(vote(1, a, b)) == 2
    assert capability(vote(1, a, element("a2", 1e-7, systematic=2, device="a"), diverse=True)) == 2
    assert capability(vote(2, a, b, diverse=True)) == 2
    assert capability(vote(1, a, b, diverse=True)) == 3
    assert capability(vote(1, vote(1, a, b, diverse=True), vote(1, c, d, diverse=True), diverse=True)) == 3


def test_a_value_on_an_edge_stays_in_the_worse_band_despite_binary_fractions():
    assert bands.sil_for_pfd(0.0009999999999999998) == 2
    assert [bands.sil_for_pfd(value) for value in (0, 1e-4, 1e-2, 0.0999, 1)] == [4, 3, 1, 1, 0]


@pytest.mark.parametrize(
    ("name", "trips", "expected"),
    [
        ("1oo2", False, 2 * 3e-6),
        ("1oo2", True, 2 * 5e-6),
        ("2oo2", False, 2 * (0.9 * 3e-6) ** 2 * 24 + 0.1 * 3e-6),
        ("2oo3", False, 6 * (0.9 * 3e-6) ** 2 * 24 + 0.1 * 3e-6),
        ("3oo4", True, 12 * (0.9 * 5e-6) ** 3 * 24**2 + 0.1 * 5e-6),
    ],
)
def test_spurious_trips_by_hand(name, trips, expected):
    block = alike(name, 1e-7, sd=1e-6, su=2e-6, dd=2e-6, repair=24, beta=0.1)
    assert spurious_trip_rate(block, detected_faults_trip=trips) == pytest.approx(expected, rel=1e-12, abs=0)


def test_spurious_trips_are_unknown_without_safe_rates():
    assert (
        spurious_trip_rate(chain(element("a", 1e-7, su=1e-7), of_sil("b", 2)), detected_faults_trip=False)
        is None
    )
