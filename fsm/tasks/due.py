"""Lists what is due, what ends and what is bypassed, and writes that as a workbook or a calendar."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from fsm.progress import FINDING_DATES, Progress, Report, unheard
from fsm.records.settings import Settings
from fsm.records.values.quantities import Duration
from fsm.storage.files.swapping import write_files
from fsm.tasks.names import known, known_area
from fsm.tasks.verify import ProjectOrFolder, calculate
from fsm.verification.case import Case
from fsm.verification.operation.calendar import after
from fsm.verification.operation.due_list import DueItem, due_list, with_allowed_day


@dataclass(frozen=True, kw_only=True)
class DueList:
    as_of: date
    items: tuple[DueItem, ...]  # most urgent first
    settings: Settings = field(repr=False)

    @property
    def is_late(self) -> bool:
        return any(item.is_late for item in self.items)

    def to_json(self) -> dict[str, Any]:
        groups: dict[str, list[dict[str, Any]]] = {"items": [], "expiries": [], "bypasses": []}
        for item in self.items:
            groups[item.group].append(item.to_json())
        return {"as_of": self.as_of.isoformat(), **groups}

    def as_workbook(self) -> bytes:
        from fsm.documents.workbook.due import due_workbook

        return due_workbook(list(self.items), self.settings, self.as_of)

    def as_calendar(self) -> bytes:
        from fsm.documents.calendar import calendar

        return calendar(list(self.items), self.settings, self.as_of)


def due(
    project: ProjectOrFolder | Case,
    *,
    as_of: date,
    within: Duration | None = None,
    sifs: Collection[str] = (),
    area: str | None = None,
    xlsx: Path | None = None,
    ics: Path | None = None,
    progress: Report = unheard,
) -> DueList:
    """Lists what is due `within` a time, and all that is late, unknown or in force."""
    case = project if isinstance(project, Case) else calculate(project, as_of=as_of, progress=progress)
    items = due_list(
        case.operation,
        until=after(case.as_of, within) if within else None,
        area=known_area(area, case.project),
        sifs={known(name, case.project.sifs, "SIF") for name in sifs} or None,
        progress=lambda done, total: progress(Progress(FINDING_DATES, done, total)),
    )
    listed = DueList(as_of=case.as_of, items=tuple(items), settings=case.project.settings)
    for path, content in ((xlsx, listed.as_workbook), (ics, listed.as_calendar)):
        if path:
            write_files(path.parent, {path.name: content()})
    return listed


def standing_items(case: Case, days: int | None) -> list[DueItem]:
    """The items that are due within so many days, without the latest dates, which take long on a large site."""
    until = None if days is None else case.as_of + timedelta(days)
    return due_list(case.operation, until=until, with_latest_dates=False)


def with_allowed_until(case: Case, item: DueItem) -> DueItem:
    return with_allowed_day(item, case.operation)
