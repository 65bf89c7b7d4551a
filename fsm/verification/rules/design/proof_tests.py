"""Are the planned tests believable?"""

import re
from functools import lru_cache

from fsm.calc.blocks import ProofTest
from fsm.magnitudes import at_least
from fsm.records.device_kinds import MECHANICAL
from fsm.records.instrument import PARTIAL_STROKE, Instrument
from fsm.text.notation import percent, span
from fsm.verification.case import Case
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule

SHORTEST_PLAUSIBLE_INTERVAL = 24.0
_STROKE = re.compile(r"strok|(?<![a-z])pv?st(?![a-z])|teilhub|course", re.IGNORECASE)
_SOME_TRAVEL = re.compile(r"(?<!\d)\d\d? ?% ?(of )?(travel|strok|hub)", re.IGNORECASE)
_INSPECTION = re.compile(
    r"\W*((visual|external|routine)\W+)?(visual|inspection|walk\W?down|sichtprüfung)( check| test)?\W*", re.I
)


@instrument_rule(
    "full-coverage-claimed",
    "warning",
    "Endress+Hauser 5.4.3",
    since="0.1.0",
    mends=to_change("tests.*.coverage"),
)
def full_coverage_claimed(instrument: Instrument, case: Case) -> Remarks:
    """Is every test's coverage below 100 %?"""
    element = case.loops.element(instrument.id)
    for test in element.tests if element and not element.stated else ():
        if test.coverage == 1:
            yield Remark(
                f'The test "{test.name}" claims a coverage of 100 %. No real test finds every failure.',
                "Take the coverage from the safety manual. Waive this for a replacement or a full overhaul.",
            )


@instrument_rule("partial-stroke-credited-twice", "error", since="0.1.0", mends=to_change("tests.*.coverage"))
def partial_stroke_credited_twice(instrument: Instrument, case: Case) -> Remarks:
    """Where the rates already include a partial stroke test, is no further credit taken for one?"""
    device = case.project.device_of(instrument.id)
    for test in instrument.tests if device and device.includes_partial_stroke else ():
        if test.is_partial_stroke and test.coverage != 0:
            yield Remark(
                f'The rates of {instrument.device} include a partial stroke test; "{test.name}" credits it again.',
                'Use the rates without it, or give the test a coverage of "0 %", which keeps it on the due list.',
            )


@instrument_rule("partial-stroke-not-planned", "warning", since="0.1.0", mends=to_fill("tests"))
def partial_stroke_not_planned(instrument: Instrument, case: Case) -> Remarks:
    """Where the rates include a partial stroke test, is one planned?"""
    device = case.project.device_of(instrument.id)
    if (
        device
        and device.includes_partial_stroke
        and not any(test.is_partial_stroke for test in instrument.tests)
    ):
        yield Remark(
            f"The rates of {instrument.device} assume a partial stroke test, and none is planned.",
            'Add it with a coverage of "0 %", or use the rates without it.',
        )


@instrument_rule("coverage-above-makers", "warning", since="0.1.0", mends=to_change("tests.*.coverage"))
def coverage_above_makers(instrument: Instrument, case: Case) -> Remarks:
    """Does no test claim more coverage than the maker states for the device's proof test?"""
    device, element = case.project.device_of(instrument.id), case.loops.element(instrument.id)
    stated = device.proof_test_coverage if device else None
    for test in element.tests if element else ():
        if stated is not None and test.coverage > stated:
            yield Remark(
                f'The test "{test.name}" claims {percent(test.coverage)}, and the maker states {percent(stated)}.',
                "Use the maker's figure. Waive this for a test that goes further, such as an overhaul.",
            )


@instrument_rule("no-proof-test", "warning", since="0.1.0", mends=to_fill("tests"))
def no_proof_test(instrument: Instrument, case: Case) -> Remarks:
    """Does the instrument have a test?"""
    if not instrument.tests:
        yield Remark(
            "No test is planned, so every undetected failure counts for the whole mission time.",
            "Add its tests. Waive this if it is really only replaced.",
        )


@instrument_rule("test-interval-implausible", "warning", since="0.1.0", mends=to_change("tests.*.interval"))
def test_interval_implausible(instrument: Instrument, case: Case) -> Remarks:
    """Is each test interval between a day and the mission time, and no shorter than its offset?"""
    element = case.loops.element(instrument.id)
    for test in element.tests if element else ():
        if test.interval < SHORTEST_PLAUSIBLE_INTERVAL < max(one.interval.hours for one in instrument.tests):
            reason = "less than a day"
        elif element and test.interval > element.mission_time:
            reason = f"more than the mission time of {span(element.mission_time)}"
        elif test.offset > test.interval:
            reason = f"less than its offset of {span(test.offset)}, which the formulas do not see"
        else:
            continue
        yield Remark(
            f'The interval of the test "{test.name}" is {span(test.interval)}, {reason}.',
            "Check the figure and its unit. A point is read as a decimal point.",
        )


