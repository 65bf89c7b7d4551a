"""Lays out each part once, from the cache where it can, and binds the parts into documents."""

import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from types import TracebackType
from typing import Self

from fsm.documents.parts import Document
from fsm.documents.pdf import workers
from fsm.documents.pdf.cache import Cache, Entry
from fsm.documents.pdf.joining import Binding, join
from fsm.documents.pdf.layout import LaidOut
from fsm.documents.rendering import Renderer
from fsm.storage.problems import refusal
from fsm.verification.results import Results

PARTS_JOINED_AT_ONCE = 1000
Progress = Callable[[int, int], None]  # the steps done, and all steps


class Press:
    """Raises PdfUnavailableError where WeasyPrint cannot run."""

    def __init__(
        self, renderer: Renderer, results: Results, cache: Path, *, processes: int, progress: Progress | None
    ) -> None:
        self._renderer, self._results, self._progress = renderer, results, progress
        self._style, self._folder = renderer.print_style(), results.project.folder
        self._cache = Cache(cache, self._folder, self._style)
        self._executor = workers.executor(processes)
        self._jobs: dict[str, Future[LaidOut] | Entry] = {}  # by the cache's key
        self._keys: dict[str, str] = {}  # by the part's, and for front matter by the file name
        self._documents: list[Document] = []
        self._waiting: deque[str] = deque()
        self._steps = self._done = 0
        workers.typesetter.cache_clear()  # the files that its style sheet imports may have changed

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._executor.shutdown(cancel_futures=True)
        if isinstance(error, BrokenProcessPool):
            raise refusal(
                self._folder, "a process that lays out pages died, perhaps for lack of memory. Try --jobs 1."
            ) from None

    def start(self, documents: list[Document]) -> None:
        """The first document holds the parts of all. Sets the workers going, and returns while they run."""
        self._documents = documents
        self._steps = len(documents[0].parts) + len(documents)
        for part in documents[0].parts:
            self._keys[part.key] = self._request(self._renderer.part_page(part))
            self._take_finished()

    def carry_on(self) -> None:
        """Takes what the workers have finished and gives them the next work, without waiting."""
        self._take_finished()
        if not self._waiting:
            self._request_fronts()

    def bind(self, attachments: Mapping[str, bytes] | None = None) -> Iterator[dict[str, bytes]]:
        """Each document by its file name. The first one gets the attachments."""
        self._request_fronts()
        bindings = [
            self._binding(one, (attachments or {}) if one is self._documents[0] else {})
            for one in self._documents
        ]
        if sum(len(one.parts) for one in bindings) > PARTS_JOINED_AT_ONCE:
            self._executor.shutdown()
            # In turn, each in the memory that the one before has freed.
            bound: Iterator[bytes] = map(join, bindings)
        else:
            bound = self._executor.map(join, bindings)
        return ({document.file: next(bound)} for document in self._documents)

    def forget_unused(self) -> None:
        self._cache.forget_unused()

    def files_and_notices(self) -> tuple[dict[str, str], list[str]]:
        """The project's files that the pages drew on, and what was left out of them."""
        self._request_fronts()
        parts = [self._result(key) for key in self._jobs]
        files = {name: digest for part in parts for name, digest in part.files.items() if digest}
        left_out = dict.fromkeys(address for part in parts for address in part.left_out)
        return files, [f"{address} is left out: it is no file inside the project." for address in left_out]

    def _take_finished(self) -> None:
        """A failure is left for whoever waits for that part."""
        while self._waiting:
            job = self._jobs[self._waiting[0]]
            if isinstance(job, Future) and (not job.done() or job.exception()):
                return
            self._result(self._waiting.popleft())

    def _request_fronts(self) -> None:
        """Waits for the parts, since the contents need their page counts."""
        for document in self._documents:
            if document.file not in self._keys:
                self._keys[document.file] = self._request(self._front(document))

    def _front(self, document: Document) -> str:
        first_pages, pages = [], 0
        for part in document.parts:
            first_pages.append(pages + 1)
            pages += self._result(self._keys[part.key]).pages
        return self._renderer.front_matter(document, first_pages, pages)

    def _binding(self, document: Document, attachments: Mapping[str, bytes]) -> Binding:
        return Binding(
            title=f"{document.control.title}: {self._results.project.settings.name}",
            front=self._result(self._keys[document.file]),
            parts=[(part.key, self._result(self._keys[part.key])) for part in document.parts],
            bookmarks=[
                (None if one.control == document.control else one.control.title, one.title, one.key)
                for one in document.parts
            ],
            attachments=attachments,
            day=self._results.as_of,
        )

    def _request(self, html: str) -> str:
        key = self._cache.key(html)
        if key not in self._jobs:
            job = self._jobs[key] = self._cache.get(key) or self._executor.submit(
                workers.lay_out_packed, zlib.compress(html.encode(), 1), self._style, self._folder
            )
            if isinstance(job, Entry):
                self._step()
            else:
                self._waiting.append(key)
        return key

    def _result(self, key: str) -> Entry:
        job = self._jobs[key]
        if isinstance(job, Entry):
            return job
        part = self._jobs[key] = self._cache.put(key, job.result())
        self._step()
        return part

    def _step(self) -> None:
        self._done += 1
        if self._progress:
            self._progress(self._done, max(self._steps, self._done))
