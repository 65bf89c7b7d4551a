"""The procedure for one test of a SIF: sections of steps in working order, and what each step proves."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from fsm.verification.operation.readings import Limits

BYPASS_SET, BYPASS_REMOVED = "bypass/set", "bypass/removed"
RESULTS = "results"


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    """Which tests of a SIF's instruments are done in one visit."""

    sif: str
    name: str
    tests: Mapping[str, str]  # by tag
    elsewhere: Mapping[str, str] = field(default_factory=dict)  # the SIF that a shared tag is tested with
    due: date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LoopStep:
    """A check takes pass or fail, a duty takes done, and a reading or a time takes a number."""

    key: str  # the same for as long as the design is
    action: str
    kind: Literal["check", "duty", "reading", "time"] = "check"
    instrument: str | None = None  # None for a step of the whole loop
    expected: str = ""  # as printed beside it
    limits: Limits | None = None
    unit: str = ""
    reading: str | None = None  # its name in the protocol
    keeps_limits: bool = False  # the protocol notes them, as the test's own procedure has others or none
    covers: tuple[str, ...] = ()  # these get no pass without it
    blames: tuple[str, ...] = ()  # these fail with it, unless the remark names the cause
    may_not_apply: bool = False
    number: int = 0

    @property
    def choices(self) -> tuple[str, ...]:
        """Empty where it takes a number."""
        words = {"check": ("pass", "fail"), "duty": ("done", "not done")}.get(self.kind, ())
        return (*words, "n/a") if self.may_not_apply else words


@dataclass(frozen=True, slots=True)
class Section:
    key: str
    title: str
    steps: tuple[LoopStep, ...]
    notes: tuple[str, ...] = ()

    @property
    def remark_label(self) -> str:
        return "Repair" if self.key == RESULTS else "Remark"


@dataclass(frozen=True, slots=True, kw_only=True)
class LoopInstrument:
    tag: str
    test: str | None  # None where it is in the loop, and not under test
    procedure: str | None
    device: str | None
    description: str
    shared_with: tuple[str, ...]  # other SIFs


@dataclass(frozen=True, slots=True, kw_only=True)
class LoopProcedure:
    scope: Scope
    title: str | None  # of the SIF
    facts: Mapping[str, str]  # by label
    instruments: tuple[LoopInstrument, ...]  # the whole loop
    sections: tuple[Section, ...]

    @property
    def sif(self) -> str:
        return self.scope.sif

    @property
    def test(self) -> str:
        return self.scope.name

    @property
    def steps(self) -> tuple[LoopStep, ...]:
        return tuple(step for section in self.sections for step in section.steps)

    @property
    def fingerprint(self) -> str:
        """Changes with anything that is done or judged, and not with dates, serial numbers or notes."""
        steps = [(one.key, one.action, one.expected, one.covers, one.may_not_apply) for one in self.steps]
        loop = [(one.tag, one.test, one.device) for one in self.instruments]
        digits = hashlib.sha256(repr((self.sif, loop, steps)).encode()).hexdigest().upper()
        return f"D-{digits[:5]}-{digits[5:10]}"
