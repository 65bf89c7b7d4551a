"""The plant as it was in force on a day.

That is the first baseline, with each approved modification from the day on which it was carried out, and each
installation and replacement from its own. It is worked out backwards, from the present records and the changes that
the baselines list, so that no earlier baseline is read and a record without dated changes costs nothing.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Generic, TypeVar

from fsm.records.block import Block, Vote, Voting
from fsm.records.device import Device
from fsm.records.event import Event
from fsm.records.instrument import Instrument
from fsm.records.modification import Modification
from fsm.records.procedure import Procedure
from fsm.records.project import Project
from fsm.records.requirements import Requirements
from fsm.records.settings import Settings
from fsm.records.sif import Sif
from fsm.records.values.fields import Model
from fsm.verification.changes.control import ChangeControl
from fsm.verification.changes.dating import ALWAYS, NEVER, RecordKey, steps_of, text_on
from fsm.verification.changes.differences import PROJECT
from fsm.verification.changes.rewinding import from_summary, with_texts

Record = TypeVar("Record", bound=Model)
_MODELS: dict[str, type[Model]] = {
    "procedures": Procedure,
    "devices": Device,
    "instruments": Instrument,
    "sifs": Sif,
}


class InForce:
    """The states of a project's plant. A record that is in force as it is written stays the same object."""

    def __init__(self, design: Project, control: ChangeControl) -> None:
        self.design = design
        self.steps = steps_of(design, control)
        self._modifications = control.binding
        self._not_known: set[RecordKey] = set()
        self._frozen = control.baseline.project if control.baseline else None
        self._versions: dict[tuple[str, str, int], Any] = {}
        self._equipment: dict[str, list[date]] = {}
        self._views: dict[date, Project] = {}
        self._requirements: dict[tuple[int, int], Requirements] = {}

    def on(self, day: date) -> Project:
        """The plant on that day. Its records are made as they are looked up.

        A record that came later is there too, but no loop of that day holds it.
        """
        if not (self.steps or self.days_of_tag or self.days_of_sif):
            return self.design
        if day not in self._views:
            view = self.design.with_records(
                settings=self._settings(day),
                devices=_OnDay(self._records["devices"], self._device, day),
                instruments=_OnDay(self._records["instruments"], self._instrument, day),
                procedures=_OnDay(self._records["procedures"], self._procedure, day),
                sifs=_OnDay(self._records["sifs"], self._sif, day),
            )
            if not self._procedures_changed:
                view.share_procedures(self.design)
            self._views[day] = view
        return self._views[day]

    def whole_on(self, day: date) -> Project:
        """The same with all its records made, and the design itself where nothing differs from it."""
        design, view = self.design, self.on(day)
        if view is design:
            return design
        names = {kind: [name for other, name in self.steps if other == kind] for kind in _MODELS}
        names["instruments"] += self.days_of_tag
        names["sifs"] += self._days_of_record
        others: dict[str, Any] = {} if view.settings is design.settings else {"settings": view.settings}
        for kind, changed in names.items():
            now, then = getattr(design, kind), getattr(view, kind)
            if differing := {
                name: then[name]
                for name in changed
                if name in then
                and then[name] is not now.get(name)
                and not (kind == "sifs" and self.is_removed(kind, name, day))
            }:
                others[kind] = {**now, **differing}
        return design.with_records(**others) if others else design

    def requirements(self, sif: str, day: date) -> Requirements:
        """The SIF's requirements on that day, with the general ones."""
        own, general = self.as_written("sifs", sif, day).requirements, self._settings(day).requirements
        if (key := (id(own), id(general))) not in self._requirements:
            self._requirements[key] = own.over(general)
        return self._requirements[key]

    @cached_property
    def unreadable(self) -> set[RecordKey]:
        """The records whose earlier state cannot be read, so that the present one stands in."""
        for (kind, name), days in self._own_days.items():
            for day in (ALWAYS, *days) if kind == PROJECT or name in self._records[kind] else ():
                self.as_written(kind, name, min(day, NEVER - timedelta(days=1)))
        return self._not_known

    def is_removed(self, kind: str, name: str, day: date) -> bool:
        steps = self.steps.get((kind, name), {}).get(None)
        return bool(steps and name not in getattr(self.design, kind) and text_on(steps, day) is None)

    def is_to_be_added(self, kind: str, name: str, day: date) -> bool:
        """Whether only a draft, or a modification of a later day, brings the record in."""
        steps = self.steps.get((kind, name), {}).get(None)
        return bool(steps and name in getattr(self.design, kind) and text_on(steps, day) is None)

    def awaits_device(self, tag: str, day: date) -> bool:
        """Whether another device is approved for the tag, and neither the modification nor a replacement has come."""
        steps = self.steps.get(("instruments", tag), {}).get("device")
        if not (steps and steps[-1].modification and steps[-1].day > day):
            return False
        return all(event.device != steps[-1].new for event in self._swaps.get(tag, ()))

    def has_come(self, tag: str, day: date) -> bool:
        """Whether nothing says that the instrument was installed only later."""
        return self._arrivals.get(tag, ALWAYS) <= day

    def added(self, kind: str, name: str) -> date | None:
        """The day on which a modification brought in a record that the first baseline was without."""
        steps = self.steps.get((kind, name), {}).get(None, [])
        day = min((step.day for step in steps), default=NEVER)
        return day if ALWAYS < day < NEVER and steps[0].old is None else None

    def modifications_of(self, kind: str, name: str) -> list[tuple[date, Modification]]:
        """The modifications that changed a record from a day on, oldest first."""
        steps = chain.from_iterable(self.steps.get((kind, name), {}).values())
        found = {(step.day, step.modification) for step in steps if step.modification}
        dated = ((day, self._modifications.get(one)) for day, one in sorted(found))
        return [(day, one) for day, one in dated if one and not one.correction and ALWAYS < day < NEVER]

    @cached_property
    def days_of_tag(self) -> dict[str, tuple[date, ...]]:
        """For each instrument that was not always as it is written, the days on which it or its plan changed."""
        if not self.steps:
            return {tag: tuple(sorted({one.date for one in events})) for tag, events in self._swaps.items()}
        general = self._days(PROJECT, PROJECT, "defaults")
        of_device: dict[str | None, set[date]] = {}
        for kind, name in self.steps:
            if kind == "devices":
                of_device.setdefault(name, set()).update(self._days(kind, name))
            elif kind == "procedures" and name in self._records[kind]:
                days = self._days(kind, name)
                used = {one for day in (ALWAYS, *days) for one in self.as_written(kind, name, day).devices}
                for user in (*used, _named(name)):
                    of_device.setdefault(user, set()).update(days)
        found = {}
        for tag, instrument in self._records["instruments"].items():
            days, states = set(general), [instrument]
            if ("instruments", tag) in self.steps or tag in self._swaps:
                days |= self._days("instruments", tag) | {one.date for one in self._swaps.get(tag, ())}
                states += [self._equipped(tag, day) for day in (ALWAYS, *days)]
            for state in states if of_device else ():
                for user in (
                    state.device,
                    *(_named(test.procedure) for test in state.tests if test.procedure),
                ):
                    days.update(of_device.get(user, ()))
            if days:
                found[tag] = tuple(sorted(days - {ALWAYS, NEVER}))
        return found

    @cached_property
    def days_of_sif(self) -> dict[str, tuple[date, ...]]:
        """For each SIF that was not always as it is written, the days on which it or an instrument of it changed."""
        found = dict(self._days_of_record)
        for name in self._records["sifs"] if self.days_of_tag else ():
            tags = (tag for sif in self._states(name) for tag in sif.instruments if tag in self.days_of_tag)
            if each := [self.days_of_tag[tag] for tag in tags]:
                found[name] = tuple(sorted({*found.get(name, ()), *chain.from_iterable(each)}))
        return found

    @cached_property
    def _days_of_record(self) -> dict[str, tuple[date, ...]]:
        """The same, for changes of the SIF itself and of the channels that it has."""
        found = {}
        for name in self._records["sifs"] if self.steps or self._arrivals else ():
            if days := self._days("sifs", name).union(*map(self._late_channels, self._states(name))):
                found[name] = tuple(sorted(days - {ALWAYS, NEVER}))
        return found

    def days_of_loop(self, name: str, since: date = ALWAYS) -> list[date]:
        """The days on which a SIF's structure or equipment changed, and not only its tests or limits."""
        if name not in self.days_of_sif:
            return []
        later = [day for day in self._days_of_record.get(name, ()) if day > since]
        days = _turns(later, lambda day: _structure(self._sif(name, day)), since)
        tags = {tag for sif in self._states(name) for tag in sif.instruments}
        return sorted({*days, *chain.from_iterable(map(self.days_of_equipment, tags))})

    def days_of_equipment(self, tag: str) -> list[date]:
        """The days on which an instrument got another device, or another means of detection."""
        if tag not in self._equipment:
            days = self.days_of_tag.get(tag, ())
            self._equipment[tag] = _turns(days, lambda day: _equipment(self._instrument(tag, day)))
        return self._equipment[tag]

    @cached_property
    def days_of_settings(self) -> tuple[date, ...]:
        return tuple(sorted(self._days(PROJECT, PROJECT) - {ALWAYS, NEVER}))

    @cached_property
    def _past_users(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self._days_of_record:
            for tag in dict.fromkeys(tag for sif in self._states(name) for tag in sif.instruments):
                found.setdefault(tag, []).append(name)
        return found

    def users(self, tag: str, day: date, today: Iterable[str]) -> tuple[str, ...]:
        """The SIFs that an instrument served on that day, given those that it serves today."""
        if tag not in self._past_users:
            return tuple(today)
        changed = self._past_users[tag]
        then = (self._sif(name, day) for name in changed if not self.is_removed("sifs", name, day))
        served = (sif.id for sif in then if tag in sif.instruments and sif.state != "decommissioned")
        return (*(name for name in today if name not in self._days_of_record), *served)

    def had_other_tags(self, name: str) -> bool:
        """Whether a SIF is or was in force with instruments that its design lacks."""
        designed = self.design.sifs.get(name)
        states = self._states(name) if name in self._records["sifs"] else ()
        return any(not designed or not {*designed.instruments}.issuperset(sif.instruments) for sif in states)

    def _states(self, name: str) -> list[Sif]:
        days = sorted({ALWAYS, *self._days("sifs", name)} - {NEVER})
        states = [self.as_written("sifs", name, day) for day in days] if ("sifs", name) in self.steps else []
        return [*states, self._records["sifs"][name]]

    @cached_property
    def _procedures_changed(self) -> bool:
        return any(kind == "procedures" for kind, _ in self.steps)

    def _days(self, kind: str, name: str, prefix: str = "") -> set[date]:
        changed = self.steps.get((kind, name), {}).items()
        return {step.day for path, steps in changed if (path or "").startswith(prefix) for step in steps}

    @cached_property
    def _records(self) -> dict[str, Mapping[str, Any]]:
        """The records of the design, and those that were removed from it."""
        found: dict[str, Mapping[str, Any]] = {kind: getattr(self.design, kind) for kind in _MODELS}
        for kind, model in _MODELS.items():
            removed = {}
            for (other, name), changed in self.steps.items():
                if other == kind and name not in found[kind] and None in changed:
                    text = next((step.old for step in reversed(changed[None]) if step.old), "")
                    frozen = getattr(self._frozen, kind, {}).get(name)
                    if (record := frozen or from_summary(model, name, text)) and self._fits(record, found):
                        removed[name] = record
                    elif text:
                        self._not_known.add((kind, name))
            found[kind] = {**found[kind], **removed} if removed else found[kind]
        return found

    def _fits(self, record: Model, records: Mapping[str, Mapping[str, Any]]) -> bool:
        """Whether every record that it names is known."""
        if isinstance(record, Sif):
            models = {vote.model for vote in record.votes if vote.model}
            return (
                records["instruments"].keys() >= {*record.instruments} and self.design.models.keys() >= models
            )
        if isinstance(record, Device) and record.failure_model not in (None, *self.design.models):
            return False
        if isinstance(record, Instrument) and record.device and record.device not in records["devices"]:
            return False
        named = {test.procedure for test in getattr(record, "tests", ()) if test.procedure}
        return records["procedures"].keys() >= named

    @cached_property
    def _own_days(self) -> dict[RecordKey, list[date]]:
        return {key: sorted(self._days(*key)) for key in self.steps}

    def as_written(self, kind: str, name: str, day: date) -> Any:
        """The record with the values that were in force, whatever was installed."""
        record = self.design.settings if kind == PROJECT else self._records[kind][name]
        if (kind, name) not in self.steps:
            return record
        key = kind, name, bisect_right(self._own_days[kind, name], day)
        if key not in self._versions:
            texts = {path: text_on(steps, day) for path, steps in self.steps[kind, name].items() if path}
            then = with_texts(record, self._own_texts(record, texts))
            if then is None or not self._fits(then, self._records):
                self._not_known.add((kind, name))
                then = record
            self._versions[key] = then
        return self._versions[key]

    def _own_texts(self, record: Model, texts: dict[str, str | None]) -> dict[str, str | None]:
        """Without the tests that an instrument has always had from its device, which has dates of its own."""
        if not isinstance(record, Instrument) or not record.takes_usual_tests:
            return texts
        frozen = self._frozen.instruments.get(record.id) if self._frozen else None
        changed = self.steps["instruments", record.id]
        follows = "device" in changed or ("devices", record.device or "") in self.steps
        if follows and (frozen is None or frozen.takes_usual_tests):
            return {path: text for path, text in texts.items() if not path.startswith("tests.")}
        return texts

    def _settings(self, day: date) -> Settings:
        settings: Settings = self.as_written(PROJECT, PROJECT, day)
        return settings

    def _device(self, name: str, day: date) -> Device:
        device: Device = self.as_written("devices", name, day)
        return device

    def _procedure(self, name: str, day: date) -> Procedure:
        """One that had not come or was gone is no device's, but a protocol may name it."""
        procedure: Procedure = self.as_written("procedures", name, day)
        steps = self.steps.get(("procedures", name), {}).get(None)
        return (
            procedure.model_copy(update={"devices": ()}) if steps and not text_on(steps, day) else procedure
        )

    @cached_property
    def _swaps(self) -> dict[str, list[Event]]:
        """The replacements by another model, by tag and oldest first."""
        found: dict[str, list[Event]] = {}
        swaps = (one for one in self.design.events.values() if one.replaced_device not in (None, one.device))
        for event in sorted(swaps, key=lambda one: one.date):
            if event.instrument:
                found.setdefault(event.instrument, []).append(event)
        return found

    def _equipped(self, tag: str, day: date) -> Instrument:
        """The instrument with the device that stood there. A recorded replacement knows that best."""
        instrument: Instrument = self.as_written("instruments", tag, day)
        device, swaps = instrument.device, self._swaps.get(tag, ())
        if later := next((one for one in swaps if one.date > day), None):
            device = later.replaced_device
        elif swaps and (steps := self.steps.get(("instruments", tag), {}).get("device")):
            # Where the replacement came before its modification, it still counts from its own day.
            last = max((at for at, step in enumerate(steps) if step.new == swaps[-1].device), default=None)
            if last is not None and not any(step.day <= day for step in steps[last + 1 :]):
                device = swaps[-1].device
        return instrument if device == instrument.device else instrument.model_copy(update={"device": device})

    def _instrument(self, tag: str, day: date) -> Instrument:
        present: Instrument = self._records["instruments"][tag]
        if tag not in self.days_of_tag:
            return present
        key = "tags", tag, bisect_right(self.days_of_tag[tag], day)
        if key not in self._versions:
            then = self._equipped(tag, day)
            usual = self._device(then.device, day).tests if then.device else ()
            if then.takes_usual_tests and then.tests != usual and (usual or then.device == present.device):
                then = then.model_copy().with_usual_tests(usual)
            self._versions[key] = present if then.__dict__ == present.__dict__ else then
        instrument: Instrument = self._versions[key]
        return instrument

    def _sif(self, name: str, day: date) -> Sif:
        if name not in self._days_of_record:
            sif: Sif = self._records["sifs"][name]
            return sif
        key = "loops", name, bisect_right(self._days_of_record[name], day)
        if key not in self._versions:
            self._versions[key] = self._as_installed(self.as_written("sifs", name, day), day)
        then: Sif = self._versions[key]
        return then

    def _as_installed(self, sif: Sif, day: date) -> Sif:
        """The SIF without the spare channels that came later."""
        absent = {tag for tag in sif.instruments if not self.has_come(tag, day)}
        left = {key: _without(block, absent) for key, block in sif.subsystems.items()} if absent else {}
        changed = {key: block for key, block in left.items() if block and block != getattr(sif, key)}
        return sif.model_copy(update=changed) if changed else sif

    def _late_channels(self, sif: Sif) -> set[date]:
        """The days on which a vote of the SIF gained a channel."""
        days = {self._arrivals.get(tag, ALWAYS) for tag in sif.instruments} if self._arrivals else set()
        return (
            days if len(days) > 1 and any(self._as_installed(sif, day) is not sif for day in days) else set()
        )

    @cached_property
    def _arrivals(self) -> dict[str, date]:
        """When each instrument came, unless that is the day of a replacement, or its own records show it earlier."""
        days = {tag: one.installed for tag, one in self._records["instruments"].items() if one.installed}
        if len(set(days.values())) + (len(days) < len(self._records["instruments"])) < 2:
            return {}
        for protocol in self.design.protocols.values():
            if protocol.kind == "proof_test" and protocol.date < days.get(protocol.instrument or "", ALWAYS):
                del days[protocol.instrument or ""]
        for event in self.design.events.values():
            came = days.get(event.instrument or "", ALWAYS)
            if event.date < came or (event.date == came and event.kind == "replacement"):
                del days[event.instrument or ""]
        return days


class _OnDay(Mapping[str, Record], Generic[Record]):
    """The records of one kind on one day."""

    def __init__(self, names: Mapping[str, object], made: Callable[[str, date], Record], day: date) -> None:
        self._names, self._made, self._day = names, made, day

    def __getitem__(self, name: str) -> Record:
        return self._made(name, self._day)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def _turns(days: Sequence[date], state: Callable[[date], object], since: date = ALWAYS) -> list[date]:
    """Those of the days on which the state became another."""
    return [day for before, day in pairwise((since, *days)) if state(before) != state(day)]


def _structure(sif: Sif) -> object:
    return sif.subsystems, sif.on_detected_fault


def _equipment(instrument: Instrument) -> object:
    return instrument.device, instrument.detection


def _named(procedure: str) -> str:
    """A key for the users of a procedure, which no device's id can equal."""
    return f"\n{procedure}"


def _without(block: Block, absent: set[str]) -> "Block | None":
    """What is left of a block without those instruments, and None where that cannot act."""
    if isinstance(block, str):
        return None if block in absent else block
    parts = block.channels if isinstance(block, Vote) else block
    left = tuple(rest for part in parts if (rest := _without(part, absent)))
    if left == parts:
        return block
    if not isinstance(block, Vote):
        return left if len(left) == len(parts) else None
    if len(left) <= block.vote.needed:
        return left if len(left) == block.vote.needed else None
    voting = block.vote if len(left) == len(parts) else Voting(block.vote.needed, len(left))
    return block.model_copy(update={"vote": voting, "channels": left, "model": None})
