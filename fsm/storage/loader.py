"""Loads a project folder, and reports every error in it at once."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

from fsm.records.fields import Model
from fsm.records.project import KINDS, SETTINGS_FILE, Kind, Place, Project, name_of, natural_order
from fsm.records.settings import FORMAT, Settings
from fsm.storage import yaml_reader
from fsm.storage.layout import hash_attachments, survey
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.text import decode, read_bytes
from fsm.storage.validation import RawRecord, validate


def load(folder: str | os.PathLike[str]) -> Project:
    """Reads a project folder. Raises InputError with everything in it that cannot be understood."""
    path = Path(folder)
    return _Loader(path.parent if path.name == SETTINGS_FILE and path.is_file() else path).project()


class _Loader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._problems: list[Problem] = []
        self._sources: dict[str, bytes] = {}
        self._places: dict[tuple[type[Model], str], Place] = {}
        self._known: dict[str, Collection[str]] = {}

    def project(self) -> Project:
        layout = survey(self._folder)
        raw_settings = self._read_settings(layout.settings)
        raw = {kind: self._read_kind(kind, layout.records[kind.plural]) for kind in KINDS}
        settings = validate(Settings, raw_settings, self._known, self._problems) if raw_settings else None
        records: dict[str, Any] = {kind.plural: self._validate_kind(kind, raw[kind]) for kind in KINDS}
        if self._problems or settings is None:
            raise InputError(self._problems)
        attached = {name for device in records["devices"].values() for name in device.attachments}
        return Project(
            settings=settings,
            **records,
            folder=self._folder.absolute(),
            places=self._places,
            sources=self._sources,
            attachments=hash_attachments(
                self._folder, attached | ({settings.logo} if settings.logo else set())
            ),
            unread_files=tuple(layout.unread),
        )

    def _read(self, name: str) -> list[RawRecord] | None:
        try:
            self._sources[name] = read_bytes(self._folder / name, name, limit=yaml_reader.MAX_BYTES)
            return list(yaml_reader.read_records(decode(self._sources[name], name), name, self._problems))
        except InputError as error:
            self._problems += error.problems
            return None

    def _read_settings(self, name: str) -> RawRecord | None:
        found = self._read(name)
        if found is None:
            return None
        if len(found) != 1 or not isinstance(found[0].data, dict):
            self._problems.append(
                Problem(Place(name, 1), f'needs keys, at least "format: {FORMAT}" and a name.')
            )
            return None
        raw = found[0]
        _refuse_newer_format(raw)
        self._places[Settings, "project"] = raw.place()
        for key, what in (("consequence_classes", "consequence class"), ("populations", "population")):
            if isinstance(named := raw.data.get(key, {}), dict):
                self._known[what] = set(named)
        return raw

    def _read_kind(self, kind: Kind, names: list[str]) -> list[RawRecord]:
        files = [self._read(name) for name in names]
        records = [raw for file in files for raw in file or ()]
        first_places: dict[str, tuple[str, RawRecord]] = {}
        for raw in records:
            if not isinstance(raw.data, dict) or not isinstance(raw.data.get("id"), str):
                continue
            name = " ".join(raw.data["id"].split())
            first_name, first = first_places.setdefault(name.casefold(), (name, raw))
            if first is not raw:
                spelling = "" if first_name == name else f' as "{first_name}"'
                message = f'id: "{name}" is a duplicate; it stands{spelling} at {first.place()}. Rename or remove one.'
                self._problems.append(Problem(raw.place(["id"]), message))
        # The ids in an unreadable file are unknown, and each use of one would be a false alarm.
        if None not in files:
            self._known[kind.singular] = dict.fromkeys(name for name, _ in first_places.values())
        return records

    def _validate_kind(self, kind: Kind, raws: list[RawRecord]) -> dict[str, Model]:
        records = {}
        for raw in raws:
            if isinstance(raw.data, dict) and list(raw.data) == [kind.plural]:
                message = f'remove the line "{kind.plural}:". The file is a list of records, with no heading.'
                self._problems.append(Problem(raw.place(), message))
            elif record := validate(kind.model, raw, self._known, self._problems):
                records[name_of(record)] = record
                self._places[kind.model, name_of(record)] = raw.place()
        return {name: records[name] for name in sorted(records, key=natural_order)}


def _refuse_newer_format(raw: RawRecord) -> None:
    """On its own, since every other error would only be an effect of it."""
    try:
        newer = float(raw.data.get("format", FORMAT)) > FORMAT
    except (TypeError, ValueError):
        return
    if newer:
        place = raw.place(["format"])
        message = (
            f"format: {raw.data['format']} is newer than this fsm, which reads format {FORMAT}. Update fsm."
        )
        raise refusal(place.file, message, place.line)
