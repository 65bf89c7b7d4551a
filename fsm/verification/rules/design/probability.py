"""Do the figures meet the target, and can the formulas be trusted here?"""

from fsm.calc import bands, formulas
from fsm.calc.blocks import Vote, repeated_tags
from fsm.records.sif import SUBSYSTEMS
from fsm.text import notation
from fsm.text.notation import listing, percent, scientific
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.block_names import block_name
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

NOTABLE_RATIO = 1.1


def _improve(sif: Calculation) -> str:
    share, part = max(zip(sif.shares, sif.contributions, strict=True), key=lambda pair: pair[0] or 0.0)
    return (
        f"Start with {block_name(part.block)}, which makes up {percent(round(share or 0.0, 2))}: test more often "
        f"or more deeply, or add a channel. {notation.command('optimise', sif.sif.id)} lists changes that would pass."
    )


@sif_rule(
    "sil-not-met",
    "error",
    "Rausand, Table 2.2",
    since="0.1.0",
    action=Action("optimise"),
    traits=("mended_by_figures", "rests_on_design"),
)
def sil_not_met(sif: Calculation, case: Case) -> Remarks:
    """Is PFDavg, or in high demand PFH, within the band of the required SIL?"""
    target = case.targets[sif.sif.id]
    if "sil" in target.misses(sif.figures):
        name, unit, limits = (
            ("PFDavg", "", bands.PFD_LIMITS) if sif.low_demand else ("PFH", " /h", bands.PFH_LIMITS)
        )
        yield Remark(
            f"{name} is {scientific(sif.measure(sif.figures))}{unit}, which is {notation.sil(sif.band(sif.figures))}. "
            f"SIL {target.sil} needs less than {scientific(limits[target.sil or 0])}{unit}.",
            _improve(sif),
        )


@sif_rule(
    "rrf-not-met",
    "error",
    since="0.1.0",
    action=Action("optimise"),
    traits=("mended_by_figures", "rests_on_design", "rests_on_hazards"),
)
def rrf_not_met(sif: Calculation, case: Case) -> Remarks:
    """Does it reach the risk reduction that it states, and that its hazards need?"""
    target = case.targets[sif.sif.id]
    if "rrf" in target.misses(sif.figures):
        reached = notation.rrf(bands.risk_reduction(sif.figures.pfd_avg))
        source = "is required" if target.rrf == sif.sif.required_rrf else "is what its hazards need"
        yield Remark(
            f"The RRF is {reached}, and {notation.required_rrf(target.rrf)} {source}.", _improve(sif)
        )


@sif_rule(
    "pfh-not-met",
    "error",
    since="0.1.0",
    action=Action("optimise"),
    traits=("mended_by_figures", "rests_on_design", "rests_on_hazards"),
)
def pfh_not_met(sif: Calculation, case: Case) -> Remarks:
    """Does it stay within the PFH that it states, and that its hazards allow?"""
    target = case.targets[sif.sif.id]
    if "pfh" in target.misses(sif.figures):
        reached = scientific(sif.figures.pfh, target.pfh)
        yield Remark(
            f"PFH is {reached} /h, and at most {scientific(target.pfh)} /h is allowed.", _improve(sif)
        )


@sif_rule(
    "exact-misses-target",
    "error",
    since="0.1.0",
    mends=to_change("method"),
    action=Action("optimise"),
    traits=("mended_by_figures", "rests_on_design", "rests_on_hazards"),
)
def exact_misses_target(sif: Calculation, case: Case) -> Remarks:
    """Where the formula meets the target, does the exact result too?"""
    target = case.targets[sif.sif.id]
    if (missed := target.misses(sif.exact)) and not target.misses(sif.figures):
        by_pfh = missed[0] == "pfh" or (missed[0] == "sil" and not sif.low_demand)
        name, key = ("PFH", "pfh") if by_pfh else ("PFDavg", "pfd_avg")
        formula, exact = (scientific(getattr(one, key), target.limit) for one in (sif.figures, sif.exact))
        yield Remark(
            f"The formula gives a {name} of {formula}, but the exact method gives {exact}, which misses the target.",
            _improve(sif),
        )


@sif_rule("formula-optimistic", "warning", since="0.1.0", mends=to_change("method"))
def formula_optimistic(sif: Calculation, case: Case) -> Remarks:
    """Is the exact result in the formula's band, and at most 10 % above it?"""
    if sif.method == "exact" or case.targets[sif.sif.id].misses(sif.exact):
        return
    if (sif.measure(sif.ratios) or 0.0) > NOTABLE_RATIO or sif.band(sif.worst) != sif.band(sif.figures):
        yield Remark(
            f"The exact result, {scientific(sif.measure(sif.exact))}, is above the formula's "
            f"{scientific(sif.measure(sif.figures))}. The verdict rests on the exact one.",
            'Use "method: exact" for this SIF, so that the headline figure is the one that counts.',
        )


@sif_rule("formula-out-of-range", "warning", since="0.1.0", mends=to_change("method"))
def formula_out_of_range(sif: Calculation, case: Case) -> Remarks:
    """Is λDU·T at most 0.1 in every channel, as the simplified formulas assume?"""
    for part in sif.contributions if sif.method != "exact" else ():
        if not part.obstacle and formulas.is_out_of_range(part.block):
            yield Remark(
                f"λDU·T is {notation.plain(formulas.largest_exposure(part.block), figures=3)} for "
                f"{block_name(part.block)}. The formulas hold up to {formulas.VALID_EXPOSURE}.",
                'Test more often or more deeply, or use "method: exact".',
            )


@sif_rule("exact-stands-in", "note", since="0.1.0")
def exact_stands_in(sif: Calculation, case: Case) -> Remarks:
    """Do the formulas cover every block?"""
    for part in sif.contributions:
        is_modelled = isinstance(part.block, Vote) and part.block.modelled
        if part.obstacle and sif.method != "exact" and not is_modelled:
            yield Remark(
                f"No formula covers the {block_name(part.block)}: {part.obstacle}. The exact method is used for it.",
                "No action is needed. In the SIL sheet this block is a fixed value.",
            )


@sif_rule(
    "detected-fault-does-not-trip",
    "warning",
    "IEC 61508-6, Annex B",
    since="0.1.0",
    mends=to_change("on_detected_fault"),
)
def detected_fault_does_not_trip(sif: Calculation, case: Case) -> Remarks:
    """In high demand, does a detected fault bring about the safe state, as the PFH formulas assume?"""
    if sif.subsystems and not sif.low_demand and not sif.trips:
        yield Remark(
            f"The mode is {sif.sif.mode}, but a detected fault only gives an alarm. The PFH formulas assume a trip. "
            f"With detected failures counted, the exact PFH is {scientific(sif.exact.pfh)} /h; the verdict uses it.",
            'Trip on a detected fault and state "on_detected_fault: trip".',
        )


@sif_rule("tag-repeated", "warning", since="0.1.0", mends=to_change(*SUBSYSTEMS))
def tag_repeated(sif: Calculation, case: Case) -> Remarks:
    """Does each tag stand in one place only?"""
    if repeated := repeated_tags(sif.block):
        yield Remark(
            f"{listing(repeated)} {'stands' if len(repeated) == 1 else 'each stand'} in more than one place. "
            "A tag counts as one element, and its failure strikes every such place.",
            "Correct the tag if it is a typing error. Waive this if the element is really shared.",
        )
