"""Records on their way into a project: checked before any file is written, and given a file of their own."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fsm.records.instrument import Instrument
from fsm.records.kinds import KINDS, Kind
from fsm.records.place import Place
from fsm.records.project import Project
from fsm.records.values.fields import MAX_ID
from fsm.storage.plain_values import record_data
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.reading.loader import load_sources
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
    """With a project, the ids that they name must be in it."""
    problems: list[Problem] = []
    known = {one.singular: getattr(project, one.plural) for one in KINDS} if project else {}
    records = [validate(kind.model, draft, known, problems) for draft in drafts]
    if problems:
        raise InputError(problems)
    return records


def slug(*names: str | None, length: int = MAX_ID) -> str:
    """
    >>> slug("BV-90", "fail closed, tight shut-off")
    'BV-90-fail-closed-tight-shut-off'
    """
    return re.sub(r"[^\w.+]+", "-", "-".join(filter(None, names))).strip("-.")[:length].rstrip("-.")


def free_name(
    project: Project, kind: Kind, stem: str, planned: Collection[str] = (), *, suffix: str = ".yaml"
) -> str:
    base, number = f"{kind.plural}/{slug(stem).lstrip('_') or 'imported'}", 1
    taken = {name.casefold() for name in (*project.sources, *planned)}
    while (name := f"{base}{f'-{number}' * (number > 1)}{suffix}").casefold() in taken:
        number += 1
    return name


def checked_edit(
    project: Project, kind: Kind, files: Mapping[str, bytes], edits: Mapping[str, Mapping[str, Any]]
) -> Project:
    """The project as it would be. An edit must have changed what it was to change, and nothing else."""
    after = load_sources({**project.sources, **files})
    wanted = {name: values for file in edits.values() for name, values in file.items()}
    for name, record in getattr(project, kind.plural).items():
        expected = record
        if name in wanted:
            data = {
                key: value for key, value in (record_data(record) | wanted[name]).items() if value is not None
            }
            expected = kind.model.model_validate(data)
        found = getattr(after, kind.plural).get(name)
        if isinstance(found, Instrument):  # which may inherit tests
            found, expected = found.as_written(), expected.as_written()
        if found != expected:
            place = project.place_of(record)
            raise refusal(
                place.file,
                f'editing it would not leave "{name}" as it should be. Make the change by hand.',
                place.line,
            )
    return after
