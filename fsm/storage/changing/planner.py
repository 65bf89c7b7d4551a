"""Turns edits into the new content of each file that they change. Nothing is written."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from fsm.records.edits import PROJECT, Add, Edit, Remove, Rename, Set, with_value
from fsm.records.kinds import DEVICES, INSTRUMENTS, KINDS, PROTOCOLS, Kind
from fsm.records.mentions import mentioned, pattern_of
from fsm.records.place import Place
from fsm.records.project import Project, name_of
from fsm.records.references import KeyPath, can_name, paths_to, with_new_name
from fsm.records.shapes import shape_of
from fsm.records.values.fields import Model
from fsm.storage.changing.homes import home_for
from fsm.storage.changing.record_files import SETTINGS, RecordFiles
from fsm.storage.plain_values import as_typed
from fsm.storage.problems import InputError, Problem
from fsm.storage.validation import validate
from fsm.storage.yaml.reader import YamlRecord
from fsm.text.suggestions import did_you_mean

_KINDS = {kind.plural: kind for kind in (*KINDS, SETTINGS)}
_NAMED_IN_SETTINGS = {"consequence class": "consequence_classes", "population": "populations"}
MOST_USES_SHOWN = 20


@dataclass(frozen=True, slots=True)
class EditProblem(Problem):
    """A problem with one record, given by its kind's plural and its name."""

    kind: str = ""
    record: str = ""

    @classmethod
    def of(cls, problem: Problem, kind: str = "", record: str = "") -> "EditProblem":
        said = {one.name: getattr(problem, one.name) for one in fields(Problem)}
        return cls(**said, kind=kind, record=record)


@dataclass(frozen=True, slots=True)
class Outcome:
    """What an edit makes of one record."""

    kind: str
    before: Model | None
    after: Model | None
    file: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    files: Mapping[str, bytes | None] = field(default_factory=dict)  # None deletes one; empty with problems
    problems: tuple[EditProblem, ...] = ()
    outcomes: tuple[Outcome, ...] = ()

    def applied_to(self, sources: Mapping[str, bytes]) -> dict[str, bytes]:
        return {name: content for name, content in {**sources, **self.files}.items() if content is not None}


@dataclass(slots=True, eq=False)
class _Draft:
    kind: Kind
    name: str
    before: Model | None
    data: Any  # None once it is removed


def kind_named(name: str) -> Kind:
    for kind in _KINDS.values():
        if name.casefold() in (kind.plural, kind.singular.casefold()):
            return kind
    advice = did_you_mean(name, _KINDS) or f" The kinds are {', '.join(_KINDS)}."
    raise InputError([EditProblem(Place(name), f"is no kind of record.{advice}", name)])


def plan(project: Project, edits: Iterable[Edit], *, stem: str | None = None) -> Plan:
    """The edits count in their order. `stem` names one file for all new records, where they get their own."""
    planner = _Planner(project)
    for edit in edits:
        try:
            planner.take(edit)
        except InputError as error:
            planner.note(error)
    return planner.plan(stem)


def raw_record(project: Project, kind: str, record: str) -> dict[str, Any]:
    """Its values as they were typed. A cell's number has its column's unit, and a date in a table is ISO."""
    data: dict[str, Any] = _Planner(project).draft(kind_named(kind), record).data
    return data


