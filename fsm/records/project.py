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


KINDS = (
    Kind("devices", "device", Device),
    Kind("instruments", "instrument", Instrument),
    Kind("sifs", "SIF", Sif),
    Kind("hazards", "hazard", Hazard),
)


@dataclass(frozen=True, slots=True)
class Place:
    """Where something is written. `file` is relative to the project, with / between folders."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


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
    unread_files: tuple[str, ...] = ()  # they lie where records do, and are not read

    def place_of(self, record: Model) -> Place:
        return self.places.get((type(record), name_of(record)), Place(SETTINGS_FILE, 1))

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
