"""Open-PSA files, and SIFs as fault trees, with scram as the second opinion."""

import math
import random
from dataclasses import replace

import pytest

from fsm.calc import exact
from fsm.calc.blocks import History, StatedFigures, mission_time
from fsm.calc.models.outcome import ModelError
from fsm.records.problems import InputError
from fsm.storage.open_psa import read_tree, write_tree
from fsm.verification.models.fault_tree import as_tree, solve
from fsm.verification.models.sif_tree import sif_tree
from tests.calc.random_loops import random_loop
from tests.models.trees import hidden, random_tree, scram_report, single, transmitter, tree
from tests.support import YEAR, alike, chain, element, program, vote

TIME = "<system-mission-time/>"
A, B = '<basic-event name="A"/>', '<basic-event name="B"/>'


def written(record):
    return write_tree(record, as_tree(record))


def numbers(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def document(formula=A, law='<float value="0.1"/>', more=""):
    """The formula is on line 3, the law of A on line 5, and the rest on line 7."""
    return f"""<opsa-mef>
        <define-fault-tree name="T">
        <define-gate name="top">{formula}</define-gate>
        </define-fault-tree><model-data>
        <define-basic-event name="A">{law}</define-basic-event>
        <define-basic-event name="B"><float value="0.2"/></define-basic-event></model-data>
        {more}</opsa-mef>""".encode()


def group(model="beta-factor"):
    return f"""<define-CCF-group name="G" model="{model}">
        <members><basic-event name="P"/><basic-event name="Q"/><basic-event name="R"/></members>
        <distribution><exponential>{numbers(1e-4)}{TIME}</exponential></distribution>
        <factor level="3">{numbers(0.2)}</factor></define-CCF-group>"""


def by_scram(content, folder, *options):
    (folder / "tree.xml").write_bytes(content)
    return scram_report(program("scram"), folder / "tree.xml", "--ccf", "true", *options)


def scram_probability(content, folder, time):
    return float(
        by_scram(content, folder, "--mission-time", time).find(".//sum-of-products").get("probability")
    )


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<nand>{A}{B}</nand>", 0.98),
        (f"<nor>{A}{B}</nor>", 0.72),
        (f"<xor>{A}{B}</xor>", 0.26),
        (f'<or><and>{A}<not><event name="B"/></not></and><and>{B}<constant value="false"/></and></or>', 0.08),
        (f'<atleast min="2">{A}{B}<constant value="true"/></atleast>', 0.28),
    ],
)
def test_formulas(formula, expected):
    assert solve(read_tree(document(formula), "t"), mission_time=None).outcome.probability == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    "content",
    [
        document(law=f"<exponential>{numbers(1e-4, 720)}</exponential>"),
        document(law=f"<GLM>{numbers(0, 1e-4, 1e-3)}{TIME}</GLM>"),
        document(law=f"<periodic-test>{numbers(1e-4, 700, 100)}{TIME}</periodic-test>"),
        document(law=f"<periodic-test>{numbers(1e-4, 700, 0)}{TIME}</periodic-test>"),
        document(law=f"<periodic-test>{numbers(1e-3, 0.002, 700, 100)}{TIME}</periodic-test>"),
        document(
            law=f'<exponential><mul><parameter name="p"/><int value="3"/></mul>{TIME}</exponential>',
            more=f'<model-data><define-parameter name="p">{numbers(1e-5)}</define-parameter></model-data>',
        ),
        document('<and><basic-event name="P"/><basic-event name="Q"/></and>', more=group()),
    ],
    ids=["fixed time", "GLM", "tested", "tested at 0", "tested and repaired", "parameter", "group"],
)
def test_a_file_means_what_it_means_to_scram(content, tmp_path):
    record = read_tree(content, "t")
    ours = solve(record, mission_time=3000).outcome.probability
    assert ours == pytest.approx(scram_probability(content, tmp_path, 3000), rel=1e-5)
    assert ours == pytest.approx(scram_probability(written(record), tmp_path, 3000), rel=1e-5)


SEVERAL = [{"interval": "1 y", "coverage": 0.9, "bypass": "6 h"}, {"interval": "5 months", "coverage": 0.6}]
EVENTS = [
    {"probability": 1e-7, "label": "Valve <stuck> & λ"},
    {"house": "yes"},
    {"rate": "65 FIT"},
    {"rate": "65 FIT", "mttr": "7 h"},
    hidden(1e-6, offset="1 months"),
    hidden(1e-6, coverage=0.9, mrt="8 h"),
    hidden(1e-6, mrt="72 h") | {"tests": SEVERAL},
    hidden(1e-6, mrt=None) | {"repair_rate": "0.125 /h"},
]


