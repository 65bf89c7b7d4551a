"""Records that a modification, or the whole design, is approved as it stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fsm.records.change import Change
from fsm.records.kinds import APPROVALS, MODIFICATIONS
from fsm.records.modification import Modification
from fsm.records.place import Place
from fsm.records.problems import InputError, Problem, bad_option
from fsm.records.project import Project
from fsm.records.prose import gives_a_ground
from fsm.records.values.fields import MAX_TEXT
from fsm.storage.plain_values import record_data
from fsm.storage.reading.loader import load_sources
from fsm.tasks.editing.edit import Add, Applied, Load, Set, apply, held, known_id
from fsm.tasks.verify import verify
from fsm.text.message import Message, sentences
from fsm.text.notation import listing
from fsm.text.wording import Action, Key, Named, Option
from fsm.verification.changes.control import ChangeControl
from fsm.verification.changes.gaps import gaps_of
from fsm.verification.changes.wording import as_listed, in_full
from fsm.verification.findings import Finding
from fsm.verification.management.people import is_same_person


class NotApprovableError(InputError):
    """The request was understood, and the modification or design cannot be approved as it stands."""

    def __init__(self, problems: Iterable[Problem], findings: Iterable[Finding] = ()) -> None:
        super().__init__(problems)
        self.findings = tuple(findings)


@dataclass(frozen=True, kw_only=True)
class Approved:
    """An approval that was written."""

    id: str  # of the modification or the approval
    fingerprint: str
    applied: Applied
    changes: tuple[Change, ...] = ()
    notices: tuple[Message, ...] = ()

    @property
    def file(self) -> str:
        return self.applied.files[0]


def approve_modification(
    project: Project | Path, name: str, *, by: str, day: date, load: Load = load_sources
) -> Approved:
    """Binds the approval to the changes that the modification lists, as they stand."""
    by = _name("by", by)
    with held(project) as loaded:
        name = known_id(name, loaded.modifications, "modification")
        control, record = ChangeControl(loaded, day), loaded.modifications[name]
        changes = control.listed_by(record)
        _require_approvable(record, changes, control, by, loaded)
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
    """Adds an approval of the whole design, which must pass."""
    by = _name("by", by)
    prepared_by = _name("prepared_by", prepared_by) if prepared_by else None
    with held(project) as loaded:
        results, place = verify(loaded, as_of=day), loaded.place_of(loaded.settings)
        if not results.passed:
            errors = (finding for finding in results.findings if finding.severity == "error")
            raise _refusal(place, Message("A design with errors cannot be approved."), errors)
        if is_same_person(by, prepared_by, loaded):
            raise _refusal(place, Message("{by} has prepared the design, and cannot approve it too.", by=by))
        taken = {name.casefold() for name in loaded.approvals}
        name = next(f"APP-{count}" for count in range(1, len(taken) + 2) if f"app-{count}" not in taken)
        fingerprint = results.case.change_control.design_fingerprint
        data = {"id": name, "prepared_by": prepared_by, "approved_by": by, "date": str(day)}
        applied = apply(loaded, [Add(APPROVALS.plural, data | {"fingerprint": fingerprint})], load=load)
    notice = Message(
        "Without {option}, nothing shows that the approver is not the author.", option=Option("prepared_by")
    )
    return Approved(
        id=name, fingerprint=fingerprint, applied=applied, notices=() if prepared_by else (notice,)
    )


def _require_approvable(
    record: Modification, changes: list[Change], control: ChangeControl, by: str, project: Project
) -> None:
    name, action = record.id, None
    if record.status == "rejected":
        reason = Message("{name} is rejected. To take it up again, set its status to requested.", name=name)
    elif not control.baseline:
        reason, action = (
            Message("There is no baseline that {name} could change.", name=name),
            Action("baseline"),
        )
    elif record not in control.pending:
        reason = Message(
            "{name} is done: a baseline already holds its changes. A further change needs a new modification.",
            name=name,
        )
    elif not changes:
        reason = Message(
            "{name} lists no change since the latest baseline. Change the records first.", name=name
        )
        action = Action("draft", name, values=(("baseline", control.baseline.name),))
    elif gaps := gaps_of(record, changes):
        reason = Message(
            "{name} still lacks: {what}. Fill in {keys} in its record.",
            name=name,
            what=listing(map(Named, gaps)),
            keys=listing(map(Key, gaps)),
        )
    elif is_same_person(by, record.requested_by, project):
        reason = Message("{by} has requested {name}, and cannot approve it too.", by=by, name=name)
    else:
        return
    raise _refusal(project.place_of(record), reason, action=action)


def _name(option: str, text: str) -> str:
    """The name as it is stored. One that would not count in the record is refused."""
    name = text.strip()
    if len(name) > MAX_TEXT or not gives_a_ground(name):
        raise bad_option(option, Message('"{text}" names no one.', text=name[:80]))
    return name


def _refusal(
    place: Place, reason: Message, findings: Iterable[Finding] = (), *, action: Action | None = None
) -> NotApprovableError:
    return NotApprovableError(
        [Problem(place, sentences(reason, Message("Nothing was written."), action))], findings
    )
