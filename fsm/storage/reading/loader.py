"""Loads a project, and reports every error in it at once."""

import contextlib
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fsm.records.conflict_copy import ConflictCopy, possible_originals
from fsm.records.kinds import LOADING_ORDER, MODELS, Kind
from fsm.records.models.record import ModelRecord
from fsm.records.place import Place, natural_order
from fsm.records.project import SETTINGS_FILE, Baseline, Project
from fsm.records.settings import FORMAT, Settings
from fsm.records.shapes import shape_of
from fsm.records.values.fields import Model
from fsm.storage import baselines
from fsm.storage.files.decoding import decode
from fsm.storage.files.guard import read_inside
from fsm.storage.files.journal import recover
from fsm.storage.files.layout import (
    BASELINES_FOLDER,
    is_baseline,
    is_model_file,
    is_settings_file,
    is_yaml,
    kind_of,
    survey,
)
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.reading.conflict_copies import find_copies
from fsm.storage.reading.evidence_files import with_evidence
from fsm.storage.reading.file_cache import Read, ReadFile, ReadFiles, as_read, patch
from fsm.storage.reading.model_files import with_its_tree
from fsm.storage.tables import MAX_TABLE_BYTES, read_sheets
from fsm.storage.tables.record_rows import REMARK, find_table
from fsm.storage.validation import RawRecord, validate
from fsm.storage.yaml import reader as yaml_reader
from fsm.text.suggestions import did_you_mean

# Not translated: what a reference names, and the key of the settings that holds those names.
NAMED_IN_SETTINGS = {"consequence class": "consequence_classes", "population": "populations"}


def load(folder: str | os.PathLike[str]) -> Project:
    """Reads a project folder. Raises InputError with everything in it that cannot be understood."""
    return load_folder(folder, None)


def load_folder(folder: str | os.PathLike[str], earlier: ReadFiles | None) -> Project:
    """With `earlier`, only what has changed since is understood anew."""
    path = Path(folder)
    path = path.parent if is_settings_file(path.name) and path.is_file() else path
    recover(path)
    layout = survey(path)
    sources: dict[str, bytes] = {}
    unopened: dict[str, InputError] = {}
    for name in (layout.settings, *layout.records):
        try:
            sources[name] = read_inside(
                path, name, limit=yaml_reader.MAX_BYTES if is_yaml(name) else MAX_TABLE_BYTES
            )
        except InputError as error:
            sources[name], unopened[name] = b"", error
    project = _Loader(sources, unopened, earlier).project()
    unread = (*map(Place, layout.unread), *project.unread_files)
    return with_evidence(replace(project, folder=path.absolute(), unread_files=unread))


def load_sources(sources: Mapping[str, bytes], earlier: ReadFiles | None = None) -> Project:
    """The same from record files in memory, by their names in a project. It has no folder and no attachments."""
    return _Loader(sources, {}, earlier).project()


def load_baseline(project: Project, name: str) -> Baseline:
    """With its records."""
    for file, content in project.sources.items():
        if (
            is_baseline(file)
            and baselines.unpacked(content, file, with_records=False)[0].name.casefold() == name.casefold()
        ):
            return _with_records(content, file, project)
    names = [baseline.name for baseline in project.baselines]
    advice = did_you_mean(name, names) or (
        f" There are {', '.join(names)}." if names else ' Make one with "fsm baseline".'
    )
    raise refusal(BASELINES_FOLDER, f'there is no baseline "{name}".{advice}')


def _with_records(content: bytes, file: str, present: Project) -> Baseline:
    baseline, sources, attachments, likenesses = baselines.unpacked(content, file, with_records=True)
    if any(map(is_baseline, sources)):
        raise refusal(file, "is a damaged baseline: it holds another. Restore it from a backup.")
    try:
        frozen = present if sources == record_files(present) else load_sources(sources)
    except InputError as error:
        raise refusal(
            file, f"is a damaged baseline ({error.problems[0]}). Restore it from a backup."
        ) from None
    return replace(baseline, project=replace(frozen, attachments=attachments, likenesses=likenesses))


def record_files(project: Project) -> dict[str, bytes]:
    return {name: content for name, content in project.sources.items() if not is_baseline(name)}


def _with_baselines(project: Project) -> Project:
    found = [
        (baselines.unpacked(data, file, with_records=False)[0], file)
        for file, data in project.sources.items()
        if is_baseline(file)
    ]
    found.sort(key=lambda pair: pair[0].number)
    for number, (baseline, file) in enumerate(found, start=1):
        if baseline.number < number:
            pair = sorted((file, found[number - 2][1]), key=len)
            if problem := _as_conflict_copy(pair[1], pair[0], "baseline number"):
                raise InputError([problem])
        if baseline.number != number:
            cause = "an earlier one is missing" if baseline.number > number else "another has that number too"
            raise refusal(
                file, f"is baseline number {baseline.number}, and {cause}. Restore the folder as it was."
            )
    latest = [_with_records(project.sources[file], file, project) for _, file in found[-1:]]
    return replace(project, baselines=(*(baseline for baseline, _ in found[:-1]), *latest))


