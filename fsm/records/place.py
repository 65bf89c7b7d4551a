"""Where a record is written, and the order in which names are listed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fsm.text.message import _


@dataclass(frozen=True, slots=True)
class Place:
    """Where something is written. `file` is relative to the project, with / between folders."""

    file: str
    line: int | None = None  # in a table, the row
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        if self.sheet:
            spot = self.cell or _("row {number}", number=self.line)
            return f"{self.file}:{self.sheet}!{spot}"
        return (f"{self.file}:{self.line}" if self.line else self.file) + (
            f" ({self.cell})" if self.cell else ""
        )

    def at(self, path: Sequence[str | int]) -> "Place":
        """The place of one key of the record: in a table its cell, and else the record's line."""
        return self


def natural_order(name: str) -> list[str | int]:
    """
    >>> sorted(["SIF-10", "SIF-9"], key=natural_order)
    ['SIF-9', 'SIF-10']
    """
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]


@dataclass(frozen=True, slots=True, eq=False)
class RowPlace(Place):
    """The place of a record in a table, which also knows each key's column. It equals the plain place."""

    columns: Mapping[tuple[str | int, ...], str] = field(
        default_factory=dict, repr=False
    )  # letters, by key path

    def __hash__(self) -> int:
        return hash((self.file, self.line, self.sheet, self.cell))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RowPlace) and self.columns != other.columns:
            return False
        return isinstance(other, Place) and self.at(()) == other.at(())

    def at(self, path: Sequence[str | int]) -> Place:
        if not path:
            return Place(self.file, self.line, self.sheet, self.cell)
        # The key's own column, or one that holds it with others, or the first that holds a part of it.
        fitting = [one for one in self.columns if one[: len(path)] == tuple(path[: len(one)])]
        best = min(fitting, key=lambda one: one != tuple(path), default=None)
        return Place(self.file, self.line, self.sheet, f"{self.columns[best]}{self.line}" if best else None)
