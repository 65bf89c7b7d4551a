from datetime import date
from pathlib import Path

import click

from fsm.cli.options import SHARE, TIME, as_of_option, json_option, known, project_option
from fsm.cli.terminal import heading, print_findings, print_json, print_table, say, showing_progress
from fsm.records.values.quantities import Duration
from fsm.tasks import optimise as task
from fsm.tasks.verify import verify
from fsm.text import notation
from fsm.verification.advice.intervals import Proposal, tests_per_year
from fsm.verification.advice.remedies import Remedy
from fsm.verification.advice.trial import Standing


@click.command()
@click.argument("sif")
@project_option
@click.option(
    "--margin", type=SHARE, default="20 %", show_default=True, help="The share of the limit to leave unused."
)
@click.option(
    "--stroke-coverage", type=SHARE, default="60 %", show_default=True, help="Of a new partial stroke test."
)
@click.option(
    "--longest", type=TIME, default="6 y", show_default=True, help="The longest interval to propose."
)
@json_option
@as_of_option
def optimise(
    sif: str,
    project: Path,
    margin: float,
    stroke_coverage: float,
    longest: Duration,
    as_json: bool,
    as_of: date | None,
) -> None:
    """Find the longest test intervals for SIF, or the smallest changes with which it would pass.

    Changes no record. Exits 1 if it finds neither.
    """
    with showing_progress() as progress:
        results = verify(project, as_of=as_of or date.today(), progress=progress)
        name = known(sif, results.project.sifs, "SIF")
        advice = task.optimise(
            results,
            name,
            margin=margin,
            stroke_coverage=stroke_coverage,
            longest=longest.hours,
            progress=progress,
        )
    result, proposal, found = advice.sif, advice.proposal, advice.remedies
    if as_json:
        print_json(advice.to_json())
    else:
        say(
            f"{name} {'passes' if result.passed else 'fails'}, with a margin of {notation.percent_down(result.margin)}."
        )
        _print_remedies(name, found)
        if proposal:
            _print_proposal(name, proposal, margin)
        else:
            heading(f"No practical intervals alone give a margin of {notation.percent(margin)}.")
        if others := result.errors_beyond_figures:
            heading("No other interval or extra channel corrects these")
            print_findings(others)
        say("\nNo record was changed.")
    raise SystemExit(0 if proposal or found else 1)


def _in_words(name: str, standing: Standing) -> str:
    calculation = standing.case.calculations[name]
    figure = notation.scientific(calculation.measure(calculation.worst), standing.case.targets[name].limit)
    measure = f"PFDavg {figure}" if calculation.low_demand else f"PFH {figure} /h"
    margin = notation.percent_down(1 - standing.sifs[name])
    return f"{measure}, {notation.sil(calculation.claimed_sil)}, margin {margin}"


def _print_remedies(name: str, found: tuple[Remedy, ...]) -> None:
    if found:
        heading("Each of these would reach the target")
    for number, remedy in enumerate(found, start=1):
        say(f"{number}. " + ".\n   And: ".join(change.description for change in remedy.changes) + ".")
        say(f"   Gives {_in_words(name, remedy.standing)}.")


def _print_proposal(name: str, proposal: Proposal, margin: float) -> None:
    heading(f"The longest practical intervals with a margin of {notation.percent(margin)}")
    print_table(
        ("Instruments", "Test", ">Now", ">Longest", "Limited by"),
        (
            (", ".join(job.tags), job.test, str(job.present), str(one), proposal.limits[job])
            for job, one in proposal.schedule.items()
        ),
    )
    before = tests_per_year({job: job.present for job in proposal.schedule})
    say(
        f"\nThat is {tests_per_year(proposal.schedule):.1f} instrument tests a year, against {before:.1f} now."
    )
    for sif in (name, *proposal.affected):
        say(f"{sif}: {_in_words(sif, proposal.standing)}")
    for job, offsets in proposal.offsets.items():
        for tag, offset in offsets.items():
            say(f'This takes the offset of the test "{job.test}" of {tag} as {offset}.')
    say("The law or a maker may set shorter intervals.")
