"""How a rule is declared: a name, a severity, what it rests on, and one question as its docstring."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from fsm.records.device import Device
from fsm.records.fields import Model
from fsm.records.instrument import Instrument
from fsm.records.project import Place, name_of
from fsm.records.settings import Settings
from fsm.verification.calculation import Calculation
from fsm.verification.case import Case
from fsm.verification.findings import Finding, Severity
from fsm.verification.lopa import Analysis

Subject = TypeVar("Subject")


@dataclass(frozen=True, slots=True)
class Remark:
    message: str
    remedy: str
    place: Place | None = None  # where it is not the record's


Remarks = Iterator[Remark]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    severity: Severity
    kind: str
    basis: str
    question: str


RULES: dict[str, Rule] = {}
SCOPES: list["Scope[Any]"] = []


def register(name: str, severity: Severity, *, kind: str, basis: str, question: str) -> Rule:
    assert name not in RULES, name
    RULES[name] = Rule(name, severity, kind, basis, " ".join(question.split()))
    return RULES[name]


class Scope(Generic[Subject]):
    """The rules on one kind of record. `subjects` yields what they look at, its record, and the SIFs it serves."""

    def __init__(
        self, kind: str, subjects: Callable[[Case], Iterable[tuple[Subject, Model, tuple[str, ...]]]]
    ) -> None:
        self._kind, self._subjects = kind, subjects
        self._checks: list[tuple[Rule, Callable[[Subject, Case], Remarks]]] = []
        SCOPES.append(self)

    def __call__(
        self, name: str, severity: Severity, basis: str = ""
    ) -> Callable[[Callable[[Subject, Case], Remarks]], Callable[[Subject, Case], Remarks]]:
        def add(check: Callable[[Subject, Case], Remarks]) -> Callable[[Subject, Case], Remarks]:
            rule = register(name, severity, kind=self._kind, basis=basis, question=check.__doc__ or "")
            self._checks.append((rule, check))
            return check

        return add

    def findings(self, case: Case) -> Iterator[Finding]:
        for subject, record, sifs in self._subjects(case):
            for rule, check in self._checks:
                for remark in check(subject, case):
                    yield Finding(
                        rule=rule.name,
                        severity=rule.severity,
                        kind=self._kind,
                        record=name_of(record),
                        place=remark.place or case.project.place_of(record),
                        message=remark.message,
                        remedy=remark.remedy,
                        sifs=sifs,
                    )


project_rule = Scope[Settings]("project", lambda case: [(case.project.settings, case.project.settings, ())])
hazard_rule = Scope[Analysis](
    "hazard", lambda case: ((one, one.hazard, ()) for one in case.analyses.values())
)
sif_rule = Scope[Calculation](
    "SIF", lambda case: ((one, one.sif, (name,)) for name, one in case.calculations.items())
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
)
