"""A frozen state of a project, and a change against one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fsm.records.project import Project


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """Of one field, or with no `field` of a whole record. The digests stand for meaning, the texts for people."""

    kind: str  # the plural, or "project"
    record: str
    field: str | None
    old: str | None
    new: str | None
    old_digest: str | None
    new_digest: str | None
    is_design: bool
    sifs: tuple[str, ...] = ()
    hazards: tuple[str, ...] = ()
    modification: str | None = None  # the approved one that covers it

    @property
    def key(self) -> tuple[str, str, str | None]:
        return self.kind, self.record, self.field

    @property
    def needs_approval(self) -> bool:
        return self.is_design and self.modification is None

    def as_listed(self) -> dict[str, str]:
        """In a modification record."""
        return {key: value for key in ("record", "field", "old", "new") if (value := getattr(self, key))}


@dataclass(frozen=True, kw_only=True)
class Baseline:
    name: str
    number: int  # its place among the project's baselines, from 1
    day: date
    revision: str | None
    note: str | None
    results: Mapping[str, Any] = field(repr=False)  # as JSON
    changes: tuple[Change, ...] = ()  # since the baseline before it, with what that one had left unapproved
    modifications: tuple[str, ...] = ()  # the approved ones that it, or an earlier one, has taken in
    project: Project | None = field(default=None, repr=False)  # loaded only for the latest, or on request
