"""HTML parts into PDF documents."""

from pathlib import Path

from fsm.documents.parts import Document
from fsm.documents.pdf.joining import join, page_count
from fsm.documents.pdf.layout import Typesetter
from fsm.documents.rendering import Renderer
from fsm.records.project import Project


def write_pdfs(documents: list[Document], renderer: Renderer, project: Project, folder: Path) -> list[str]:
    """Returns what was left out of the pages. Raises PdfUnavailableError where WeasyPrint cannot run."""
    typesetter = Typesetter(renderer.print_style(), project.folder)
    laid_out = {part.key: typesetter.pdf(renderer.part_page(part)) for part in documents[0].parts}
    counts = {key: page_count(pdf) for key, pdf in laid_out.items()}
    for document in documents:
        first_pages, pages = [], 0
        for part in document.parts:
            first_pages.append(pages + 1)
            pages += counts[part.key]
        front = typesetter.pdf(renderer.front_matter(document, first_pages, pages))
        join(
            document,
            front,
            laid_out,
            title=f"{document.control.title}: {project.settings.name}",
            path=folder / document.file,
        )
    return typesetter.notices
