"""Does every large credit of a hazard analysis have a stated ground?"""

import math
import re

from fsm.calc import tables
from fsm.magnitudes import HOURS_PER_YEAR, at_least
from fsm.records.settings import Settings
from fsm.records.source import is_stated
from fsm.records.values.fields import gives_a_ground
from fsm.records.values.quantities import Rate
from fsm.text.notation import listing, plain, rrf
from fsm.verification.allocation.eligibility import SELF_ACTING
from fsm.verification.allocation.lopa import Analysis, risk_graph_rows
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, hazard_rule, project_rule, sif_rule

HIGHEST_SIL = 4
REVIEW = "IEC 61511-1, 9.2.5, unconfirmed"
_CHECK_VALVE = re.compile(r"check valve|non-return|\bnrv\b|rückschlag", re.IGNORECASE)
_A_LAYER = re.compile(
    r"alarm|respon[ds]|interlock|\btrips?\b|relief|\bpsv|rupture dis|\b(dcs|bpcs)\b|intervenes?", re.I
)
_A_MODIFIER = re.compile(r"ignit|occupan|fatal|injur|zünd|(person|people|operator)\w* presen", re.IGNORECASE)
_A_FAILURE_MODE = re.compile(r"\bfail|dangerous", re.IGNORECASE)
_DEADLY = re.compile(r"(?<!no )(?<!non-)\b(fatal|deaths?\b|killed|todes)", re.IGNORECASE)
_OUTCOMES = ("-", "a", "1", "2", "3", "4", "b")


@hazard_rule(
    "layer-source-missing",
    "warning",
    since="0.2.0",
    state="identified",
    mends=to_fill("causes.*.layers.*.source"),
)
def layer_source_missing(hazard: Analysis, case: Case) -> Remarks:
    """Does a very low fixed PFD have a source, and is it one that a layer can show at all?"""
    limit = case.project.settings.thresholds.lowest_layer_pfd
    for layer in (one for one in hazard.hazard.layers if one.kind in SELF_ACTING and one.pfd):
        usual = max(limit, 0.1) if _CHECK_VALVE.search(layer.name or "") else limit
        credited = f'"{layer.label}" is credited with a PFD of {plain(layer.pfd)}'
        if not at_least(layer.pfd or 1.0, limit / 100):
            yield Remark(
                f"{credited}, which no single layer can show.",
                "Credit less, or waive this with the evidence.",
            )
        elif not at_least(layer.pfd or 1.0, usual) and not is_stated(layer.source):
            yield Remark(f"{credited}, below {plain(usual)}, with no source.", "Add source to the layer.")


@hazard_rule(
    "factor-misplaced",
    "warning",
    "PSLG final report, appendix 2",
    since="0.2.0",
    state="identified",
    mends=to_change("causes.*.modifiers", "causes.*.enabling_conditions"),
)
def factor_misplaced(hazard: Analysis, case: Case) -> Remarks:
    """Is no layer written as a modifier, and no modifier as an enabling condition, which would lower the demands?"""
    for scenario in hazard.scenarios:
        for factor in (one for one in scenario.factors if one.counted < 1):
            if _A_LAYER.search(factor.name):
                reason = "reads like a layer of protection, and so escapes the limits on layers"
            elif factor.is_enabling and _A_MODIFIER.search(factor.name):
                reason = "does not keep a demand away, and so is no enabling condition"
            elif scenario.cause.kind == "bpcs" and _A_FAILURE_MODE.search(factor.name):
                reason = "lowers the failure rate of the control system, which has a floor"
            else:
                continue
            yield Remark(
                f'"{factor.name}" {reason}.', "Move it to where it belongs, or take no credit for it."
            )


