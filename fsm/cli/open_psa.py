"""The command that writes a SIF or a model as an Open-PSA fault tree."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

import fsm
from fsm.cli.options import known, project_option
from fsm.cli.terminal import say
from fsm.text.message import Message, sentences

if TYPE_CHECKING:
    from fsm.records.models.fault_tree import FaultTree


@click.command("open-psa")
@click.argument("name", metavar="SIF")
@project_option
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="NEW", help="A new file. Default: standard output."
)
def open_psa(name: str, project: Path, out: Path | None) -> None:
    """Write SIF, or a model of that id, as an Open-PSA fault tree, so that another program can check it."""
    from fsm.tasks.open_psa import tree_of

    loaded = fsm.load(project)
    name = known(
        name, [*loaded.sifs, *loaded.models], Message('There is no SIF or model "{name}".', name=name)
    )
    found = tree_of(loaded, name)
    write_open_psa(found.tree, name, found.mission_hours, out)


def write_open_psa(tree: FaultTree, name: str, hours: float | None, out: Path | None) -> None:
    """The format has no place for the mission time, so the user is told it."""
    from fsm.tasks.open_psa import export_tree

    content = export_tree(tree, name, out)
    if out is None:
        click.echo(content, nl=False)
    else:
        advice = (
            Message("Solve it with a mission time of {hours} h.", hours=format(hours, ".12g"))
            if hours
            else None
        )
        say(sentences(Message("Wrote {files}.", files=out), advice))
