"""A SIF's figures, as the summary and its own pages print them."""

from dataclasses import dataclass

from fsm.calc.exact import Curve
from fsm.documents.labels import label
from fsm.documents.views.phrases import joined
from fsm.text.notation import UNKNOWN, per_year, required_rrf, rough_percent, rrf, scientific, sil
from fsm.verification.results import SifResult


@dataclass(frozen=True, slots=True, kw_only=True)
class SummaryRow:
    mode: str
    figure: str
    exact: str
    rrf: str
    required_rrf: str
    required_sil: str
    claimed_sil: str


@dataclass(frozen=True, slots=True, kw_only=True)
class SifFacts:
    mode_and_method: str
    in_operation: str | None
    spurious_trips: str | None


def summary_row(result: SifResult) -> SummaryRow:
    calculation, limit = result.calculation, result.target.limit
    return SummaryRow(
        mode="cont." if calculation.sif.mode == "continuous" else calculation.sif.mode or UNKNOWN,
        figure=scientific(calculation.measure(calculation.figures), limit),
        exact=scientific(calculation.measure(calculation.exact), limit),
        rrf=rrf(result.rrf) if calculation.low_demand else UNKNOWN,
        required_rrf=required_rrf(result.target.rrf),
        required_sil=UNKNOWN if result.required_sil is None else str(result.required_sil),
        claimed_sil=UNKNOWN if result.claimed_sil is None else str(result.claimed_sil or "none"),
    )


def sif_facts(result: SifResult) -> SifFacts:
    calculation = result.calculation
    limit = calculation.requirements.spurious_trip_limit
    trips = (
        "not known, as a safe failure rate or a β is missing"
        if calculation.spurious_rate is None
        else per_year(calculation.spurious_rate, limit.per_hour if limit else None)
    )
    reaction = "trips" if calculation.trips else "gives an alarm"
    return SifFacts(
        mode_and_method=f"{label(calculation.sif.mode)}; {label(calculation.method)}; a detected fault {reaction}",
        in_operation=f"{sil(result.achieved_sil)} since {result.achieved.start}" if result.achieved else None,
        spurious_trips=joined(", against a limit of ", trips, limit) if calculation.subsystems else None,
    )


def band_shares(curve: Curve) -> str:
    shares = (
        f"{sil(level)}, {rough_percent(share)}"
        for level, share in enumerate(curve.band_shares)
        if share > 1e-9
    )
    return joined("; ", *shares, f"the peak is {scientific(curve.peak)}")


def uncertainty_method(result: SifResult) -> str:
    if result.uncertainty and result.uncertainty.by_formula:
        return label(result.calculation.formula)
    if result.calculation.method == "exact":
        return "the exact method"
    return "the higher of the formula and the exact method"
