"""The results that a release got wrong, and which records each correction can reach.

The audit tells by this table a dossier that was judged otherwise from one that was altered. The manual prints it.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from fsm.calc.blocks import Element, elements, votes
from fsm.records.kinds import KINDS
from fsm.records.values.fields import gives_a_ground
from fsm.verification.changes.canonical_fields import fields_of
from fsm.verification.results import HazardResult, Results, SifResult

_OLD_PLACEHOLDER = re.compile(
    r"\W*(tb[acd]|to ?do|to be (defined|determined|confirmed|decided)|unknown|x+)?\W*", re.I
)
# Keys of a SIF's results.
BY_METHOD = ("pfd_avg", "pfh", "rrf")
BY_EXACT = ("exact", "sil", "claimed_sil", "limited_by", "margin", "uncertainty")
IN_SERVICE = ("achieved", "achieved_sil")
FROM_HAZARDS = ("lopa_rrf", "lopa_pfh", "allocated_sil", "margin", "uncertainty")
# The errors that follow from those figures, and from a hazard's.
OF_DESIGN = (
    "sil-not-met", "rrf-not-met", "pfh-not-met", "exact-misses-target", "bypassed-in-high-demand",
    "confidence-too-low", "sif-not-verified",
)  # fmt: skip
OF_SERVICE = (
    "target-not-achieved", "test-failed", "deferral-too-long", "deferrals-break-target", "useful-life-exceeded",
)  # fmt: skip
OF_HAZARDS = (
    "hazard-intolerable", "specified-below-allocation", "rrf-not-met", "pfh-not-met", "exact-misses-target",
    "demand-rate-above-mode", "fewer-cycles-than-demands", "risk-criterion-exceeded", "confidence-too-low",
    *OF_SERVICE,
)  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    concerns: str
    was: str
    now: str
    last_wrong: str = "0.1.0"
    keys: tuple[str, ...] = ()  # of a SIF
    errors: tuple[str, ...] = ()  # the older rules that may answer otherwise
    to_sif: Callable[[SifResult, Results], bool] = lambda sif, results: False
    to_hazard: Callable[[HazardResult, Results], bool] = lambda hazard, results: False
    to_models: bool = False
    to_project: Callable[[Results], bool] = lambda results: False

    @property
    def reason(self) -> str:
        return f"{self.concerns}: {self.now[0].lower()}{self.now[1:]}"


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
    words = (text for text in texts if not gives_a_ground(text) and not _OLD_PLACEHOLDER.fullmatch(text))
    return any(text not in ("yes", "no") and not text.isdigit() for text in words)


CORRECTIONS = (
    Correction(
        concerns="A SIF in service",
        was="Failures that were recorded against the SIF, some outages, and demands that met it out of service did "
        "not count. Untested hours did. Latest dates ignored the site's rate.",
        now="The achieved figures and the latest dates count the whole history.",
        keys=IN_SERVICE,
        errors=OF_SERVICE,
        to_sif=_has_history,
    ),
    Correction(
        concerns="A vote with several parts to a channel, or with unlike channels",
        was="The exact method paired parts by the rank of their rates.",
        now="Common cause pairs like parts, and only their own tests clear it.",
        keys=(*BY_EXACT, *IN_SERVICE),
        errors=(*OF_DESIGN, *OF_SERVICE),
        to_sif=_has_unlike_channels,
    ),
    Correction(
        concerns="PFH by the exact method",
        was="A SIF that was likely to have failed already got a lower PFH.",
        now="The verdict rests on the PFH given that the SIF still works.",
        keys=("pfh", "sil", "claimed_sil", "limited_by", "margin", "uncertainty", *IN_SERVICE),
        errors=(*OF_DESIGN, *OF_SERVICE),
        to_sif=lambda sif, results: not sif.calculation.low_demand or sif.target.pfh is not None,
    ),
    Correction(
        concerns="A loop with several mission times, or with a stated PFD",
        was="The exact method could give too low an average.",
        now="The worst of the mission times counts, and a stated PFD keeps its average.",
        keys=(*BY_EXACT, *IN_SERVICE),
        errors=(*OF_DESIGN, *OF_SERVICE),
        to_sif=_has_odd_parts,
    ),
    Correction(
        concerns="Layers whose instruments have a β in some SIF",
        was="They counted as independent.",
        now="That β holds in the figure with shared equipment too.",
        to_hazard=_has_ties,
    ),
    Correction(
        concerns="A hazard's layers",
        was="A SIF earned its calculated PFD whatever its SIL. A layer or modifier could count twice, and any "
        "instrument could be a layer.",
        now="A SIF earns at most the top of its claimed SIL's band. Nothing counts twice, and an instrument counts "
        "only if it can act alone.",
        to_hazard=_earns_less,
    ),
    Correction(
        concerns="λDD of a valve, actuator or solenoid, or of a sensor behind relays",
        was="It counted as detected.",
        now="It counts as undetected, unless `diagnostics` says what detects it.",
        keys=(*BY_METHOD, *BY_EXACT, *IN_SERVICE, "spurious_trips_per_year"),
        errors=(*OF_DESIGN, *OF_SERVICE, "hft-too-low", "diagnostic-coverage-too-low"),
        to_sif=lambda sif, results: (
            not results.case.loops.unseen.keys().isdisjoint(sif.calculation.instruments)
        ),
        to_hazard=lambda hazard, results: any(
            one.instrument in results.case.loops.unseen for one in hazard.analysis.hazard.layers
        ),
    ),
    Correction(
        concerns="A closed lifecycle phase",
        was="Evidence from before a SIF was there counted for it.",
        now="Evidence counts only for what was there at its time.",
        errors=("phase-closed-without-evidence",),
        to_project=_has_early_evidence,
    ),
    Correction(
        concerns='A text such as "TBD by the vendor", or a name such as "n/a"',
        was="It counted as an answer.",
        now="It is a placeholder, and earns nothing.",
        keys=("approved",),
        errors=(
            "safe-state-missing",
            "modification-incomplete",
            "unapproved-change",
            "field-data-missing",
            "phase-closed-without-evidence",
            "systematic-capability-too-low",
            "sif-not-verified",
        ),
        to_project=_has_new_placeholder,
    ),
    Correction(
        concerns="A model with a distribution on a member of a group",
        was="Its twins kept their fixed value.",
        now="Twins share their draw.",
        keys=("uncertainty",),
        errors=("confidence-too-low",),
        to_sif=lambda sif, results: sif.uncertainty is not None and bool(results.models),
        to_models=True,
    ),
)

# An error of any other name is one that this release did not ask.
ERRORS_OF_RELEASE = {
    "0.1.0": frozenset(
        """approval-stale assessor-not-independent attachment-missing beta-missing bypassed-in-high-demand
        certificate-expired confidence-too-low control-credit-too-high coverage-above-procedure deferral-too-long
        deferrals-break-target demand-rate-above-mode design-incomplete detected-rate-needed
        diagnostic-coverage-too-low event-attachment-missing evidence-missing exact-misses-target
        failure-data-missing fewer-cycles-than-demands field-data-missing figure-not-stated frozen-record-changed
        hazard-incomplete hazard-intolerable hft-too-low input-missing layer-not-independent
        management-evidence-missing mode-not-covered model-does-not-fit model-gives-no-rate model-mission-too-short
        model-not-solved modification-incomplete no-sif own-work-approved partial-stroke-credited-twice pfh-not-met
        phase-closed-without-evidence response-too-slow risk-criterion-exceeded risk-graph-not-met rrf-not-met
        safe-state-missing sif-not-verified sil-not-met source-changed specified-below-allocation
        stated-pfd-interval-exceeded suitability-missing systematic-capability-too-low target-missing
        target-not-achieved test-failed too-large trip-direction-mismatch type-examination-above-sil-2
        unapproved-change uncertainty-not-calculated useful-life-exceeded version-not-covered""".split()  # noqa: SIM905
    ),
}


def corrections_since(version: str) -> Collection[Correction]:
    """None for a version that is no earlier release: what it may have got wrong is not known."""
    releases = list(ERRORS_OF_RELEASE)
    later = releases[releases.index(version) :] if version in releases else []
    return [one for one in CORRECTIONS if one.last_wrong in later]
