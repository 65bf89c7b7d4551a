"""The public functions, over the tasks."""

import os
from collections.abc import Callable, Collection
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from fsm.records.project import Project
from fsm.records.values.quantities import parse_duration
from fsm.tasks.build import ENGINES, FORMATS, LAYING_OUT, Build, Progress
from fsm.tasks.build import build as build_task
from fsm.tasks.compare import Comparison
from fsm.tasks.compare import compare as compare_task
from fsm.tasks.due import DueList
from fsm.tasks.due import due as due_task
from fsm.tasks.verify import load
from fsm.tasks.verify import verify as verify_task
from fsm.verification.results import Results

if TYPE_CHECKING:
    from fsm.tasks.audit import Audit, Trust

__all__ = ["Build", "Comparison", "DueList", "audit", "build", "compare", "due", "load", "verify"]


def verify(project: Project | str | os.PathLike[str], *, as_of: date | None = None) -> Results:
    """Calculates and checks a project, or the project in a folder. Writes nothing."""
    return verify_task(project, as_of=_day(as_of))


def due(
    project: Project | str | os.PathLike[str],
    *,
    as_of: date | None = None,
    within: str | None = None,
    sifs: Collection[str] | None = None,
    area: str | None = None,
) -> DueList:
    """What is due, ends or is bypassed, most urgent first. `within` is a time such as "3 months". Writes nothing."""
    horizon = parse_duration(within) if within else None
    return due_task(project, as_of=_day(as_of), within=horizon, sifs=sifs or (), area=area)


def compare(
    project: Project | str | os.PathLike[str],
    baseline: str,
    *,
    to: str | None = None,
    as_of: date | None = None,
) -> Comparison:
    """What has changed in meaning since a baseline, up to now or to the baseline `to`. Writes nothing."""
    return compare_task(project, baseline, to=to, as_of=_day(as_of))


def audit(dossier: str | os.PathLike[str], trust: "Trust" = None) -> "Audit":
    """Recomputes a dossier from the records inside it, or checks an output folder. Writes nothing.

    `trust` names one or more files with the certificates of signers, or of the authorities that issued theirs.
    """
    from fsm.tasks.audit import audit as audit_task  # slow to import

    return audit_task(dossier, trust)


def build(
    project: Project | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    as_of: date | None = None,
    sifs: Collection[str] | None = None,
    formats: Collection[str] | None = None,
    engine: str | None = None,
    processes: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Build:
    """Verifies, and writes the documents to `out`, or to `build` in the project. Findings do not stop it.

    With `sifs` or `formats` it writes a subset, by default to `build-subset`. With several `processes`, a script
    must guard its own code with `if __name__ == "__main__"`. `progress` gets the steps done and all steps.
    """
    loaded = project if isinstance(project, Project) else load(project)
    unknown = set(sifs or ()).difference(loaded.sifs) | set(formats or ()).difference(FORMATS)
    if unknown := unknown | {engine or ENGINES[0]}.difference(ENGINES):
        raise ValueError(f"There is no SIF, format or engine {min(unknown)!r}.")
    told = {0}

    def report(step: Progress) -> None:
        if progress and step.stage == LAYING_OUT and step.total and step.done not in told:
            told.add(step.done)
            progress(step.done, step.total)

    return build_task(
        loaded,
        None if out is None else Path(out),
        as_of=_day(as_of),
        sifs=sifs or (),
        formats=formats or (),
        engine=engine,
        processes=processes,
        progress=report,
    )


def _day(as_of: date | None) -> date:
    """Also of a datetime."""
    day = as_of or date.today()
    return date(day.year, day.month, day.day)
