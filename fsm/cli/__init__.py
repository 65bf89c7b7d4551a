"""The command line. Exit status: 0 done, 1 a check failed, 2 the input or the call could not be understood."""

import gc
import io
import sys
from typing import Any

import click

from fsm.cli.approve import approve
from fsm.cli.audit import audit
from fsm.cli.baseline import baseline
from fsm.cli.build import build
from fsm.cli.diff import diff
from fsm.cli.due import due
from fsm.cli.explain import explain
from fsm.cli.export import export
from fsm.cli.forms import forms
from fsm.cli.importing import import_group
from fsm.cli.init import init, schemas
from fsm.cli.optimise import optimise
from fsm.cli.record import record
from fsm.cli.terminal import print_problems
from fsm.cli.verify import verify
from fsm.storage.problems import InputError
from fsm.version import __version__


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
            print_problems(error)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fsm")
def main() -> None:
    """Functional-safety dossiers for IEC 61508 and IEC 61511, from a folder of records.

    Exit status: 0 done, 1 a check failed, 2 the input or the call could not be understood.
    """


for command in (
    init,
    verify,
    build,
    explain,
    optimise,
    import_group,
    export,
    due,
    forms,
    record,
    baseline,
    diff,
    approve,
    audit,
    schemas,
):
    main.add_command(command)
