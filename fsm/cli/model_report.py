"""A solved model on the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fsm.cli.terminal import heading, print_table, say
from fsm.records.values.quantities import Duration
from fsm.text.notation import per_year, rough_percent, scientific, signed, sil

if TYPE_CHECKING:
    from fsm.verification.models.solving import ModelResult
    from fsm.verification.models.studies import Study

MOST_EVENTS = 10


def print_model(result: ModelResult, studies: tuple[Study, ...], time: Duration | None) -> None:
    outcome, tree, mission = result.outcome, result.tree, result.record.mission_time
    figures = (
        (f"Probability at {time}" if time else "Probability", outcome.probability, "", None),
        (f"PFDavg over {mission}", outcome.pfd_avg, "", outcome.pfd_avg_interval),
        ("PFH", outcome.pfh, " /h", outcome.pfh_interval),
    )
    for name, value, unit, interval in figures:
        if value is not None:
            ends = f", with 95 % confidence {' to '.join(map(scientific, interval))}" if interval else ""
            say(f"{name}: {scientific(value)}{unit}{ends}")
    if outcome.accident_frequency is not None:
        say(f"Accident frequency: {per_year(outcome.accident_frequency)}")
    for note in result.notes:
        say(note)
    if tree and (cut_sets := tree.cut_sets):
        heading(f"Minimal cut sets: {cut_sets.count:,}")
        print_table((">Order", ">Count"), ((str(order), f"{count:,}") for order, count in cut_sets.by_order))
        heading("The most important")
        rows = ((scientific(one.probability), ", ".join(one.events)) for one in cut_sets.most_important)
        print_table((">Probability", "Events"), rows)
    if tree and tree.importances:
        heading("Importance")
        print_table(
            ("Event", ">Probability", ">Birnbaum", ">Fussell–Vesely"),
            (
                (one.event, scientific(one.probability), signed(one.birnbaum), signed(one.fussell_vesely))
                for one in tree.importances[:MOST_EVENTS]
            ),
        )
    if studies:
        _print_studies(studies)


def _print_studies(studies: tuple[Study, ...]) -> None:
    last = studies[-1]
    heading(f"Uncertainty of {last.figure_name}, from {last.spread.draws:,} draws")
    levels = [
        level
        for level in range(5)
        if last.figure != "probability" and any(one.spread.sil_shares[level] for one in studies)
    ]
    titles = ("Mean", "Variance", *(f"{rank} %" for rank in last.spread.percentiles), *map(sil, levels))
    print_table(
        ("Drawn", *(f">{title}" for title in titles)),
        (
            (
                one.varied,
                *map(scientific, (one.spread.mean, one.spread.variance, *one.spread.percentiles.values())),
                *(rough_percent(one.spread.sil_shares[level]) for level in levels),
            )
            for one in studies
        ),
    )
