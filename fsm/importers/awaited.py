"""A project that names records which an import is yet to supply."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fsm.records.kinds import Kind
from fsm.records.problems import InputError
from fsm.records.project import Project
from fsm.storage.changing.homes import AWAITED
from fsm.storage.files.guard import read_inside
from fsm.storage.files.layout import is_settings_file, survey
from fsm.storage.reading.evidence_files import with_evidence
from fsm.storage.reading.loader import load, load_sources
from fsm.storage.tables import MAX_TABLE_BYTES
from fsm.storage.yaml.writer import yaml_text


@dataclass(frozen=True, slots=True)
class Target:
    """The project to import into. `project` has a bare record, in memory only, for each id that is `awaited`."""

    project: Project
    awaited: Mapping[Kind, list[str]] = field(default_factory=dict)

    def before_supply(self, supplied: Mapping[Kind, Collection[str]]) -> Project:
        """The project without the bare records. Its sources load once the supplied ones are added to them."""
        records: dict[str, Any] = {
            kind.plural: {
                name: record for name, record in getattr(self.project, kind.plural).items() if name not in ids
            }
            for kind, ids in self.awaited.items()
        }
        sources = {**self.project.sources, **_bare_records(self.still_awaited(supplied))}
        return replace(self.project, **records, sources=sources)

    def still_awaited(self, supplied: Mapping[Kind, Collection[str]]) -> dict[Kind, list[str]]:
        return {
            kind: [name for name in ids if name not in supplied.get(kind, ())]
            for kind, ids in self.awaited.items()
        }


def load_target(folder: Path, kinds: Collection[Kind]) -> Target:
    """Loads a project that may lack records of those kinds.

    Raises InputError for any other fault.
    """
    try:
        return Target(load(folder))
    except InputError as error:
        lacking = dict.fromkeys(problem.lacking for problem in error.problems if problem.lacking)
        awaited = {kind: [name for singular, name in lacking if singular == kind.singular] for kind in kinds}
        if not any(awaited.values()):
            raise
    folder = folder.parent if is_settings_file(folder.name) else folder
    layout = survey(folder)
    sources = {
        name: read_inside(folder, name, limit=MAX_TABLE_BYTES) for name in (layout.settings, *layout.records)
    }
    project = load_sources(sources | _bare_records(awaited))
    return Target(with_evidence(replace(project, folder=folder.absolute())), awaited)


def _bare_records(awaited: Mapping[Kind, list[str]]) -> dict[str, bytes]:
    return {
        f"{kind.plural}/{AWAITED}": yaml_text([{"id": name} for name in ids]).encode()
        for kind, ids in awaited.items()
    }
