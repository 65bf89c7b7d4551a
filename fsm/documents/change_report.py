"""The changes between any two states, as a document of its own."""

import tempfile
from pathlib import Path

from fsm.documents.manifest import fingerprint
from fsm.documents.parts import Control, Document, change_parts
from fsm.documents.pdf.engine import PdfUnavailableError
from fsm.documents.pdf.layout_queue import LayoutQueue
from fsm.documents.rendering import Renderer
from fsm.records.problems import bad_option
from fsm.storage.files.output import write_failure
from fsm.text.message import _
from fsm.verification.impact.analysis import Impact
from fsm.verification.results import Results


def change_report(impact: Impact, before: str, after: str | None, results: Results) -> bytes:
    control = Control("change_report", _("Change report"), None, results.project.settings.revision)
    documents = [Document(control, tuple(change_parts(control, before, after, impact)))]
    renderer = Renderer(results, fingerprint=fingerprint(results.project))
    try:
        with (
            tempfile.TemporaryDirectory() as cache,
            LayoutQueue(renderer, results, Path(cache), processes=1) as queue,
        ):
            queue.start(documents)
            return next(queue.bind())[documents[0].file]
    except PdfUnavailableError as error:
        raise bad_option("report", error.notice) from None
    except OSError as error:
        raise write_failure(error, tempfile.gettempdir()) from None
