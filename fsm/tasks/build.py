"""Verifies a project and writes its documents, once or whenever a file is saved."""

import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fsm.progress import LAYING_OUT, VERIFYING, Progress, Report, unheard
from fsm.records.problems import bad_option
from fsm.records.project import Project
from fsm.storage.files.guard import folder_to_write
from fsm.storage.files.layout import DEFAULT_OUTPUT, snapshot
from fsm.tasks.names import known
from fsm.tasks.open_project import OpenProject
from fsm.tasks.verify import verify
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion
from fsm.verification.results import Results

__all__ = ["ENGINES", "FORMATS", "LAYING_OUT", "Build", "CancelledError", "Progress", "build", "saves"]

USUAL_FORMATS = ("pdf", "xlsx", "html", "ics")
FORMATS = (*USUAL_FORMATS, "docx")
ENGINES = ("weasyprint", "browser")
SUBSET_OUTPUT = "build-subset"
POLL_SECONDS = 0.4


class CancelledError(Exception):
    """For a progress callback to raise. The build ends, leaves no process, and the earlier documents stay."""


@dataclass(frozen=True, kw_only=True)
class Build:
    results: Results
    files: tuple[Path, ...]
    notices: tuple[str, ...]  # such as why no PDF was written
    engine: str | None = None  # the one that laid out the PDFs


def build(
    project: Project | Path | OpenProject,
    out: Path | None = None,
    *,
    as_of: date,
    sifs: Collection[str] = (),
    area: str | None = None,
    formats: Collection[str] = (),
    engine: str | None = None,
    processes: int = 1,
    progress: Report = unheard,
) -> Build:
    """Findings do not stop it. With `sifs`, `area` or `formats` it writes a subset, by default apart from the whole."""
    from fsm.documents.building import write_documents  # slow to import, and only this needs it

    for name in formats:
        known(name, FORMATS, "format", option="formats")
    engine = engine and known(engine, ENGINES, "engine")
    progress(Progress(VERIFYING))
    results = (
        project.results()
        if isinstance(project, OpenProject)
        else verify(project, as_of=as_of, progress=progress)
    )
    loaded = results.project
    chosen = {known(name, loaded.sifs, "SIF", option="sifs") for name in sifs} | _sifs_in(area, loaded)
    folder = out or folder_to_write(loaded.folder, SUBSET_OUTPUT if chosen or formats else DEFAULT_OUTPUT)
    results = results.extract(chosen) if chosen else results
    written = write_documents(
        results,
        folder,
        formats=[name.casefold() for name in formats or USUAL_FORMATS],
        engine=engine,
        processes=processes,
        report=progress,
    )
    return Build(
        results=results, files=written.files, notices=tuple(map(str, written.notices)), engine=written.engine
    )


def saves(project: Path) -> Iterator[None]:
    """Yields at once, and then after each save. By looking at the files' times, which also works on a file share."""
    built = seen = None
    while True:
        seen, before = snapshot(project), seen
        if seen != built and (built is None or seen == before):  # an editor may still be writing
            built = seen
            yield
        time.sleep(POLL_SECONDS)


def _sifs_in(area: str | None, project: Project) -> set[str]:
    if not area:
        return set()
    found = {name for name, sif in project.sifs.items() if (sif.area or "").casefold() == area.casefold()}
    if not found:
        areas = {sif.area for sif in project.sifs.values() if sif.area}
        raise bad_option(
            "area", sentences(Message('No SIF is in the area "{area}".', area=area), suggestion(area, areas))
        )
    return found
