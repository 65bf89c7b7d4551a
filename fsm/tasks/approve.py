"""Records that a modification, or the whole design, is approved as it stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fsm.records.change import Change
from fsm.records.key_names import none_of
from fsm.records.kinds import APPROVALS, MODIFICATIONS
from fsm.records.modification import Modification
from fsm.records.place import Place
from fsm.records.project import Project
from fsm.records.values.fields import says_something
from fsm.storage.plain_values import record_data
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.reading.loader import load_sources
from fsm.tasks.editing.edit import Add, Applied, Load, Set, apply, held, known_id
from fsm.text.notation import listing
from fsm.verification import verify
from fsm.verification.changes.control import ChangeControl
from fsm.verification.changes.gaps import gaps_of
from fsm.verification.changes.wording import as_listed, in_full
from fsm.verification.findings import Finding
from fsm.verification.management.people import is_same_person


class NotApprovableError(InputError):
    """It was understood, and cannot be approved as it stands."""

    def __init__(self, problems: Iterable[Problem], findings: Iterable[Finding] = ()) -> None:
        super().__init__(problems)
        self.findings = tuple(findings)


@dataclass(frozen=True, kw_only=True)
class Approved:
    id: str  # of the modification or the approval
    fingerprint: str
    applied: Applied
    changes: tuple[Change, ...] = ()
    notices: tuple[str, ...] = ()

    @property
    def file(self) -> str:
        return self.applied.files[0]


def approve_modification(
    project: Project | Path, name: str, *, by: str, day: date, load: Load = load_sources
) -> Approved:
    _require_a_name(by)
    with held(project) as loaded:
        name = known_id(name, loaded.modifications, "modification")
        control, record = ChangeControl(loaded, day), loaded.modifications[name]
        changes = control.listed_by(record)
        if obstacle := _obstacle(record, changes, control, by, loaded):
            raise _refusal(loaded.place_of(record), obstacle)
        before = control.baseline.project if control.baseline else None
        # What is approved is the change as it stands, so that is what the record lists.
        values = {
            "status": record.status if record.is_approved else "approved",
            "approved_by": by,
            "approved": str(day),
            "changes": [as_listed(change, before, loaded) for change in changes],
        }
        fingerprint = control.fingerprint(record.model_validate(record_data(record) | values))
        values["fingerprint"] = fingerprint
        edits = [Set(MODIFICATIONS.plural, name, (key,), value) for key, value in values.items()]
        applied = apply(loaded, edits, load=load)
    whole = tuple(in_full(change, filter(None, [before]), [loaded]) for change in changes)
    return Approved(id=name, fingerprint=fingerprint, applied=applied, changes=whole)


def approve_design(
    project: Project | Path, *, by: str, prepared_by: str | None = None, day: date, load: Load = load_sources
) -> Approved:
    _require_a_name(by)
    with held(project) as loaded:
        results, place = verify(loaded, as_of=day), loaded.place_of(loaded.settings)
        if not results.passed:
            errors = (one for one in results.findings if one.severity == "error")
            raise _refusal(place, "A design with errors cannot be approved.", errors)
        if is_same_person(by, prepared_by, loaded):
            raise _refusal(place, f"{by} has prepared the design, and cannot approve it too.")
        taken = {name.casefold() for name in loaded.approvals}
        name = next(f"APP-{count}" for count in range(1, len(taken) + 2) if f"app-{count}" not in taken)
        fingerprint = results.case.change_control.design_fingerprint
        data = {"id": name, "prepared_by": prepared_by, "approved_by": by, "date": str(day)}
        applied = apply(loaded, [Add(APPROVALS.plural, data | {"fingerprint": fingerprint})], load=load)
    notice = "Without --prepared-by, nothing shows that the approver is not the author."
    return Approved(
        id=name, fingerprint=fingerprint, applied=applied, notices=() if prepared_by else (notice,)
    )


def _obstacle(
    record: Modification, changes: list[Change], control: ChangeControl, by: str, project: Project
) -> str | None:
    name = record.id
    if record.status == "rejected":
        return f"{name} is rejected. To take it up again, set its status to requested."
    if not control.baseline:
        return f'There is no baseline that {name} could change. Make one with "fsm baseline".'
    if record not in control.pending:
        return f"{name} is done: a baseline already holds its changes. A further change needs a new modification."
    if not changes:
        command = f'fsm diff "{control.baseline.name}" --draft "{name}"'
        return (
            f"{name} lists no change since the latest baseline. Change the records, and then run: {command}."
        )
    if gaps := gaps_of(record, changes):
        return f"{name} has {listing(none_of(gaps))} yet. Fill in {listing(gaps)} in its record."
    if is_same_person(by, record.requested_by, project):
        return f"{by} has requested {name}, and cannot approve it too."
    return None


def _require_a_name(by: str) -> None:
    if not says_something(by):
        raise refusal("--by", f'"{by}" names no one.')


def _refusal(place: Place, reason: str, findings: Iterable[Finding] = ()) -> NotApprovableError:
    return NotApprovableError([Problem(place, f"{reason} Nothing was written.")], findings)
