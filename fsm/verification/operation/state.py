"""The operation of a project on one day, worked out as it is asked for."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from fsm.records.place import natural_order
from fsm.records.project import Project
from fsm.verification.allocation import Target
from fsm.verification.calculation import Calculation
from fsm.verification.loops import Loops
from fsm.verification.operation import schedule
from fsm.verification.operation.achieved import Achieved, FieldData, achieved_by, site_experience
from fsm.verification.operation.calendar import after
from fsm.verification.operation.logbook import Logbook
from fsm.verification.operation.schedule import URGENCY, Appointment, Expiry, Status
from fsm.verification.operation.stretching import longest_interval


@dataclass(frozen=True, slots=True, kw_only=True)
class DueItem:
    """A line of the due list: a test, or with no `appointment` an end of life or of a certificate."""

    record: str
    what: str
    last: date | None
    due: date | None
    status: Status
    sifs: tuple[str, ...]
    areas: frozenset[str]
    appointment: Appointment | None = None
    latest_date: date | None = None
    deferred_until: date | None = None

    @property
    def title(self) -> str:
        return self.what if self.appointment else f"end of {self.what.replace('_', ' ')}"

    @property
    def is_late(self) -> bool:
        return self.status in ("failed", "overdue")

    def to_json(self) -> dict[str, Any]:
        days = {
            key: (day := getattr(self, key)) and day.isoformat()
            for key in ("last", "due", "latest_date", "deferred_until")
        }
        if self.appointment is None:
            return {
                "kind": self.what,
                "record": self.record,
                "due": days["due"],
                "status": self.status,
                "sifs": list(self.sifs),
            }
        return {
            "instrument": self.record,
            "test": self.what,
            "status": self.status,
            **days,
            "sifs": list(self.sifs),
        }


@dataclass(frozen=True, kw_only=True)
class Operation:
    project: Project
    as_of: date
    loops: Loops
    calculations: Mapping[str, Calculation]
    targets: Mapping[str, Target]
    sifs_of_instrument: Mapping[str, tuple[str, ...]]  # without the decommissioned ones
    _appointments: dict[str, list[Appointment]] = field(default_factory=dict, init=False)
    _ends: dict[str, list[Expiry]] = field(default_factory=dict, init=False)
    _longest: dict[tuple[str, str], int | None] = field(default_factory=dict, init=False)

    @cached_property
    def logbook(self) -> Logbook:
        return Logbook(self.project, self.as_of, self.calculations, self.sifs_of_instrument)

    @cached_property
    def field_data(self) -> dict[str, FieldData]:
        return site_experience(self.project, self.logbook, self.as_of)

    @cached_property
    def achieved(self) -> dict[str, Achieved]:
        in_service = (
            (name, one) for name, one in self.calculations.items() if one.sif.state in (None, "operating")
        )
        found = (
            (name, achieved_by(one, self.logbook, self.field_data, self.project, self.as_of))
            for name, one in in_service
        )
        return {name: one for name, one in found if one}

    @cached_property
    def active_tags(self) -> list[str]:
        """All instruments but those that serve only decommissioned SIFs."""
        retired = {
            tag
            for sif in self.project.sifs.values()
            if sif.state == "decommissioned"
            for tag in sif.instruments
        }
        return [
            tag for tag in self.project.instruments if tag not in retired or tag in self.sifs_of_instrument
        ]

    def appointments(self, tag: str) -> list[Appointment]:
        if tag not in self._appointments:
            found = schedule.appointments(
                self.project.instruments[tag], self.logbook.logs[tag], self.project, self.as_of
            )
            self._appointments[tag] = list(found)
        return self._appointments[tag]

    def ends_of_life(self, tag: str) -> list[Expiry]:
        if tag not in self._ends:
            self._ends[tag] = list(
                schedule.ends_of_life(self.project.instruments[tag], self.logbook.logs[tag], self.project)
            )
        return self._ends[tag]

    def latest_date(self, appointment: Appointment) -> date | None:
        """The last day on which every SIF of the instrument would meet its target, were the test put off so long."""
        tag, test = appointment.instrument.id, appointment.test.name
        element, sifs = self.loops.element(tag), self.sifs_of_instrument.get(tag)
        if not (element and sifs and appointment.since):
            return None
        if (tag, test) not in self._longest:
            each = [
                longest_interval(element, test, self.calculations[name], self.targets[name]) for name in sifs
            ]
            self._longest[tag, test] = None if None in each else min(filter(None, each))
        days = self._longest[tag, test]
        return None if days is None else appointment.since + timedelta(days=days)

    def is_deferred(self, appointment: Appointment) -> bool:
        """A deferral past the latest date does not count."""
        if appointment.deferral is None:
            return False
        latest = self.latest_date(appointment)
        return (
            appointment.deferral.until <= latest
            if latest
            else not self.sifs_of_instrument.get(appointment.instrument.id)
        )

    def status(self, appointment: Appointment) -> Status:
        if appointment.failed:
            return "failed"
        if appointment.due is None:
            return "unknown"
        if (
            appointment.deferral
            and self.as_of <= appointment.deferral.until
            and self.is_deferred(appointment)
        ):
            return "deferred"
        status = schedule.status_on(self.as_of, appointment.due, self.project)
        # A grace period or a planned date lengthens the interval, as a deferral does, and has the same limit.
        if (
            status != "overdue"
            and appointment.since
            and self.as_of > after(appointment.since, appointment.test.interval)
        ):
            return "overdue" if self.as_of > (self.latest_date(appointment) or date.max) else status
        return status

    def due_list(
        self,
        *,
        until: date | None = None,
        area: str | None = None,
        sifs: set[str] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> list[DueItem]:
        """Most urgent first. What is late or unknown is within any horizon."""

        def is_wanted(item: DueItem) -> bool:
            is_near = until is None or item.due is None or item.is_late or item.due <= until
            return (
                is_near
                and (area is None or area.casefold() in item.areas)
                and (sifs is None or not sifs.isdisjoint(item.sifs))
            )

        items, dated = list(filter(is_wanted, (*self._tests(), *self._expiries()))), []
        for one in items:
            dated.append(
                replace(one, latest_date=self.latest_date(one.appointment)) if one.appointment else one
            )
            if progress and len(dated) % 100 == 0:
                progress(len(dated), len(items))
        return sorted(
            dated,
            key=lambda one: (
                URGENCY.index(one.status),
                one.deferred_until or one.due or date.max,
                natural_order(one.record),
            ),
        )

    def _tests(self) -> list[DueItem]:
        items = []
        for tag in self.active_tags:
            for one in self.appointments(tag):
                status = self.status(one)
                items.append(
                    DueItem(
                        record=tag,
                        what=one.test.name,
                        last=one.last,
                        due=one.due,
                        status=status,
                        sifs=self.sifs_of_instrument.get(tag, ()),
                        areas=self.areas((tag,)),
                        appointment=one,
                        deferred_until=one.deferral.until if one.deferral and status == "deferred" else None,
                    )
                )
        return items

    def _expiries(self) -> list[DueItem]:
        users = defaultdict(list)
        for tag in self.active_tags:
            users[self.project.instruments[tag].device].append(tag)
        expiries = [expiry for tag in self.active_tags for expiry in self.ends_of_life(tag)]
        for name, device in self.project.devices.items():
            if name in users and device.suitability and (day := device.suitability.valid_until):
                expiries.append(
                    Expiry(kind="certificate", record=name, due=day, instruments=tuple(users[name]))
                )
        return [
            DueItem(
                record=one.record,
                what=one.kind,
                last=None,
                due=one.due,
                status="overdue"
                if self.as_of > one.due
                else schedule.status_on(self.as_of, one.due, self.project),
                sifs=tuple(
                    dict.fromkeys(
                        name for tag in one.instruments for name in self.sifs_of_instrument.get(tag, ())
                    )
                ),
                areas=self.areas(one.instruments),
            )
            for one in expiries
        ]

    def areas(self, tags: tuple[str, ...]) -> frozenset[str]:
        own = (self.project.instruments[tag].area for tag in tags)
        served = (
            self.project.sifs[name].area for tag in tags for name in self.sifs_of_instrument.get(tag, ())
        )
        return frozenset(area.casefold() for area in (*own, *served) if area)
