"""Imports completed test forms, a table of protocols, or work orders."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from fsm.importers import mapping as mappings
from fsm.importers.imported_file import ImportedFile
from fsm.importers.protocols import plan_protocols, read_protocols
from fsm.importers.protocols.options import Options
from fsm.records.kinds import PROTOCOLS
from fsm.tasks.importing.outcome import Imported, concluded, opened


def import_protocols(
    file: Path,
    *,
    project: Path,
    choices: Mapping[str, Any] | None = None,
    mapping: Path | None = None,
    save_mapping: Path | None = None,
    dry_run: bool = False,
) -> Imported:
    """`choices` has the keys of a saved mapping. The result's records are those that are new."""
    options, source = mappings.choose(Options, mapping, choices or {}), ImportedFile.read(file)
    with opened(project, dry_run=dry_run) as target:
        assert target is not None
        understood = read_protocols(source, target.project, options)
        records, plan = plan_protocols(target.project, understood, source)
        today = date.today()
        dated = {(draft.origin, one.date) for draft, one in zip(understood.drafts, records, strict=True)}
        for place, day in sorted((one for one in dated if one[1] > today), key=str):
            understood.warn(
                place, f"check the date: {day} lies in the future, and the test would count from then."
            )
        if save_mapping:
            mappings.save_mapping(options, save_mapping)
        return concluded(PROTOCOLS, understood, records, target, plan, dry_run=dry_run)