@pytest.mark.parametrize("event", EVENTS)
def test_an_event_survives_writing_and_reading(event):
    assert read_tree(written(single(event)), "t") == single(event)


@pytest.mark.parametrize("time", [3000, YEAR - 3, YEAR + 50, YEAR + 80, 2 * YEAR + 1000])
def test_scram_reads_several_tests_with_a_repair_and_a_bypass(time, tmp_path):
    record = single(EVENTS[6])
    ours = solve(record, mission_time=None, time=time).outcome.probability
    assert ours == pytest.approx(scram_probability(written(record), tmp_path, time), rel=1e-5)


def test_the_transmitter_has_scrams_probability_cut_sets_and_importances(tmp_path):
    ours = solve(transmitter(), mission_time=None, time=YEAR, cut_sets=True)
    report = by_scram(written(transmitter()), tmp_path, "--importance", "true", "--mission-time", YEAR)
    products = report.find(".//sum-of-products")
    assert ours.outcome.probability == pytest.approx(float(products.get("probability")), rel=1e-5)
    counts = enumerate(map(int, products.get("distribution").split()), 1)
    assert ours.cut_sets.by_order == tuple((order, count) for order, count in counts if count)
    for one in ours.importances:
        theirs = report.find(f".//importance/basic-event[@name='{one.event.replace('.', '-')}']")
        expected = float(theirs.get("MIF")), float(theirs.get("CIF"))
        assert (one.birnbaum, one.fussell_vesely) == pytest.approx(expected, rel=1e-4)


