"""Rows of the hazard and allocation report."""

from dataclasses import dataclass

from fsm.documents.tables import allocated_text
from fsm.documents.views.phrases import joined
from fsm.records.hazard import RiskGraphPath
from fsm.records.settings import Settings
from fsm.text.message import _
from fsm.text.notation import per_year, plain, required_rrf, scientific, sil
from fsm.verification.allocation.targets import PopulationRisk
from fsm.verification.results import SifResult


@dataclass(frozen=True, slots=True)
class Integrity:
    sil_and_rrf: str
    pfh: str | None


@dataclass(frozen=True, slots=True)
class AllocationRow:
    needed: Integrity
    specified: Integrity


@dataclass(frozen=True, slots=True, kw_only=True)
class PopulationRow:
    population: str  # in the first of its rows only
    measure: str
    figure: str
    criterion: str | None
    is_met: bool


def allocation_row(result: SifResult) -> AllocationRow:
    needed, sif = result.allocation, result.calculation.sif
    return AllocationRow(
        Integrity(
            joined(", RRF ", allocated_text(needed.sil), (needed.rrf or 0) > 1 and required_rrf(needed.rrf)),
            scientific(needed.pfh) if needed.pfh else None,
        ),
        Integrity(
            joined(", RRF ", sil(sif.required_sil), sif.required_rrf and required_rrf(sif.required_rrf)),
            scientific(sif.required_pfh.per_hour) if sif.required_pfh else None,
        ),
    )


def population_rows(group: PopulationRisk) -> list[PopulationRow]:
    stated = group.population
    pll, irpa = (one.per_hour if one else None for one in (stated.pll, stated.irpa))
    hours = stated.hours_per_year and _("{hours} h a year each", hours=plain(stated.hours_per_year))
    who = joined(
        ", ", _("{population}: {number} people", population=group.name, number=plain(stated.people)), hours
    )
    return [
        PopulationRow(
            population=who if key == "PLL" else "",
            measure=f"{words} ({key})",
            figure=figure,
            criterion=criterion,
            is_met=group.pll is not None and key not in group.exceeded,
        )
        for key, words, figure, criterion in (
            (
                "PLL",
                _("Potential loss of life"),
                per_year(group.pll, pll),
                per_year(pll) if stated.pll else None,
            ),
            (
                "IRPA",
                _("Individual risk"),
                per_year(group.irpa, irpa),
                per_year(irpa) if stated.irpa else None,
            ),
            ("FAR", _("Fatal accident rate"), plain(group.far), plain(stated.far) if stated.far else None),
        )
    ]


def risk_graph_path(path: RiskGraphPath, settings: Settings) -> dict[str, str]:
    """Each parameter with what it means on this site. One that is not stated takes the worse branch."""
    meanings = dict[str, str](settings.risk_graph.parameters.items() if settings.risk_graph else ())
    chosen = {
        _("Consequence"): path.consequence,
        _("Exposure"): path.exposure or "FB",
        _("Avoidance"): path.avoidance or "PB",
        _("Demand rate"): path.demand,
    }
    return {name: joined(": ", key, meanings.get(key)) for name, key in chosen.items()}
