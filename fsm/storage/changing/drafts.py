"""Records on their way into a project: checked before any file is written, and given a file of their own."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fsm.records.kinds import KINDS, Kind
from fsm.records.place import Place
from fsm.records.problems import InputError, Problem
from fsm.records.project import Project
from fsm.records.values.fields import MAX_ID
from fsm.storage.validation import validate


@dataclass(slots=True)
class Draft:
    """A record that is not yet in the project."""

    data: dict[str, Any]
    origin: Place
    cells: dict[str, str] = field(default_factory=dict)  # by key

    def place(self, path: Sequence[str | int] = ()) -> Place:
        return replace(self.origin, cell=self.cells.get(str(path[0]) if path else "", self.origin.cell))


def validated(kind: Kind, drafts: list[Draft], project: Project | None = None) -> list[Any]:
    """The drafts as records, or InputError. With a project, the ids that they name must be in it."""
    problems: list[Problem] = []
    known = {named.singular: getattr(project, named.plural) for named in KINDS} if project else {}
    records = [validate(kind.model, draft, known, problems) for draft in drafts]
    if problems:
        raise InputError(problems)
    return records


def slug(*names: str | None, length: int = MAX_ID) -> str:
    """The names as one that is fit for an id or a file.

    >>> slug("BV-90", "fail closed, tight shut-off")
    'BV-90-fail-closed-tight-shut-off'
    """
    return re.sub(r"[^\w.+]+", "-", "-".join(filter(None, names))).strip("-.")[:length].rstrip("-.")


def free_name(
    project: Project, kind: Kind, stem: str, planned: Collection[str] = (), *, suffix: str = ".yaml"
) -> str:
    """A name for a new file in the kind's folder."""
    base, number = f"{kind.plural}/{slug(stem).lstrip('_') or 'imported'}", 1
    taken = {name.casefold() for name in (*project.sources, *planned)}
    while (name := f"{base}{f'-{number}' if number > 1 else ''}{suffix}").casefold() in taken:
        number += 1
    return name