def test_written_trees_keep_their_meaning():
    rng = random.Random(5)
    odd_names = tree(
        {"1st gate": {"and": ["a.b", "a b", "a-b"]}},
        {"a.b": hidden(1e-5), "a b": hidden(2e-5, offset="1 months"), "a-b": 0.5},
        common_causes={"β": {"members": ["a.b", "a b"], "beta": 0.1}},
    )
    for record in [
        odd_names,
        *(random_tree(rng, ("and", "or", "at_least", "not", "xor")) for _ in range(20)),
    ]:
        before, after = (
            solve(one, mission_time=2 * YEAR) for one in (record, read_tree(written(record), "t"))
        )
        assert after.outcome.pfd_avg == pytest.approx(before.outcome.pfd_avg)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document(f"<imply>{A}{B}</imply>"), "t:3: <imply> is not supported"),
        (
            document(f'<cardinality min="1" max="1">{A}{B}</cardinality>'),
            "t:3: <cardinality> is not supported",
        ),
        (document(f"<xor>{A}{B}{A}</xor>"), "t:3: top: The gate has the input"),
        (document('<gate name="top"/>'), "t:3: top: The gate is its own input"),
        (document('<gate name="A"/>'), 't:3: "A" is used as a <gate>'),
        (document('<basic-event name="C"/>'), 't:3: top: There is no gate or event "C"'),
        (document(law=f"<Weibull>{numbers(1, 1, 0)}{TIME}</Weibull>"), "t:5: <Weibull> is not supported"),
        (
            document(law=f"<lognormal-deviate>{numbers(0.1, 3, 0.9)}</lognormal-deviate>"),
            "t:5: <lognormal-deviate>",
        ),
        (
            document(law=f"<GLM>{numbers(0.1, 1e-4, 0.1)}{TIME}</GLM>"),
            "t:5: <GLM> is not supported in this form",
        ),
        (
            document(law=f"<periodic-test>{numbers(*[0.1] * 10)}{TIME}</periodic-test>"),
            "t:5: <periodic-test>",
        ),
        (
            document(law=f"<periodic-test>{numbers(0.1, 0, 0)}{TIME}</periodic-test>"),
            "t:5: A: tests: interval",
        ),
        (document(law=f"<exponential>{numbers(-1e-4)}{TIME}</exponential>"), "t:5: A: rate: .* negative"),
        (document(law=f"<mul>{numbers(1e-6)}{TIME}</mul>"), "t:5: <mul> is not supported in this form"),
        (document(law=f"<div>{numbers(1, 0)}</div>"), "t:5: <div> has no finite value"),
        (document(law=numbers(1.5)), "t:5: The probability 1.5"),
        (document(law=numbers(math.nan)), 't:5: "nan" is not a finite number'),
        (document(law=""), 't:5: <define-basic-event> "A" needs one expression'),
        (document(law='<parameter name="p" unit="fit"/>'), 't:5: unit="fit" is not supported'),
        (
            document(
                law='<parameter name="p"/>',
                more='<define-parameter name="p"><parameter name="p"/></define-parameter>',
            ),
            "t:7: Parameters form the cycle p → p",
        ),
        (document(more='<define-event-tree name="E"/>'), "t:7: <define-event-tree> is not supported"),
        (document(more='<define-substitution name="S"/>'), "t:7: <define-substitution> is not supported"),
        (document(more=group("MGL")), 't:7: The common-cause model "MGL" is not supported'),
        (
            document(more=f'<define-gate name="other">{B}</define-gate>'),
            "t:7: other: The gate is not under the top gate",
        ),
        (document(more=f'<define-gate name="A">{B}</define-gate>'), 't:7: "A" is already defined, on line 5'),
        (document("<not>" * 99 + A + "</not>" * 99), "t:3: The file nests elements deeper"),
        (document("<or>"), "t:3: The file is not well-formed XML"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef/>', "t:1: <!ENTITY> is not supported"),
        (b"<html/>", "starts with <html>"),
        (b"<opsa-mef/>", "no <define-gate>"),
        (b"", "not well-formed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_tree(content, "t")


def test_an_edited_expression_of_ours_is_refused_and_not_guessed_at():
    content = written(single(hidden(1e-6, coverage=0.9, mrt="8 h")))
    with pytest.raises(InputError, match="not supported in this form"):
        read_tree(content.replace(b'"8.0"', b'"9.0"', 1), "t")


def part(tag, rate, *tests, **more):
    return element(tag, rate, *tests, mission=2, **more)


SHARED = part("S", 2e-6, (1, 1))
LOOPS = {
    "2oo3": alike("2oo3", 1e-6, (0.5, 0.9), mission=2, dd=5e-6, repair=24, beta=0.1, beta_d=0.05),
    "1oo2D": alike("1oo2D", 1e-6, (1, 0.99), mission=2, dd=9e-6, sd=9e-6, repair=8, beta=0.02),
    "unlike and staggered": vote(
        1, part("A", 2e-6, (0.25, 0.6), (1, 0.95), repair=8), part("B", 5e-6, (0.7, 0.9, 0.2, 12)), beta=0.1
    ),
    "equal channels": vote(2, SHARED, SHARED, part("C", 1e-6, (1, 1))),
    "shared tags": vote(
        3, *(chain(part(f"P{n}", 3e-6, (1, 1)), part(f"I{n // 2}", 1e-6, (1, 1))) for n in range(4))
    ),
    "nested": vote(
        1, alike("2oo3", 4e-6, (1, 1), mission=2, beta=0.05), part("X", 3e-6, (0.5, 0.8)), beta=0.02
    ),
    "stated": chain(
        part("PLC", 0, (1, 1), stated=StatedFigures(pfd_avg=1e-5, pfh=9e-9, test_interval=YEAR)),
        part("V", 1e-7, (1, 0.9), dd=1e-7),
    ),
}


@pytest.mark.parametrize("name", LOOPS)
def test_scram_confirms_the_exact_method_on_an_exported_sif(name, tmp_path):
    block = LOOPS[name]
    content = written(sif_tree(block, detected_faults_trip=True))
    report = by_scram(
        content, tmp_path, "--sil", "true", "--time-step", 1, "--mission-time", mission_time(block)
    )
    theirs = float(report.find(".//safety-integrity-levels").get("PFD-avg"))
    assert exact.figures(block, detected_faults_trip=True).pfd_avg == pytest.approx(theirs, rel=2e-3)


@pytest.mark.parametrize("trips", [True, False])
@pytest.mark.parametrize("name", LOOPS)
def test_the_tree_of_a_sif_has_the_figures_of_the_exact_method(name, trips):
    block = LOOPS[name]
    record = read_tree(written(sif_tree(block, detected_faults_trip=trips)), "t")
    outcome = solve(record, mission_time=mission_time(block)).outcome
    ours = exact.solve(block, detected_faults_trip=trips, spans=(mission_time(block),))
    assert (outcome.pfd_avg, outcome.pfh) == pytest.approx(
        (ours.figures.pfd_avg, ours.unconditional_pfh), rel=1e-4 if trips else 2e-3
    )


def test_trees_of_random_loops_have_the_figures_of_the_exact_method():
    rng = random.Random(7)
    for _ in range(25):
        block = random_loop(rng, repair=True)
        record = read_tree(written(sif_tree(block, detected_faults_trip=True)), "t")
        outcome = solve(record, mission_time=mission_time(block)).outcome
        ours = exact.solve(block, detected_faults_trip=True, spans=(mission_time(block),))
        assert (outcome.pfd_avg, outcome.pfh) == pytest.approx(
            (ours.figures.pfd_avg, ours.unconditional_pfh), rel=1e-5, abs=0
        )


def test_real_test_dates_are_not_exported():
    with pytest.raises(ModelError, match="S has real test dates"):
        sif_tree(replace(SHARED, history=History(renewals=(0.0,))), detected_faults_trip=True)
