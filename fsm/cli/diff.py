import contextlib
from dataclasses import replace
from datetime import date
from pathlib import Path

import click

import fsm
from fsm.cli.options import FOLDER, as_of_option, json_option, project_option
from fsm.cli.terminal import heading, print_effects, print_json, print_table, say
from fsm.records.place import Place
from fsm.records.project import MODIFICATIONS
from fsm.storage.additions import Draft, free_name, validated
from fsm.storage.loader import load_baseline
from fsm.storage.output import locked_project
from fsm.storage.writing import write_files, yaml_text
from fsm.verification.changes.differences import differences
from fsm.verification.changes.drafting import TO_DO, draft_modification
from fsm.verification.changes.impact import Impact, impact_of
from fsm.verification.notation import listing
from fsm.verification.results import Results, without_noise


@click.command()
@click.argument("name")
@project_option
@click.option("--to", metavar="NAME", help="Compare with this baseline, and not with the present records.")
@json_option
@click.option(
    "--draft", metavar="ID", help="Draft a modification with this id, for the changes that none covers."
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
    with locked_project(project) if draft else contextlib.nullcontext():
        results = fsm.verify(project, as_of=as_of)
        impact = _impact(results, name, to)
        drafted = draft and _write_draft(results, draft)
    if report:
        from fsm.documents.change_report import change_report

        write_files(report.parent, {report.name: change_report(impact, name, to, results)})
    if as_json:
        print_json(without_noise(impact.to_json()))
        return
    _print(impact, name)
    if drafted:
        say(f'\nDrafted {drafted}. Replace each {TO_DO} in it, and then run: fsm approve "{draft}" --by NAME')


def _impact(results: Results, name: str, to: str | None) -> Impact:
    project, control = results.project, results.case.change_control
    before, after = load_baseline(project, name), load_baseline(project, to) if to else None
    assert before.project is not None
    if not after and before.number == len(project.baselines):
        return impact_of(control.changes, before.results, results.to_json())
    # Over several baselines, a change is covered if each step of it was.
    between = project.baselines[before.number : after.number if after else None]
    steps = [*(change for one in between for change in one.changes), *(() if after else control.changes)]
    covering = {change.key: change.modification for change in steps}
    changes = differences(before.project, (after and after.project) or project)
    changes = [replace(change, modification=covering.get(change.key)) for change in changes]
    return impact_of(changes, before.results, after.results if after else results.to_json())


def _write_draft(results: Results, name: str) -> str:
    project, control = results.project, results.case.change_control
    uncovered = [change for change in control.changes if change.needs_approval]
    if any(name.casefold() == other.casefold() for other in project.modifications):
        raise click.BadParameter(f'there is a modification "{name}" already.', param_hint="--draft")
    if not uncovered or not control.baseline:
        raise click.BadParameter(
            "no change since the latest baseline needs a modification.", param_hint="--draft"
        )
    data = draft_modification(
        name, impact_of(uncovered, control.baseline.results, results.to_json()), control.baseline.name
    )
    validated(MODIFICATIONS, [Draft(data, Place("--draft"))])
    file = free_name(project, MODIFICATIONS, name)
    write_files(project.folder, {file: yaml_text([data]).encode()})
    return file


def _print(impact: Impact, name: str) -> None:
    if not impact.changes:
        say(f"No change of meaning since {name}.")
        return
    rows = (
        (
            one.record,
            one.field or ("removed" if one.new is None else "added"),
            *((text or "–")[:60] if one.field else "" for text in (one.old, one.new)),
            listing(one.sifs, most=3),
            one.modification or ("NOT APPROVED" if one.is_design else "needs none"),
        )
        for one in impact.changes
    )
    print_table(("Record", "Field", "Old", "New", "SIFs", "Modification"), rows)
    if impact.effects:
        heading("Impact")
        print_effects(impact.effects)
    say()
    for line in impact.in_words(most=30):
        say(line)
    if impact.return_to:
        say(f"Return to the phase: {impact.return_to.replace('_', ' ')}.")
