"""Tells that fsm has changed since a project's last baseline, where that can change the project's results."""

from fsm.text.message import NOTHING, Message, sentences
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.results import Results
from fsm.version import __version__

MOST_RECORDS = 6


def upgrade_notice(results: Results) -> Message:
    """Names the SIFs and hazards that a correction reaches, or is empty. It does not verify the baseline again."""
    baselines = results.project.baselines
    if not baselines or (baseline := baselines[-1]).version == __version__:
        return NOTHING
    from fsm.verification.corrections import corrections_since  # only an upgraded project pays for them

    corrections = corrections_since(baseline.version)
    reached = [
        sif.id for sif in results.sifs if any(correction.to_sif(sif, results) for correction in corrections)
    ] + [
        hazard.id
        for hazard in results.hazards
        if any(correction.to_hazard(hazard, results) for correction in corrections)
    ]
    if not reached:
        return NOTHING
    notice = Message(
        "Since fsm {version} froze the baseline {baseline}, fsm itself has been corrected, which can change the "
        "results of {records} even where the plant has not changed.",
        version=baseline.version,
        baseline=baseline.name,
        records=listing(reached, most=MOST_RECORDS),
    )
    return sentences(notice, Action("compare", baseline.name))
