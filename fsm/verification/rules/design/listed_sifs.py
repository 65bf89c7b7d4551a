"""What a plant's own list left open, and how its figures compare with ours."""

from fsm.records.settings import Settings
from fsm.records.sif import SUBSYSTEMS
from fsm.text.notation import listing, plain, scientific
from fsm.verification.case import Case
from fsm.verification.changes.same_files import is_as_imported
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, project_rule, sif_rule

NOTABLY_WORSE = 1.5  # our own judgement: methods and rounding explain less


@sif_rule("vote-missing", "error", since="0.2.0", mends=to_fill(*SUBSYSTEMS))
def vote_missing(sif: Calculation, case: Case) -> Remarks:
    """Does every subsystem that has instruments have its vote?"""
    for key, tags in sif.sif.open_votes.items():
        yield Remark(
            f"{SUBSYSTEMS[key]}: it is not known how {listing(tags)} vote, so the SIF is not calculated.",
            f'Write the vote under {key}, such as "1oo2(A, B)" or "A + B", and remove it from unvoted.',
        )


@sif_rule("worse-than-stated", "warning", since="0.2.0", mends=to_change("stated_pfd"))
def worse_than_stated(sif: Calculation, case: Case) -> Remarks:
    """Is the PFDavg at most 1.5 times the one that another calculation states?"""
    stated, ours = sif.sif.stated_pfd, sif.figures.pfd_avg if sif.subsystems else None
    if stated and ours and ours > NOTABLY_WORSE * stated:
        yield Remark(
            f"The PFDavg is {scientific(ours)}, {plain(ours / stated, figures=2)} times the stated "
            f"{scientific(stated)}.",
            "Compare the rates, test coverage, β and mission time of the two calculations.",
        )


@project_rule("list-changed", "warning", since="0.2.0")
def list_changed(settings: Settings, case: Case) -> Remarks:
    """Is each list that SIFs were imported from still there, and the one that was read?"""
    project = case.project
    cited = {(one.source.file, one.source.sha256): one.source for one in project.sifs.values() if one.source}
    for source in cited.values():
        if source.file and (source.file not in project.attachments or not is_as_imported(source, project)):
            state = "has changed" if source.file in project.attachments else "is missing"
            yield Remark(
                f"{source.file}, which SIFs cite as their source, {state}.",
                "Restore it. A revised list is imported from outside the project, with --update.",
            )
