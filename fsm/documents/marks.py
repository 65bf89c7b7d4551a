"""Marks in a PDF, by which the audit and the signatures find a page's part and its key facts in any language.

A mark says only where something is printed. What is printed there is read from the page, as figures and codes.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

# A template marks a place with a link to this address and a name. Joining turns the link into data of its page.
ADDRESS = "fsm:mark-"
FRONT = ""  # as the key of the cover and the contents
# Not translated: it is a code as PASS and FAIL are, and stays as it is so that an audit can look for it.
UNAPPROVED = "Not approved"
MOST_PLACES = 100  # on one page
_KEY = "/FSMx_Marks"

Edges = tuple[float, float, float, float]  # left, bottom, right and top


@dataclass(frozen=True, slots=True)
class PageMarks:
    part: str  # its key
    number: int  # within the part
    count: int  # of the part's pages
    places: tuple[tuple[str, Edges], ...] = ()  # by name; one that runs over several lines has several


def mark(name: str, words: str) -> Markup:
    return Markup('<a href="{}{}">{}</a>').format(ADDRESS, name, words)


def write_marks(page: Any, marks: PageMarks) -> None:
    """`page` is the dictionary of a page in pikepdf."""
    page[_KEY] = [marks.part, marks.number, marks.count, [[name, *edges] for name, edges in marks.places]]


def read_marks(page: Any) -> PageMarks | None:
    """None for a page without marks, or with damaged ones."""
    try:
        part, number, count, places = page[_KEY].as_list()
        if len(places) > MOST_PLACES:
            return None
        found = tuple((str(name), edges_of(edges)) for name, *edges in places)
        return PageMarks(str(part), int(number), int(count), found)
    except (LookupError, TypeError, ValueError, AttributeError):
        return None


def edges_of(rectangle: Iterable[Any]) -> Edges:
    """A PDF may give any two opposite corners."""
    x1, y1, x2, y2 = map(float, rectangle)
    return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)
