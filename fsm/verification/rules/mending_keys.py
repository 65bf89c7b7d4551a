"""For each rule with an obvious one, the key that mends its findings.

A rule's keys are paths, with * for any item of a list. Of several, the one that the message names counts; else the
first that is still empty, or for a rule in TO_CHANGE the first that is stated.
"""

import re
from collections.abc import Iterator
from typing import Any

from fsm.records.block import tags, votes
from fsm.records.references import KeyPath
from fsm.records.requirements import TOPICS
from fsm.records.shapes import Shape, shape_of
from fsm.records.sif import SUBSYSTEMS, Sif
from fsm.records.values.fields import Model

_BLOCKS = " ".join(SUBSYSTEMS)
_RATES = "lambda_du lambda_dd lambda_su lambda_sd pfd_avg pfh b10d"
_LAYER = "causes.*.layers.*"
_MEASUREMENT = "requirements.measurements.*"

TO_FILL = {
    "target-missing": "mode required_sil",
    "design-incomplete vote-missing": _BLOCKS,
    "sil-4-not-reviewed": "common_cause_review",
    "safe-state-missing": "requirements.safe_state",
    "requirement-missing": " ".join(
        (
            *(f"requirements.{key}" for key in TOPICS),
            *(
                f"{_MEASUREMENT}.{key}"
                for key in ("instruments", "range", "accuracy", "trip_point", "direction")
            ),
            *(f"requirements.outputs.*.{key}" for key in ("instruments", "action", "success_criterion")),
        )
    ),
    "trip-delay-not-counted trip-delay-not-stated": "requirements.trip_delay",
    "trip-point-not-compared": f"{_MEASUREMENT}.range {_MEASUREMENT}.design_limit",
    "hft-not-shown": "hft_source",
    "failure-data-missing": "lambda_du test_interval cycles_per_year",
    "detected-rate-not-stated": "lambda_dd",
    "suitability-missing": "suitability.basis suitability.reference",
    "device-data-missing": "manufacturer model kind type modes useful_lifetime safety_manual data_source "
    "systematic_capability response_time lambda_sd lambda_su",
    "prior-use-not-shown": "suitability.operating_hours suitability.dangerous_failures",
    "input-missing": "device tests.*.coverage mission_time mttr mrt cycles_per_year",
    "no-proof-test partial-stroke-not-planned": "tests",
    "diagnostics-not-seen": "diagnostics",
    "version-not-stated": "hardware_version software_version",
    "modification-incomplete": "reason impact return_to requested_by makers_consent reverification",
    "reverification-open": "reverification",
    "deferral-not-counted": "approved_by date reason test",
    "bypass-not-approved": "approved_by compensating_measure",
    "bypass-in-force": "end",
    "protocol-not-counted": "result test",
    "reading-not-judged reading-out-of-limits": "readings",
    "commissioning-incomplete": "manuals_at_hand parameters_confirmed sil_lock_set",
    "tester-not-named": "by",
    "assessment-not-passed": "date result by",
    "action-overdue": "owner due closed",
    "hazard-incomplete": f"tolerable_frequency causes.*.frequency {_LAYER}.pfd",
    "layer-source-missing": f"{_LAYER}.source",
    "layer-kind-unclear": f"{_LAYER}.kind",
    "independence-not-shown": f"{_LAYER}.independence",
    "alarm-incomplete": f"{_LAYER}.relies_on {_LAYER}.response_time {_LAYER}.available_time",
    "demand-duration-not-covered": f"{_LAYER}.failure_rate_in_demand",
    "cause-kind-unclear": "causes.*.kind",
    "modifiers-without-source": "causes.*.sources",
    "frequency-source-missing": "causes.*.source",
    "tolerable-frequency-high": "tolerable_source",
    "risk-graph-without-rationale": "risk_graph.rationale",
    "risk-graph-not-met": "risk_graph.sif",
    "high-reduction-not-reviewed": "common_cause_review",
    "risk-graph-not-calibrated": "risk_graph.reference risk_graph.parameters",
    "plan-incomplete": "management",
    "measure-open": "management.measures",
    "phase-closed-without-evidence": "management.phases",
    "competence-lapsed": "competence",
}
TO_CHANGE = {
    "specified-below-allocation": "required_sil required_rrf required_pfh",
    "demand-rate-above-mode demand-rate-below-mode demands-above-mode": "mode",
    "demand-rate-understated": "requirements.demand_rate",
    "bypass-time-breaks-target bypass-time-differs-from-text": "requirements.bypass_time",
    "hft-too-low systematic-capability-too-low subsystem-incomplete tag-repeated": _BLOCKS,
    "beta-zero beta-implausible beta-missing diversity-not-shown diversity-within-one-maker": _BLOCKS,
    "output-incomplete": "final_elements",
    "vote-differs-from-text": "requirements.logic",
    "worse-than-stated": "stated_pfd",
    "state-behind-records": "state",
    "exact-misses-target formula-optimistic formula-out-of-range": "method",
    "detected-fault-does-not-trip": "on_detected_fault",
    "spurious-trip-limit": "requirements.spurious_trip_limit",
    "repair-time-above-assumed": "requirements.repair_time",
    "output-too-slow": "requirements.outputs.*.success_criterion",
    "response-too-slow response-margin-small": "requirements.response_time",
    "energise-to-trip": "requirements.trip_principle",
    "trip-point-outside-range trip-point-beyond-limit trip-point-margin-small": f"{_MEASUREMENT}.trip_point",
    "direction-differs-from-title": f"{_MEASUREMENT}.direction",
    "rate-above-ceiling rate-is-zero rate-may-be-misread rate-absurd rate-unusual": _RATES,
    "more-failures-than-assumed": "lambda_du",
    "model-gives-no-rate": "failure_model",
    "certificate-expired certificate-expiring": "suitability.valid_until",
    "evidence-missing": "suitability.file safety_manual.file data_source.file hft_source.file",
    "source-changed": "data_source.file",
    "type-doubtful": "type",
    "capability-not-assessed": "assessment",
    "stated-pfd-interval-exceeded test-interval-implausible": "tests.*.interval",
    "coverage-above-procedure full-coverage-claimed coverage-above-makers partial-stroke-coverage-high "
    "inspection-coverage-high valve-coverage-high partial-stroke-credited-twice": "tests.*.coverage",
    "partial-stroke-for-full-test": "tests",
    "mission-time-exceeded model-mission-too-short useful-lifetime-too-short": "mission_time",
    "response-faster-than-device": "response_time",
    "serial-number-repeated": "serial_number",
    "version-not-covered": "hardware_version software_version",
    "time-absurd time-unusual": "mttr mrt mission_time response_time useful_lifetime test_interval tests.*.interval "
    "tests.*.bypass defaults.mttr defaults.mrt defaults.mission_time requirements.repair_time "
    "requirements.bypass_time requirements.response_time requirements.process_safety_time requirements.trip_delay",
    "logo-missing": "logo",
    "thresholds-set": "thresholds",
    "risk-graph-rows-doubtful": "risk_graph.rows",
    "waiver-not-applied": "waivers",
    "entry-in-far-future": "date",
    "implemented-before-approval": "implemented",
    "approval-not-counted own-work-approved deferral-by-tester bypass-self-approved": "approved_by by",
    "deferral-too-long deferral-beyond-limit": "until",
    "deferral-after-due-date": "date",
    "failure-class-doubtful": "failure_class",
    "event-attachment-missing attachment-missing": "files source.file",
    "bypass-too-long lengths-contradict": "duration end",
    "one-person-in-both-roles": "witness",
    "pass-with-part-left-out pass-with-repair": "result",
    "assessor-not-independent": "by",
    "person-credit-too-high control-credit-too-high": f"{_LAYER}.pfd",
    "layer-too-slow": f"{_LAYER}.response_time",
    "layer-cannot-act": f"{_LAYER}.instrument",
    "control-failure-rate-too-low": "causes.*.frequency",
    "factor-misplaced": "causes.*.modifiers causes.*.enabling_conditions",
}
KEYS = {
    rule: (table is TO_FILL, [path.split(".") for path in paths.split()])
    for table in (TO_FILL, TO_CHANGE)
    for rules, paths in table.items()
    for rule in rules.split()
}


