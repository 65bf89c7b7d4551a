"""Changes with their whole texts, for which the records of earlier baselines may have to be read."""

from collections.abc import Iterator
from functools import cached_property

from fsm.records.change import Change
from fsm.records.modification import ListedChange, Modification
from fsm.records.problems import InputError
from fsm.records.project import Project
from fsm.storage.reading.loader import load_baseline
from fsm.verification.changes.wording import in_full
from fsm.verification.results import Results


class WholeChanges:
    """A baseline is read only when a text is cut, and then once."""

    def __init__(self, results: Results) -> None:
        self._project, self._control = results.project, results.case.change_control
        self._read: dict[int, Project | None] = {}

    def between(self, change: Change, before: str | None, after: str | None) -> Change:
        """Of two baselines by name. Without `after`, up to the present records."""
        numbers = {one.name.casefold(): one.number for one in self._project.baselines}
        last = numbers[after.casefold()] if after else len(numbers) + 1
        first = numbers[before.casefold()] if before else last - 1
        return in_full(change, self._back_from(first), self._back_from(last))

    def listed_in(self, modification: Modification) -> list[Change | ListedChange]:
        """Release 0.1.0 listed only the start of an added or a removed record."""
        found: list[Change | ListedChange] = []
        for one in modification.changes:
            known = self._seen.get((one.record, one.field, one.old, one.new), [])
            own = [pair for pair in known if pair[0].modification == modification.id]
            own = own or [pair for pair in known if pair[1] is None]
            found.append(self.between(own[0][0], None, own[0][1]) if own else one)
        return found

    @cached_property
    def _seen(self) -> dict[tuple[str | None, ...], list[tuple[Change, str | None]]]:
        """Each change with the baseline that took it in."""
        seen: dict[tuple[str | None, ...], list[tuple[Change, str | None]]] = {}
        steps = [(one.changes, one.name) for one in self._project.baselines]
        for changes, name in (*steps, (self._control.changes, None)):
            for one in changes:
                seen.setdefault((one.record, one.field, one.old, one.new), []).append((one, name))
        return seen

    def _back_from(self, number: int) -> Iterator[Project]:
        """A change that was never approved is carried forward, so its record may lie further back."""
        if number > len(self._project.baselines):
            yield self._project
        for baseline in reversed(self._project.baselines[: max(number, 0)]):
            if baseline.number not in self._read:
                try:
                    state = baseline.project or load_baseline(self._project, baseline.name).project
                except InputError:
                    state = None  # its text stays cut, and says so
                self._read[baseline.number] = state
            if state := self._read[baseline.number]:
                yield state
