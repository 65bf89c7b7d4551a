import platform
from datetime import date
from importlib.metadata import version
from itertools import groupby

import click

from fsm.cli.options import json_option
from fsm.cli.terminal import heading, print_json, print_table, say, verdict
from fsm.selftest import comparisons
from fsm.selftest.comparison import TITLES
from fsm.version import __version__

PACKAGES = ("numpy", "scipy", "pydantic", "pyyaml")


@click.command()
@json_option
def selftest(as_json: bool) -> None:
    """Run the published cases on this installation. Exits 1 if a figure differs."""
    found = list(comparisons())
    passed = all(one.agrees for one in found)
    versions = {"fsm": __version__, "Python": platform.python_version()} | {
        one: version(one) for one in PACKAGES
    }
    if as_json:
        cases = [one.to_json() for one in found]
        print_json({"passed": passed, "versions": versions, "system": platform.platform(), "cases": cases})
    else:
        say(f"{', '.join(map(' '.join, versions.items()))} on {platform.platform()}, {date.today()}")
        for source, group in groupby(found, key=lambda one: one.source):
            heading(str(source))
            print_table(list(map(str, TITLES)), (one.cells for one in group))
        click.echo(f"\n{verdict(passed)}: {sum(one.agrees for one in found)} of {len(found)} figures agree.")
    raise SystemExit(0 if passed else 1)
