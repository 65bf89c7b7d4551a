"""Solves a model record of any form. A solver is imported only when a model needs it."""

from __future__ import annotations

import weakref
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fsm.calc.blocks import TooLargeError
from fsm.calc.models.outcome import ModelError, Outcome, Progress
from fsm.records.models.record import Figure, ModelRecord
from fsm.text.message import Message, message_of, sentences
from fsm.text.wording import Key, for_programs

if TYPE_CHECKING:
    from fsm.calc.models.fault_tree import Solution
    from fsm.calc.models.uncertainty import Array
    from fsm.verification.models.studies import Study


@dataclass(frozen=True, kw_only=True)
class ModelResult:
    """A model with its figures, or with the reason why it has none."""

    record: ModelRecord = field(repr=False)
    outcome: Outcome
    tree: Solution | None = field(default=None, repr=False)
    remarks: tuple[Message, ...] = ()
    doubt: Message | None = None  # a warning that its figures may be too low, which keeps it out of every SIF
    refusal: Message | None = None  # why it is not solved
    _samples: dict[Figure, Array] = field(default_factory=dict, repr=False, compare=False)

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def notes(self) -> tuple[Message, ...]:
        """What a reader of the figures must know."""
        return (self.doubt, *self.remarks) if self.doubt else self.remarks

    @property
    def obstacle(self) -> Message | None:
        """Why it can stand in no SIF."""
        outcome = self.outcome
        if not self.record.mission_time:
            return Message("It has no {key}.", key=Key("mission_time"))
        if self.refusal:
            return Message("It could not be solved.")
        if self.doubt:
            return sentences(Message("Its result carries a warning."), self.doubt)
        if outcome.pfd_avg is None or outcome.pfh is None or len(outcome.times) < 2:
            return Message("It does not give PFD(t), PFDavg and PFH.")
        if outcome.accident_frequency is not None:
            return Message("It holds process demands, which the hazard analysis would count a second time.")
        return None

    @property
    def device_obstacle(self) -> Message | None:
        """Why it cannot give a device's λDU."""
        from fsm.verification.models.device_rate import why_no_rate

        return self.obstacle or why_no_rate(self.record, self.outcome)

    @cached_property
    def device_rate(self) -> float | None:
        from fsm.verification.models.device_rate import highest_rate

        return None if self.device_obstacle else highest_rate(self.outcome)

    @cached_property
    def with_cut_sets(self) -> ModelResult:
        """The result with its cut sets, for the report. Where they cannot be had, that one has a refusal."""
        return self if self.tree is None or self.tree.cut_sets else _attempt(self.record, cut_sets=True)

    @property
    def studies(self) -> tuple[Study, ...]:
        return self._studied[0]

    @property
    def study_refusal(self) -> Message | None:
        return self._studied[1]

    def sample(self, figure: Figure) -> Array:
        """The figure for each draw of all uncertain inputs. Raises ModelError or TooLargeError."""
        from fsm.verification.models.studies import sample_of

        if figure not in self._samples:
            self._samples[figure] = sample_of(self.record, figure)
        return self._samples[figure]

    def to_json(self, studies: tuple[Study, ...] | None = None) -> dict[str, Any]:
        outcome, cut_sets = self.outcome, self.tree.cut_sets if self.tree else None
        with for_programs():
            notes = list(map(str, self.notes))
        return {
            "id": self.id,
            "form": self.record.form,
            "mission_time_hours": self.record.mission_hours,
            "probability": outcome.probability,
            "pfd_avg": outcome.pfd_avg,
            "pfh": outcome.pfh,
            "cut_sets": cut_sets.count if cut_sets else None,
            "accident_frequency": outcome.accident_frequency,
            "pfd_avg_interval": outcome.pfd_avg_interval and list(outcome.pfd_avg_interval),
            "pfh_interval": outcome.pfh_interval and list(outcome.pfh_interval),
            "uncertainty": [one.to_json() for one in (self.studies if studies is None else studies)],
            "notes": notes,
        }

    @cached_property
    def _studied(self) -> tuple[tuple[Study, ...], Message | None]:
        if self.refusal or not self.record.uncertainty:
            return (), None
        from fsm.verification.models.studies import studies_of

        try:
            return studies_of(self.record, self.sample), None
        except (ModelError, TooLargeError) as error:
            return (), message_of(error)


_RESULTS: dict[int, tuple[weakref.ref[ModelRecord], ModelResult]] = {}


def result_of(record: ModelRecord) -> ModelResult:
    """A model's result. It is solved once for as long as the record lives, however many SIFs and trials ask."""
    key = id(record)
    if key not in _RESULTS:
        # The result holds a copy, or it would keep the record alive for ever.
        watch = weakref.ref(record, lambda _: _RESULTS.pop(key, None))
        _RESULTS[key] = watch, _attempt(record.model_copy())
    return _RESULTS[key][1]


def solve(
    record: ModelRecord,
    *,
    time: float | None = None,
    cut_sets: bool = False,
    progress: Progress | None = None,
) -> ModelResult:
    """Solves a model afresh. Raises ModelError or TooLargeError."""
    mission = record.mission_hours
    if record.markov:
        from fsm.verification.models import markov

        outcome, doubt, notes = markov.solve(
            record.markov, mission_time=mission, time=time, progress=progress
        )
        return ModelResult(record=record, outcome=outcome, remarks=notes, doubt=doubt or _if_zero(outcome))
    if record.petri_net:
        from fsm.verification.models import petri

        run = petri.solve(record.petri_net, mission_time=mission, time=time, progress=progress)
        return ModelResult(
            record=record, outcome=run.outcome, remarks=tuple(petri.notes(run)), doubt=petri.doubt(run)
        )
    from fsm.verification.models import fault_tree

    assert record.fault_tree
    tree = fault_tree.solve(
        record.fault_tree, mission_time=mission, time=time, cut_sets=cut_sets, progress=progress
    )
    return ModelResult(
        record=record, outcome=tree.outcome, tree=tree, remarks=tree.notes, doubt=_if_zero(tree.outcome)
    )


def _if_zero(outcome: Outcome) -> Message | None:
    if outcome.pfd_avg == 0 and not outcome.pfh:
        return Message("Do not rely on these figures: the model never fails within its mission time.")
    return None


def _attempt(record: ModelRecord, *, cut_sets: bool = False) -> ModelResult:
    try:
        return solve(record, cut_sets=cut_sets)
    except (ModelError, TooLargeError) as error:
        return ModelResult(record=record, outcome=Outcome(), refusal=message_of(error))
