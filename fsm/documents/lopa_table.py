"""A scenario as the rows of a LOPA worksheet: each figure with what limits it and what it rests on."""

from dataclasses import dataclass

from fsm.documents.labels import label
from fsm.records.source import Source
from fsm.text import notation
from fsm.verification.allocation.eligibility import Factor
from fsm.verification.allocation.lopa import Credit, Scenario
from fsm.verification.results import Results


@dataclass(frozen=True, slots=True, kw_only=True)
class LopaRow:
    kind: str
    name: str
    figure: str
    is_known: bool = True
    sif: str | None = None
    instrument: str | None = None
    relies_on: tuple[str, ...] = ()
    limits: tuple[str, ...] = ()  # why it earns less than its own figure
    grounds: tuple[str, ...] = ()


def citation(source: Source | None) -> str:
    parts = (source.reference, source.file, source.sheet and f"sheet {source.sheet}") if source else ()
    return "; ".join(filter(None, parts))


def lopa_rows(scenario: Scenario, results: Results) -> list[LopaRow]:
    """In the order in which they act."""
    return [
        *(row_of_factor(one) for one in scenario.factors if one.is_enabling),
        *(row_of_credit(one, results) for one in scenario.credits),
        *(row_of_factor(one) for one in scenario.factors if not one.is_enabling),
    ]


def credit_text(credit: Credit) -> str:
    if not credit.known:
        return "not known"
    if credit.by_pfh:
        return f"PFH {notation.scientific(credit.pfh)} /h"
    return notation.scientific(credit.pfd) if credit.block else notation.plain(credit.pfd)


def row_of_factor(factor: Factor) -> LopaRow:
    return LopaRow(
        kind="Enabling condition" if factor.is_enabling else "Modifier",
        name=factor.name,
        figure=notation.plain(factor.counted),
        limits=(f'It is listed a second time, as "{factor.repeats}", and counts once.',)
        * bool(factor.repeats),
        grounds=_stated(Source=citation(factor.source)),
    )


def row_of_credit(credit: Credit, results: Results) -> LopaRow:
    layer = credit.layer
    limits = ["In high demand its failures set the frequency."] * credit.by_pfh
    if layer.sif and credit.uncapped is not None:
        claimed = notation.sil(results.case.calculations[layer.sif].claimed_sil)
        own = notation.scientific(credit.uncapped)
        limits.append(
            f"Credit is limited: its own {'PFH' if credit.by_pfh else 'PFDavg'} is {own}, but it claims {claimed}."
        )
    limits += ["It is listed a second time, and counts once."] * bool(credit.repeats)
    limits += ["It cannot act alone, and gets no credit."] * credit.cannot_act
    times = (
        f"acts in {layer.response_time}" if layer.response_time else None,
        f"has {layer.available_time}" if layer.available_time else None,
    )
    return LopaRow(
        kind="SIF" if layer.sif else label(layer.kind) if layer.kind else "Layer",
        name="" if layer.sif or layer.label == layer.instrument else layer.label,
        figure=credit_text(credit),
        is_known=credit.known,
        sif=layer.sif,
        instrument=layer.instrument,
        relies_on=layer.relies_on,
        limits=tuple(limits),
        grounds=_stated(
            Source=citation(layer.source),
            Independence=layer.independence,
            Time=", ".join(filter(None, times)),
        ),
    )


def _stated(**grounds: str | None) -> tuple[str, ...]:
    return tuple(f"{name}: {text.strip().rstrip('.')}." for name, text in grounds.items() if text)
