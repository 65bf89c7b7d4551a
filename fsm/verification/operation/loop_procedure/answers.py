"""What a technician has entered for the steps of a loop procedure, and what each entry says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from fsm.records.values.fields import MAX_TEXT
from fsm.verification.operation.loop_procedure.limits import number_in
from fsm.verification.operation.loop_procedure.procedure import LoopStep

State = Literal["pass", "fail", "blank", "skipped"]
_GOOD = re.compile(r"pass(ed)?|ok(ay)?|done|bestanden|i\.? ?o|erledigt|[✓✔☑]\ufe0f?")
_BAD = re.compile(r"fail(ed|s|ure)?|nok|not ok|nicht bestanden|n\.? ?i\.? ?o|[✗✘]")
_SKIPPED = re.compile(r"skip(ped)?|not (done|tested)|later|[-–—/]+")
_NOT_APPLICABLE = re.compile(r"n[./ ]{0,2}a|not applicable|entfällt")
_YES, _NO = ("yes", "y", "ja", "oui"), ("no", "n", "nein", "non")


class Answer(NamedTuple):
    found: str = ""
    left: str = ""  # after a repair or an adjustment
    remark: str = ""  # in the section of results, the repair


class Equipment(NamedTuple):
    id: str
    calibrated_until: date | None = None


@dataclass(frozen=True, kw_only=True)
class FilledIn:
    answers: Mapping[str, Answer] = field(default_factory=dict)  # by step key
    date: date
    by: str | None = None
    witness: str | None = None
    order: str | None = None
    notes: str | None = None
    equipment: Sequence[Equipment] = ()


class Entered(NamedTuple):
    state: State
    value: float | None = None  # in the step's unit
    does_not_apply: bool = False


def read_entry(step: LoopStep, text: str) -> Entered:
    """Raises ValueError with the cause. Only what is known to be good passes."""
    word = " ".join(text[:MAX_TEXT].casefold().split()).rstrip(".!")
    if not word:
        return Entered("blank")
    if _NOT_APPLICABLE.fullmatch(word):
        return Entered("pass" if step.may_not_apply else "skipped", does_not_apply=True)
    if _SKIPPED.fullmatch(word):
        return Entered("skipped")
    takes_yes = step.choices and not step.key.startswith("vote/")  # there it could mean "it tripped"
    if _BAD.fullmatch(word) or (takes_yes and word in _NO):
        return Entered("skipped" if step.kind == "duty" else "fail")
    if step.choices:
        if _GOOD.fullmatch(word) or (takes_yes and word in _YES):
            return Entered("pass")
        raise ValueError(f'"{text[:80]}" is not {" or ".join(step.choices)}. Put other words under Remark.')
    try:
        value = number_in(text[:200], step.unit)
    except ValueError as error:
        raise ValueError(f'{error} Enter the value that was measured, or "fail" if there was none.') from None
    if step.kind == "time" and not 0 < value < 1e7:
        raise ValueError(f'"{text[:80]}" is no time that was measured. Enter seconds, more than zero.')
    return Entered("pass" if step.limits is None or step.limits.admits(value) else "fail", value)