def key_that_mends(rule: str, record: Model, message: str) -> KeyPath:
    """Empty where the rule has none that this kind of record has."""
    to_fill, patterns = KEYS.get(rule, (False, []))
    shape, text = shape_of(type(record)), message.casefold()
    found = [one for pattern in patterns for one in _fitting(pattern, record, shape, (), text)]
    if len(found) < 2:
        return found[0][0] if found else ()

    def rank(path: KeyPath, value: Any, items_named: int) -> tuple[object, ...]:
        named = re.search(rf"(?<!\w){str(path[-1]).replace('_', '[_ ]')}(?!\w)", text)
        if isinstance(record, Sif) and path[0] in SUBSYSTEMS and not to_fill:
            return (-_likeness_of_block(record, str(path[0]), rule, text),)
        return (value in (None, (), {})) != to_fill, not named, -items_named, named.start() if named else 0

    return min(found, key=lambda one: rank(*one))[0]


def _fitting(
    pattern: list[str], value: Any, shape: Shape, path: KeyPath, text: str, named: int = 0
) -> Iterator[tuple[KeyPath, Any, int]]:
    """Each path with its value, and how many of the items on the way the message names."""
    if not pattern:
        yield path, value, named
    elif pattern[0] == "*" and shape.item:
        for index, item in enumerate(value or ()):
            name = (
                getattr(item, "label", None)
                or getattr(item, "name", None)
                or getattr(item, "description", None)
            )
            names = [name] if name else getattr(item, "instruments", ())
            is_named = any(one.casefold()[:30] in text for one in names)
            if not (pattern[1:] in (["pfd"], ["kind"], ["source"]) and getattr(item, "is_calculated", False)):
                yield from _fitting(pattern[1:], item, shape.item, (*path, index), text, named + is_named)
    elif pattern[0] in shape.keys:
        key = pattern[0]
        yield from _fitting(
            pattern[1:], getattr(value, key, None), shape.keys[key], (*path, key), text, named
        )


def _likeness_of_block(sif: Sif, key: str, rule: str, text: str) -> int:
    block = sif.subsystems.get(key)
    if block is None:
        return -1
    is_named = any(word in text for word in (SUBSYSTEMS[key].casefold(), key))
    has_tag = any(re.search(rf"(?<![\w-]){re.escape(tag.casefold())}(?![\w-])", text) for tag in tags(block))
    lacks_beta = rule == "beta-missing" and any(vote.beta is None for vote in votes(block))
    return 4 * is_named + 2 * has_tag + lacks_beta
