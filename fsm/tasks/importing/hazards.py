"""Imports hazards from a LOPA or HAZOP study."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from fsm.importers import mapping as mappings
from fsm.importers.hazards import Options, plan_hazards, read_hazards
from fsm.importers.imported_file import ImportedFile
from fsm.importers.merging import Plan
from fsm.records.kinds import HAZARDS, SIFS
from fsm.storage.changing.drafts import validated
from fsm.tasks.importing.outcome import Imported, concluded, opened


def import_hazards(
    file: Path,
    *,
    project: Path | None,
    as_of: date,
    choices: Mapping[str, Any] | None = None,
    mapping: Path | None = None,
    save_mapping: Path | None = None,
    dry_run: bool = False,
    update: bool = False,
) -> Imported:
    """`choices` has the keys of a saved mapping. Without a project it only reads."""
    options, source = mappings.choose(Options, mapping, choices or {}), ImportedFile.read(file)
    with opened(project, dry_run=dry_run, supplies=[SIFS]) as target:
        understood = read_hazards(source, target.project if target else None, options)
        records = validated(HAZARDS, understood.drafts)
        supplied = {SIFS: {sif for hazard in records for sif in hazard.sifs}}
        plan = plan_hazards(target.before_supply(supplied), understood, records, source) if target else Plan()
        if save_mapping:
            mappings.save_mapping(options, save_mapping)
        return concluded(
            HAZARDS,
            understood,
            records,
            target,
            plan,
            dry_run=dry_run,
            update=update,
            as_of=as_of,
            supplied=supplied,
        )
