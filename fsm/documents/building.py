"""Writes every document of a project."""

import gc
from collections.abc import Collection
from pathlib import Path

from fsm.documents import parts
from fsm.documents.calendar import calendar
from fsm.documents.manifest import RECORDS_PREFIX, RESULTS, Outputs, as_json, fingerprint, hashes, manifest
from fsm.documents.pdf.layout import PdfUnavailableError
from fsm.documents.pdf.press import Press, Progress
from fsm.documents.rendering import Renderer
from fsm.documents.web import Site
from fsm.documents.workbook import sil_sheets
from fsm.documents.workbook.due import due_workbook
from fsm.storage import output
from fsm.storage.layout import refuse_input_folder
from fsm.storage.output import MANIFEST
from fsm.verification.results import Results


def write_documents(
    results: Results, out: Path, *, formats: Collection[str], processes: int, progress: Progress | None
) -> tuple[list[Path], list[str]]:
    """The files that were written, and what the user should know of the build."""
    project = results.project
    refuse_input_folder(out, project.folder)
    renderer = Renderer(results, fingerprint=fingerprint(project))
    documents, notices = parts.plan(results), list[str]()
    cache = out / output.WORK_FOLDER / "cache"
    with (
        output.staging(out) as new,
        Press(renderer, results, cache, processes=processes, progress=progress) as press,
    ):
        outputs, drawn_on = Outputs(new), dict[str, str]()
        try:
            if "pdf" in formats:
                press.start(documents)
        except PdfUnavailableError as error:
            formats, notices = set(formats) - {"pdf"}, [str(error)]
        # While the workers lay out pages.
        results_json = as_json(results.to_json())
        outputs.add({RESULTS: results_json, **_data_files(results, formats)})
        gc.collect()  # a workbook's cells are freed by nothing less
        site = Site(renderer, results, documents)
        for page in site.pages() if "html" in formats else ():
            outputs.add(page)
            press.collect()
        try:
            if "pdf" in formats:
                outputs.add(press.bind(documents[1:]))
                drawn_on, notices = press.files_and_notices()
                inner = manifest(
                    results,
                    hashes(renderer.sandbox.files.overrides) | drawn_on,
                    {RESULTS: outputs.hashes[RESULTS]},
                )
                records = {RECORDS_PREFIX + name: content for name, content in project.sources.items()}
                outputs.add(press.bind(documents[:1], {MANIFEST: inner, RESULTS: results_json, **records}))
                press.forget_unused()
        except PdfUnavailableError as error:
            notices = [str(error)]
        outputs.add(
            site.index([name for name in sorted(outputs.hashes) if "/" not in name])
            if "html" in formats
            else {}
        )
        outputs.add(
            {MANIFEST: manifest(results, hashes(renderer.sandbox.files.overrides) | drawn_on, outputs.hashes)}
        )
        published = output.publish(new, out)
    return [out / name for name in published.written], notices + published.notices


def _data_files(results: Results, formats: Collection[str]) -> dict[str, bytes]:
    files = {"sil-sheets.xlsx": sil_sheets(results)} if "xlsx" in formats else {}
    if parts.is_in_operation(results):
        settings = results.project.settings
        files |= (
            {"due.xlsx": due_workbook(results.due_list, settings, results.as_of)} if "xlsx" in formats else {}
        )
        files |= {"due.ics": calendar(results.due_list, settings, results.as_of)} if "ics" in formats else {}
    return files
