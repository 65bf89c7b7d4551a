"""Does each SIF's specification follow from its hazards?"""

from fsm.calc import bands, exact
from fsm.calc.blocks import distinct_elements, is_down, mission_time
from fsm.magnitudes import HOURS_PER_YEAR, at_least
from fsm.records.values.quantities import Duration
from fsm.text import notation
from fsm.text.notation import listing, per_year, required_rrf, scientific
from fsm.text.wording import Action
from fsm.verification.allocation.targets import BEYOND_SIL_4, demand_rate
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

ONCE_A_YEAR = 1 / HOURS_PER_YEAR


@sif_rule(
    "sif-without-hazard",
    "warning",
    "Rausand 2.10",
    since="0.1.0",
    state="identified",
    action=Action("add", kind="hazards"),
)
def sif_without_hazard(sif: Calculation, case: Case) -> Remarks:
    """Does the required SIL trace to a hazard?"""
    if not case.allocations[sif.sif.id].needs:
        yield Remark(
            "No hazard names this SIF, so its required SIL has no source.",
            "Add it to a hazard, as a layer or in the risk graph.",
        )


@sif_rule(
    "specified-below-allocation",
    "error",
    "Rausand 2.10",
    since="0.1.0",
    state="identified",
    mends=to_change("required_sil", "required_rrf", "required_pfh"),
    traits=("rests_on_hazards",),
)
def specified_below_allocation(sif: Calculation, case: Case) -> Remarks:
    """Are the required SIL, RRF and PFH at least what the hazards need together?"""
    allocation, stated = case.allocations[sif.sif.id], sif.sif
    needed, required = allocation.sil, stated.required_sil
    if needed is None or required is None:
        return
    need = f"{listing(allocation.hazards)} {'needs' if len(allocation.hazards) == 1 else 'together need'}"
    figure = f" (RRF {required_rrf(allocation.rrf)})" if allocation.rrf else ""
    if needed == BEYOND_SIL_4:
        yield Remark(
            f"{need} more than SIL 4{figure}.", "One SIF cannot give that. Add layers or change the process."
        )
    elif required < needed:
        yield Remark(
            f"{need} SIL {needed}{figure}, but the required SIL is only {required}.",
            "Raise required_sil, or add layers of protection.",
        )
    elif (
        stated.required_rrf
        and allocation.rrf
        and not at_least(max(stated.required_rrf, 1 / bands.PFD_LIMITS[required]), allocation.rrf)
    ):
        yield Remark(
            f"{need} an RRF of {required_rrf(allocation.rrf)}, but the required RRF is only {stated.required_rrf:g}.",
            "Raise required_rrf, or add layers of protection.",
        )
    elif (
        stated.required_pfh
        and allocation.pfh
        and not at_least(allocation.pfh, min(stated.required_pfh.per_hour, bands.PFH_LIMITS[required]))
    ):
        yield Remark(
            f"{need} a PFH of at most {scientific(allocation.pfh)} /h, but the required PFH is {stated.required_pfh}.",
            "Lower required_pfh, or add layers of protection.",
        )


@sif_rule(
    "demand-rate-above-mode",
    "error",
    "Rausand 2.4",
    since="0.1.0",
    state="specified",
    mends=to_change("mode"),
    traits=("rests_on_hazards",),
)
def demand_rate_above_mode(sif: Calculation, case: Case) -> Remarks:
    """Is a low-demand SIF called on at most once a year?"""
    rate = demand_rate(sif, case.allocations[sif.sif.id])
    if sif.sif.mode == "low" and rate and not at_least(ONCE_A_YEAR, rate):
        yield Remark(
            f"The mode is low demand, but the demand rate is {per_year(rate, ONCE_A_YEAR)}, more than once a year.",
            'State "mode: high" and verify its PFH, or lower the demand rate.',
        )


@sif_rule("bypassed-in-high-demand", "error", since="0.1.0", traits=("rests_on_design",))
def bypassed_in_high_demand(sif: Calculation, case: Case) -> Remarks:
    """In high demand, is the target still met with the demands that come while a test bypasses the whole SIF?"""
    if sif.low_demand or sif.worst.pfh is None or not sif.bypassed_share:
        return
    rate, limit = demand_rate(sif, case.allocations[sif.sif.id]), case.targets[sif.sif.id].limit
    if (
        sif.sif.mode == "continuous"
        or rate is None
        or at_least(sif.worst.pfh + rate * sif.bypassed_share, limit or 1.0)
    ):
        unmet = (
            ""
            if rate is None
            else f", which leaves {scientific(rate * sif.bypassed_share)} demands an hour unmet"
        )
        yield Remark(
            f"Tests bypass the whole SIF for {scientific(sif.bypassed_share)} of the time{unmet}. PFH does "
            "not show that.",
            "Test while the plant is shut down, or give redundant channels an offset so that they take turns.",
        )


