"""What has changed in meaning since a baseline, and the draft of a modification for it."""

import os
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from fsm.documents.whole_changes import WholeChanges
from fsm.records.change import Change
from fsm.records.kinds import MODIFICATIONS
from fsm.records.project import Project
from fsm.storage.files.swapping import write_files
from fsm.storage.problems import refusal
from fsm.storage.reading import loader
from fsm.tasks.editing.edit import Add, Applied, Edit, Load, Set, apply, held
from fsm.verification import verify
from fsm.verification.changes.differences import differences
from fsm.verification.changes.gaps import gaps_of
from fsm.verification.impact.analysis import Impact, impact_of
from fsm.verification.impact.drafting import draft_modification, filled_in
from fsm.verification.results import Results, without_noise


@dataclass(frozen=True, kw_only=True)
class Comparison:
    baseline: str
    to: str | None  # another baseline, or None for the present records
    impact: Impact
    results: Results  # of the present records

    @property
    def changes(self) -> tuple[Change, ...]:
        return self.impact.changes

    def whole_changes(self) -> list[Change]:
        """With all of each added or removed record, of which `changes` holds only the start."""
        whole = WholeChanges(self.results)
        return [whole.between(one, self.baseline, self.to) for one in self.changes]

    def to_json(self) -> dict[str, Any]:
        """What `fsm diff --json` prints."""
        content: dict[str, Any] = without_noise(_with_lists(self.impact.to_json()))
        return content


@dataclass(frozen=True, kw_only=True)
class Drafted:
    id: str
    file: str
    gaps: tuple[str, ...]  # the keys that a person has still to answer
    applied: Applied


def compare(
    project: Project | str | os.PathLike[str],
    baseline: str,
    *,
    to: str | None = None,
    as_of: date | None = None,
) -> Comparison:
    """The present records, or the baseline `to`, against a baseline. Writes nothing."""
    day = as_of or date.today()
    loaded = project if isinstance(project, Project) else loader.load(project)
    return compare_results(verify(loaded, as_of=date(day.year, day.month, day.day)), baseline, to=to)


def compare_results(results: Results, baseline: str, *, to: str | None = None) -> Comparison:
    """The same for a project that is verified already."""
    return Comparison(baseline=baseline, to=to, impact=_impact(results, baseline, to), results=results)


def write_report(comparison: Comparison, file: Path) -> None:
    from fsm.documents.change_report import change_report  # slow to import, and only this needs it

    content = change_report(comparison.impact, comparison.baseline, comparison.to, comparison.results)
    write_files(file.parent, {file.name: content})


def draft(results: Results, name: str, *, load: Load = loader.load_sources) -> Drafted:
    """For the changes that no modification covers. One of that id is filled in, and keeps what people wrote."""
    project, control = results.project, results.case.change_control
    uncovered = [change for change in control.changes if change.needs_approval]
    name = " ".join(name.split())
    there = next(
        (one for one in project.modifications.values() if one.id.casefold() == name.casefold()), None
    )
    if there and (there not in control.pending or (there.fingerprint and not control.is_stale(there))):
        state = "rejected" if there.status == "rejected" else "approved"
        raise refusal(
            "--draft", f'there is a modification "{there.id}" already, which is {state}. Choose a new id.'
        )
    if not control.baseline:
        raise refusal("--draft", 'there is no baseline to compare with. Make one with "fsm baseline".')
    if not uncovered:
        raise refusal("--draft", "no change since the latest baseline needs a modification.")
    impact = impact_of(uncovered, control.baseline.results, results.to_json())
    name = there.id if there else name
    data, kind = draft_modification(name, impact, control.baseline, project), MODIFICATIONS.plural
    edits: list[Edit] = [Add(kind, data)]
    if there:
        edits = [Set(kind, name, (key,), value) for key, value in filled_in(there, data).items()]
    with held(project):
        applied = apply(project, edits, load=load)
    after = applied.project or project
    record = after.modifications[name]
    return Drafted(
        id=name, file=after.place_of(record).file, gaps=tuple(gaps_of(record, uncovered)), applied=applied
    )


def _impact(results: Results, name: str, to: str | None) -> Impact:
    project, control = results.project, results.case.change_control
    before, after = loader.load_baseline(project, name), loader.load_baseline(project, to) if to else None
    assert before.project is not None
    if not after and before.number == len(project.baselines):
        return impact_of(control.changes, before.results, results.to_json())
    # Over several baselines, a change is covered if each step of it was.
    between = project.baselines[before.number : after.number if after else None]
    steps = [*(change for one in between for change in one.changes), *(() if after else control.changes)]
    covering = {change.key: change.modification for change in steps}
    changes = differences(before.project, (after and after.project) or project)
    changes = [replace(change, modification=covering.get(change.key)) for change in changes]
    return impact_of(changes, before.results, after.results if after else results.to_json())


def _with_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_lists(one) for key, one in value.items()}
    return [_with_lists(one) for one in value] if isinstance(value, list | tuple) else value
