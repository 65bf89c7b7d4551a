"""The command line. Exit status: 0 done, 1 a check failed, 2 the input or the call could not be understood."""

import gc
import io
import sys
from typing import Any

import click

from fsm.cli.build import build
from fsm.cli.explain import explain
from fsm.cli.export import export
from fsm.cli.importing import import_group
from fsm.cli.init import init, schemas
from fsm.cli.optimise import optimise
from fsm.cli.terminal import printable
from fsm.cli.verify import verify
from fsm.storage.problems import InputError
from fsm.verification.notation import counted
from fsm.version import __version__

MOST_PROBLEMS = 1000


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows has a code page without λ and β
                stream.reconfigure(errors="fsm-spell-out")
        # Records are many small objects that all stay alive, so looking for garbage among them is wasted.
        threshold = gc.get_threshold()
        gc.set_threshold(200_000, 30, 30)
        try:
            return super().main(*args, **kwargs)
        finally:
            gc.set_threshold(*threshold)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(printable("\n".join(map(str, error.problems[:MOST_PROBLEMS]))), err=True)
            if len(error.problems) > 1:
                shown = (
                    f" The first {MOST_PROBLEMS} are shown." if len(error.problems) > MOST_PROBLEMS else ""
                )
                click.echo(f"{counted(len(error.problems), 'error')} in the input.{shown}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fsm")
def main() -> None:
    """Functional-safety dossiers for IEC 61508 and IEC 61511, from a folder of records.

    Exit status: 0 done, 1 a check failed, 2 the input or the call could not be understood.
    """


for command in (init, verify, build, explain, optimise, import_group, export, schemas):
    main.add_command(command)
