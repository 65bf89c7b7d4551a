"""The command that starts the workbench."""

import webbrowser
from datetime import date
from pathlib import Path

import click

from fsm.cli.options import FOLDER, as_of_option, cores
from fsm.text.message import _


@click.command()
@click.argument("project", type=FOLDER, required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="0 is any free one. Default: 8150, if it is free.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@as_of_option
def serve(project: Path | None, port: int | None, no_browser: bool, as_of: date | None) -> None:
    """Open PROJECT in the workbench: all of fsm in a browser, on this computer alone.

    Where there is no project, it offers to open or start one.
    """
    from fsm.tasks.project_files import is_project
    from fsm.workbench import server

    def announce(address: str) -> None:
        click.echo(_("The workbench is at {address}", address=address))
        click.echo(_("Press Ctrl+C to end it."))
        if not no_browser:
            webbrowser.open(address)

    here = Path()
    if project is None and (is_project(here) or not any(here.iterdir())):
        project = here
    try:
        server.serve(project, port=port, as_of=as_of, processes=cores(), on_listening=announce)
    except OSError as error:
        refusal = _("The workbench cannot listen on {port}: {reason}.", port=port, reason=error.strerror)
        raise click.BadParameter(refusal, param_hint="--port") from None
