"""How a rule is declared: a name, a severity, what it rests on, and one question as its docstring."""

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from fsm.records.assessment import Assessment
from fsm.records.device import Device
from fsm.records.entry import Entry
from fsm.records.event import Event
from fsm.records.hazard import Hazard
from fsm.records.instrument import Instrument
from fsm.records.kinds import KINDS
from fsm.records.place import Place
from fsm.records.project import name_of
from fsm.records.references import KeyPath
from fsm.records.settings import Settings
from fsm.records.sif import Sif
from fsm.records.values.fields import Model
from fsm.records.values.vocabulary import STATES
from fsm.verification.allocation.lopa import Analysis
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.findings import Finding, Severity
from fsm.verification.rules.mending_keys import key_that_mends

Subject = TypeVar("Subject")


@dataclass(frozen=True, slots=True)
class Remark:
    message: str
    remedy: str
    place: Place | None = None  # where it is not the record's
    record: Model | None = None  # where it is about another record than the rule looks at
    sifs: tuple[str, ...] = ()
    key: KeyPath = ()  # that mends it, where mending_keys.py cannot tell


Remarks = Iterator[Remark]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    severity: Severity
    kind: str
    basis: str
    question: str
    state: str  # it is asked of a SIF from this state on
    is_waivable: bool = False  # of an error: a proper waiver makes a warning of it
    split_from: str | None = None  # the rule that asked this in an earlier release, whose waivers hold
    groups: bool = False  # the same warning on several records has one cause, and is one finding


_KINDS = {kind.model: kind.singular for kind in KINDS}
_GROUPED_KINDS = ("SIF", "instrument", "protocol")
RULES: dict[str, Rule] = {}
SCOPES: list["Scope[Any]"] = []


def register(
    name: str,
    severity: Severity,
    *,
    kind: str,
    basis: str,
    question: str,
    state: str = STATES[0],
    **more: Any,
) -> Rule:
    assert name not in RULES, name
    RULES[name] = Rule(name, severity, kind, basis, " ".join(question.split()), state, **more)
    return RULES[name]


@dataclass(frozen=True, slots=True)
class Settled:
    """The findings of local rules, by scope and record, and what has changed since they were made."""

    findings: dict[tuple[int, int], tuple[Model, tuple[str, ...], list[Finding]]] = field(
        default_factory=dict
    )
    sifs: Set[str] = frozenset()
    tags: Set[str] = frozenset()
    hazards: Set[str] = frozenset()
    moved: Set[Place] = frozenset()

    def still_holding(self, key: tuple[int, int], sifs: tuple[str, ...]) -> list[Finding] | None:
        if (known := self.findings.get(key)) is None or known[1] != sifs or not self.sifs.isdisjoint(sifs):
            return None
        record, _, found = known
        values = record.__dict__
        if isinstance(record, Hazard):
            is_changed = record.id in self.hazards
        else:
            is_changed = values.get("id" if type(record) is Instrument else "instrument") in self.tags
        return (
            None if is_changed or (found and any(one.record_place in self.moved for one in found)) else found
        )


