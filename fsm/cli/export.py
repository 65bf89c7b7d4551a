"""The command that copies a project as workbooks."""

from pathlib import Path

import click

from fsm.cli.options import FOLDER, project_argument
from fsm.cli.terminal import say, warn
from fsm.text.message import _


@click.command()
@project_argument
@click.option("--out", type=FOLDER, metavar="DIR", help="A new folder. Default: export, in the project.")
def export(project: Path, out: Path | None) -> None:
    """Copy PROJECT, with its records as workbooks. The copy loads as the same project."""
    from fsm.tasks.export import export_project  # slow to import

    exported = export_project(project, out)
    files = ", ".join(exported.workbooks) or "project.yaml"
    say(_("Wrote to {folder}: {files}", folder=exported.folder, files=files))
    warn(*exported.notices)
