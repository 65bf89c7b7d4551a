"""The command that imports a plant's list of SIFs."""

from typing import Any

import click

from fsm.cli.importing import answers_option, import_group, import_options, run_import, update_option
from fsm.cli.options import as_of_option

__all__ = ["import_group"]


@import_group.command()
@import_options
@update_option
@click.option("--unit", metavar="UNIT", help="Of intervals without one: hours, days, weeks, months or years.")
@answers_option(
    "--role",
    "roles",
    "TEXT=sensors|logic|final_elements|ignore",
    help="The subsystem of an I/O type or a tag.",
)
@answers_option("--mark", "marks", "MARK=trip|ignore", help="What a mark in a chart means.")
@as_of_option
def sifs(**given: Any) -> None:
    """Import SIFs and instruments from a register, an instrument index or a cause-and-effect chart.

    What FILE does not say stays open. Exits 1 if it would change a record and --update is not given.
    """
    from fsm.tasks.importing.sifs import import_sifs

    run_import(import_sifs, given)
