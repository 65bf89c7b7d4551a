"""Finds a SIF's longest test intervals, or the smallest changes with which it would pass. Changes no record."""

from dataclasses import dataclass
from typing import Any

from fsm.magnitudes import HOURS_PER_YEAR
from fsm.progress import SEARCHING, Progress, Report, unheard
from fsm.records.problems import bad_option
from fsm.text.message import Message
from fsm.text.wording import for_programs
from fsm.verification.advice.intervals import Proposal, longest_intervals
from fsm.verification.advice.remedies import Remedy, remedies
from fsm.verification.advice.trial import Standing, Trial
from fsm.verification.results import Results, SifResult, without_noise
from fsm.verification.rules.design.architecture import hft_too_low


@dataclass(frozen=True, kw_only=True)
class Advice:
    """What the optimiser found for one SIF."""

    sif: SifResult
    margin: float  # that was asked for
    proposal: Proposal | None = None
    remedies: tuple[Remedy, ...] = ()

    @property
    def lacks_fault_tolerance(self) -> bool:
        """Then no intervals are searched for, since none would make it pass."""
        return _lacks_fault_tolerance(self.sif)

    @for_programs()
    def to_json(self) -> dict[str, Any]:
        proposal = self.proposal
        schedule = proposal and {
            "tests": [
                {
                    "instruments": list(job.tags),
                    "test": job.test,
                    "present": str(job.present),
                    "interval": str(interval),
                    "limited_by": str(proposal.limits[job]),
                    "offsets": proposal.offsets[job],
                }
                for job, interval in proposal.schedule.items()
            ],
            **self._outcome(proposal.standing),
        }
        changes = [
            {
                "changes": [
                    {"kind": change.kind, "description": change.description} for change in remedy.changes
                ]
            }
            | self._outcome(remedy.standing)
            for remedy in self.remedies
        ]
        content: dict[str, Any] = without_noise(
            {
                "sif": self.sif.id,
                "passed": self.sif.passed,
                "margin": self.margin,
                "intervals": schedule,
                "remedies": changes,
                "other_errors": [finding.to_json() for finding in self.sif.errors_beyond_figures],
            }
        )
        return content

    def _outcome(self, standing: Standing) -> dict[str, Any]:
        calculation = standing.case.calculations[self.sif.id]
        return {
            "pfd_avg": calculation.figures.pfd_avg,
            "pfh": calculation.figures.pfh,
            "claimed_sil": calculation.claimed_sil,
            "margin": 1 - standing.sifs[self.sif.id],
        }


def optimise(
    results: Results,
    sif: str,
    *,
    margin: float = 0.2,
    stroke_coverage: float = 0.6,
    longest: float = 6 * HOURS_PER_YEAR,
    progress: Report = unheard,
) -> Advice:
    """Searches for longer intervals and, where the SIF misses its target or the margin, for remedies.

    `margin` is the share of the limit to leave unused, and `longest` the longest interval to propose, in hours.
    """
    if margin >= 1:
        raise bad_option("margin", Message("It must be below 100 %."))
    result = next(result for result in results.sifs if result.id == sif)
    if result.margin is None:
        return Advice(sif=result, margin=margin)
    progress(Progress(SEARCHING))
    errors = [finding for finding in result.findings if finding.severity == "error"]
    misses, trial, proposal = (
        len(result.errors_beyond_figures) < len(errors),
        Trial(results.project, sif, results.as_of),
        None,
    )
    if not _lacks_fault_tolerance(result):
        proposal = longest_intervals(trial, margin=margin, longest=longest)
    found = []
    if misses or proposal is None:
        found = remedies(trial, margin=0.0 if misses else margin, stroke_coverage=stroke_coverage)
    return Advice(sif=result, margin=margin, proposal=proposal, remedies=tuple(found))


def _lacks_fault_tolerance(sif: SifResult) -> bool:
    return any(finding.breach is hft_too_low and finding.severity == "error" for finding in sif.findings)
