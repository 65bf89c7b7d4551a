"""Calculates and checks a project. Writes nothing."""

import os
from datetime import date

from fsm.progress import CALCULATING, READING, VERIFYING, Progress, Report, unheard
from fsm.records.project import Project
from fsm.storage.reading.loader import load
from fsm.tasks import clock
from fsm.verification.case import Case, make_case
from fsm.verification.operation.slips import slips_on
from fsm.verification.results import Results

__all__ = ["Progress", "ProjectOrFolder", "Report", "calculate", "load", "verify"]

ProjectOrFolder = Project | str | os.PathLike[str]


def calculate(project: ProjectOrFolder, *, as_of: date, progress: Report = unheard) -> Case:
    """Every figure of the design, without the rules."""
    progress(Progress(READING))
    loaded = project if isinstance(project, Project) else load(project)
    total = len(loaded.sifs)
    return make_case(
        loaded,
        as_of,
        slips=slips_on(clock.today(), loaded),
        progress=lambda done: progress(Progress(CALCULATING, done, total)),
    )


def verify(project: ProjectOrFolder, *, as_of: date, progress: Report = unheard) -> Results:
    from fsm.verification.verdicts import judge  # with every rule, which the due list does not need

    case = calculate(project, as_of=as_of, progress=progress)
    progress(Progress(VERIFYING))
    return judge(case)
