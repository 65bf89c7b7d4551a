"""The reports as Word files, made from the HTML that the PDFs are made from."""

import re
from collections.abc import Iterator, Sequence

from fsm.documents.parts import Document, Part
from fsm.documents.rendering import Renderer
from fsm.documents.word import style_names
from fsm.documents.word.content import Block, Paragraph, bookmark_name
from fsm.documents.word.flow import Flow
from fsm.documents.word.front import MARK, NOTICE, front_matter
from fsm.documents.word.markup import parsed
from fsm.documents.word.package import Package
from fsm.documents.word.pictures import Pictures
from fsm.documents.word.reference import read_reference
from fsm.text.message import Message
from fsm.text.notation import listing
from fsm.verification.results import Results

_ACCENT = re.compile(r"--accent\s*:\s*#([0-9a-f]{6}|[0-9a-f]{3})\b", re.IGNORECASE)


class WordFiles:
    def __init__(self, renderer: Renderer, results: Results) -> None:
        self._renderer, self._results = renderer, results
        self._reference = read_reference(results.project.folder)
        self._pictures = Pictures(results.project.folder)
        colour = ["000", *_ACCENT.findall(renderer.print_style())][-1].upper()
        self._accent = colour if len(colour) == 6 else "".join(digit * 2 for digit in colour)

    def files(self, documents: Sequence[Document]) -> Iterator[dict[str, bytes]]:
        """One for each report. It yields nothing new after each part, so that the caller can go on or cancel."""
        for document in documents:
            if (
                document.control.key != "dossier"
            ):  # that is the reports again, bound with the records for the audit
                yield from self._file(document)

    @property
    def notices(self) -> list[Message]:
        notice = Message(
            "The Word files leave out: {names}. A picture must be a PNG, JPEG, GIF or SVG file inside the project.",
            names=listing(sorted(self._pictures.left_out)),
        )
        return [notice] if self._pictures.left_out else []

    def _file(self, document: Document) -> Iterator[dict[str, bytes]]:
        settings = self._results.project.settings
        package = Package(self._reference, paper=settings.paper, accent=self._accent)
        flow = Flow(package, self._pictures, {part.key for part in document.parts})
        front = front_matter(document, self._renderer, flow)
        package.set_running_lines(front.header, front.footer)
        package.add(front.blocks)
        for part in document.parts:
            package.add(
                _on_a_new_page(flow.blocks(parsed(self._renderer.body(part))), part, package.next_number())
            )
            yield {}
        yield {
            f"{document.control.key}.docx": package.content(
                title=document.control.title,
                subject=settings.name,
                author=settings.company or "",
                remark=f"{MARK}. {NOTICE}",
                day=self._results.as_of,
            )
        }


def _on_a_new_page(blocks: list[Block], part: Part, number: int) -> list[Block]:
    first = blocks[0] if blocks and isinstance(blocks[0], Paragraph) else None
    opening = first or Paragraph(style_names.AFTER_TABLE)
    opening.starts_page, opening.bookmark = True, (number, bookmark_name(part.key))
    return blocks if first else [opening, *blocks]
