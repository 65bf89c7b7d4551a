"""Adds one protocol, event or deferral to a project."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, get_args

from fsm.records.deferral import Deferral
from fsm.records.event import Event, EventKind
from fsm.records.kinds import DEFERRALS, EVENTS, INSTRUMENTS, PROTOCOLS, Kind
from fsm.records.place import Place
from fsm.records.project import Project
from fsm.records.protocol import Protocol, ProtocolKind
from fsm.storage.changing.drafts import Draft, validated
from fsm.storage.problems import refusal
from fsm.storage.reading.loader import load_sources
from fsm.tasks.editing.edit import Add, Applied, Edit, Load, Set, apply_plan, held, known_id, plan
from fsm.text.notation import listing
from fsm.verification import verify
from fsm.verification.case import make_case
from fsm.verification.findings import Finding
from fsm.verification.operation.instrument_log import InstrumentLog
from fsm.verification.results import Results

ORIGIN = "fsm record"
KINDS = {
    **dict.fromkeys(get_args(ProtocolKind), PROTOCOLS),
    **dict.fromkeys(get_args(EventKind), EVENTS),
    "deferral": DEFERRALS,
}


@dataclass(frozen=True, kw_only=True)
class Recorded:
    entry: Protocol | Event | Deferral
    file: str | None  # None where it was there already
    notices: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    applied: Applied | None = None


def record_entry(
    project: Project | Path,
    kind: str,
    subject: str,
    values: Mapping[str, Any],
    *,
    today: date,
    load: Load = load_sources,
) -> Recorded:
    """`kind` is one of KINDS, `subject` an instrument or a SIF, and `values` the entry's other keys as typed."""
    name = known_id(kind.replace("-", "_"), KINDS, "kind of entry")
    if KINDS[name] is PROTOCOLS and not values.get("result"):
        raise refusal(ORIGIN, "A protocol needs --result pass or --result fail.")
    if name != "replacement" and (values.get("device") or values.get("replaced_device")):
        raise refusal(ORIGIN, "--device and --replaces belong to a replacement.")
    with held(project) as loaded:
        subject = known_id(subject, [*loaded.instruments, *loaded.sifs], "instrument or SIF")
        is_loop = subject in loaded.sifs and (
            subject not in loaded.instruments or name in ("validation", "demand", "spurious_trip")
        )
        data = {"kind": name if name != "deferral" else None, "sif" if is_loop else "instrument": subject}
        data |= {"date": str(today), **{key: value for key, value in values.items() if value}}
        if name in ("proof_test", "deferral"):
            data["test"] = _test(
                loaded, loaded.sifs[subject].instruments if is_loop else [subject], data.get("test")
            )
        for key in {"device", "replaced_device"}.intersection(data):
            data[key] = known_id(str(data[key]), loaded.devices, "device")
        return add_entry(
            loaded, KINDS[name], {key: value for key, value in data.items() if value}, today, load=load
        )


def add_entry(
    project: Project,
    kind: Kind,
    data: dict[str, Any],
    today: date,
    *,
    load: Load = load_sources,
    verify: Callable[..., Results] = verify,
) -> Recorded:
    """A replacement by another model also changes the instrument's device."""
    entry = _checked(kind, data, project)
    if any(_says_the_same(entry, other) for other in project.records(kind)):
        return Recorded(entry=entry, file=None)
    if isinstance(entry, Event) and entry.kind == "bypass_end":
        _require_bypass(entry, project)
    if entry.instrument and not isinstance(entry, Deferral):
        logbook = verify(project, as_of=max(entry.date, today)).case.operation.logbook
        data = data | _devices(entry, logbook.logs[entry.instrument], today)
        entry = _checked(kind, data, project)

    edits: list[Edit] = [Add(kind.plural, data)]
    notices, instrument = _on_its_date(entry, project, today), project.instruments.get(entry.instrument or "")
    if (
        instrument
        and isinstance(entry, Event)
        and entry.replaced_device
        and instrument.device != entry.device
    ):
        edits.append(Set(INSTRUMENTS.plural, instrument.id, ("device",), entry.device))
        notices.append(
            f"{instrument.id} is now of the device {entry.device}, in {project.place_of(instrument).file}. "
            "Check its tests, coverages and versions."
        )
    stem = f"{entry.date}-{entry.name.rpartition(' ')[0] or entry.name}"
    applied = apply_plan(project, plan(project, edits, stem=stem), load=load)
    file = next(one.file for one in applied.outcomes if one.kind == kind.plural)
    findings = verify(applied.project or project, as_of=max(entry.date or today, today)).findings_by_record
    return Recorded(
        entry=entry,
        file=file,
        notices=tuple(notices),
        findings=tuple(
            one
            for one in findings
            if (one.file, one.record) == (file, entry.name)
            or (one.record == entry.subject and "told_on_entry" in one.traits)
        ),
        applied=applied,
    )


