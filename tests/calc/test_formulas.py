import pytest

from fsm.calc import exact, loop, tables
from fsm.calc.blocks import StatedFigures
from fsm.calc.terms import RecordedWorking
from tests.support import YEAR, alike, chain, element, table, vote

EVERY_VOTE = [(m, n) for n in range(1, 9) for m in range(1, n + 1)]


def by(formula, block):
    return loop.add_up(loop.contributions({"": block}, formula, detected_faults_trip=True))


def test_moon_factor_gives_dolans_slide_14_from_the_beta_of_slide_11():
    channels = (element(tag, 5e-7, (1, 1), dd=8e-7, repair=8) for tag in "abc")
    block = vote(2, *channels, beta=0.1, beta_factor=tables.BETA_FACTORS["iec61508"]["2oo3"])
    assert by("iec61508", block).pfd_avg == pytest.approx(3.44e-4, rel=0.002)


def test_factor_tables_equal_their_transcriptions():
    for name, source in (("iec61508", "IEC"), ("pds", "PDS")):
        rows = [row for row in table("moon_beta_factors.csv") if row["method"].startswith(source)]
        assert tables.BETA_FACTORS[name] == {f"{row['M']}oo{row['N']}": float(row["factor"]) for row in rows}


def logic_1oo2d():
    return alike("1oo2D", 5e-8, (1, 1), dd=4.95e-6, sd=4.95e-6, su=5e-8, repair=8, beta=0.02, beta_d=0.01)


def test_1oo2d_of_iec_61508_6_b_3_2_4_by_edition_1():
    assert by("iec61508-ed1", logic_1oo2d()).pfd_avg == pytest.approx(4.8e-6, abs=0.05e-6)


def test_1oo2d_by_edition_2_as_worked_by_hand():
    # tCE' = (5e-8·4388 + 9.9e-6·8)/9.95e-6 = 30.010 h; X = 9.8995e-6; tGE' = 2928 h
    # PFD = 8.5247e-8 + 5.9420e-6 + 4.388e-6 + 3.96e-7; PFH = 2.9114e-11 + 1.98e-7 + 1e-9
    figures = by("iec61508", logic_1oo2d())
    assert (figures.pfd_avg, figures.pfh) == pytest.approx((1.08112e-5, 1.99029e-7), rel=1e-4, abs=0)


def test_1oo2d_by_edition_2_exceeds_the_exact_result_by_the_wait_of_undetected_faults():
    # A missed fault lasts the MTTR: 2·0.02·4.95e-6·8 h = 1.584e-6, beside 4.869e-6 for all the rest.
    by_exact = exact.solve(logic_1oo2d(), detected_faults_trip=True).figures.pfd_avg
    assert by_exact == pytest.approx(6.453e-6, rel=0.003)
    excess = 2 * 0.02 * (4.95e-6 / 9.95e-6) * 5e-8 * YEAR / 2
    # The formula also gives a hidden fault T/3, not T/2, to meet a repair of the other channel.
    shortfall = 2 * 5e-8 * (YEAR / 2 - YEAR / 3) * 9.9e-6 * 8
    assert by("iec61508", logic_1oo2d()).pfd_avg - by_exact == pytest.approx(excess - shortfall, rel=0.003)


def test_edition_1_counts_detected_failures_of_a_single_channel():
    assert by("iec61508-ed1", element("a", 1e-7, (1, 1), dd=9e-7)).pfh == pytest.approx(1e-6)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("1oo1", lambda x: x / 2),
        ("1oo2", lambda x: x**2 / 3 + 0.05 * x / 2),
        ("1oo3", lambda x: x**3 / 4 + 0.05 * x / 2),
        ("2oo2", lambda x: x),
        ("2oo3", lambda x: x**2 + 0.05 * x / 2),
    ],
)
def test_vdi_2180_as_endress_hauser_4_2_prints_it(name, printed):
    block = alike(name, 5e-6, (1, 1), dd=1e-5, repair=72, beta=0.05)
    assert by("vdi2180", block).pfd_avg == pytest.approx(printed(5e-6 * YEAR))


def test_two_tests_by_endress_hauser_5_4_4_with_its_misprint_corrected():
    block = element("a", 1e-6, (1, 0.5), (4, 0.99), mission=12)
    assert by("vdi2180", block).pfd_avg == pytest.approx(1e-6 * YEAR * (0.5 * 1 + 0.49 * 4 + 0.01 * 12) / 2)


def test_a_lighter_test_that_is_also_rarer_adds_nothing():
    assert by("iec61508", element("a", 1e-6, (2, 0.5), (1, 0.9))) == by(
        "iec61508", element("a", 1e-6, (1, 0.9))
    )


