"""One corrected result, and the keys of the results that it can reach."""

from collections.abc import Callable
from dataclasses import dataclass

from fsm.text.message import NOTHING, Message, sentences
from fsm.verification.results import HazardResult, Results, SifResult
from fsm.verification.rule import Breach, Release, Trait

# Keys of a SIF's results.
BY_METHOD = ("pfd_avg", "pfh", "rrf")
BY_EXACT = ("exact", "sil", "claimed_sil", "limited_by", "margin", "uncertainty")
BY_CONSTRAINTS = ("sil", "claimed_sil", "limited_by", "achieved_sil")
IN_SERVICE = ("achieved", "achieved_sil")
FROM_HAZARDS = ("lopa_rrf", "lopa_pfh", "allocated_sil", "margin", "uncertainty")
FROM_RATES = (*BY_METHOD, *BY_EXACT, *IN_SERVICE, "spurious_trips_per_year")
ANY_FIGURE: tuple[Trait, ...] = ("rests_on_design", "rests_on_service")


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Correction:
    """One thing that releases up to `last_wrong` judged wrongly."""

    concerns: Message
    was: Message
    now: Message  # whole sentences, which are also shown without `concerns` and `was`
    last_wrong: Release
    upgrade: Message = NOTHING  # what to add to a project, where that restores what was earned
    keys: tuple[str, ...] = ()  # of a SIF's results
    traits: tuple[Trait, ...] = ()  # of the breaches that may be found otherwise
    breaches: tuple[Breach, ...] = ()  # further ones
    to_sif: Callable[[SifResult, Results], bool] = lambda sif, results: False
    to_hazard: Callable[[HazardResult, Results], bool] = lambda hazard, results: False
    to_models: bool = False
    to_project: Callable[[Results], bool] = lambda results: False

    @property
    def reason(self) -> Message:
        return sentences(self.now, self.upgrade)

    def may_change(self, breach: Breach) -> bool:
        return breach in self.breaches or any(trait in breach.traits for trait in self.traits)
