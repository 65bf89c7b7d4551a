"""What an engine is: it turns the HTML of one part into pages."""

from concurrent.futures import Future
from dataclasses import dataclass
from typing import Protocol

from fsm.text.message import Message, message_of, sentences


class PdfUnavailableError(Exception):
    """The engine cannot run here, or has failed. The message says why, and what to do."""

    @property
    def notice(self) -> Message:
        return sentences(Message("No PDF was written."), message_of(self))


@dataclass(frozen=True, slots=True)
class LaidOut:
    pdf: bytes
    pages: int
    files: dict[str, str]  # the SHA-256 of each file of the project that it drew on, by its name
    left_out: tuple[str, ...]  # the addresses that were refused
    missing_letters: str  # those that no font has


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def version(self) -> str: ...

    def submit(self, packed_html: bytes) -> Future[LaidOut]:
        """All parts wait in the queue at once, and so are packed with zlib."""

    def close(self) -> None:
        """Drops what is still waiting."""