@pytest.mark.parametrize("formula", ["iec61508", "iec61508-ed1", "vdi2180"])
@pytest.mark.parametrize(("needed", "count"), EVERY_VOTE)
def test_every_vote_tends_to_the_exact_result_at_low_rates(formula, needed, count):
    block = alike(f"{needed}oo{count}", 1e-8, (1, 1))
    figures, exactly = by(formula, block), exact.figures(block, detected_faults_trip=True)
    assert (figures.pfd_avg / exactly.pfd_avg, figures.pfh / exactly.pfh) == pytest.approx((1, 1), rel=1e-3)


@pytest.mark.parametrize("formula", ["iec61508", "iec61508-ed1", "vdi2180"])
@pytest.mark.parametrize(("needed", "count"), [(1, 2), (2, 3), (1, 3), (2, 4), (3, 4)])
def test_unlike_channels_tend_to_the_exact_result_too(formula, needed, count):
    block = vote(needed, *(element(str(n), 1e-8 * (1 + 2 * n), (1, 1)) for n in range(count)))
    figures, exactly = by(formula, block), exact.figures(block, detected_faults_trip=True)
    assert (figures.pfd_avg / exactly.pfd_avg, figures.pfh / exactly.pfh) == pytest.approx((1, 1), rel=2e-3)


@pytest.mark.parametrize("formula", ["iec61508", "iec61508-ed1", "vdi2180"])
def test_nearly_like_channels_give_the_printed_formula(formula):
    def two_of_three(last):
        return vote(
            2,
            *(
                element(tag, du, (1, 0.9), dd=2e-6, repair=8)
                for tag, du in zip("abc", (1e-6, 1e-6, last), strict=True)
            ),
            beta=0.1,
        )

    like, unlike = by(formula, two_of_three(1e-6)), by(formula, two_of_three(1.000001e-6))
    assert (unlike.pfd_avg / like.pfd_avg, unlike.pfh / like.pfh) == pytest.approx((1, 1), rel=2e-6)


A, B, C = (element(tag, 1e-6, (1, 0.9)) for tag in "ABC")


@pytest.mark.parametrize(
    ("block", "reason"),
    [
        (vote(1, vote(1, A, B), C), "inside a vote"),
        (vote(1, chain(A, B), chain(A, C)), "more than one place"),
        (vote(1, A, element("D", 1e-6, (1, 0.9, 0, 4))), "bypassed"),
        (vote(1, A, element("D", 2e-6, (1, 0.9)), switch_coverage=0.98), "unlike"),
        (vote(2, *(element(str(n), 1e-6 * n, (1, 1)) for n in range(1, 7))), "unlike"),
    ],
)
def test_a_block_that_no_formula_covers_is_named_and_gets_the_exact_result(block, reason):
    (part,) = loop.contributions({"": block}, "iec61508", detected_faults_trip=True)
    assert reason in str(part.obstacle)
    assert part.figures == exact.figures(block, detected_faults_trip=True)


def test_a_tag_twice_in_series_counts_once():
    assert by("iec61508", chain(A, B, A)) == by("iec61508", chain(A, B))


@pytest.mark.parametrize(
    ("test", "expected"), [((2, 1), 1e-4), ((1, 1), 1e-4), ((4, 1), 2e-4), ((2, 0.9), 1.4e-4)]
)
def test_a_stated_pfd_is_scaled_up_and_never_down(test, expected):
    block = element("PLC", 0, test, stated=StatedFigures(pfd_avg=1e-4, pfh=3e-9, test_interval=2 * YEAR))
    assert (by("iec61508", block).pfd_avg, by("iec61508", block).pfh) == pytest.approx(
        (expected, 3e-9), abs=0
    )
    assert exact.figures(block, detected_faults_trip=True).pfh == pytest.approx(3e-9, rel=1e-3, abs=0)


def test_a_bypass_adds_its_share_of_the_time():
    assert by("vdi2180", element("a", 1e-6, (1, 1, 0, 8.76))).pfd_avg == pytest.approx(4.38e-3 + 1e-3)


def test_the_recorded_working_ends_at_the_result():
    block = chain(
        alike("2oo3", 1e-6, (1, 0.6), (4, 0.95), dd=1e-6, repair=8, beta=0.1, prefix="S"), A, logic_1oo2d()
    )
    parts = loop.contributions({"": block}, "iec61508", detected_faults_trip=True)
    for part, derivation in zip(parts, loop.derive(parts, "iec61508", RecordedWorking()), strict=True):
        assert (derivation.pfd_avg.value, derivation.pfh.value) == (part.figures.pfd_avg, part.figures.pfh)
