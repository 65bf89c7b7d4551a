import contextlib
from datetime import date
from pathlib import Path

import click

from fsm.cli.change_table import print_changes
from fsm.cli.options import FOLDER, as_of_option, json_option, project_option
from fsm.cli.terminal import heading, print_effects, print_json, say
from fsm.tasks import compare as task
from fsm.tasks.editing.edit import held
from fsm.text.notation import listing


@click.command()
@click.argument("name")
@project_option
@click.option("--to", metavar="NAME", help="Compare with this baseline, and not with the present records.")
@json_option
@click.option(
    "--draft", metavar="ID", help="Draft or fill in this modification, for the changes that none covers."
)
@click.option("--report", type=FOLDER, metavar="FILE", help="Also write the changes as a PDF.")
@as_of_option
def diff(
    name: str,
    project: Path,
    to: str | None,
    as_json: bool,
    draft: str | None,
    report: Path | None,
    as_of: date | None,
) -> None:
    """Show what has changed in meaning since the baseline NAME, and its impact."""
    with held(project) if draft else contextlib.nullcontext(project) as opened:
        comparison = task.compare(opened, name, to=to, as_of=as_of)
        drafted = task.draft(comparison.results, draft) if draft else None
    if report:
        task.write_report(comparison, report)
    if as_json:
        print_json(comparison.to_json())
        return
    _print(comparison)
    if drafted:
        step = f"Fill in {listing(drafted.gaps)} there" if drafted.gaps else "Check it"
        say(f'\nDrafted {drafted.file}. {step}, and then run: fsm approve "{drafted.id}" --by NAME')


def _print(comparison: task.Comparison) -> None:
    impact = comparison.impact
    if not impact.changes:
        say(f"No change of meaning since {comparison.baseline}.")
        return
    print_changes(
        comparison.whole_changes(),
        {
            "SIFs": lambda one: listing(one.sifs, most=3),
            "Modification": lambda one: (
                one.modification or ("NOT APPROVED" if one.is_design else "needs none")
            ),
        },
    )
    if impact.effects:
        heading("Impact")
        print_effects(impact.effects)
    say()
    for line in impact.in_words(most=30):
        say(line)
    if impact.return_to:
        say(f"Return to the phase: {impact.return_to.replace('_', ' ')}.")
