"""Forms for commissioning and proof tests, to fill in on paper or in Excel."""

from collections.abc import Sequence
from pathlib import Path

from fsm.documents.forms import instrument, loop
from fsm.documents.forms.instrument import Form, form_for
from fsm.documents.manifest import Outputs, fingerprint, manifest
from fsm.documents.parts import Control, Document
from fsm.documents.pdf.engine import PdfUnavailableError
from fsm.documents.pdf.layout_queue import LayoutQueue
from fsm.documents.rendering import Renderer
from fsm.documents.word import WordFiles
from fsm.documents.workbook.sheet import new_book
from fsm.storage.files import output
from fsm.storage.files.guard import folder_to_write
from fsm.storage.files.layout import refuse_input_folder
from fsm.text.message import Message
from fsm.verification.operation.loop_procedure.procedure import LoopProcedure
from fsm.verification.results import Results

__all__ = ["Form", "form_for", "forms_document", "write_forms"]

TITLE = Message("Test forms")


def forms_document(forms: Sequence[Form | LoopProcedure], results: Results) -> Document:
    control = Control("forms", str(TITLE), None, results.project.settings.revision)
    parts = (
        instrument.part(form, control) if isinstance(form, Form) else loop.part(form, control, number)
        for number, form in enumerate(forms, start=1)
    )
    return Document(control, tuple(parts))


def write_forms(
    forms: Sequence[Form | LoopProcedure], results: Results, out: Path | None, *, processes: int
) -> tuple[list[Path], list[Message]]:
    out = out or folder_to_write(results.project.folder, "forms")
    refuse_input_folder(out, results.project.folder)
    document = forms_document(forms, results)
    renderer = Renderer(results, fingerprint=fingerprint(results.project))
    word = WordFiles(renderer, results)
    with (
        output.staging(out) as new,
        LayoutQueue(renderer, results, new.parent / "cache", processes=processes) as queue,
    ):
        outputs = Outputs(new)
        outputs.add({"forms.xlsx": _workbook(forms, results)})
        try:
            queue.start([document])
            outputs.add(next(queue.bind()))
            engine, notices = queue.engine, queue.files_and_notices()[1]
        except PdfUnavailableError as error:
            engine, notices = None, [error.notice]
        for files in word.files([document]):
            outputs.add(files)
        outputs.add({output.MANIFEST: manifest(results, {}, outputs, engine)})
        published = output.publish(new, out)
    return [out / name for name in published.written], [*notices, *word.notices, *published.notices]


def _workbook(forms: Sequence[Form | LoopProcedure], results: Results) -> bytes:
    with new_book(str(TITLE), results.project.settings, results.as_of) as book:
        for form in forms:
            if isinstance(form, Form):
                instrument.add_sheet(book, form)
            else:
                loop.add_sheet(book, form)
    return book.content.getvalue()
