from pathlib import Path

import click

import fsm
from fsm.cli.options import FOLDER, project_argument
from fsm.cli.terminal import say


@click.command()
@project_argument
@click.option("--out", type=FOLDER, metavar="DIR", help="A new folder. Default: export, in the project.")
def export(project: Path, out: Path | None) -> None:
    """Copy PROJECT, with its records as workbooks. The copy loads as the same project."""
    from fsm.storage.exporting import export as write_export

    loaded = fsm.load(project)
    out = out or project / "export"
    say(f"Wrote to {out}: {', '.join(write_export(loaded, out)) or 'project.yaml'}")