@hazard_rule(
    "modifiers-without-source",
    "warning",
    "PSLG final report, appendix 2",
    since="0.2.0",
    state="identified",
    mends=to_fill("causes.*.sources"),
)
def modifiers_without_source(hazard: Analysis, case: Case) -> Remarks:
    """Where modifiers and enabling conditions together are very low, does each have a source?"""
    limit = case.project.settings.thresholds.lowest_modifier_product
    products = [(math.prod(one.counted for one in each.factors), each.factors) for each in hazard.scenarios]
    lacking = [
        (product, one.name)
        for product, factors in products
        for one in factors
        if not at_least(product, limit) and one.counted < 1 and not is_stated(one.source)
    ]
    if lacking:
        yield Remark(
            f"Modifiers and enabling conditions multiply to {plain(min(lacking)[0])}, below {plain(limit)}, and "
            f"there is no source for {listing(name for _, name in lacking)}.",
            "Add each under sources, by its name. Check that they are independent of the cause and of one another.",
        )


@hazard_rule(
    "frequency-source-missing", "warning", since="0.2.0", state="identified", mends=to_fill("causes.*.source")
)
def frequency_source_missing(hazard: Analysis, case: Case) -> Remarks:
    """Does a very rare cause have a source?"""
    limit = case.project.settings.thresholds.lowest_cause_frequency
    for cause in hazard.hazard.causes:
        is_rare = cause.frequency and not at_least(cause.frequency.per_hour, limit.per_hour)
        if is_rare and cause.kind != "bpcs" and not is_stated(cause.source):
            yield Remark(
                f"{hazard.name_of(cause).capitalize()} is taken to happen at {cause.frequency}, below {limit}, "
                "with no source.",
                "Check the unit, and add source to the cause.",
            )


def _is_lax(limit: Rate, is_deadly: bool, case: Case) -> bool:
    """1e-5 /h for 1e-5 /y is the usual slip."""
    limits = case.project.settings.thresholds
    usual = limits.highest_tolerable_frequency.per_hour / (50 if limit.text.rstrip().endswith("h") else 1)
    return not at_least(
        min(usual, limits.highest_fatal_frequency.per_hour) if is_deadly else usual, limit.per_hour
    )


@hazard_rule(
    "tolerable-frequency-high",
    "warning",
    since="0.2.0",
    state="identified",
    mends=to_fill("tolerable_source"),
)
def tolerable_frequency_high(hazard: Analysis, case: Case) -> Remarks:
    """Does an unusually high tolerable frequency have a source?"""
    record, classes = hazard.hazard, case.project.settings.consequence_classes
    for outcome in (one for one in hazard.outcomes if one.tolerable):
        harm = outcome.consequence
        stated = [
            (record.tolerable_frequency, record.tolerable_source),
            (harm.tolerable_frequency, harm.source),
        ]
        is_deadly = any(harm.fatalities.values()) or bool(_DEADLY.search(outcome.description))
        named = (classes[name] for name in (record.consequence_class, harm.consequence_class) if name)
        for limit, source in (*stated, *((one.tolerable_frequency, one.source) for one in named)):
            if (
                limit
                and limit.per_hour == outcome.tolerable
                and _is_lax(limit, is_deadly, case)
                and not is_stated(source)
            ):
                yield Remark(
                    f'"{outcome.description}" is taken as tolerable at {limit}, which is once in '
                    f"{plain(1 / (limit.per_hour * HOURS_PER_YEAR), figures=3)} years.",
                    "Check the unit. If it is meant, add its source.",
                )


@hazard_rule(
    "risk-graph-without-rationale",
    "warning",
    since="0.2.0",
    state="identified",
    mends=to_fill("risk_graph.rationale"),
)
def risk_graph_without_rationale(hazard: Analysis, case: Case) -> Remarks:
    """Where the risk graph takes credit for rare exposure or for avoidance, does it say why?"""
    path = hazard.hazard.risk_graph
    credits = [one for one in (path.exposure, path.avoidance) if one in ("FA", "PA")] if path else []
    if path and credits and path.consequence != "CA" and not gives_a_ground(path.rationale):
        yield Remark(
            f"The risk graph takes credit for {listing(credits)}, and gives no reason.", "Add rationale."
        )


@project_rule("thresholds-set", "note", since="0.2.0", mends=to_change("thresholds"))
def thresholds_set(settings: Settings, case: Case) -> Remarks:
    """Are the thresholds those of this version?"""
    if own := settings.thresholds.set_by_site:
        values = "; ".join(f"{title[0].lower()}{title[1:]}: {value}" for title, value in own)
        yield Remark(
            f"The site has set its own thresholds, which decide what is reported: {values}.",
            "No action is needed.",
        )


