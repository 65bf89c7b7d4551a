"""Whether the revision that a document prints has kept up with the design."""

from collections.abc import Iterable

from fsm.records.change import Change
from fsm.records.project import Baseline, Project
from fsm.text.message import Message


def revision_lag(project: Project, changes: Iterable[Change], revision: str | None) -> Message | None:
    """Says so where a revision already stands for an earlier design. `changes` are those since the latest baseline."""
    if not (revision and project.baselines):
        return None
    latest = project.baselines[-1]
    if revision != project.settings.revision:
        # A baseline notes only the project's revision, so a document's own cannot be placed among them.
        return Message(
            "Revision {revision} is this document's own. The latest baseline is {baseline}, of {day}.",
            revision=revision,
            baseline=latest.name,
            day=latest.day,
        )
    first = next((baseline for baseline in project.baselines if baseline.revision == revision), None)
    if not first:
        return None
    later = project.baselines[project.baselines.index(first) + 1 :]
    facts = {"revision": revision, "first": first.name, "day": first.day}
    if latest.revision != revision or any(_alter_design(baseline.changes, first) for baseline in later):
        return Message(
            "Revision {revision} was frozen on {day}, as baseline {first}. It lags behind the latest baseline, "
            "{latest}.",
            latest=latest.name,
            **facts,
        )
    if _alter_design(changes, first):
        return Message(
            "Revision {revision} was frozen on {day}, as baseline {first}. The design has changed since, and has no "
            "new revision yet.",
            **facts,
        )
    return None


def _alter_design(changes: Iterable[Change], since: Baseline) -> bool:
    """An unapproved change is carried from baseline to baseline, and is nothing new to the one that froze it."""
    frozen = {(change.key, change.new_digest) for change in since.changes}
    return any(change.is_design and (change.key, change.new_digest) not in frozen for change in changes)