class Scope(Generic[Subject]):
    """The rules on one kind of record. `subjects` yields what they look at, its record, and the SIFs it serves."""

    def __init__(
        self,
        kind: str,
        subjects: Callable[[Case], Iterable[tuple[Subject, Model, tuple[str, ...]]]],
        *,
        is_local: bool = False,
    ) -> None:
        """Local rules read only their record, its SIFs, and those SIFs' instruments and hazards. See incremental.py."""
        self._kind, self._subjects, self._is_local = kind, subjects, is_local
        self._checks: list[tuple[Rule, Callable[[Subject, Case], Remarks]]] = []
        SCOPES.append(self)

    def __call__(
        self,
        name: str,
        severity: Severity,
        basis: str = "",
        *,
        state: str = "designed",
        is_waivable: bool = False,
        split_from: str | None = None,
        groups: bool | None = None,
    ) -> Callable[[Callable[[Subject, Case], Remarks]], Callable[[Subject, Case], Remarks]]:
        def add(check: Callable[[Subject, Case], Remarks]) -> Callable[[Subject, Case], Remarks]:
            rule = register(
                name,
                severity,
                kind=self._kind,
                basis=basis,
                question=check.__doc__ or "",
                state=state,
                is_waivable=is_waivable,
                split_from=split_from,
                groups=severity != "error" and (self._kind in _GROUPED_KINDS if groups is None else groups),
            )
            self._checks.append((rule, check))
            return check

        return add

    def findings(self, case: Case, earlier: Settled | None, kept: Settled) -> list[Finding]:
        found: list[Finding] = []
        for subject, own, sifs in self._subjects(case):
            key = id(self), id(own)
            known = earlier.still_holding(key, sifs) if earlier else None
            if known is None:
                known = self._checked(subject, own, sifs, case)
            if self._is_local:
                kept.findings[key] = own, sifs, known
            found += known
        return found

    def _checked(self, subject: Subject, own: Model, sifs: tuple[str, ...], case: Case) -> list[Finding]:
        found = []
        for rule, check in self._checks:
            for remark in check(subject, case):
                record = remark.record or own
                concerned = remark.sifs or sifs or (tuple(own.sifs) if isinstance(own, Hazard) else ())
                asked = tuple(name for name in concerned if _is_asked(rule, case.project.sifs[name], own))
                if asked or not concerned:
                    key = (
                        ()
                        if remark.place
                        else remark.key or key_that_mends(rule.name, record, remark.message)
                    )
                    place = remark.place or case.project.place_of(_holder(record, key, case))
                    finding = Finding(
                        rule=rule.name,
                        severity=rule.severity,
                        kind=_KINDS.get(type(record), "project"),
                        record=name_of(record),
                        place=place.at(key),
                        key=key,
                        record_place=place,
                        message=remark.message,
                        remedy=remark.remedy,
                        sifs=asked if remark.sifs or sifs else (),
                    )
                    found.append(finding)
        return list(dict.fromkeys(found)) if len(found) > 1 else found


def _holder(record: Model, key: KeyPath, case: Case) -> Model:
    """An inherited test is mended where it is written."""
    if isinstance(record, Instrument) and record.inherits_tests and key[:1] == ("tests",):
        return case.project.devices[record.device or ""]
    return record


def _is_asked(rule: Rule, sif: Sif, record: Model) -> bool:
    """Of a decommissioned SIF nothing more is asked, but a hazard that still relies on it is judged in full."""
    if sif.state == "decommissioned":
        return not isinstance(record, Sif | Entry)
    return sif.state is None or STATES.index(sif.state) >= STATES.index(rule.state)


def missing_files(record: Model, case: Case) -> Remarks:
    for name in record.attachments:
        if name not in case.project.attachments:
            yield Remark(
                f"The evidence file {name} is missing or empty.",
                "Copy it into the project. Its name counts from the project folder, as in evidence/C-2041.pdf.",
            )


project_rule = Scope[Settings]("project", lambda case: [(case.project.settings, case.project.settings, ())])
hazard_rule = Scope[Analysis](
    "hazard", lambda case: ((one, one.hazard, ()) for one in case.analyses.values()), is_local=True
)
sif_rule = Scope[Calculation](
    "SIF", lambda case: ((one, one.sif, (name,)) for name, one in case.calculations.items()), is_local=True
)
# A device or instrument that no result rests on is only a catalogue entry, and is not judged.
device_rule = Scope[Device](
    "device",
    lambda case: (
        (one, one, case.sifs_of_device[name])
        for name, one in case.project.devices.items()
        if name in case.sifs_of_device
    ),
)
instrument_rule = Scope[Instrument](
    "instrument",
    lambda case: (
        (one, one, case.sifs_of_instrument[tag])
        for tag, one in case.project.instruments.items()
        if tag in case.sifs_of_instrument
    ),
    is_local=True,
)
event_rule = Scope[Event](
    "event",
    lambda case: (
        (one, one, case.operation.sifs_of(one))
        for one in case.project.events.values()
        if one.date <= case.as_of
    ),
    is_local=True,
)
assessment_rule = Scope[Assessment](
    "assessment", lambda case: ((one, one, ()) for one in case.project.assessments.values())
)