def _test(project: Project, tags: list[str], given: str | None) -> str:
    names = list(dict.fromkeys(test.name for tag in tags for test in project.instruments[tag].tests))
    if not given and len(names) != 1:
        raise refusal(ORIGIN, f"Say which test with --test: {', '.join(names) or 'none is planned'}.")
    return known_id(given or names[0], names, "test")


def _checked(kind: Kind, data: dict[str, Any], project: Project) -> Protocol | Event | Deferral:
    entry: Protocol | Event | Deferral = validated(kind, [Draft(data, Place(ORIGIN))], project)[0]
    return entry


def _says_the_same(entry: Protocol | Event | Deferral, other: Any) -> bool:
    """The devices that the other has noted are no difference, where this one names none."""
    return all(
        value == getattr(other, key) or (value is None and key in ("device", "replaced_device"))
        for key, value in entry
    )


def _devices(entry: Protocol | Event, log: InstrumentLog, today: date) -> dict[str, str]:
    """The entry notes what stood at the tag, so that a later edit of the instrument cannot move it to another model."""
    present = log.instrument.device
    if not (
        isinstance(entry, Event) and entry.kind == "replacement" and (entry.device or entry.replaced_device)
    ):
        device = entry.device or log.device_on(entry.date)
        return {"device": device} if device else {}
    new = entry.device or present
    seen = list(log.other_devices)  # where the instrument was edited first
    old = entry.replaced_device or (present if present != new else seen[-1] if seen else None)
    if not old and entry.device and log.service_records:
        raise refusal(
            ORIGIN,
            f"{entry.subject} is of the device {new} already. Name the old one with --replaces, or leave out --device "
            "for a new unit of the same model.",
        )
    if not new or not old or old == new:
        return {"device": new} if new else {}
    if entry.date > today:
        raise refusal(ORIGIN, f"{entry.date} is still to come. Record a change of model once it is done.")
    if later := [one.date for one in log.model_changes if one.date >= entry.date]:
        raise refusal(
            ORIGIN, f"{entry.subject} changed its model on {later[-1]}. Record the changes in their order."
        )
    if present not in (old, new):
        raise refusal(
            ORIGIN, f"{entry.subject} is of the device {present}, which is neither the old nor the new one."
        )
    return {"device": new, "replaced_device": old}


def _require_bypass(entry: Event, project: Project) -> None:
    in_force = [
        one.record for one in make_case(project, entry.date).operation.bypasses_in_force if one.record
    ]
    if not any(one.subject == entry.subject for one in in_force):
        others = f" Bypassed are: {listing(one.subject for one in in_force)}." * bool(in_force)
        raise refusal(
            ORIGIN,
            f"no bypass of {entry.subject} is in force on {entry.date}.{others} If one ran past its planned end, "
            "record the rest of it as a bypass of its own.",
        )


def _on_its_date(entry: Protocol | Event | Deferral, project: Project, today: date) -> list[str]:
    installed = project.instruments[entry.instrument].installed if entry.instrument else None
    if entry.date and entry.date > today:
        return [f"Check the date: {entry.date} lies in the future, and the entry counts only from then."]
    if entry.date and installed and entry.date < installed:
        return [f"Check the date: {entry.date} is before {entry.subject} was installed, on {installed}."]
    return []
