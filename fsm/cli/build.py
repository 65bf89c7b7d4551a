import contextlib
import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

import click

import fsm
from fsm.api import FORMATS
from fsm.cli.options import FOLDER, as_of_option, cores, filter_options, known, known_area, project_argument
from fsm.cli.terminal import print_findings, print_problems, print_verdict, printable, progress_line, say
from fsm.records.project import Project
from fsm.storage.layout import snapshot

POLL_SECONDS = 0.4


@click.command()
@project_argument
@click.option(
    "--out",
    type=FOLDER,
    metavar="DIR",
    help="Where to write. Default: build, or build-subset, in the project.",
)
@as_of_option
@click.option("--strict", is_flag=True, help="Exit 1 if there is an error among the findings.")
@filter_options
@click.option(
    "--format", "formats", multiple=True, type=click.Choice(FORMATS), help="Only this format. Repeatable."
)
@click.option(
    "--jobs", type=click.IntRange(1, 61), help="Processes that lay out pages. Default: one for each core."
)
@click.option("--watch", is_flag=True, help="Build again whenever a file is saved, until Ctrl+C.")
def build(
    project: Path,
    out: Path | None,
    as_of: date | None,
    strict: bool,
    sifs: tuple[str, ...],
    area: str | None,
    formats: tuple[str, ...],
    jobs: int | None,
    watch: bool,
) -> None:
    """Write the documents of PROJECT, findings included."""

    def once() -> bool:
        loaded = fsm.load(project)
        with progress_line("Laying out") as progress:
            chosen = _chosen(loaded, sifs, area)
            built = fsm.build(
                loaded,
                out,
                as_of=as_of,
                sifs=chosen,
                formats=formats,
                processes=jobs or cores(),
                progress=progress,
            )
        print_findings(finding for finding in built.results.findings if finding.severity == "error")
        say(f"Wrote to {built.files[0].parent}: {', '.join(file.name for file in built.files)}")
        for notice in built.notices:
            click.echo(printable(notice), err=True)
        print_verdict(built.results)
        return built.results.passed

    if watch:
        _watch(project, once)
    elif not once() and strict:
        raise SystemExit(1)


def _chosen(project: Project, sifs: tuple[str, ...], area: str | None) -> list[str]:
    area = known_area(area, project)
    in_area = [
        name for name, sif in project.sifs.items() if area and (sif.area or "").casefold() == area.casefold()
    ]
    if area and not in_area:
        raise click.UsageError(f'No SIF is in the area "{area}".')
    return [*(known(name, project.sifs, "SIF") for name in sifs), *in_area]


def _watch(project: Path, once: Callable[[], bool]) -> None:
    """By looking at the files' times, which also works on a file share."""
    built = seen = None
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            seen, before = snapshot(project), seen
            if seen != built and (built is None or seen == before):  # an editor may still be writing
                built = seen
                try:
                    once()
                except fsm.InputError as error:
                    print_problems(error)
                say("Watching for changes. Ctrl+C ends it.")
                sys.stdout.flush()
            time.sleep(POLL_SECONDS)
