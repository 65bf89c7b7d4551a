"""Puts a loop procedure together, in working order."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count

from fsm.records.block import Block, Vote, tags
from fsm.records.instrument import PeriodicTest
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing
from fsm.verification.operation.loop_procedure import instruments as own
from fsm.verification.operation.loop_procedure.instruments import Design
from fsm.verification.operation.loop_procedure.limits import longest_time
from fsm.verification.operation.loop_procedure.procedure import (
    BYPASS_REMOVED,
    BYPASS_SET,
    RESULTS,
    LoopInstrument,
    LoopProcedure,
    LoopStep,
    Scope,
    Section,
)
from fsm.verification.operation.loop_procedure.votes import ALL_UP_TO, combinations_of

_HAS_NONE = re.compile(r"\W*(none|no|not|there is no|keine?|nicht)\b", re.IGNORECASE)


def loop_procedure(design: Design, scope: Scope) -> LoopProcedure:
    """Raises LookupError with the cause where the design lacks what the scope names."""
    loop, numbers = _Loop(design, scope), count(1)
    sections = [
        loop.permit(),
        *loop.sensors(),
        loop.vote(),
        *loop.of_instruments(loop.logic, "Logic", own.device_steps),
        loop.trip(),
        *loop.of_instruments(loop.finals, "Final element", own.final_steps),
        loop.alarms(),
        *loop.manual_trip_and_reset(),
        *loop.restoring(),
        loop.results(),
    ]
    return LoopProcedure(
        scope=scope,
        title=loop.sif.title,
        facts=loop.facts(),
        instruments=tuple(map(loop.instrument, loop.sif.instruments)),
        sections=tuple(
            replace(one, steps=tuple(replace(step, number=next(numbers)) for step in one.steps))
            for one in sections
            if one.steps
        ),
    )


class _Loop:
    def __init__(self, design: Design, scope: Scope) -> None:
        self.design, self.scope, self.project = design, scope, design.project
        if scope.sif not in self.project.sifs:
            raise LookupError(f'there is no SIF "{scope.sif}"')
        self.sif, self.srs = self.project.sifs[scope.sif], design.requirements(scope.sif)
        self.tests = {tag: self._test(tag, name) for tag, name in scope.tests.items()}
        self.tested = tuple(tag for tag in self.sif.instruments if tag in self.tests)
        self.paths, self.acting = design.paths(scope.sif), design.acting(scope.sif)
        seen: dict[str, str] = {}  # a tag in two subsystems has its steps in the first
        for key, block in self.sif.subsystems.items():
            seen = dict.fromkeys(tags(block), key) | seen
        self.inputs, self.logic, self.finals = (
            tuple(tag for tag in self.tested if seen[tag] == key)
            for key in ("sensors", "logic", "final_elements")
        )
        self.has_logic = "logic" in self.sif.subsystems
        self.full = {tag for tag, test in self.tests.items() if not test.is_partial_stroke}
        self.stroked = tuple(tag for tag in self.finals if tag in self.full)
        shared = {seen.get(tag) for tag in scope.elsewhere}
        self.whole_vote = bool(self.full.intersection(self.logic) or "sensors" in shared)
        self.votes = bool(self.full.intersection(self.inputs) or self.whole_vote)
        # Without a logic solver, nothing can hold the final elements while a sensor is tested.
        self.trips = bool(
            self.stroked or (self.votes and ("final_elements" in shared or self.logic or not self.has_logic))
        )
        self.bypasses = bool(
            self.trips
            or self.votes
            or self.inputs
            or self.logic
            or any(one.bypass for one in self.tests.values())
        )

    def _test(self, tag: str, name: str) -> PeriodicTest:
        if tag not in self.sif.instruments:
            raise LookupError(f"{tag} is not part of {self.sif.id}")
        for test in self.project.instruments[tag].tests:
            if test.name.casefold() == name.casefold():
                return test
        raise LookupError(f'{tag} has no test "{name}"')

    def facts(self) -> dict[str, str]:
        sif = self.sif
        facts = {
            "Area": sif.area,
            "Due": self.scope.due,
            "Loop": " → ".join(map(_drawn, sif.subsystems.values())),
            "Safe state": self.srs.safe_state,
        }
        return {label: " ".join(str(value).split()) for label, value in facts.items() if value}

    def instrument(self, tag: str) -> LoopInstrument:
        one, device, test = self.project.instruments[tag], self.project.device_of(tag), self.tests.get(tag)
        procedure = self.project.procedure_of(tag, test) if test else None
        model = " ".join(filter(None, (device.manufacturer, device.model or device.id))) if device else None
        serial = one.serial_number and f"serial number {one.serial_number}"
        return LoopInstrument(
            tag=tag,
            test=test.name if test else None,
            procedure=procedure.id if procedure else None,
            device=one.device,
            description="; ".join(filter(None, (one.service, model, serial))),
            shared_with=tuple(name for name in self.design.sifs_of[tag] if name != self.sif.id),
        )

    def permit(self) -> Section:
        steps = [
            self._duty(
                "permit", "Get the work permit, and tell the control room. Note its number as the remark."
            )
        ]
        touched = {*self.tested, *(self.acting if self.trips else ())}
        notes = [
            f"{listing(shared)} also {'serves' if len(shared) == 1 else 'serve'} {listing(others)}, "
            "which this test affects too."
            for others, shared in _grouped(
                (self.instrument(tag).shared_with, tag) for tag in self.sif.instruments if tag in touched
            )
        ]
        if self.trips:
            steps.append(self._duty("plant", "Agree with operations that the final elements will trip."))
            notes += self._said("Dangerous combinations", self.srs.dangerous_combinations)
        if self.bypasses:
            action = "Set the bypasses that the test needs, and list them as the remark."
            steps.append(
                replace(self._duty(BYPASS_SET, action), may_not_apply=True, expected="n/a if none is set")
            )
            notes += self._said("Bypasses", self.srs.bypasses)
            longest = self.srs.bypass_time or self.srs.repair_time
            notes += [f"Longest bypass: {longest}."] * bool(longest)
        notes += self._said("Test provisions", self.srs.test_provisions)
        used = {one.id: one for tag in self.tested for one in self.design.procedures(tag, self.tests[tag])}
        notes += [f"For {name}: {one.preparation}" for name, one in used.items() if one.preparation]
        notes.append("Check that the test equipment is in calibration, and list it at the end.")
        return Section("permit", "Permit and bypass", tuple(steps), tuple(notes))

    def sensors(self) -> Iterable[Section]:
        for tag in self.inputs:
            kind = ("Sensor", own.sensor_steps) if tag in self.paths else ("Input", own.device_steps)
            yield from self.of_instruments([tag], *kind)

    def of_instruments(
        self,
        chosen: Iterable[str],
        role: str,
        steps: Callable[[Design, str, str, PeriodicTest], list[LoopStep]],
    ) -> Iterable[Section]:
        for tag in chosen:
            made = steps(self.design, self.sif.id, tag, self.tests[tag])
            yield Section(f"instrument/{tag}", f"{role} {tag}: {self.tests[tag].name}", tuple(made))

    def vote(self) -> Section:
        steps = []
        for sensors, trips in combinations_of(self.sif.sensors or (), self.paths) if self.votes else ():
            passed = tuple(dict.fromkeys(tag for one in sensors or self.paths for tag in self.paths[one]))
            covers = (*(tag for tag in passed if tag in self.tests), *self.logic)
            if not (covers or self.whole_vote):
                continue
            rest = ", all others normal" * (len(sensors) < len(self.paths))
            steps.append(
                LoopStep(
                    key=f"vote/{'+'.join(sensors) or 'none'}",
                    action=f"{listing(sensors, most=99)} in the trip condition{rest}."
                    if sensors
                    else "No sensor in the trip condition.",
                    expected="Must trip" if trips else "Must not trip",
                    covers=covers or self.tested,
                    blames=tuple(dict.fromkeys((*sensors, *covers))) or self.tested,
                )
            )
        seen_at = (
            "the output of the logic" if self.has_logic else "the final elements; there is no logic solver"
        )
        notes = [f"Take the sensors' bypasses off for these steps. Watch {seen_at}. Reset after each trip."]
        if self.stroked:
            notes.append("The first trip that moves a final element shows it as found. Take its time then.")
        elif not self.trips:
            notes.append(
                "The final elements are not under test. Agree with operations whether they may move."
            )
        if len(self.paths) > ALL_UP_TO:
            notes.append("Listed are the combinations that just trip, and those that just do not.")
        notes += self._said("Logic", self.srs.logic)
        return Section("vote", "Vote", tuple(steps), tuple(notes))

    def trip(self) -> Section:
        if not self.trips:
            return Section("trip", "", ())
        limits, delay = longest_time(None, [self.srs]), self.srs.trip_delay
        action = "With no bypass on, trip the loop from its sensors. Note the time from the demand to the safe state."
        time = LoopStep(
            key="trip/time",
            kind="time",
            action=action + (f" It includes the delay of {delay}." if delay and delay.hours else ""),
            expected=str(limits or "value in s; the SRS gives no limit"),
            limits=limits,
            unit="s",
            covers=self.tested,
            blames=tuple(tag for tag in self.stroked if tag in self.acting) or self.stroked or self.tested,
        )
        others = [
            replace(step, action=f"{tag}: {step.action}", covers=(*self.inputs, *self.logic) or self.tested)
            for tag in self.acting
            if tag not in self.stroked
            for step in [own.safe_state_step(self.design, self.sif.id, tag)]
        ]
        return Section("trip", "Trip and response time", (time, *others))

    def alarms(self) -> Section:
        about = (*self.inputs, *self.logic) or self.tested
        steps, notes = [], []
        if self.votes or self.trips:
            steps.append(
                self._check("alarm/trip", "The operator gets the alarm of the trip.", about, self.has_logic)
            )
            action = "A bypass is shown to the operator for as long as it is on."
            steps.append(self._check("alarm/bypass", action, about, False))
        watched = tuple(tag for tag in self.inputs if self.design.kind(tag) in ("transmitter", "detector"))
        for tag in watched if self.has_logic and self.votes else ():
            answer = (
                "The channel trips" if self.sif.on_detected_fault == "trip" else "The operator gets an alarm"
            )
            steps.append(
                own.own_step(tag, "fault", f"Simulate a fault of {tag}, such as an open circuit. {answer}.")
            )
            notes = self._said("Action on a detected fault", self.srs.fault_response)
        return Section("alarms", "Alarms", tuple(steps), tuple(notes))

    def manual_trip_and_reset(self) -> Iterable[Section]:
        about = self.stroked or self.tested
        if self.trips:
            stated = self.srs.manual_shutdown
            has_one = gives_a_ground(stated) and not _HAS_NONE.match(stated or "")
            action = "Reset, and work each manual trip. The final elements reach the safe state."
            step = self._check("manual-trip", action, about, has_one)
            yield Section("manual-trip", "Manual trip", (step,), tuple(self._said("Manual shutdown", stated)))
        if self.trips or self.votes:
            stated = self.srs.reset
            rule = "as the SRS says" if gives_a_ground(stated) else "only when it is reset"
            action = f"Clear the trip condition, and reset. The loop leaves the safe state {rule}."
            step = self._check("reset", action, about, True)
            yield Section("reset", "Reset", (step,), tuple(self._said("Reset", stated)))

    def restoring(self) -> Iterable[Section]:
        steps = []
        if self.bypasses:
            action = "Remove every bypass, force and jumper, and see that no bypass is shown any more."
            step = replace(
                self._duty(BYPASS_REMOVED, action), may_not_apply=True, expected="n/a only if none was set"
            )
            yield Section("bypass-removed", "Bypass removed", (step,))
        if self.inputs:
            action = (
                "Take the test equipment off, and open the process connections. Each reading is plausible."
            )
            steps.append(replace(self._duty("service/sensors", action), covers=self.inputs))
        action = "Leave the final elements as operations want them. Hand the loop back, and close the permit."
        steps.append(self._duty("service/handed-back", action))
        notes = self._said("Start-up", self.srs.start_up) if self.trips else []
        yield Section("service", "Return to service", tuple(steps), tuple(notes))

    def results(self) -> Section:
        steps = (
            replace(own.own_step(tag, "result", f"{tag}: {self.tests[tag].name}"), covers=())
            for tag in self.tested
        )
        note = "A pass follows from the steps above. Enter fail for anything else that was wrong. Name any repair."
        return Section(RESULTS, "Result of each instrument", tuple(steps), (note,))

    def _duty(self, key: str, action: str) -> LoopStep:
        return LoopStep(key=key, action=action, kind="duty", covers=self.tested)

    def _check(self, key: str, action: str, about: tuple[str, ...], applies: bool) -> LoopStep:
        expected = "" if applies else "n/a if there is none"
        return LoopStep(
            key=key, action=action, expected=expected, covers=about, blames=about, may_not_apply=not applies
        )

    def _said(self, topic: str, text: str | None) -> list[str]:
        return [f"{topic} (SRS): {' '.join(text.split())}"] if text and gives_a_ground(text) else []


def _grouped(pairs: Iterable[tuple[tuple[str, ...], str]]) -> Iterable[tuple[tuple[str, ...], list[str]]]:
    found: dict[tuple[str, ...], list[str]] = {}
    for others, tag in pairs:
        if others:
            found.setdefault(others, []).append(tag)
    return found.items()


def _drawn(block: Block) -> str:
    if isinstance(block, Vote):
        return f"{block.vote}({', '.join(map(_drawn, block.channels))})"
    return block if isinstance(block, str) else " + ".join(map(_drawn, block))
