"""Writes every document of a project."""

from pathlib import Path

from fsm.documents import manifest, parts
from fsm.documents.pdf import write_pdfs
from fsm.documents.pdf.layout import PdfUnavailableError
from fsm.documents.rendering import Renderer
from fsm.documents.workbook import write_workbook
from fsm.records.project import KINDS, Project
from fsm.storage import output
from fsm.storage.layout import EVIDENCE_FOLDER, TEMPLATES_FOLDER
from fsm.storage.problems import refusal
from fsm.verification.results import Results

WORKBOOK, RESULTS, INDEX = "sil-sheets.xlsx", "results.json", "index.html"


def write_documents(results: Results, out: Path) -> tuple[list[Path], list[str]]:
    """The files that were written, and what the user should know of the build."""
    project = results.project
    _refuse_input_folder(out, project)
    renderer = Renderer(results, fingerprint=manifest.fingerprint(project))
    documents = parts.plan(results)
    with output.staging(out) as new:
        try:
            notices = write_pdfs(documents, renderer, project, new)
        except PdfUnavailableError as error:
            notices = [str(error)]
        write_workbook(results, new / WORKBOOK)
        manifest.write_json(new / RESULTS, results.to_json())
        others = sorted(path.name for path in new.iterdir())
        (new / INDEX).write_bytes(renderer.index(documents, others).encode())
        manifest.write_manifest(results, renderer.sandbox.files.overrides, new)
        published = output.publish(new, out)
    notices += [
        f"{name} was not as fsm wrote it, and is kept as {kept}." for name, kept in published.kept.items()
    ]
    notices += [
        f"The earlier {name} no longer matched the records, and is removed." for name in published.removed
    ]
    return [out / name for name in published.written], notices


def _refuse_input_folder(out: Path, project: Project) -> None:
    for name in (*(kind.plural for kind in KINDS), EVIDENCE_FOLDER, TEMPLATES_FOLDER):
        if out.resolve().is_relative_to((project.folder / name).resolve()):
            raise refusal(out, f"lies among the project's {name}. Choose another folder for the documents.")
