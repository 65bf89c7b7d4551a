"""What went into a SIF's calculation: the rates and limits of its instruments."""

from dataclasses import dataclass

from fsm.documents.lopa_table import citation
from fsm.documents.tables import InputRow
from fsm.documents.views.phrases import joined, shortened
from fsm.records.block import Vote
from fsm.records.project import Project
from fsm.text.message import _
from fsm.text.notation import UNKNOWN, fit, percent, percent_down, plain, scientific, span
from fsm.verification.design.calculation import ElementLimits


@dataclass(frozen=True, slots=True, kw_only=True)
class InstrumentInputs:
    """A rate that the device does not state is a dash, and not a zero."""

    sources: dict[str, str]  # by device
    models: tuple[str, ...]
    wear: str | None  # how λD follows from B10d
    sd: str
    su: str
    dd: str
    du: str
    stated: tuple[str, ...]  # the maker's own figures, in place of the dangerous rates


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitsRow:
    sff: str
    dc: str
    systematic: str


def instrument_inputs(row: InputRow, project: Project) -> InstrumentInputs:
    element, device = row.element, row.devices[0]
    wear, stated = None, []
    if device.b10d:
        cycles = project.instruments[element.tag].cycles_per_year or device.cycles_per_year
        wear = _(
            "0.1 · {cycles} cycles a year / B10d of {b10d}; DC {share}",
            cycles=plain(cycles),
            b10d=plain(device.b10d),
            share=percent(device.diagnostic_coverage or 0),
        )
    if own := element.stated:
        stated += [f"PFD {scientific(own.pfd_avg)}"] if own.pfd_avg else []
        stated += [f"PFH {scientific(own.pfh)}"] if own.pfh is not None else []
        stated += [_("at {interval}", interval=span(own.test_interval)) if own.test_interval else ""]
    return InstrumentInputs(
        sources={
            one.id: shortened(citation(one.data_source), 200) or _("no source stated") for one in row.devices
        },
        models=tuple(one.failure_model for one in row.devices if one.failure_model),
        wear=wear,
        sd=fit(element.rates.sd) if device.lambda_sd else UNKNOWN,
        su=fit(element.rates.su) if device.lambda_su else UNKNOWN,
        dd=fit(element.rates.dd) if device.lambda_dd or device.b10d else UNKNOWN,
        du=fit(element.rates.du),
        stated=tuple(stated),
    )


def diversity(vote: Vote) -> str | None:
    """What stands before the user's own text on a vote's diversity. Only `diverse_by` earns credit."""
    if vote.diverse_by == "principle":
        return _("The {vote} is declared diverse by physical principle, and independent.", vote=vote.vote)
    if vote.diverse_by:
        return _("The {vote} is declared diverse by design, and independent.", vote=vote.vote)
    return vote.diverse and _("The {vote} has this note on diversity, which earns no credit:", vote=vote.vote)


def element_limits(row: ElementLimits) -> LimitsRow:
    capability = row.element.capability
    is_lower_bound = not capability.safe_rates_known and row.sff is not None
    return LimitsRow(
        sff=UNKNOWN if row.by_hardware_sil else joined(" ", is_lower_bound and "≥", percent_down(row.sff)),
        dc=percent_down(row.dc),
        systematic=_("prior use, up to SIL {level}", level=capability.prior_use)
        if row.by_prior_use
        else str(capability.systematic or _("none")),
    )
