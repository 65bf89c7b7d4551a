"""Where a record is written, and the order in which names are listed."""

import re
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """Where something is written. `file` is relative to the project, with / between folders."""

    file: str
    line: int | None = None  # in a table, the row
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        if self.sheet:
            return f"{self.file}:{self.sheet}!{self.cell or f'row {self.line}'}"
        return (f"{self.file}:{self.line}" if self.line else self.file) + (
            f" ({self.cell})" if self.cell else ""
        )


def natural_order(name: str) -> list[str | int]:
    """
    >>> sorted(["SIF-10", "SIF-9"], key=natural_order)
    ['SIF-9', 'SIF-10']
    """
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]
