from datetime import date
from pathlib import Path

import click

from fsm.cli.options import as_of_option, json_option, makes_no_garbage, project_argument
from fsm.cli.terminal import print_findings, print_json, print_table, print_verdict, say, showing_progress
from fsm.tasks import verify as task
from fsm.text import notation
from fsm.verification.results import Results
from fsm.verification.rule import SEVERITIES


@click.command()
@project_argument
@json_option
@as_of_option
@click.option("--ready", is_flag=True, help="Also exit 1 while a warning is neither corrected nor waived.")
@makes_no_garbage()
def verify(project: Path, as_json: bool, as_of: date | None, ready: bool) -> None:
    """Calculate and check PROJECT. Exits 1 on any error."""
    with showing_progress() as progress:
        results = task.verify(project, as_of=as_of or date.today(), progress=progress)
    if as_json:
        print_json(results.to_json())
    else:
        _print_results(results)
    raise SystemExit(0 if (results.ready if ready else results.passed) else 1)


def _print_results(results: Results) -> None:
    if results.findings:
        # Errors last, where they stay on the screen.
        print_findings(sorted(results.findings, key=lambda finding: -SEVERITIES.index(finding.severity)))
        say()
    rows = []
    for sif in results.sifs:
        calculation, limit = sif.calculation, sif.target.limit
        figures = (
            notation.scientific(calculation.measure(one), limit)
            for one in (calculation.figures, calculation.exact)
        )
        rrf = notation.rrf(sif.rrf) if calculation.low_demand else ""
        levels = map(notation.sil, (sif.required_sil, sif.claimed_sil, sif.achieved_sil))
        rows.append(
            (
                sif.id,
                "PFDavg" if calculation.low_demand else "PFH /h",
                *figures,
                rrf,
                *levels,
                sif.verdict,
            )
        )
    if rows:
        print_table(
            (
                "SIF",
                "Measure",
                ">Result",
                ">Exact method",
                ">RRF",
                "Required",
                "Claimed",
                "Achieved",
                "Verdict",
            ),
            rows,
        )
        say()
    if results.hazards:
        rows = []
        for hazard in results.hazards:
            outcome = hazard.analysis.governing
            values = (
                (outcome.frequency, outcome.joint_frequency, outcome.tolerable) if outcome else (None,) * 3
            )
            rows.append(
                (
                    hazard.id,
                    *(notation.per_year(value, values[2]) for value in values),
                    hazard.verdict,
                )
            )
        print_table(
            (
                "Hazard",
                ">Layers taken as independent",
                ">With shared equipment and test times",
                ">Tolerable",
                "Verdict",
            ),
            rows,
        )
        say()
    print_verdict(results)
    if results.passed and results.reservations:
        say(
            f"Not ready to sign: {notation.counted(len(results.reservations), 'reservation')} to correct or waive."
        )
