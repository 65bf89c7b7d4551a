"""The command that solves one model."""

from __future__ import annotations

from pathlib import Path

import click

from fsm.cli.options import TIME, json_option
from fsm.cli.terminal import print_json, say, showing_progress
from fsm.records.values.quantities import Duration
from fsm.tasks import analyse as task
from fsm.text.message import _

FILE = click.Path(path_type=Path)


@click.command()
@click.argument("file", type=FILE)
@json_option
@click.option(
    "--time", type=TIME, help='When the probability is taken, such as "1 y". Default: the mission\'s end.'
)
@click.option(
    "--mission-time", type=TIME, help="In place of the model's own. Without either, --time is taken."
)
@click.option("--cut-sets", is_flag=True, help="Count the minimal cut sets, and list the most important.")
@click.option("--model", "name", metavar="ID", help="Which one, where the file holds several.")
@click.option("--open-psa", "out", type=FILE, metavar="NEW", help="Write the fault tree as Open-PSA instead.")
def analyse(
    file: Path,
    as_json: bool,
    time: Duration | None,
    mission_time: Duration | None,
    cut_sets: bool,
    name: str | None,
    out: Path | None,
) -> None:
    """Solve the fault tree, Markov chain or Petri net in FILE, which is YAML or Open-PSA XML."""
    record = task.model_in(file, name, time=time, mission_time=mission_time)
    if (cut_sets or out) and record.form != "fault_tree":
        flag = "--cut-sets" if cut_sets else "--open-psa"
        raise click.UsageError(_("{flag} is for fault trees only.", flag=flag))
    if out and as_json:
        raise click.UsageError(_("--open-psa solves nothing, so there is no JSON to print."))
    if out:
        from fsm.cli.open_psa import write_open_psa

        assert record.fault_tree
        write_open_psa(record.fault_tree, record.id, record.mission_hours, out)
        return
    with showing_progress() as progress:
        analysed = task.analyse(record, file, time=time, cut_sets=cut_sets, progress=progress)
    if as_json:
        print_json(analysed.to_json)
    else:
        from fsm.cli.model_report import print_model

        say(f"{record.id}  {record.title or ''}".rstrip())
        print_model(analysed.result, analysed.studies, time or record.mission_time)
