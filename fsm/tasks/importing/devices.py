"""Imports devices from a maker's table, a VDMA 66413 library or another project."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from fsm.importers import mapping as mappings
from fsm.importers.devices import read_devices
from fsm.importers.devices.library import Library, is_project
from fsm.importers.devices.matching import match_devices
from fsm.importers.devices.options import Options
from fsm.importers.imported_file import ImportedFile
from fsm.importers.merging import Plan, plan_import
from fsm.records.kinds import DEVICES
from fsm.storage.changing.drafts import validated
from fsm.tasks.importing.outcome import Imported, concluded, opened


def import_devices(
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
    options = mappings.choose(Options, mapping, choices or {})
    source = Library(file, options.match) if is_project(file) else ImportedFile.read(file)
    understood = source.understood if isinstance(source, Library) else read_devices(source, options)
    with opened(project, dry_run=dry_run, supplies=[DEVICES]) as target:
        if target and isinstance(source, ImportedFile):
            match_devices(understood, target.project, source.sha256)
        records, plan = validated(DEVICES, understood.drafts), Plan()
        supplied = {DEVICES: {one.id for one in records}}
        if target and isinstance(source, Library):
            plan = source.plan(target.before_supply(supplied), records)
        elif target and isinstance(source, ImportedFile):
            before = target.before_supply(supplied)
            plan = plan_import(before, DEVICES, understood.drafts, records, source, source_key="data_source")
        if save_mapping:
            mappings.save_mapping(options, save_mapping)
        return concluded(
            DEVICES,
            understood,
            records,
            target,
            plan,
            dry_run=dry_run,
            update=update,
            as_of=as_of,
            supplied=supplied,
        )
