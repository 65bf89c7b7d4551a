"""The commands that change records."""

from pathlib import Path
from typing import Any

import click

from fsm.cli.options import project_option
from fsm.cli.terminal import say
from fsm.cli.wording import command
from fsm.records.kinds import KINDS
from fsm.tasks.editing import edit as task
from fsm.tasks.editing.typed_values import key_path, record_of, typed_value
from fsm.text.message import _

_NO_DESIGN = {name for kind in KINDS if not kind.is_design for name in (kind.plural, kind.singular)}


@click.group()
def edit() -> None:
    """Change records in whichever file holds them. KIND is such as sifs or devices, or project for the settings."""


@edit.command("set")
@click.argument("kind")
@click.argument("record")
@click.argument("values", nargs=-1, required=True, metavar="KEY=VALUE...")
@project_option
def set_keys(kind: str, record: str, values: tuple[str, ...], project: Path) -> None:
    """Set keys of RECORD, such as tests.1.interval="2 y". An empty value removes the key."""
    _apply(project, [task.Set(kind, record, *_pair(text)) for text in values])


@edit.command()
@click.argument("kind")
@click.argument("values", nargs=-1, required=True, metavar="KEY=VALUE...")
@project_option
def add(kind: str, values: tuple[str, ...], project: Path) -> None:
    """Add a record, where the project keeps its kind."""
    _apply(project, [task.Add(kind, record_of(map(_pair, values)))])


@edit.command()
@click.argument("kind")
@click.argument("records", nargs=-1, required=True)
@project_option
def remove(kind: str, records: tuple[str, ...], project: Path) -> None:
    """Remove records that no other one names."""
    _apply(project, [task.Remove(kind, record) for record in records])


@edit.command()
@click.argument("kind")
@click.argument("old")
@click.argument("new")
@project_option
def rename(kind: str, old: str, new: str, project: Path) -> None:
    """Give a record a new id, in every record that names it too."""
    _apply(project, [task.Rename(kind, old, new)])


def _pair(text: str) -> tuple[tuple[str | int, ...], Any]:
    key, sign, value = text.partition("=")
    if not sign or not key.strip():
        raise click.UsageError(_('Write "{text}" as KEY=VALUE.', text=text))
    return key_path(key), typed_value(value)


def _apply(folder: Path, edits: list[task.Edit]) -> None:
    with task.held(folder) as project:
        applied = task.apply(project, edits)
    if not applied.files:
        say(_("The records say that already. Nothing was written."))
        return
    say(_("Changed {files}.", files=", ".join(applied.files)))
    is_design = any(change.kind.casefold() not in _NO_DESIGN for change in edits)
    if is_design and applied.project and applied.project.baselines:
        compare = command("diff", [applied.project.baselines[-1].name])
        say(_("To see whether it needs a modification, run: {command}", command=compare))
