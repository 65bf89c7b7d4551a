"""What the views share: a status that may stand out, lists of items, and people's names."""

from dataclasses import dataclass

from fsm.records.project import Project
from fsm.verification.management.people import person


@dataclass(frozen=True, slots=True)
class Status:
    text: str
    is_wanting: bool = False  # printed so that it stands out


def joined(separator: str, *pieces: object) -> str:
    """Items that each stand by themselves, without the empty ones.

    >>> joined("; ", "a", None, "", "b")
    'a; b'
    """
    return separator.join(str(piece) for piece in pieces if piece)


def shortened(text: str, most: int) -> str:
    """
    >>> shortened("a long sentence about nothing", 8)
    'a long …'
    """
    return text if len(text) <= most + 5 else f"{text[: most - 2]} …"


def full_name(name: str, project: Project) -> str:
    return getattr(person(name, project), "name", None) or name
