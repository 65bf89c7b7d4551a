"""What the audit needs to know of a dossier's pages, however it finds that out."""

import re
from abc import ABC, abstractmethod
from datetime import date

from fsm.documents.parts import Part

LONGEST_HEADER = 1000
RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")  # such letters come out in the order in which they are drawn


class Reading(ABC):
    """Pages sorted into parts. All text is squeezed, and a page is counted from the start of the file."""

    def __init__(self) -> None:
        self.cover = ""
        self.texts: dict[str, str] = {}  # by the part's key
        self.foreign: list[int] = []  # pages of no known part, or that stand twice
        # Each page after the contents, with its own "2 of 4"
        self.numbers: list[tuple[int, tuple[int, int] | None]] = []

    @abstractmethod
    def shows_verdict(self, verdict: str, passed: int, count: int) -> bool:
        """Whether the cover has the project's verdict, and how many of its SIFs passed."""

    @abstractmethod
    def shows_approval(self, is_approved: bool, day: date | None) -> bool:
        """`day` is that of the approval, where it is known."""

    @abstractmethod
    def shows_findings(self, errors: int, warnings: int) -> bool: ...

    @abstractmethod
    def shows_page_count(self) -> bool:
        """Whether the cover counts the pages that are there."""

    @abstractmethod
    def shows_sils(self, part: Part, claimed: int | None, achieved: int | None) -> bool:
        """Only a SIF's part of the operation report has the achieved SIL."""


def squeezed(text: str) -> str:
    """Without spaces and line breaks, which depend on the layout."""
    return "".join(with_hyphens(text).split())


def with_hyphens(text: str) -> str:
    """PDFium gives a code of its own for a hyphen at the end of a line."""
    return re.sub("[\x02\ufffe]", "-", text)
