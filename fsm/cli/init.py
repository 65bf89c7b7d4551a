"""The commands that start a project, and renew its schemas."""

from pathlib import Path

import click

from fsm.cli.options import FOLDER, project_argument
from fsm.cli.terminal import say
from fsm.cli.wording import command
from fsm.tasks.init import renew_schemas, start_project
from fsm.text.message import Message, sentences


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--example", is_flag=True, help="Start from a fictitious process unit, and not from empty files."
)
@click.option("--excel", is_flag=True, help="Keep the records in workbooks, and not in YAML.")
def init(folder: Path, example: bool, excel: bool) -> None:
    """Start a project in DIR."""
    start_project(folder, example=example, excel=excel)
    next_step = command("build" if example else "verify", [str(folder)])
    say(
        sentences(
            Message("Started a project in {folder}.", folder=folder),
            None if example else Message("Describe devices, instruments and SIFs in its files."),
            Message("Then run: {command}", command=next_step),
        )
    )


@click.command()
@project_argument
def schemas(project: Path) -> None:
    """Write the editor's JSON Schemas again, after an update of fsm."""
    say(Message("Wrote {files}.", files=", ".join(renew_schemas(project).files)))
