"""Waivers of errors as changes. Such a waiver turns a FAIL into a PASS, so a new or altered one needs approval.

They are in no design fingerprint, so that no approval goes stale by them.
"""

from collections import defaultdict
from collections.abc import Iterator

from fsm.records.change import Change
from fsm.records.project import Project
from fsm.records.settings import Waiver
from fsm.verification.changes.canonical_fields import digest, fields_of, whole
from fsm.verification.findings import PROJECT
from fsm.verification.rule import BREACHES


def field_of(waiver: Waiver) -> str:
    """The field of its change. It goes by what is waived, since the place in the list means nothing."""
    return f"waivers.{waiver.rule} {waiver.record}"


def waiver_changes(before: Project, after: Project) -> Iterator[tuple[str, Change]]:
    """Each change of a waiver that could cover an error, with the name of the record that it is about.

    To remove one needs no approval. Nor does the waiver of a warning that an error was split from, which then
    covers only the warning.
    """
    errors = [breach for breach in BREACHES.values() if breach.is_waivable]
    own_names = {breach.name for breach in errors}
    names = own_names | {breach.split_from.name for breach in errors if breach.split_from}
    old, new = _by_field(before, names), _by_field(after, names)
    for field, (waiver, *_) in {**old, **new}.items():
        were, are = old.get(field, []), new.get(field, [])
        if _digest(were) != _digest(are):
            yield (
                waiver.record,
                Change(
                    kind=PROJECT,
                    record=PROJECT,
                    field=field,
                    old=_text(were),
                    new=_text(are),
                    old_digest=_digest(were),
                    new_digest=_digest(are),
                    is_design=bool(are) and waiver.rule in own_names,
                ),
            )


def _by_field(project: Project, rules: set[str]) -> dict[str, list[Waiver]]:
    found = defaultdict(list)
    for waiver in project.settings.waivers:
        if waiver.rule in rules:
            found[field_of(waiver)].append(waiver)
    return found


def _digest(waivers: list[Waiver]) -> str | None:
    return digest(sorted(whole(fields_of(waiver, {})) for waiver in waivers)) if waivers else None


def _text(waivers: list[Waiver]) -> str | None:
    def line(waiver: Waiver) -> str:
        days = f", {waiver.date or '…'} – {waiver.until or '…'}" if waiver.date or waiver.until else ""
        return f"{' '.join(waiver.reason.split())} ({waiver.by}{days})"

    return " / ".join(map(line, waivers)) or None
