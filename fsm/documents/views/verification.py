"""A SIF's figures, as the summary and its own pages print them."""

from collections.abc import Iterable
from dataclasses import dataclass

from markupsafe import Markup, escape

from fsm.calc.exact import Curve
from fsm.documents.labels import label
from fsm.documents.views.phrases import joined
from fsm.records.settings import Waiver
from fsm.text.message import InContext, _, ngettext
from fsm.text.notation import UNKNOWN, grouped, per_year, required_rrf, rough_percent, rrf, scientific, sil
from fsm.verification.results import SifResult

_SHORT_MODES = {
    "low": InContext("mode in a narrow column", "low"),
    "high": InContext("mode in a narrow column", "high"),
    "continuous": InContext("mode in a narrow column", "cont."),
}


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
        mode=str(_SHORT_MODES.get(calculation.sif.mode or "", UNKNOWN)),
        figure=scientific(calculation.measure(calculation.figures), limit),
        exact=scientific(calculation.measure(calculation.exact), limit),
        rrf=rrf(result.rrf) if calculation.low_demand else UNKNOWN,
        required_rrf=required_rrf(result.target.rrf),
        required_sil=UNKNOWN if result.required_sil is None else str(result.required_sil),
        claimed_sil=UNKNOWN if result.claimed_sil is None else str(result.claimed_sil or _("none")),
    )


def sif_facts(result: SifResult) -> SifFacts:
    calculation = result.calculation
    limit = calculation.requirements.spurious_trip_limit
    trips = (
        _("not known, as a safe failure rate or a β is missing")
        if calculation.spurious_rate is None
        else per_year(calculation.spurious_rate, limit.per_hour if limit else None)
    )
    reaction = _("a detected fault trips") if calculation.trips else _("a detected fault gives an alarm")
    return SifFacts(
        mode_and_method=f"{label(calculation.sif.mode)}; {label(calculation.method)}; {reaction}",
        in_operation=_("{sil} since {day}", sil=sil(result.achieved_sil), day=result.achieved.start)
        if result.achieved
        else None,
        spurious_trips=joined(", ", trips, limit and _("against a limit of {rate}", rate=limit))
        if calculation.subsystems
        else None,
    )


def band_shares(curve: Curve) -> str:
    shares = (
        f"{sil(level)}, {rough_percent(share)}"
        for level, share in enumerate(curve.band_shares)
        if share > 1e-9
    )
    return joined("; ", *shares, _("the peak is {figure}", figure=scientific(curve.peak)))


def uncertainty_draws(result: SifResult) -> str:
    """How the draws of a SIF's uncertainty were made."""
    uncertain = result.uncertainty
    assert uncertain and uncertain.study
    run = {"number": grouped(uncertain.study.spread.draws), "seed": uncertain.seed}
    if uncertain.by_formula:
        return _(
            "{number} draws with the seed {seed}, by {method}.",
            method=label(result.calculation.formula),
            **run,
        )
    if result.calculation.method == "exact":
        return _("{number} draws with the seed {seed}, by the exact method.", **run)
    return _("{number} draws with the seed {seed}, by the higher of the formula and the exact method.", **run)


def uncertainty_method(result: SifResult) -> str:
    """For copies of the template of 0.2.0, where it follows "by"."""
    if result.uncertainty and result.uncertainty.by_formula:
        return label(result.calculation.formula)
    is_exact = result.calculation.method == "exact"
    # Not translated: the rest of the sentence is in the copy
    return "the exact method" if is_exact else "the higher of the formula and the exact method"


def waiver_lead(waiver: Waiver) -> Markup:
    """Who waived a finding, and for which time."""
    if waiver.date:
        lead = _("<strong>Waived</strong> by {name} on {day}", name=escape(waiver.by), day=waiver.date)
    else:
        lead = _("<strong>Waived</strong> by {name}", name=escape(waiver.by))
    return Markup(joined(", ", lead, waiver.until and _("until {day}", day=waiver.until)))


def cut_set_counts(count: int, by_order: Iterable[tuple[int, int]]) -> str:
    """How many minimal cut sets a fault tree has, in all and of each order."""
    orders = ", ".join(
        _("{number} of order {order}", number=grouped(some), order=order) for order, some in by_order
    )
    if not orders:
        return ngettext("There is {number}.", "There are {number}.", count, number=grouped(count))
    return ngettext(
        "There is {number}: {orders}.",
        "There are {number}: {orders}.",
        count,
        number=grouped(count),
        orders=orders,
    )
