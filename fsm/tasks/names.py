"""The records that a user means by a name."""

from collections.abc import Collection

from fsm.records.instrument import Instrument
from fsm.records.project import Project
from fsm.records.sif import Sif
from fsm.storage.problems import refusal
from fsm.text.suggestions import did_you_mean


def known(name: str, names: Collection[str], what: str) -> str:
    """The record's own id, whatever the letter case in which it was typed."""
    for candidate in names:
        if candidate.casefold() == name.casefold():
            return candidate
    raise refusal(f"--{what.casefold()}", f'There is no {what} "{name}".{did_you_mean(name, names)}')


def known_area(area: str | None, project: Project) -> str | None:
    records: list[Sif | Instrument] = [*project.sifs.values(), *project.instruments.values()]
    return area and known(area, {record.area for record in records if record.area}, "area")
