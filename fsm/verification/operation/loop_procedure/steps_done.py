"""The steps of a filled-in loop procedure: what each says, and whom its failure counts against."""

from typing import NamedTuple

from fsm.text.message import Message, message_of
from fsm.verification.operation.loop_procedure.answers import Answer, Column, Entered, FilledIn, read_entry
from fsm.verification.operation.loop_procedure.procedure import (
    BYPASS_REMOVED,
    BYPASS_SET,
    LoopProcedure,
    LoopStep,
)
from fsm.verification.operation.loop_procedure.remarks import suspects_in
from fsm.verification.operation.trouble import ANY_TROUBLE, trouble_in

_BUT_NO_TRIP = tuple(kind for kind in ANY_TROUBLE if kind != "no_trip")


class BadEntry(NamedTuple):
    step: LoopStep
    column: Column
    message: Message


class Done(NamedTuple):
    """A step with its answers."""

    step: LoopStep
    found: Entered
    left: Entered
    remark: str
    blames: tuple[str, ...]
    suspects: tuple[str, ...] = ()  # that its remark names

    @property
    def has_failed(self) -> bool:
        return "fail" in (self.found.state, self.left.state)

    @property
    def is_contradicted(self) -> bool:
        """Whether it is good by all but its remark. The bypasses that were set are listed there, and may stay on."""
        is_good = self.found.state == "pass" and self.left.state != "fail"
        kinds = _BUT_NO_TRIP if self.step.must_trip is False else ANY_TROUBLE
        return is_good and self.step.key != BYPASS_SET and bool(trouble_in(self.remark, kinds))

    @property
    def ends_passed(self) -> bool:
        """Whether it is proven. What was not seen as found may have been put right unseen, so it proves nothing."""
        is_seen = self.found.state in ("pass", "fail") or self.step.kind == "duty"
        if self.is_contradicted:
            return False
        return is_seen and (self.left if self.left.state in ("pass", "fail") else self.found).state == "pass"


def steps_done(procedure: LoopProcedure, filled: FilledIn) -> tuple[dict[str, Done], list[BadEntry]]:
    """Each step by its key, and the entries that cannot be read, which count as blank."""
    bad: list[BadEntry] = []
    done = {step.key: _read(step, filled.answers.get(step.key, Answer()), bad) for step in procedure.steps}
    causes = tuple(row.step.instrument or "" for row in done.values() if row.found.is_cause)
    tags = [instrument.tag for instrument in procedure.instruments]
    for key, row in done.items():
        if row.has_failed and not row.step.instrument:
            done[key] = _with_blame(row, causes, tags)
    if BYPASS_REMOVED in done:
        done[BYPASS_REMOVED] = _removal(done[BYPASS_REMOVED], none_set=done[BYPASS_SET].found.does_not_apply)
    return done, bad


def _read(step: LoopStep, answer: Answer, bad: list[BadEntry]) -> Done:
    def entered(column: Column) -> Entered:
        try:
            return read_entry(step, getattr(answer, column), column)
        except ValueError as error:
            bad.append(BadEntry(step, column, message_of(error)))
            return Entered("blank")

    return Done(step, entered("found"), entered("left"), " ".join(answer.remark.split()), step.blames)


def _with_blame(row: Done, causes: tuple[str, ...], tags: list[str]) -> Done:
    """A failed step of the loop. An entered cause takes the blame off the others; a remark only adds to it."""
    if row.step.must_trip is not None:  # nothing outside a combination can make it fail
        causes = tuple(tag for tag in causes if tag in row.blames)
    suspects = tuple(suspects_in(row.remark, tags))
    return row._replace(blames=tuple(dict.fromkeys((*(causes or row.blames), *suspects))), suspects=suspects)


def _removal(row: Done, *, none_set: bool) -> Done:
    """The step that removes the bypasses. Its last answer counts, and n/a only where none was set."""
    if not none_set and (row.found.does_not_apply or row.left.does_not_apply):
        return row._replace(found=Entered("skipped"), left=Entered("blank"))
    return row._replace(found=row.left) if row.left.state == "skipped" else row
