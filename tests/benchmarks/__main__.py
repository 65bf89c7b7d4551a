"""Runs the benchmarks: python -m tests.benchmarks [NAME ...]. Each figure is a ratio within one run."""

import importlib
import tempfile
from pathlib import Path

import click

NAMES = (
    "exact",
    "verify",
    "building",
    "large_build",
    "protocols",
    "importing",
    "petri",
    "uncertainty",
    "fault_trees",
)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
def main(names):
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            importlib.import_module(f"tests.benchmarks.{name}").run(Path(scratch))


if __name__ == "__main__":
    main()
