"""Freezes the records and their results."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fsm.records.problems import refusal
from fsm.records.project import Baseline, Project
from fsm.storage import baselines
from fsm.storage.files import journal
from fsm.storage.files.guard import file_inside
from fsm.storage.reading.loader import record_files
from fsm.tasks.editing.edit import held, require_as_read
from fsm.tasks.verify import verify
from fsm.text.message import Message
from fsm.verification.changes.control import next_baseline
from fsm.verification.changes.revision import revision_lag
from fsm.verification.findings import Finding
from fsm.verification.results import Results
from fsm.verification.rules.management.changes import frozen_record_changed, unapproved_change


@dataclass(frozen=True, kw_only=True)
class Frozen:
    """A baseline that was written, with the results that it holds."""

    baseline: Baseline
    file: str
    results: Results

    @property
    def revision_lag(self) -> Message | None:
        """Says so where it took over a revision that stands for an earlier design."""
        earlier = self.results.project
        project = replace(earlier, baselines=(*earlier.baselines, self.baseline))
        return revision_lag(project, (), self.baseline.revision)

    @property
    def unapproved(self) -> tuple[Finding, ...]:
        """The findings of changes that no modification covers. A baseline does not approve them."""
        breaches = unapproved_change, frozen_record_changed
        return tuple(finding for finding in self.results.findings if finding.breach in breaches)


def freeze(project: Project | Path, name: str, *, note: str | None = None, as_of: date) -> Frozen:
    """Writes the next baseline. One is never overwritten."""
    file = baselines.file_of(name)
    with held(project) as loaded:
        require_as_read(loaded)
        taken = {baseline.name.casefold() for baseline in loaded.baselines}
        if file_inside(loaded.folder, file) or name.casefold() in taken:
            raise refusal(
                file, Message("It exists already, and a baseline is never overwritten. Choose another name.")
            )
        results = verify(loaded, as_of=as_of)
        frozen = next_baseline(results.case.change_control, loaded, results.to_json(), name=name, note=note)
        content = baselines.packed(frozen, record_files(loaded), loaded.attachments, loaded.likenesses)
        journal.commit(loaded.folder, {file: content})
    return Frozen(baseline=frozen, file=file, results=results)
