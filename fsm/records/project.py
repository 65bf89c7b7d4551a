"""All records of a project, linked by their ids."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fsm.records.device import Device
from fsm.records.fields import Model
from fsm.records.hazard import Hazard
from fsm.records.instrument import Instrument
from fsm.records.settings import Settings
from fsm.records.sif import Sif

SETTINGS_FILE = "project.yaml"


@dataclass(frozen=True, slots=True)
class Kind:
    plural: str  # the name of its file or folder, and of its attribute in Project
    singular: str
    model: type[Model]


DEVICES = Kind("devices", "device", Device)
INSTRUMENTS = Kind("instruments", "instrument", Instrument)
SIFS = Kind("sifs", "SIF", Sif)
HAZARDS = Kind("hazards", "hazard", Hazard)
KINDS = (DEVICES, INSTRUMENTS, SIFS, HAZARDS)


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


@dataclass(frozen=True, kw_only=True)
class Project:
    """Records by id, in natural order. Every id that one of them names exists."""

    settings: Settings
    devices: Mapping[str, Device] = field(default_factory=dict)
    instruments: Mapping[str, Instrument] = field(default_factory=dict)
    sifs: Mapping[str, Sif] = field(default_factory=dict)
    hazards: Mapping[str, Hazard] = field(default_factory=dict)
    folder: Path = Path()
    places: Mapping[tuple[type[Model], str], Place] = field(default_factory=dict, repr=False)
    sources: Mapping[str, bytes] = field(
        default_factory=dict, repr=False
    )  # the record files, as they were read
    attachments: Mapping[str, str] = field(default_factory=dict, repr=False)  # SHA-256 of those that exist
    unread_files: tuple[Place, ...] = ()  # they lie where records do, and are not read

    def place_of(self, record: Model) -> Place:
        return self.places.get((type(record), name_of(record)), Place(SETTINGS_FILE, 1))

    def records(self, kind: Kind) -> list[Model]:
        return list(getattr(self, kind.plural).values())

    def attached_files(self) -> set[str]:
        named = {name for kind in KINDS for record in self.records(kind) for name in record.attachments}
        return named.union(self.settings.attachments)

    def device_of(self, tag: str) -> Device | None:
        name = self.instruments[tag].device
        return None if name is None else self.devices[name]


def name_of(record: Model) -> str:
    return str(record.__dict__.get("id", "project"))


def natural_order(name: str) -> list[str | int]:
    """
    >>> sorted(["SIF-10", "SIF-9"], key=natural_order)
    ['SIF-9', 'SIF-10']
    """
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]
