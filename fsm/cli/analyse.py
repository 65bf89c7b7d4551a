from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fsm.calc.blocks import TooLargeError
from fsm.calc.models.outcome import ModelError
from fsm.cli.options import TIME, json_option, known
from fsm.cli.terminal import print_json, progress_line, say
from fsm.records.quantities import Duration
from fsm.storage.problems import refusal

if TYPE_CHECKING:
    from fsm.records.models.record import ModelRecord
    from fsm.verification.models.solving import ModelResult
    from fsm.verification.models.studies import Study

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
    from fsm.storage.model_files import read_models

    record = _chosen(read_models(file), name, file)
    if (cut_sets or out) and record.form != "fault_tree":
        raise click.UsageError(f"{'--cut-sets' if cut_sets else '--open-psa'} is for fault trees only.")
    if out and as_json:
        raise click.UsageError("--open-psa solves nothing, so there is no JSON to print.")
    if mission_time and not mission_time.hours:
        raise click.UsageError("--mission-time must be more than zero.")
    mission = mission_time or record.mission_time or (time if time and time.hours else None)
    if out:
        from fsm.cli.open_psa import write_open_psa

        assert record.fault_tree
        write_open_psa(record.fault_tree, record.id, mission.hours if mission else None, out)
        return
    record = record.model_copy(update={"mission_time": mission})
    try:
        result, studies = _solved(record, time.hours if time else None, cut_sets)
    except (ModelError, TooLargeError) as error:
        raise refusal(file, f"{str(error).rstrip('.')}.") from None
    if as_json:
        print_json(result.to_json(studies) | _details(result))
    else:
        from fsm.cli.model_report import print_model

        say(f"{record.id}  {record.title or ''}".rstrip())
        print_model(result, studies, time or mission)


def _chosen(records: list[ModelRecord], name: str | None, file: Path) -> ModelRecord:
    names = [record.id for record in records]
    if len(set(names)) < len(names):
        raise refusal(file, "holds two models with the same id, or with none. Give each an id of its own.")
    if name is None and len(records) > 1:
        raise click.UsageError(f"The file holds {', '.join(names)}. Choose one with --model.")
    return records[names.index(known(name, names, "model")) if name else 0]


def _solved(record: ModelRecord, time: float | None, cut_sets: bool) -> tuple[ModelResult, tuple[Study, ...]]:
    from fsm.verification.models.solving import solve

    with progress_line("Solving") as progress:
        result = solve(record, time=time, cut_sets=cut_sets, progress=progress)
    if not record.uncertainty:
        return result, ()
    from fsm.verification.models.studies import studies_of

    with progress_line("Drawing") as progress:
        return result, studies_of(record, time=time, progress=progress)


def _details(result: ModelResult) -> dict[str, Any]:
    outcome, tree = result.outcome, result.tree
    cut_sets = tree.cut_sets if tree else None
    return {
        "cut_sets_by_order": cut_sets and {str(order): count for order, count in cut_sets.by_order},
        "most_important_cut_sets": cut_sets
        and [{"events": one.events, "probability": one.probability} for one in cut_sets.most_important],
        "importances": tree
        and [
            {"event": one.event, "birnbaum": one.birnbaum, "fussell_vesely": one.fussell_vesely}
            for one in tree.importances
        ],
        "curve": {"hours": outcome.times, "pfd": outcome.curve} if outcome.times else None,
    }
