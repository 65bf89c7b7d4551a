from datetime import date
from pathlib import Path

import click

import fsm
from fsm.cli.options import FOLDER, as_of_option, project_argument
from fsm.cli.terminal import print_findings, print_verdict, printable, say


@click.command()
@project_argument
@click.option("--out", type=FOLDER, metavar="DIR", help="Where to write. Default: build, in the project.")
@as_of_option
@click.option("--strict", is_flag=True, help="Exit 1 if there is an error among the findings.")
def build(project: Path, out: Path | None, as_of: date | None, strict: bool) -> None:
    """Write the documents of PROJECT, findings included."""
    built = fsm.build(project, out, as_of=as_of)
    print_findings(finding for finding in built.results.findings if finding.severity == "error")
    say(f"Wrote to {built.files[0].parent}: {', '.join(file.name for file in built.files)}")
    for notice in built.notices:
        click.echo(printable(notice), err=True)
    print_verdict(built.results)
    raise SystemExit(1 if strict and not built.results.passed else 0)