def _as_conflict_copy(file: str, other: str, repeated: str) -> Problem | None:
    """Where the two files' names show why both hold the same."""
    for copy, original in ((file, other), (other, file)):
        if any(is_certain for _, is_certain in possible_originals(copy, {original.casefold(): original})):
            return Problem(
                Place(copy),
                f"looks like a conflict copy of {original}, as OneDrive makes them: it has a duplicate {repeated}. "
                f"Compare the two, keep what is right as {original}, and delete the copy.",
            )
    return None


class _Loader:
    def __init__(
        self, sources: Mapping[str, bytes], unopened: Mapping[str, InputError], earlier: ReadFiles | None
    ) -> None:
        self._sources, self._unopened, self._earlier = sources, unopened, earlier
        self._problems: list[Problem] = []
        self._unread: list[Place] = []
        self._copies: list[ConflictCopy] = []
        self._places: dict[object, Place] = {}
        self._known: dict[str, Collection[str]] = {}
        self._settings: Settings | None = None

    def project(self) -> Project:
        names: dict[str | None, list[str]] = {}
        for name in (name for name in self._sources if not is_model_file(name)):
            names.setdefault(BASELINES_FOLDER if is_baseline(name) else kind_of(name), []).append(name)
        raw_settings = self._read_settings(names.get(None, [SETTINGS_FILE])[0])
        # Once ahead, for how the other files are to be read; and again when the ids are known.
        self._settings = validate(Settings, raw_settings, {}, []) if raw_settings else None
        records: dict[str, Any] = {
            kind.plural: self._load_kind(kind, names.get(kind.plural, [])) for kind in LOADING_ORDER
        }
        settings = validate(Settings, raw_settings, self._known, self._problems) if raw_settings else None
        self._problems += (
            problem
            for name, error in self._unopened.items()
            if is_baseline(name) or is_model_file(name)
            for problem in error.problems
        )
        if self._problems or settings is None:
            raise InputError(self._problems)
        named = {(one.open_psa or "").casefold() for one in records["models"].values()}
        self._unread += [
            Place(one) for one in self._sources if is_model_file(one) and one.casefold() not in named
        ]
        project = Project(
            settings=settings,
            **records,
            places=self._places,
            sources=self._sources,
            unread_files=tuple(self._unread),
            conflict_copies=tuple(self._copies),
        )
        if not self._earlier:
            return _with_baselines(project)
        self._earlier.forget_all_but(self._sources)
        frozen = {name: content for name, content in self._sources.items() if is_baseline(name)}
        if frozen != self._earlier.baselines[0]:
            self._earlier.baselines = frozen, _with_baselines(project).baselines
        return replace(project, baselines=self._earlier.baselines[1])

    def _read(self, name: str, kind: Kind | None = None) -> list[RawRecord] | None:
        try:
            if name in self._unopened:
                raise self._unopened[name]
            if kind and not is_yaml(name):
                return self._read_table(name, kind)
            return list(
                yaml_reader.read_records(decode(self._sources.get(name, b""), name), name, self._problems)
            )
        except InputError as error:
            self._problems += error.problems
            return None

    def _read_table(self, name: str, kind: Kind) -> list[RawRecord]:
        sheets = [
            one
            for one in read_sheets(self._sources[name], name)
            if one.rows and not (one.name or "").startswith(REMARK)
        ]
        tables = [find_table(sheet, shape_of(kind.model), self._problems) for sheet in sheets]
        if sheets and not any(tables):
            keys = ", ".join(list(kind.model.model_fields)[:3])
            raise refusal(name, f"has no row of column names, such as {keys}.", next(iter(sheets[0].rows)))
        self._unread += [
            Place(name, 1, sheet.name) for sheet, table in zip(sheets, tables, strict=True) if not table
        ]
        date_order = self._settings.date_order if self._settings else None
        return [record for table in tables if table for record in table.records(date_order)]

    def _read_settings(self, name: str) -> RawRecord | None:
        found = self._read(name)
        if found is None:
            return None
        if len(found) != 1 or not isinstance(found[0].data, dict):
            self._problems.append(
                Problem(Place(name, 1), f'needs keys, at least "format: {FORMAT}" and a name.')
            )
            return None
        raw = found[0]
        _refuse_newer_format(raw)
        self._places[Settings, "project"] = raw.place()
        for what, key in NAMED_IN_SETTINGS.items():
            if isinstance(named := raw.data.get(key, {}), dict):
                self._known[what] = set(named)
        return raw

    def _load_kind(self, kind: Kind, files: list[str]) -> dict[str, Model]:
        """File by file, so that only one file's text is held beside the records."""
        by_file = {file: self._records_of(file, kind) for file in files}
        reads = [one for found in by_file.values() for one in found or ()]
        ids = self._ids(reads)
        if (
            None not in by_file.values()
        ):  # the ids in an unreadable file are unknown, and each use of one would be a false alarm
            self._known[kind.singular] = ids
        valid = {file: [one.record for one in found or () if one.record] for file, found in by_file.items()}
        copies, repeated = find_copies(valid)
        self._copies += copies
        records, repeats = {}, Counter[str]()
        for record, _, place, _, name in reads:
            if record is not None and id(record) not in repeated:
                self._places[id(record) if kind.is_log else (kind.model, name)] = place
                if name in records:
                    repeats[name] += 1
                    name = f"{name} ({repeats[name] + 1})"
                records[name] = record
        return {name: records[name] for name in self._in_order(kind, list(records))}

    def _in_order(self, kind: Kind, names: list[str]) -> list[str]:
        orders = self._earlier.orders if self._earlier else {}
        if kind.plural not in orders or orders[kind.plural][0] != names:
            orders[kind.plural] = names, sorted(names, key=None if kind.is_log else natural_order)
        return orders[kind.plural][1]

    def _records_of(self, file: str, kind: Kind) -> list[Read] | None:
        """None where the file cannot be read at all."""
        earlier, content = self._earlier, self._sources[file]
        if not earlier or file in self._unopened:
            return self._understood(self._read(file, kind), kind)
        date_order = self._settings.date_order if self._settings else None
        versions = (
            [] if kind is MODELS else earlier.versions(file, self._known, date_order)
        )  # a tree has its own file
        if same := next((one for one in versions if one.content == content), None):
            self._unread += same.unread
            earlier.keep(file, replace(same, known=dict(self._known)))
            return same.records
        problems, unread = len(self._problems), len(self._unread)
        records = self._patched(file, kind, versions[0]) if versions and is_yaml(file) else None
        records = self._understood(self._read(file, kind), kind) if records is None else records
        if records is not None and len(self._problems) == problems:
            records = earlier.with_old_objects(file, records)
            read = ReadFile(
                content=content,
                records=records,
                unread=self._unread[unread:],
                text=decode(content, file) if is_yaml(file) else None,
                date_order=date_order,
                known=dict(self._known),
            )
            earlier.keep(file, read)
        return records

    def _patched(self, file: str, kind: Kind, old: ReadFile) -> list[Read] | None:
        """From the changed lines alone. At any problem, the whole file is to be read for it."""
        count = len(self._problems)
        with contextlib.suppress(InputError):
            if part := patch(old, decode(self._sources[file], file)):
                found = self._understood(yaml_reader.read_records(part.text, file, self._problems), kind)
                if found is not None and len(self._problems) == count:
                    return [*part.before, *found, *part.after]
        del self._problems[count:]
        return None

    def _understood(self, raws: Iterable[RawRecord] | None, kind: Kind) -> list[Read] | None:
        if raws is None:
            return None
        found = []
        for raw in raws:
            name, place = raw.data.get("id") if isinstance(raw.data, dict) else None, raw.place()
            name = " ".join(name.split()) if isinstance(name, str) else None
            id_place = place if name is None else raw.place(["id"])
            found.append(as_read(self._validated(kind, raw), name, place, id_place))
        return found

    def _ids(self, reads: list[Read]) -> dict[str, None]:
        firsts: dict[str, Read] = {}
        for read in reads:
            if read.id is not None and (first := firsts.setdefault(read.id.casefold(), read)) is not read:
                spelling = "" if first.id == read.id else f' as "{first.id}"'
                message = f'id: "{read.id}" is a duplicate; it stands{spelling} at {first.place}. Rename or remove one.'
                self._problems.append(
                    _as_conflict_copy(read.place.file, first.place.file, "id")
                    or Problem(read.id_place, message)
                )
        return {one.id or "": None for one in firsts.values()}

    def _validated(self, kind: Kind, raw: RawRecord) -> Model | None:
        if isinstance(raw.data, dict) and len(raw.data) == 1 and kind.plural in raw.data:
            message = f'remove the line "{kind.plural}:". The file is a list of records, with no heading.'
            self._problems.append(Problem(raw.place(), message))
            return None
        record = validate(kind.model, raw, self._known, self._problems)
        if kind is MODELS and isinstance(record, ModelRecord):
            try:
                return with_its_tree(record, self._sources, raw.place(["open_psa"]))
            except InputError as error:
                self._problems += error.problems
        return record


def _refuse_newer_format(raw: RawRecord) -> None:
    """On its own, since every other error would only be an effect of it."""
    try:
        newer = float(raw.data.get("format", FORMAT)) > FORMAT
    except (TypeError, ValueError):
        return
    if newer:
        place = raw.place(["format"])
        message = (
            f"format: {raw.data['format']} is newer than this fsm, which reads format {FORMAT}. Update fsm."
        )
        raise refusal(place.file, message, place.line)