@sif_rule("demand-within-down-time", "warning", "Innal, Table 1", since="0.1.0")
def demand_within_down_time(sif: Calculation, case: Case) -> Remarks:
    """For a low-demand SIF, is the demand rate times the mean down time below 1?"""
    rate = demand_rate(sif, case.allocations[sif.sif.id])
    if sif.sif.mode != "low" or not rate or not sif.subsystems or rate * mission_time(sif.block) < 1:
        return
    if (down_time := sif.mean_down_time) and rate * down_time >= 1:
        yield Remark(
            f"Demand rate × mean down time is {rate * down_time:.3g} ({per_year(rate)} × {notation.span(down_time)}). "
            "A demand is likelier than a test to find a failure, which is high demand mode by Innal's criterion.",
            'Test more often or more deeply, or state "mode: high".',
        )


@sif_rule(
    "demand-rate-below-mode", "note", "Rausand 2.4", since="0.1.0", state="specified", mends=to_change("mode")
)
def demand_rate_below_mode(sif: Calculation, case: Case) -> Remarks:
    """Is a high-demand SIF called on more than once a year?"""
    rate = demand_rate(sif, case.allocations[sif.sif.id])
    if sif.sif.mode == "high" and rate is not None and at_least(ONCE_A_YEAR, rate):
        yield Remark(
            f"The mode is high demand, but the demand rate is only {per_year(rate)}.",
            "Check the mode. Rates for high demand may not hold for parts that rest for long.",
        )


def _allowed_bypass(sif: Calculation) -> Duration | None:
    """The repair time stands in for it. Up to a day that is the usual MTTR, and no permit worth weighing."""
    repair = sif.requirements.repair_time
    return sif.requirements.bypass_time or (repair if repair and repair.hours > 24 else None)


@sif_rule("bypass-time-breaks-target", "warning", since="0.2.0", mends=to_change("requirements.bypass_time"))
def bypass_time_breaks_target(sif: Calculation, case: Case) -> Remarks:
    """Is the target still met with one bypass a year that lasts as long as the SRS allows?"""
    allowed, limit = _allowed_bypass(sif), case.targets[sif.sif.id].limit
    figure, count = sif.measure(sif.worst), case.project.settings.thresholds.bypasses_per_year
    if (
        not (allowed and limit and sif.complete)
        or figure is None
        or figure >= limit
        or allowed.hours >= HOURS_PER_YEAR
    ):
        return
    share = min(1.0, count * allowed.hours / HOURS_PER_YEAR)
    met = 1.0 if sif.low_demand else demand_rate(sif, case.allocations[sif.sif.id]) or 1.0
    if figure + share * met < limit:
        return
    (pfd, tag), often = _worst_bypass(sif), "once" if count == 1 else f"{count:g} times"
    if (total := figure + share * met * pfd) >= limit:
        yield Remark(
            f"With {tag} bypassed for the allowed {allowed}, {often} a year, {sif.measure_name} "
            f"would be {scientific(total, limit)}, which misses the limit of {scientific(limit)}.",
            "Shorten bypass_time, or waive this with the measures that stand in for the SIF meanwhile.",
        )


def _worst_bypass(sif: Calculation) -> tuple[float, str]:
    """By how much PFDavg rises while one field instrument is out, and which one that is."""
    members = [one for each in sif.subsystems if each.key != "logic" for one in distinct_elements(each.block)]
    if alone := next((one.tag for one in members if is_down(sif.block, {one.tag})), None):
        return 1.0, alone
    layer = [exact.Layer(block=sif.block, detected_faults_trip=sif.trips)]
    unlike = {(one.capability.device, one.tests): one.tag for one in reversed(members)}
    return max(
        (exact.joint_pfd(layer, failed=frozenset([tag])) - (sif.exact.pfd_avg or 0.0), tag)
        for tag in unlike.values()
    )