class _Planner:
    def __init__(self, project: Project) -> None:
        self._project, self._files = project, RecordFiles(project)
        self._drafts: dict[tuple[str, str], _Draft] = {}  # by the name that each has now
        self._all: list[_Draft] = []
        self._opened: set[tuple[str, str]] = set()
        self._problems: list[EditProblem] = []
        self._ids: dict[str, Collection[str]] = {k.singular: getattr(project, k.plural) for k in KINDS}
        self._spellings: dict[str, set[str]] = {}  # each id that a kind has had, in lower case

    def take(self, edit: Edit) -> None:
        kind = kind_named(edit.kind)
        if kind is SETTINGS and not isinstance(edit, Set):
            raise self._refusal(kind, PROJECT, (), "the settings can only be set.")
        if isinstance(edit, Add):
            self._add(kind, as_typed(edit.data) or {})
        elif isinstance(edit, Remove):
            draft = self.draft(kind, edit.record)
            draft.data = None
            self._call(draft, None)
        elif isinstance(edit, Rename):
            self._rename(self.draft(kind, edit.old), " ".join(edit.new.split()))
        else:
            self._set(self.draft(kind, edit.record), tuple(edit.path), as_typed(edit.value))

    def note(self, error: InputError) -> None:
        self._problems += (
            one if isinstance(one, EditProblem) else EditProblem.of(one) for one in error.problems
        )

    def draft(self, kind: Kind, name: str) -> _Draft:
        key = kind.plural, PROJECT if kind is SETTINGS else name
        if key not in self._drafts:
            records = self._records(kind)
            if key[1] not in records or key in self._opened:
                advice = "" if key in self._opened else did_you_mean(name, records)
                raise self._refusal(kind, name, (), f'there is no {kind.singular} "{name}".{advice}')
            record = records[key[1]]
            self._opened.add(key)
            self._drafts[key] = _Draft(kind, key[1], record, self._files.data(kind, record))
            self._all.append(self._drafts[key])
        return self._drafts[key]

    def plan(self, stem: str | None) -> Plan:
        known = dict(self._ids)
        settings = self._drafts.get((PROJECT, PROJECT))
        for what, key in _NAMED_IN_SETTINGS.items():
            were = getattr(self._project.settings, key)
            named = settings.data.get(key, {}) if settings else were
            known[what] = set(named) if isinstance(named, dict) else set()
            self._refuse_uses(what, [name for name in were if name not in known[what]])
        for draft in self._all:
            if draft.data is None and draft.before and draft.name not in known[draft.kind.singular]:
                self._refuse_uses(draft.kind.singular, [name_of(draft.before)] * (not draft.kind.is_log))
        drafts = [
            one for one in self._all if one.data != (one.before and self._files.data(one.kind, one.before))
        ]
        after = {one: self._validated(one, known) for one in self._all if one.data is not None}
        if self._problems:
            return Plan(problems=tuple(self._problems))
        outcomes, homes = [], dict[object, str]()
        for draft in drafts:
            record = after.get(draft)
            if draft.before:
                file = self._files.change(draft.kind, draft.before, draft.data)
            else:
                assert record is not None
                batch = draft.kind.plural, stem or draft.name
                if batch not in homes:
                    homes[batch] = home_for(
                        self._project, draft.kind, draft.data, stem or draft.name, homes.values()
                    )
                self._files.add(draft.kind, file := homes[batch], draft.data)
            outcomes.append(Outcome(draft.kind.plural, draft.before, record, file))
        try:
            return Plan(files=self._files.contents(), outcomes=tuple(outcomes))
        except InputError as error:
            self.note(error)
            return Plan(problems=tuple(self._problems))

    def _records(self, kind: Kind) -> Mapping[str, Model]:
        return {PROJECT: self._project.settings} if kind is SETTINGS else getattr(self._project, kind.plural)

    def _add(self, kind: Kind, data: Any) -> None:
        if not isinstance(data, dict):
            raise self._refusal(kind, "", (), 'a record needs lines of "key: value".')
        name = " ".join(str(data.get("id", "")).split())
        subject = data.get("instrument") or data.get("sif") or ""
        stem = f"{data.get('date', '')} {subject} {data.get('kind', '')}".strip() if kind.is_log else ""
        draft = _Draft(kind, name or stem, None, data)
        if name:
            self._require_free(draft, name)
            self._call(draft, name)
        self._all.append(draft)

    def _set(self, draft: _Draft, path: KeyPath, value: Any) -> None:
        data = draft.data
        device = draft.kind is INSTRUMENTS and data.get("device")
        if path[:1] == ("tests",) and path[1:] and "tests" not in data and device in self._ids["device"]:
            data = data | {"tests": self.draft(DEVICES, str(device)).data.get("tests")}  # it gets its own
        try:
            data = with_value(data, shape_of(draft.kind.model), path, value, self._ids["instrument"]) or {}
        except ValueError as error:
            raise self._refusal(draft.kind, draft.name, path, str(error)) from None
        if not isinstance(data, dict):
            raise self._refusal(draft.kind, draft.name, path, 'a record needs lines of "key: value".')
        old, new = draft.data.get("id"), data.get("id")
        draft.data = data
        if isinstance(new, str) and new != old and draft.kind is not SETTINGS:
            self._rename(draft, " ".join(new.split()))

    def _rename(self, draft: _Draft, new: str) -> None:
        kind, old, tags = draft.kind, draft.name, self._ids["instrument"]
        if new == old:
            return
        self._require_free(draft, new)
        for other, name, _ in list(self._uses(kind.singular, old, loose=True)):
            self.draft(other, name)
        for user in (one for one in self._all if one.data is not None):
            user.data = with_new_name(user.data, shape_of(user.kind.model), kind.singular, old, new, tags)
        self._follow_in_waivers(kind, old, new)
        if kind is INSTRUMENTS:
            self._follow_in_repairs(old, new)
        draft.data = draft.data | {"id": new}
        self._call(draft, new)

    def _follow_in_repairs(self, old: str, new: str) -> None:
        """A tag in a protocol's repair says which instrument had failed."""
        for name, one in self._project.protocols.items():
            if mentioned(one.repair, [old]) and (PROTOCOLS.plural, name) not in self._opened:
                self.draft(PROTOCOLS, name)
        # A longer tag that holds the old one, as PT-1-A does PT-1, is matched first and stays.
        longer = [tag for tag in self._ids["instrument"] if len(tag) > len(old) and mentioned(tag, [old])]
        named = re.compile("|".join((*map(pattern_of, longer), f"({pattern_of(old)})")), re.IGNORECASE)
        for user in (one for one in self._all if one.kind is PROTOCOLS and one.data):
            if isinstance(repair := user.data.get("repair"), str) and mentioned(repair, [old]):
                user.data = user.data | {
                    "repair": named.sub(lambda found: new if found[1] else found[0], repair)
                }

    def _follow_in_waivers(self, kind: Kind, old: str, new: str) -> None:
        """A waiver names a record of any kind, or an entry of a log, whose name starts with its subject."""
        if not self._project.settings.waivers and (PROJECT, PROJECT) not in self._drafts:
            return
        settings = self.draft(SETTINGS, PROJECT)
        waivers = settings.data.get("waivers", [])
        is_subject = kind.singular in ("instrument", "SIF")
        logs = [self._records(one) for one in KINDS if one.is_log and is_subject]
        for index, waiver in enumerate(waivers if isinstance(waivers, list) else [waivers]):
            named = str(waiver.get("record", "")) if isinstance(waiver, dict) else ""
            is_entry = named.startswith(f"{old} ") and any(
                named in log and not getattr(log[named], "id", None) for log in logs
            )
            if named == old or is_entry:
                self._set(settings, ("waivers", index, "record"), new + named[len(old) :])

    def _call(self, draft: _Draft, name: str | None) -> None:
        """Gives it a new name, or takes it away."""
        ids = self._ids[draft.kind.singular]
        ids = self._ids[draft.kind.singular] = ids if isinstance(ids, set) else set(ids)
        if self._drafts.get((draft.kind.plural, draft.name)) is draft:
            del self._drafts[draft.kind.plural, draft.name]
            ids.discard(draft.name)
        if name is not None:
            draft.name, self._drafts[draft.kind.plural, name] = name, draft
            ids.add(name)

    def _require_free(self, draft: _Draft, name: str) -> None:
        is_there = self._drafts.get((draft.kind.plural, draft.name)) is draft
        own, folded = draft.name if is_there else None, name.casefold()
        ids = self._ids[draft.kind.singular]
        if draft.kind.singular not in self._spellings:
            self._spellings[draft.kind.singular] = {one.casefold() for one in ids}
        if folded not in (spellings := self._spellings[draft.kind.singular]):
            spellings.add(folded)
        elif twin := next((one for one in ids if one.casefold() == folded and one != own), None):
            message = f'id: there is a {draft.kind.singular} "{twin}" already. Choose another id.'
            raise self._refusal(draft.kind, draft.name, ("id",), message)

    def _uses(self, what: str, name: str, *, loose: bool) -> Iterator[tuple[Kind, str, KeyPath]]:
        """In the records that no edit has touched."""
        for kind in (one for one in _KINDS.values() if can_name(one.model, what, loose=loose)):
            for key, record in self._records(kind).items():
                path = next(paths_to(record, what, name, loose=loose), None)
                if path and (kind.plural, key) not in self._opened:
                    yield kind, key, path

    def _refuse_uses(self, what: str, names: Sequence[str]) -> None:
        for name in names:
            for kind, key, path in list(self._uses(what, name, loose=False))[:MOST_USES_SHOWN]:
                message = f'{key} still names the {what} "{name}". Change or remove that first.'
                place = self._files.place(kind, self._records(kind)[key], path)
                self._problems.append(
                    EditProblem(place, message, kind.plural, key, path=path, code="still-named")
                )

    def _validated(self, draft: _Draft, known: Mapping[str, Collection[str]]) -> Model | None:
        problems: list[Problem] = []
        record = validate(draft.kind.model, YamlRecord(draft.data, draft.kind.plural, 0), known, problems)
        for problem in problems:
            place = (
                self._files.place(draft.kind, draft.before, problem.path)
                if draft.before
                else _unplaced(draft.kind)
            )
            self._problems.append(
                EditProblem.of(replace(problem, place=place), draft.kind.plural, draft.name)
            )
        return record

    def _refusal(self, kind: Kind, name: str, path: KeyPath, message: str) -> InputError:
        record = self._records(kind).get(name)
        place = self._project.place_of(record) if record else _unplaced(kind)
        return InputError([EditProblem(place, message, kind.plural, name, path=path)])


def _unplaced(kind: Kind) -> Place:
    return Place(kind.plural)