@lru_cache(maxsize=1024)
def _may_be_partial(name: str) -> bool:
    return bool(PARTIAL_STROKE.search(name) or _SOME_TRAVEL.search(name))


def _strokes(instrument: Instrument, case: Case) -> tuple[list[ProofTest], list[ProofTest]]:
    """Its partial strokes, and its other tests. On a valve a name that says so counts, whatever the flag says."""
    if not any(one.partial_stroke or _may_be_partial(one.name) for one in instrument.tests):
        return [], []
    device, element = case.project.device_of(instrument.id), case.loops.element(instrument.id)
    names = {
        one.name
        for one in instrument.tests
        if one.partial_stroke
        or _SOME_TRAVEL.search(one.name)
        or (
            PARTIAL_STROKE.search(one.name)
            and (
                _STROKE.search(one.name)
                or (one.partial_stroke is None and device and device.kind in MECHANICAL)
            )
            and not re.search(r"\bfull\b", one.name, re.IGNORECASE)
        )
    }
    tests = element.tests if element else ()
    return [one for one in tests if one.name in names], [one for one in tests if one.name not in names]


@instrument_rule(
    "partial-stroke-for-full-test",
    "error",
    "ISA TR96.05.01, by a public summary",
    since="0.2.0",
    mends=to_change("tests"),
)
def partial_stroke_for_full_test(instrument: Instrument, case: Case) -> Remarks:
    """Does a valve with a partial stroke also have a full test, within its mission, that covers as much?"""
    partial, others = _strokes(instrument, case)
    element = case.loops.element(instrument.id)
    if not partial or not element:
        return
    deepest = max(partial, key=lambda one: one.coverage)
    full = max((one.coverage for one in others if at_least(element.mission_time, one.interval)), default=None)
    if full is None:
        yield Remark(
            f'"{deepest.name}" is its only test within the mission time, and does not show that the valve shuts.',
            "Add the full test.",
        )
    elif deepest.coverage > full:
        yield Remark(
            f'"{deepest.name}" claims {percent(deepest.coverage)}, more than the {percent(full)} of the full test.',
            "Take both coverages from the safety manual.",
        )


@instrument_rule(
    "partial-stroke-coverage-high",
    "warning",
    "ISA TR96.05.01, by a public summary",
    since="0.2.0",
    mends=to_change("tests.*.coverage"),
)
def partial_stroke_coverage_high(instrument: Instrument, case: Case) -> Remarks:
    """Does a partial stroke claim at most 80 %?"""
    limit = case.project.settings.thresholds.highest_partial_stroke_coverage
    for test in _strokes(instrument, case)[0]:
        if test.coverage > limit and not instrument_rule.finds(
            partial_stroke_for_full_test, instrument, case
        ):
            yield Remark(
                f'"{test.name}" claims {percent(test.coverage)}, and more than {percent(limit)} is unusual.',
                "Take the coverage from the safety manual. Waive this if it says so.",
            )


@instrument_rule("inspection-coverage-high", "warning", since="0.2.0", mends=to_change("tests.*.coverage"))
def inspection_coverage_high(instrument: Instrument, case: Case) -> Remarks:
    """Does a test that is only an inspection claim little coverage?"""
    element, limit = (
        case.loops.element(instrument.id),
        case.project.settings.thresholds.highest_inspection_coverage,
    )
    for test in element.tests if element else ():
        if test.coverage > limit and _INSPECTION.fullmatch(test.name):
            yield Remark(
                f'"{test.name}" claims {percent(test.coverage)}, and a visual inspection does not find so much.',
                "Lower the coverage, or name the test for what it does.",
            )


@instrument_rule("valve-coverage-high", "warning", since="0.2.0", mends=to_change("tests.*.coverage"))
def valve_coverage_high(instrument: Instrument, case: Case) -> Remarks:
    """Does no test of a valve claim more than 99 %?"""
    element, limit = (
        case.loops.element(instrument.id),
        case.project.settings.thresholds.highest_valve_coverage,
    )
    for test in element.tests if element and element.capability.kind in ("valve", "actuator") else ():
        if limit < test.coverage < 1:
            yield Remark(
                f'The test "{test.name}" claims {percent(test.coverage)}, and more than {percent(limit)} is unusual.',
                "Take the coverage from the safety manual.",
            )
