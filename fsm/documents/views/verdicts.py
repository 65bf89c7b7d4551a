"""The box at the top of a page: the verdict first, and then what limits it."""

from collections import Counter
from dataclasses import dataclass

from fsm.documents.tables import target_text
from fsm.documents.views.phrases import joined, shortened
from fsm.text.notation import counted, listing, per_year, percent_down, rrf, scientific, sil
from fsm.verification.findings import Finding
from fsm.verification.results import HazardResult, Results, SifResult

MOST_ERRORS = 4
LONGEST_ERROR = 400
_RISK_GRAPH_ASKS = {"-": "no SIF", "a": "no SIL", "b": "more than one SIF"}


@dataclass(frozen=True, slots=True, kw_only=True)
class ProjectVerdict:
    headline: str
    counts: str
    caveat: str | None  # None where it passed with no reservation
    extract: str | None


@dataclass(frozen=True, slots=True, kw_only=True)
class SifVerdict:
    headline: str
    figure: str | None  # follows the name of the measure
    confidence: str | None
    errors: tuple[str, ...]
    more_errors: str | None


@dataclass(frozen=True, slots=True, kw_only=True)
class HazardVerdict:
    headline: str
    errors: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class OperationVerdict:
    fails: bool
    headline: str
    figure: str  # follows the name of the measure
    warnings: tuple[str, ...]


def project_verdict(results: Results) -> ProjectVerdict:
    passed, reservations = sum(sif.passed for sif in results.sifs), len(results.reservations)
    headline = f"{passed} of {counted(len(results.sifs), 'SIF')} passed verification as of {results.as_of}"
    caveat = extract = None
    if not results.passed:
        caveat = "This document does not show that the requirements are met."
    elif reservations:
        caveat = "A reservation is a warning that is neither corrected nor waived."
    if whole := results.whole:
        extract = (
            f"of {len(results.sifs)} of the project's {counted(len(whole.sifs), 'SIF')}. "
            f"The whole project {'passed' if whole.passed else 'has errors'}."
        )
    return ProjectVerdict(
        headline=joined(", with ", headline, reservations and counted(reservations, "open reservation"))
        + ".",
        counts=_counts(results),
        caveat=caveat,
        extract=extract,
    )


def sif_verdict(result: SifResult) -> SifVerdict:
    errors = _errors(result.findings)
    if result.claimed_sil is None:
        claim = "No SIL is claimed."
    elif errors and result.claimed_sil:
        claim = f"By its figures alone: {sil(result.claimed_sil)}."
    else:
        claim = f"Claimed: {sil(result.claimed_sil)}."
    confidence = None
    if result.calculation.is_on_route_2h and result.uncertainty and result.uncertainty.confidence is not None:
        confidence = (
            f"The confidence that it meets its target is {percent_down(result.uncertainty.confidence)}, "
            "for the inputs that have a distribution."
        )
    left_out = len(errors) - MOST_ERRORS
    return SifVerdict(
        headline=f"Required: {target_text(result)}. {claim}",
        figure=None if result.claimed_sil is None else _figure(result),
        confidence=confidence,
        errors=tuple(
            joined(": ", one.kind != "SIF" and one.record, shortened(one.message, LONGEST_ERROR))
            for one in errors[:MOST_ERRORS]
        ),
        more_errors=f"The findings list {counted(left_out, 'more error')}." if left_out > 0 else None,
    )


def hazard_verdict(result: HazardResult) -> HazardVerdict:
    governing, outcome = result.analysis.governing, result.analysis.risk_graph_outcome
    if governing and governing.use is not None:
        worst, tolerable = per_year(governing.worst, governing.tolerable), per_year(governing.tolerable)
        headline = f"The frequency is {worst}, and {tolerable} is tolerable."
    elif result.analysis.hazard.risk_graph:
        headline = f"The risk graph asks for {_RISK_GRAPH_ASKS.get(str(outcome), f'SIL {outcome}')}."
    else:
        headline = "The hazard is not shown to be tolerable."
    errors = _errors(result.findings)[:MOST_ERRORS]
    return HazardVerdict(
        headline=headline, errors=tuple(shortened(one.message, LONGEST_ERROR) for one in errors)
    )


def operation_verdict(result: SifResult) -> OperationVerdict:
    calculation, limit = result.calculation, result.target.limit
    real = calculation.measure(result.achieved.figures) if result.achieved else None
    design = f"The design gives {scientific(calculation.measure(calculation.worst), limit)}"
    return OperationVerdict(
        fails=any("fails_in_operation" in one.traits for one in result.findings),
        headline=f"Required: {sil(result.required_sil)}. Claimed: {sil(result.claimed_sil)}. "
        f"Achieved: {sil(result.achieved_sil)}.",
        figure=f"has been {scientific(real, limit)}. "
        f"{joined(', and the limit is ', design, limit and scientific(limit))}.",
        warnings=tuple(one.message for one in result.findings if "warns_in_operation" in one.traits),
    )


def _errors(findings: tuple[Finding, ...]) -> list[Finding]:
    return [one for one in findings if one.severity == "error"]


def _counts(results: Results) -> str:
    severities = Counter(one.severity for one in results.findings)
    waived = sum(bool(one.waiver) for one in results.findings)
    warnings = joined(" ", counted(severities["warning"], "warning"), waived and f"({waived} waived)")
    not_due = sum(sif.verdict in ("OPEN", "RETIRED") for sif in results.sifs)
    hazards = results.hazards
    return joined(
        " ",
        hazards and f"{sum(one.passed for one in hazards)} of {counted(len(hazards), 'hazard')} passed.",
        f"Findings: {counted(severities['error'], 'error')}, {warnings} and {counted(severities['note'], 'note')}.",
        not_due and f"Not yet designed or decommissioned, and so not verified: {counted(not_due, 'SIF')}.",
    )


def _figure(result: SifResult) -> str:
    calculation, limit, margin = result.calculation, result.target.limit, result.margin
    figure = scientific(calculation.measure(calculation.figures), limit)
    limiting = calculation.limited_by
    return joined(
        " ",
        f"is {joined(', an RRF of ', figure, calculation.low_demand and result.rrf and rrf(result.rrf))}.",
        "All three constraints give this SIL."
        if len(limiting) == 3
        else f"The {listing(limiting)} {'constraints set' if len(limiting) > 1 else 'constraint sets'} the SIL.",
        margin is not None
        and margin >= 0
        and f"The margin to the limit of {scientific(limit)} is {percent_down(margin)}.",
    )
