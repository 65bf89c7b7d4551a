"""A change of meaning against a baseline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any


class Summary(str):
    """A side of a change that holds several keys: a line of text, which keeps those keys with their whole values."""

    fields: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, text: str, fields: Iterable[Sequence[str]]) -> "Summary":
        summary = cls(text)
        summary.fields = tuple((str(path), str(value)) for path, value in fields)
        return summary


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """A change of one field, or without `field` of a whole record. Digests stand for meaning, texts are for people."""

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


def summaries_to_json(changes: Iterable[Change]) -> list[dict[str, Any]]:
    """For each change, the fields of those sides that are summaries."""
    return [
        {
            side: text.fields
            for side, text in (("old", change.old), ("new", change.new))
            if isinstance(text, Summary)
        }
        for change in changes
    ]


def with_summaries(changes: Sequence[Change], stored: Sequence[dict[str, Any]] | None) -> tuple[Change, ...]:
    """The inverse of `summaries_to_json`. Releases up to 0.2.0 stored none."""

    def restored(text: str | None, fields: Any) -> str | None:
        return Summary.of(text, fields) if text and fields else text

    return tuple(
        replace(
            change, old=restored(change.old, sides.get("old")), new=restored(change.new, sides.get("new"))
        )
        for change, sides in zip(changes, map(dict, stored or [{}] * len(changes)), strict=True)
    )
