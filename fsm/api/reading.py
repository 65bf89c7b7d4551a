"""The public functions that change no record."""

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING

from fsm.api.arguments import (
    Names,
    as_names,
    as_optional_text,
    as_text,
    bad_argument,
    require_choices,
    to_read,
)
from fsm.records.project import Project
from fsm.records.values.quantities import parse_duration
from fsm.tasks import build as building
from fsm.tasks import compare as comparing
from fsm.tasks import due as dates
from fsm.tasks import verify as verifying
from fsm.tasks.arguments import PathLike, as_day, as_optional_path, as_path
from fsm.tasks.verify import ProjectOrFolder
from fsm.text.message import Message, message_of
from fsm.verification.results import Results

if TYPE_CHECKING:
    from fsm.tasks.audit import Audit, Trust


def load(folder: PathLike) -> Project:
    """Reads a project's records as they are now."""
    return verifying.load(as_path("folder", folder))


def verify(project: ProjectOrFolder, *, as_of: date | str | None = None) -> Results:
    """Calculates and checks a project, or the project in a folder. Writes nothing."""
    return verifying.verify(to_read(project), as_of=as_day(as_of))


def due(
    project: ProjectOrFolder,
    *,
    as_of: date | str | None = None,
    within: str | None = None,
    sifs: Names = None,
    area: str | None = None,
) -> dates.DueList:
    """What is due, ends or is bypassed, most urgent first. `within` is a time such as "3 months". Writes nothing."""
    try:
        horizon = parse_duration(str(within)) if within else None
    except ValueError as error:
        raise bad_argument("within", message_of(error)) from None
    return dates.due(
        to_read(project),
        as_of=as_day(as_of),
        within=horizon,
        sifs=as_names("sifs", sifs),
        area=as_optional_text("area", area),
    )


def compare(
    project: ProjectOrFolder, baseline: str, *, to: str | None = None, as_of: date | str | None = None
) -> comparing.Comparison:
    """What has changed in meaning since a baseline, up to now or to the baseline `to`. Writes nothing."""
    return comparing.compare(
        to_read(project), as_text("baseline", baseline), to=as_optional_text("to", to), as_of=as_day(as_of)
    )


def audit(dossier: PathLike, trust: "Trust" = None) -> "Audit":
    """Recomputes a dossier from the records inside it, or checks an output folder. Writes nothing.

    `trust` names one or more files with the certificates of signers, or of the authorities that issued theirs.
    """
    from fsm.tasks.audit import audit as audit_task  # slow to import

    return audit_task(as_path("dossier", dossier), trust)


def build(
    project: ProjectOrFolder,
    out: PathLike | None = None,
    *,
    as_of: date | str | None = None,
    sifs: Names = None,
    formats: Names = None,
    engine: str | None = None,
    processes: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> building.Build:
    """Verifies, and writes the documents to `out`, or to `build` in the project. Findings do not stop it.

    With `sifs` or `formats` it writes a subset, by default to `build-subset`. With several `processes`, a script
    must guard its own code with `if __name__ == "__main__"`. `progress` gets the steps done and all steps.
    """
    loaded = project if isinstance(project, Project) else load(project)
    chosen, kinds = as_names("sifs", sifs), as_names("formats", formats)
    require_choices("sifs", chosen, loaded.sifs)
    require_choices("formats", kinds, building.FORMATS)
    require_choices("engine", as_names("engine", engine), building.ENGINES)
    if not isinstance(processes, int):
        raise bad_argument("processes", Message("It needs a whole number."))
    told = {0}

    def report(step: building.Progress) -> None:
        if progress and step.stage == building.LAYING_OUT and step.total and step.done not in told:
            told.add(step.done)
            progress(step.done, step.total)

    return building.build(
        loaded,
        as_optional_path("out", out),
        as_of=as_day(as_of),
        sifs=chosen,
        formats=kinds,
        engine=engine,
        processes=processes,
        progress=report,
    )
