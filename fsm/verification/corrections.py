"""The results that a release got wrong, and which records each correction can reach.

The audit tells by this table a dossier that was judged otherwise from one that was altered, and a comparison with an
older baseline names the cause by it. The manual prints it.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fsm.calc.blocks import Element, elements, votes
from fsm.records.kinds import KINDS
from fsm.records.values.fields import gives_a_ground
from fsm.text.message import NOTHING, Message, joined, sentences
from fsm.verification.changes.canonical_fields import fields_of
from fsm.verification.results import HazardResult, Results, SifResult
from fsm.verification.rule import RELEASES, Breach, Release, Trait
from fsm.verification.rules.allocation.hazards import sif_not_verified
from fsm.verification.rules.design.architecture import (
    field_data_missing,
    hft_too_low,
    systematic_capability_too_low,
)
from fsm.verification.rules.design.diagnostics import diagnostic_coverage_too_low
from fsm.verification.rules.design.models import confidence_too_low
from fsm.verification.rules.design.requirements import safe_state_missing
from fsm.verification.rules.management.changes import unapproved_change
from fsm.verification.rules.management.modifications import modification_incomplete
from fsm.verification.rules.management.people import assessor_not_independent
from fsm.verification.rules.management.safety_plan import phase_closed_without_evidence

_PLACEHOLDER_IN_0_1_0 = re.compile(
    r"\W*(tb[acd]|to ?do|to be (defined|determined|confirmed|decided)|unknown|x+)?\W*", re.I
)
# Keys of a SIF's results.
BY_METHOD = ("pfd_avg", "pfh", "rrf")
BY_EXACT = ("exact", "sil", "claimed_sil", "limited_by", "margin", "uncertainty")
BY_CONSTRAINTS = ("sil", "claimed_sil", "limited_by", "achieved_sil")
IN_SERVICE = ("achieved", "achieved_sil")
FROM_HAZARDS = ("lopa_rrf", "lopa_pfh", "allocated_sil", "margin", "uncertainty")
_FROM_RATES = (*BY_METHOD, *BY_EXACT, *IN_SERVICE, "spurious_trips_per_year")
_ANY_FIGURE: tuple[Trait, ...] = ("rests_on_design", "rests_on_service")


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Correction:
    """One thing that releases up to `last_wrong` judged wrongly."""

    concerns: Message
    was: Message
    now: Message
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
        return joined(": ", self.concerns, sentences(self.now, self.upgrade))

    def may_change(self, breach: Breach) -> bool:
        return breach in self.breaches or any(trait in breach.traits for trait in self.traits)


def corrections_since(version: str) -> list[Correction]:
    """Empty for a version that is no earlier release: what it may have got wrong is not known."""
    later = RELEASES[RELEASES.index(version) :] if version in RELEASES else ()
    return [correction for correction in CORRECTIONS if correction.last_wrong in later]


def because_of(corrections: Iterable[Correction]) -> Message:
    reasons = (correction.reason for correction in dict.fromkeys(corrections))
    return Message("Corrected since then: {reasons}", reasons=sentences(*reasons))


def _has_unlike_channels(sif: SifResult, results: Results) -> bool:
    return any(
        not all(isinstance(one, Element) for one in vote.channels)
        or len({(one.capability.device, one.tests, one.mission_time) for one in elements(vote)}) > 1
        for vote in votes(sif.calculation.block)
        if vote.beta and len(vote.channels) > 1
    )


def _has_odd_parts(sif: SifResult, results: Results) -> bool:
    parts = elements(sif.calculation.block)
    return len({one.mission_time for one in parts}) > 1 or any(one.stated for one in parts)


def _has_history(sif: SifResult, results: Results) -> bool:
    logs = results.case.operation.logbook.logs
    return sif.achieved is not None or any(
        logs[tag].protocols or logs[tag].events or results.project.instruments[tag].installed
        for tag in sif.calculation.instruments
    )


def _has_ties(hazard: HazardResult, results: Results) -> bool:
    return any(each.ties for one in hazard.analysis.outcomes for each in one.scenarios)


def _earns_less(hazard: HazardResult, results: Results) -> bool:
    scenarios = hazard.analysis.scenarios
    return any(
        one.uncapped is not None or one.systematic_pfd or one.repeats or one.cannot_act
        for each in scenarios
        for one in each.credits
    ) or any(one.repeats for each in scenarios for one in each.factors)


def _has_early_evidence(results: Results) -> bool:
    """Only an installation can show that evidence came too early."""
    return any(one.installed for one in results.project.instruments.values())


def _has_new_placeholder(results: Results) -> bool:
    records = (results.project.settings, *(one for kind in KINDS for one in results.project.records(kind)))
    texts = (one.text for record in records for one in fields_of(record, {}).values())
    words = (text for text in texts if not gives_a_ground(text) and not _PLACEHOLDER_IN_0_1_0.fullmatch(text))
    return any(text not in ("yes", "no") and not text.isdigit() for text in words)


def _has_diagnostics_in_words(tag: str | None, results: Results) -> bool:
    if tag is None or tag not in results.case.loops.unseen:
        return False
    device = results.project.device_of(tag)
    return bool(results.project.instruments[tag].diagnostics or (device and device.diagnostics))


def _has_uncertain_coverages(sif: SifResult, results: Results) -> bool:
    instruments = (results.project.instruments[tag] for tag in sif.calculation.instruments)
    names = {
        test.name for instrument in instruments for test in instrument.tests if test.coverage_uncertainty
    }
    return sif.uncertainty is not None and (len(names) > 1 or bool(results.models))


def _has_nameless_employer(results: Results) -> bool:
    people = results.project.people.values()
    return any(
        name and not gives_a_ground(name) for who in people for name in (who.organisation, who.department)
    )


def _has_diversity_in_words(sif: SifResult, results: Results) -> bool:
    return any(vote.diverse and not vote.diverse_by for vote in sif.calculation.sif.votes)


def _has_field_data_in_words(sif: SifResult, results: Results) -> bool:
    on_route_2h = (subsystem for subsystem in sif.calculation.subsystems if subsystem.route == "2H")
    tags = (element.tag for subsystem in on_route_2h for element in elements(subsystem.block))
    devices = filter(None, map(results.project.device_of, tags))
    return any(device.field_data and not device.has_field_data for device in devices)


CORRECTIONS = (
    Correction(
        concerns=Message("A SIF in service"),
        was=Message(
            "Failures that were recorded against the SIF, some outages, and demands that met it out of service did "
            "not count. Untested hours did. Latest dates ignored the site's rate."
        ),
        now=Message("The achieved figures and the latest dates count the whole history."),
        last_wrong="0.1.0",
        keys=IN_SERVICE,
        traits=("rests_on_service",),
        to_sif=_has_history,
    ),
    Correction(
        concerns=Message("A vote with several parts to a channel, or with unlike channels"),
        was=Message("The exact method paired parts by the rank of their rates."),
        now=Message("Common cause pairs like parts, and only their own tests clear it."),
        last_wrong="0.1.0",
        keys=(*BY_EXACT, *IN_SERVICE),
        traits=_ANY_FIGURE,
        to_sif=_has_unlike_channels,
    ),
    Correction(
        concerns=Message("PFH by the exact method"),
        was=Message("A SIF that was likely to have failed already got a lower PFH."),
        now=Message("The verdict rests on the PFH given that the SIF still works."),
        last_wrong="0.1.0",
        keys=("pfh", "sil", "claimed_sil", "limited_by", "margin", "uncertainty", *IN_SERVICE),
        traits=_ANY_FIGURE,
        to_sif=lambda sif, results: not sif.calculation.low_demand or sif.target.pfh is not None,
    ),
    Correction(
        concerns=Message("A loop with several mission times, or with a stated PFD"),
        was=Message("The exact method could give too low an average."),
        now=Message("The worst of the mission times counts, and a stated PFD keeps its average."),
        last_wrong="0.1.0",
        keys=(*BY_EXACT, *IN_SERVICE),
        traits=_ANY_FIGURE,
        to_sif=_has_odd_parts,
    ),
    Correction(
        concerns=Message("Layers whose instruments have a β in some SIF"),
        was=Message("They counted as independent."),
        now=Message("That β holds in the figure with shared equipment too."),
        last_wrong="0.1.0",
        to_hazard=_has_ties,
    ),
    Correction(
        concerns=Message("A hazard's layers"),
        was=Message(
            "A SIF earned its calculated PFD whatever its SIL. A layer or modifier could count twice, and any "
            "instrument could be a layer."
        ),
        now=Message(
            "A SIF earns at most the top of its claimed SIL's band. Nothing counts twice, and an instrument counts "
            "only if it can act alone."
        ),
        last_wrong="0.1.0",
        to_hazard=_earns_less,
    ),
    Correction(
        concerns=Message("λDD of a valve, actuator or solenoid, or of a sensor behind relays"),
        was=Message("It counted as detected."),
        now=Message("It counts as undetected, unless something is shown to detect it."),
        last_wrong="0.1.0",
        keys=_FROM_RATES,
        traits=_ANY_FIGURE,
        breaches=(hft_too_low, diagnostic_coverage_too_low),
        to_sif=lambda sif, results: (
            not results.case.loops.unseen.keys().isdisjoint(sif.calculation.instruments)
        ),
        to_hazard=lambda hazard, results: any(
            one.instrument in results.case.loops.unseen for one in hazard.analysis.hazard.layers
        ),
    ),
    Correction(
        concerns=Message("A closed lifecycle phase"),
        was=Message("Evidence from before a SIF was there counted for it."),
        now=Message("Evidence counts only for what was there at its time."),
        last_wrong="0.1.0",
        breaches=(phase_closed_without_evidence,),
        to_project=_has_early_evidence,
    ),
    Correction(
        concerns=Message('A text such as "TBD by the vendor", or a name such as "n/a"'),
        was=Message("It counted as an answer."),
        now=Message("It is a placeholder, and earns nothing."),
        last_wrong="0.1.0",
        keys=("approved",),
        breaches=(
            safe_state_missing,
            modification_incomplete,
            unapproved_change,
            field_data_missing,
            phase_closed_without_evidence,
            systematic_capability_too_low,
            sif_not_verified,
        ),
        to_project=_has_new_placeholder,
    ),
    Correction(
        concerns=Message("A model with a distribution on a member of a group"),
        was=Message("Its twins kept their fixed value."),
        now=Message("Twins share their draw."),
        last_wrong="0.1.0",
        keys=("uncertainty",),
        breaches=(confidence_too_low,),
        to_sif=lambda sif, results: sif.uncertainty is not None and bool(results.models),
        to_models=True,
    ),
    Correction(
        concerns=Message("A text under `diagnostics`"),
        was=Message(
            "Any text made the λDD of a mechanical part, or of a sensor behind relays, count as detected."
        ),
        now=Message("The text earns nothing, and that λDD counts as undetected."),
        upgrade=Message("Add `detection` with `detected_by`, `acted_on_by` and `reference`."),
        last_wrong="0.2.0",
        keys=_FROM_RATES,
        traits=_ANY_FIGURE,
        breaches=(hft_too_low, diagnostic_coverage_too_low),
        to_sif=lambda sif, results: any(
            _has_diagnostics_in_words(tag, results) for tag in sif.calculation.instruments
        ),
        to_hazard=lambda hazard, results: any(
            _has_diagnostics_in_words(layer.instrument, results) for layer in hazard.analysis.hazard.layers
        ),
    ),
    Correction(
        concerns=Message("A text under a vote's `diverse`"),
        was=Message("Any sentence added one level of systematic capability."),
        now=Message("The text adds no level."),
        upgrade=Message("Add `diverse_by` to the vote."),
        last_wrong="0.2.0",
        keys=BY_CONSTRAINTS,
        traits=_ANY_FIGURE,
        breaches=(systematic_capability_too_low, sif_not_verified),
        to_sif=_has_diversity_in_words,
    ),
    Correction(
        concerns=Message("A text under a device's `field_data`"),
        was=Message("Any sentence allowed route 2H."),
        now=Message("The text does not allow route 2H."),
        upgrade=Message("Add `field_experience` with `operating_hours` and `reference`."),
        last_wrong="0.2.0",
        breaches=(field_data_missing, sif_not_verified),
        to_sif=_has_field_data_in_words,
    ),
    Correction(
        concerns=Message("Like tests with an uncertain coverage and different names"),
        was=Message(
            "Their coverages were drawn apart and offset each other, so the confidence was too high."
        ),
        now=Message("Tests that claim the same share one draw."),
        last_wrong="0.2.0",
        keys=("uncertainty",),
        breaches=(confidence_too_low,),
        to_sif=_has_uncertain_coverages,
        to_models=True,
    ),
    Correction(
        concerns=Message("An assessor of another department or organisation"),
        was=Message('Any two texts that differed showed that, even "none" or "n/a".'),
        now=Message("A placeholder shows nothing, and names alone leave a warning."),
        upgrade=Message("Add `independence` to the assessor among the people."),
        last_wrong="0.2.0",
        breaches=(assessor_not_independent,),
        to_project=_has_nameless_employer,
    ),
    Correction(
        concerns=Message("Rates that include a partial stroke test"),
        was=Message("A test counted as that stroke by its name."),
        now=Message("A name does not show that the stroke is planned."),
        upgrade=Message("Add `partial_stroke: true` to the test."),
        last_wrong="0.2.0",
    ),
    Correction(
        concerns=Message("A device with an unusually low failure rate"),
        was=Message("Words in its name could widen the range of believable rates."),
        now=Message("Only its kind sets that range."),
        upgrade=Message("Check the rate, and correct it or waive the warning."),
        last_wrong="0.2.0",
    ),
)
