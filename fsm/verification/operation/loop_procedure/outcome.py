"""A filled-in loop procedure into a result for each instrument. Excel and the workbench share it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from fsm.records.project import Project
from fsm.records.values.fields import MAX_TEXT, gives_a_ground
from fsm.text.notation import listing
from fsm.verification.operation.loop_procedure.answers import Answer, Entered, FilledIn, read_entry
from fsm.verification.operation.loop_procedure.procedure import (
    BYPASS_REMOVED,
    BYPASS_SET,
    LoopInstrument,
    LoopProcedure,
    LoopStep,
)
from fsm.verification.operation.loop_procedure.remarks import in_trouble, named_causes, speaks_of_trouble
from fsm.verification.operation.outages import bypasses_among
from fsm.verification.operation.readings import with_limits


class BadEntry(NamedTuple):
    step: LoopStep
    column: Literal["found", "left"]
    message: str


@dataclass(frozen=True, slots=True, kw_only=True)
class InstrumentResult:
    tag: str
    result: Literal["pass", "fail"] | None  # as found; None earns nothing, and gives no protocol
    as_left: Literal["pass", "fail"] | None
    reasons: tuple[str, ...]  # why it is no plain pass


@dataclass(frozen=True, kw_only=True)
class LoopOutcome:
    """With `bad_entries` nothing may be recorded. Each counts as blank in the rest."""

    bad_entries: tuple[BadEntry, ...]
    states: dict[str, str]  # as found, by step key: pass, fail, blank or skipped
    results: tuple[InstrumentResult, ...]
    protocols: tuple[dict[str, Any], ...]
    events: tuple[dict[str, Any], ...]
    bypass_left_on: bool
    warnings: tuple[str, ...]  # the gravest first


class _Done(NamedTuple):
    step: LoopStep
    found: Entered
    left: Entered
    remark: str
    blames: tuple[str, ...]

    @property
    def is_contradicted(self) -> bool:
        """Good as found, by all but its remark. The bypasses that were set are listed there, and may stay on."""
        is_good = self.found.state == "pass" and self.left.state != "fail"
        return is_good and self.step.key != BYPASS_SET and speaks_of_trouble(self.remark)

    @property
    def ends_passed(self) -> bool:
        """What was not seen as found may have been put right unseen, so it proves nothing."""
        is_seen = self.found.state in ("pass", "fail") or self.step.kind == "duty"
        if self.is_contradicted:
            return False
        return is_seen and (self.left if self.left.state in ("pass", "fail") else self.found).state == "pass"


def outcome_of(project: Project, procedure: LoopProcedure, filled: FilledIn) -> LoopOutcome:
    bad: list[BadEntry] = []
    done = [_done(one, filled.answers.get(one.key, Answer()), procedure, bad) for one in procedure.steps]
    by_key = {one.step.key: one for one in done}
    bypass, removal = by_key.get(BYPASS_SET), by_key.get(BYPASS_REMOVED)
    none_set = bool(bypass and bypass.found.does_not_apply)
    if removal and not none_set and (removal.found.does_not_apply or removal.left.does_not_apply):
        removal = removal._replace(found=Entered("skipped"), left=Entered("blank"))
    if removal and removal.left.state == "skipped" and not removal.left.does_not_apply:
        removal = removal._replace(found=removal.left)
    done = [removal if removal and one.step is removal.step else one for one in done]
    left_on = bool(removal and not removal.ends_passed)

    expired = [
        one.id for one in filled.equipment if one.calibrated_until and one.calibrated_until < filled.date
    ]
    results, protocols = [], []
    for instrument in procedure.instruments:
        if result := _result(instrument, done, expired, filled.notes or ""):
            results.append(result)
            protocols += [_protocol(instrument, result, done, procedure, filled)] * bool(result.result)
    warnings = [*_on_results(results), *_on_the_form(filled, done)]
    if unrepaired := [
        one["instrument"] for one in protocols if one.get("as_left") == "pass" and "repair" not in one
    ]:
        warnings.append(
            f"No repair is named for {listing(unrepaired)}, so the failure stands until one is recorded."
        )
    warnings += [
        f"A repair is named for {one.tag}, which passed as found. If it had failed, enter that, so that it counts."
        for one in results
        if one.result == "pass"
        and not one.as_left
        and (own := by_key.get(f"{one.tag}/result"))
        and gives_a_ground(own.remark)
    ]
    if left_on:
        ending = f'Then complete the form and read it again, or use "fsm record bypass-end {procedure.sif}".'
        warnings.insert(
            0,
            f"BYPASS NOT CONFIRMED AS REMOVED: {procedure.sif} may be unable to trip. Check it in the plant now. "
            + (
                "Then complete the form."
                if none_set
                else f"It counts as bypassed from {filled.date}. {ending}"
            ),
        )
    events = (
        _bypass_events(project, procedure, filled, left_on) if removal and not (left_on and none_set) else []
    )
    return LoopOutcome(
        bad_entries=tuple(bad),
        states={one.step.key: one.found.state for one in done},
        results=tuple(results),
        protocols=tuple(protocols),
        events=tuple(events),
        bypass_left_on=left_on,
        warnings=tuple(warnings),
    )


def _done(step: LoopStep, answer: Answer, procedure: LoopProcedure, bad: list[BadEntry]) -> _Done:
    def entered(column: Literal["found", "left"]) -> Entered:
        try:
            return read_entry(step, getattr(answer, column))
        except ValueError as error:
            bad.append(BadEntry(step, column, str(error)))
            return Entered("blank")

    remark = " ".join(answer.remark.split())
    named = (
        named_causes(remark, [one.tag for one in procedure.instruments])
        if remark and not step.instrument
        else ()
    )
    return _Done(step, entered("found"), entered("left"), remark, tuple(named) or step.blames)


def _result(
    instrument: LoopInstrument, done: list[_Done], expired: list[str], notes: str
) -> InstrumentResult | None:
    """One that is not under test gets a result only by failing."""
    tag = instrument.tag
    blamed = [one for one in done if tag in one.blames]
    failed = [one for one in blamed if one.found.state == "fail"]
    failed_left = [one for one in blamed if one.left.state == "fail"]
    if not (instrument.test or failed or failed_left):
        return None
    needed = [one for one in done if tag in one.step.covers]
    unproven = [one for one in (*needed, *failed) if not one.ends_passed]
    reasons = [_failure(one, one.found, "") for one in failed]
    reasons += [_failure(one, one.left, " as left") for one in failed_left]
    for state, words in (("blank", "blank"), ("skipped", "not done"), ("fail", "failed for another's fault")):
        numbers = [one.step.number for one in unproven if one.found.state == state and one not in failed]
        if numbers:
            reasons.append(f"step{'s' * (len(numbers) > 1)} {listing(numbers)} {words}")
    doubted = expired and any(one.found.value is not None for one in needed)
    if doubted:
        reasons.append(f"the calibration of {listing(expired)} had run out")
    reasons += [
        f'step {one.step.number} is entered as good, but its remark says "{one.remark[:80]}"'
        for one in needed
        if one.is_contradicted
    ]
    repair = next((one.remark for one in done if one.step.key == f"{tag}/result"), "")
    is_gainsaid = not (failed or failed_left or unproven) and (
        in_trouble(notes, [tag]) or speaks_of_trouble(repair)
    )
    if is_gainsaid:
        reasons.append("every step is entered as good, but the notes or the repair say otherwise")
    is_proven = bool(instrument.test) and not (unproven or doubted or is_gainsaid)
    if unproven and not reasons:
        reasons.append(f"step {unproven[0].step.number} failed as left")
    return InstrumentResult(
        tag=tag,
        result="fail"
        if failed or (failed_left and not _found_good(needed))
        else "pass"
        if is_proven or failed_left
        else None,
        as_left="fail" if failed_left else "pass" if failed and is_proven else None,
        reasons=tuple(reasons),
    )


def _found_good(needed: list[_Done]) -> bool:
    return bool(needed) and all(one.found.state == "pass" for one in needed)


def _failure(one: _Done, entry: Entered, when: str) -> str:
    step = one.step
    if entry.value is not None:
        what = step.reading or ("time" if step.instrument else "the loop's response time")
        return f"step {step.number}{when}: {what} is {_amount(entry, step)}, against {step.limits}"
    expected = f" {step.expected}." if step.key.startswith("vote/") else ""
    return f"step {step.number} failed{when} ({(step.action + expected)[:160].rstrip('.')})"


def _amount(entry: Entered, step: LoopStep) -> str:
    return f"{entry.value:.9g} {step.unit}".rstrip()


def _protocol(
    instrument: LoopInstrument,
    result: InstrumentResult,
    done: list[_Done],
    procedure: LoopProcedure,
    filled: FilledIn,
) -> dict[str, Any]:
    tag = instrument.tag
    readings: dict[str, dict[str, str]] = {"found": {}, "left": {}}
    notes = [f"Loop test of {procedure.sif}, design {procedure.fingerprint}."]
    notes += [f"{reason[0].upper()}{reason[1:]}." for reason in result.reasons]
    time = repair = None
    for one in (one for one in done if tag in (*one.step.covers, *one.blames)):
        step = one.step
        for column, entry in (("found", one.found), ("left", one.left)):
            if entry.value is None:
                continue
            if step.kind == "time" and step.instrument == tag:
                time = _amount(entry, step)  # the later one, since the budget is about the loop as it is now
            if step.reading and step.limits:
                kept = with_limits(entry.value, step.limits) if step.keeps_limits else f"{entry.value:.9g}"
                readings[column][step.reading] = kept
            elif (step.reading or not step.instrument) and entry.state == "pass":
                name = step.reading or "response time of the loop"
                notes.append(f"As {column}, {name}: {_amount(entry, step)}.")
        if step.key == f"{tag}/result" and result.as_left == "pass":
            repair = one.remark
        elif one.remark:
            notes.append(f"Step {step.number}: {one.remark}")
    data = {
        "instrument": tag,
        "test": instrument.test,
        "date": str(filled.date),
        "result": result.result,
        "as_left": result.as_left,
        "repair": repair,
        "by": filled.by,
        "witness": filled.witness,
        "procedure": instrument.procedure,
        "readings": readings["found"],
        "readings_as_left": readings["left"],
        "response_time": time,
        "order": filled.order,
        "equipment": [
            {key: str(value) for key, value in one._asdict().items() if value} for one in filled.equipment
        ],
        "notes": "\n".join(filter(None, (*notes, filled.notes)))[:MAX_TEXT],
    }
    return {key: value for key, value in data.items() if value}


def _on_results(results: list[InstrumentResult]) -> Iterator[str]:
    alike: dict[tuple[bool, str, tuple[str, ...]], list[str]] = {}
    for one in results:
        if one.reasons:
            words = (
                "No pass for"
                if one.result is None
                else "Failed as found, passed as left:"
                if one.as_left == "pass"
                else "FAILED:"
            )
            alike.setdefault((words != "FAILED:", words, one.reasons), []).append(one.tag)
    for (_, words, reasons), tags in sorted(alike.items(), key=lambda one: one[0][0]):
        yield f"{words} {listing(tags, most=99)}: {'; '.join(reasons)}."


def _on_the_form(filled: FilledIn, done: list[_Done]) -> Iterator[str]:
    if not filled.by:
        yield "It does not say who tested."
    if not filled.equipment and any(one.found.value is not None for one in done):
        yield "It has readings, and names no test equipment."
    if undated := [one.id for one in filled.equipment if not one.calibrated_until]:
        yield f"It does not say until when {listing(undated)} is calibrated."


def _bypass_events(
    project: Project, procedure: LoopProcedure, filled: FilledIn, left_on: bool
) -> list[dict[str, Any]]:
    """The bypass stays on every list until it is ended, which the completed form does too."""
    note = f"The loop test of design {procedure.fingerprint} does not confirm that its bypasses were removed."
    own = [one for one in project.events.values() if one.sif == procedure.sif and not one.instrument]
    event = {"sif": procedure.sif, "date": str(filled.date)} | ({"by": filled.by} if filled.by else {})
    noted = [one for one in own if (one.kind, one.date, one.notes) == ("bypass", filled.date, note)]
    if left_on:
        return [] if noted else [{"kind": "bypass", **event, "notes": note}]
    # An end closes every bypass of the SIF that is then in force, so it is given only where this one is alone.
    begun = (one for one in bypasses_among(own) if one.record and one.record.date <= filled.date)
    if noted and [one.record for one in begun if one.is_in_force(filled.date)] == noted:
        return [{"kind": "bypass_end", **event, "notes": "The completed form of the loop test confirms it."}]
    return []