@project_rule("risk-graph-rows-doubtful", "warning", since="0.2.0", mends=to_change("risk_graph.rows"))
def risk_graph_rows_doubtful(settings: Settings, case: Case) -> Remarks:
    """Do the site's own rows of the risk graph rise with the risk, and name their source where they ask for less?"""
    if not (calibration := settings.risk_graph) or not calibration.rows:
        return
    rows = [[_OUTCOMES.index(one) for one in row] for row in risk_graph_rows(case.project).values()]
    if any(row != sorted(row, reverse=True) for row in rows) or any(
        list(column) != sorted(column) for column in zip(*rows, strict=True)
    ):
        yield Remark(
            "In the site's risk graph a higher risk asks for a lower SIL.", "Each row runs W3, W2, W1."
        )
    elif not gives_a_ground(calibration.reference) and any(
        _OUTCOMES.index(own) < _OUTCOMES.index(ours)
        for name, row in calibration.rows.items()
        for own, ours in zip(row, tables.RISK_GRAPH[name], strict=True)
    ):
        yield Remark(
            "The site's risk graph asks for less than the built-in one, with no source.", "Add reference."
        )


def _lacks_review(sif: Calculation, case: Case) -> bool:
    hazards = [case.project.hazards[name] for name in case.allocations[sif.sif.id].hazards]
    return (
        sif.sif.required_sil == HIGHEST_SIL
        and not is_stated(sif.sif.common_cause_review)
        and not (hazards and all(is_stated(one.common_cause_review) for one in hazards))
    )


@sif_rule(
    "sil-4-not-reviewed",
    "warning",
    REVIEW,
    since="0.2.0",
    state="identified",
    mends=to_fill("common_cause_review"),
)
def sil_4_not_reviewed(sif: Calculation, case: Case) -> Remarks:
    """Does a SIL 4 function have a recorded review of common cause?"""
    if _lacks_review(sif, case):
        yield Remark(
            "SIL 4 is required, and no review of common cause is recorded.",
            "Look for a design that needs less. Then record the review as common_cause_review.",
        )


@hazard_rule(
    "high-reduction-not-reviewed",
    "warning",
    REVIEW,
    since="0.2.0",
    state="identified",
    mends=to_fill("common_cause_review"),
)
def high_reduction_not_reviewed(hazard: Analysis, case: Case) -> Remarks:
    """Where instrumented layers together are credited with a very high RRF, is a review of common cause recorded?"""
    limit, record = case.project.settings.thresholds.highest_instrumented_rrf, hazard.hazard
    sifs = [case.calculations[name] for name in record.sifs]
    if is_stated(record.common_cause_review) or any(one.sif.required_sil == HIGHEST_SIL for one in sifs):
        return
    for scenario in hazard.scenarios:
        credits = [one for one in scenario.credits if one.layer.sif or one.layer.kind in ("bpcs", "alarm")]
        rate = scenario.demand_rate
        passing = math.prod(
            min(1.0, (one.pfh or 1.0) / one.demand_rate) if one.by_pfh and one.demand_rate else one.pfd or 1.0
            for one in credits
        )
        is_needed = rate is None or len(credits) > 1 or not at_least(limit, _needed(hazard, case))
        if not at_least(limit * passing, 1.0) and is_needed:
            yield Remark(
                f"For {hazard.name_of(scenario.cause)}, {listing(one.layer.label for one in credits)} "
                f"{'together are' if len(credits) > 1 else 'is'} credited with an RRF of {rrf(1 / passing)}, above "
                f"{rrf(limit)}.",
                "Review what the layers and the cause have in common, and record that as common_cause_review.",
            )
            return


def _needed(hazard: Analysis, case: Case) -> float:
    """The RRF that the hazard needs of a single layer. One that is merely better than that asks for no review."""
    needs = (need for name in hazard.hazard.sifs for need in case.allocations[name].needs)
    return max(
        (
            one.rrf or (one.demand_rate or 0.0) / (one.pfh or 1.0)
            for one in needs
            if one.hazard == hazard.hazard.id
        ),
        default=0.0,
    )
