"""A solved model on the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fsm.cli.terminal import Numbers, heading, print_table, say
from fsm.records.values.quantities import Duration
from fsm.text.message import _, pgettext
from fsm.text.notation import grouped, per_year, rough_percent, scientific, signed, sil

if TYPE_CHECKING:
    from fsm.verification.models.solving import ModelResult
    from fsm.verification.models.studies import Study

MOST_EVENTS = 10


def print_model(result: ModelResult, studies: tuple[Study, ...], time: Duration | None) -> None:
    outcome, tree, mission = result.outcome, result.tree, result.record.mission_time
    figures = (
        (_("Probability at {time}", time=time) if time else _("Probability"), outcome.probability, "", None),
        (_("PFDavg over {time}", time=mission), outcome.pfd_avg, "", outcome.pfd_avg_interval),
        ("PFH", outcome.pfh, " /h", outcome.pfh_interval),
    )
    for name, value, unit, interval in figures:
        if value is not None:
            say(f"{name}: {_with_confidence(scientific(value) + unit, interval)}")
    if outcome.accident_frequency is not None:
        say(_("Accident frequency: {frequency}", frequency=per_year(outcome.accident_frequency)))
    for note in result.notes:
        say(note)
    if tree and (cut_sets := tree.cut_sets):
        heading(_("Minimal cut sets: {number}", number=grouped(cut_sets.count)))
        print_table(
            (Numbers(pgettext("cut set", "Order")), Numbers(_("Count"))),
            ((str(order), grouped(count)) for order, count in cut_sets.by_order),
        )
        heading(_("The most important"))
        print_table(
            (Numbers(_("Probability")), _("Events")),
            ((scientific(cut.probability), ", ".join(cut.events)) for cut in cut_sets.most_important),
        )
    if tree and tree.importances:
        heading(_("Importance"))
        print_table(
            (_("Event"), *map(Numbers, (_("Probability"), "Birnbaum", "Fussell–Vesely"))),
            (
                (row.event, scientific(row.probability), signed(row.birnbaum), signed(row.fussell_vesely))
                for row in tree.importances[:MOST_EVENTS]
            ),
        )
    if studies:
        _print_studies(studies)


def _with_confidence(figure: str, interval: tuple[float, float] | None) -> str:
    if interval is None:
        return figure
    low, high = map(scientific, interval)
    return _("{figure}, with 95 % confidence {low} to {high}", figure=figure, low=low, high=high)


def _print_studies(studies: tuple[Study, ...]) -> None:
    last = studies[-1]
    heading(
        _(
            "Uncertainty of {figure}, from {number} draws",
            figure=last.figure_name,
            number=grouped(last.spread.draws),
        )
    )
    levels = [
        level
        for level in range(5)
        if last.figure != "probability" and any(study.spread.sil_shares[level] for study in studies)
    ]
    titles = (_("Mean"), _("Variance"), *(f"{rank} %" for rank in last.spread.percentiles), *map(sil, levels))
    print_table(
        (_("Drawn"), *map(Numbers, titles)),
        (
            (
                study.title,
                *map(
                    scientific, (study.spread.mean, study.spread.variance, *study.spread.percentiles.values())
                ),
                *(rough_percent(study.spread.sil_shares[level]) for level in levels),
            )
            for study in studies
        ),
    )
