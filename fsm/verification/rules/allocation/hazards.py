"""Is each hazard analysed in full, and tolerable?"""

from fsm.records.hazard import Consequence, Hazard
from fsm.records.settings import Settings
from fsm.text.notation import listing, per_year, plain
from fsm.verification.allocation.lopa import Analysis, allowed_loss_of_life
from fsm.verification.case import Case
from fsm.verification.mending_keys import to_fill
from fsm.verification.operation.layers import Shortfall
from fsm.verification.rules.registry import Remark, Remarks, hazard_rule, project_rule


def _is_still_planned(sif: str | None, case: Case) -> bool:
    return sif is not None and case.project.sifs[sif].state in ("identified", "specified")


@hazard_rule(
    "hazard-incomplete",
    "error",
    since="0.1.0",
    state="identified",
    mends=to_fill("tolerable_frequency", "causes.*.frequency", "causes.*.layers.*.pfd"),
)
def hazard_incomplete(hazard: Analysis, case: Case) -> Remarks:
    """Are the tolerable frequency, each cause's frequency and each layer's PFD known?"""
    gaps = [] if hazard.outcomes or hazard.risk_graph_outcome else ["there are no causes and no risk graph"]
    holders: list[Hazard | Consequence] = [hazard.hazard, *hazard.hazard.consequences]
    if not hazard.outcomes and not gaps and any(holder.tolerable_frequency for holder in holders):
        gaps.append("a tolerable frequency is stated, and there are no causes to compare with it")
    if hazard.hazard.risk_graph and hazard.outcomes and all(one.tolerable is None for one in hazard.outcomes):
        return  # the risk graph allocates, and the causes only describe
    gaps += [
        f'"{one.description}" has no tolerable frequency' for one in hazard.outcomes if one.tolerable is None
    ]
    for scenario in hazard.scenarios:
        if scenario.cause.frequency is None:
            gaps.append(f"{hazard.name_of(scenario.cause)} has no frequency")
        gaps += [
            f'the PFD of "{credit.layer.label}" is not known'
            for credit in scenario.credits
            if not credit.known and not _is_still_planned(credit.layer.sif, case)
        ]
        gaps += filter(None, [scenario.refusal])
    if gaps:
        yield Remark(
            f"The hazard is not shown to be tolerable: {listing(gaps)}.",
            "Add what is missing. A SIF or an instrument gives its PFD once its design is complete.",
        )


@hazard_rule(
    "hazard-intolerable",
    "error",
    "Innal, section 3",
    since="0.1.0",
    state="identified",
    traits=("on_lopa_sheet", "rests_on_hazards"),
)
def hazard_intolerable(hazard: Analysis, case: Case) -> Remarks:
    """Is each consequence's frequency tolerable, with independent layers, and with shared equipment and test times?"""
    for outcome in hazard.outcomes:
        if outcome.use is not None and not outcome.is_tolerable:
            limit = outcome.tolerable
            yield Remark(
                f'"{outcome.description}" has a frequency of {per_year(outcome.frequency, limit)} with its layers '
                f"taken as independent, and {per_year(outcome.joint_frequency, limit)} with shared equipment "
                "and test times. Tolerable is "
                f"{per_year(limit)} ({outcome.criterion}).",
                "Add a layer, improve one, or stagger the layers' tests.",
            )


@hazard_rule(
    "risk-graph-not-met", "error", since="0.1.0", state="identified", mends=to_fill("risk_graph.sif")
)
def risk_graph_not_met(hazard: Analysis, case: Case) -> Remarks:
    """Does the risk graph end at a SIL that one SIF can give, and is a SIF named for it?"""
    path, outcome = hazard.hazard.risk_graph, hazard.risk_graph_outcome or ""
    if outcome == "b":
        yield Remark(
            "The risk graph ends at the outcome b, which means that one SIF is not enough.",
            "Add other measures, and analyse by LOPA.",
        )
    elif path and outcome.isdigit() and not path.sif:
        yield Remark(
            f"The risk graph asks for SIL {outcome}, and no SIF is named.", "Add sif under risk_graph."
        )


@hazard_rule(
    "sif-not-verified",
    "error",
    since="0.1.0",
    state="identified",
    traits=("on_lopa_sheet", "rests_on_design"),
)
def sif_not_verified(hazard: Analysis, case: Case) -> Remarks:
    """Can each SIF that the hazard relies on claim the SIL that is required of it?"""
    for name in hazard.hazard.sifs:
        sif = case.calculations[name]
        allocated = max(need.risk_graph_sil or 0 for need in case.allocations[name].needs)
        needed = max(sif.sif.required_sil or 0, allocated)
        if sif.sif.state == "decommissioned":
            yield Remark(
                f"It relies on {name}, which is decommissioned.",
                "Remove the layer, or the hazard if it is gone.",
            )
        elif not _is_still_planned(name, case) and (sif.claimed_sil is None or sif.claimed_sil < needed):
            yield Remark(
                f"It relies on {name}, which cannot claim its SIL.", f"Correct the findings on {name}."
            )


def _in_operation(shortfall: Shortfall) -> str:
    reasons = [f"{one.layer} {one.reason}" for one in shortfall.absences]
    reasons += [f"{name} has done worse than its design" for name in shortfall.weakened]
    if not (outcome := shortfall.outcome):
        return f"The risk graph relies on a SIF that is not there for it: {listing(reasons)}."
    return (
        f'As the plant runs, {listing(reasons)}. "{outcome.description}" then has a frequency of '
        f"{per_year(shortfall.frequency, outcome.tolerable)}, and {per_year(outcome.tolerable)} is tolerable."
    )


@hazard_rule("layer-not-in-service", "error", since="0.2.0", state="identified")
def layer_not_in_service(hazard: Analysis, case: Case) -> Remarks:
    """Is it tolerable with its layers' real figures, and without those that are failed, bypassed or not installed?"""
    if (shortfall := case.shortfalls.get(hazard.hazard.id)) and not shortfall.is_permitted:
        yield Remark(
            _in_operation(shortfall),
            "Bring about the safe state or other measures until the layers do their job."
            + " For a part of the plant that does not run yet, give all SIFs an area."
            * any("installed" in one.reason for one in shortfall.absences),
        )


@hazard_rule("layer-out-for-now", "warning", since="0.2.0", state="identified")
def layer_out_for_now(hazard: Analysis, case: Case) -> Remarks:
    """Does it need no layer that is bypassed within its time, or still to be built in an area that does not run?"""
    if (shortfall := case.shortfalls.get(hazard.hazard.id)) and shortfall.is_permitted:
        yield Remark(
            f"{_in_operation(shortfall)} The hazard stays open meanwhile.",
            "Keep up the compensating measures, or do not start up, until the layer is in service.",
        )


@project_rule(
    "risk-graph-not-calibrated",
    "warning",
    since="0.1.0",
    mends=to_fill("risk_graph.reference", "risk_graph.parameters"),
)
def risk_graph_not_calibrated(settings: Settings, case: Case) -> Remarks:
    """Where a hazard uses the risk graph, has the site calibrated it?"""
    users = [name for name, hazard in case.project.hazards.items() if hazard.risk_graph]
    if users and not (settings.risk_graph and any(settings.risk_graph.__dict__.values())):
        yield Remark(
            f"The built-in risk graph, which is not confirmed against a standard, is used for {listing(users)}.",
            "Calibrate it under risk_graph in project.yaml.",
        )


@project_rule("risk-criterion-exceeded", "error", "Rausand 2.10", since="0.1.0", traits=("rests_on_hazards",))
def risk_criterion_exceeded(settings: Settings, case: Case) -> Remarks:
    """Do all hazards together stay within each population's FAR, IRPA and PLL?"""
    for group in case.populations:
        if group.pll is None and allowed_loss_of_life(group.population):
            yield Remark(
                f"The criteria of {group.name} cannot be checked: a hazard with fatalities among them has "
                "no frequency.",
                "Give that hazard its causes and layers.",
            )
        elif group.exceeded:
            yield Remark(
                f"All hazards together exceed the {listing(group.exceeded)} criterion of {group.name}: PLL "
                f"{per_year(group.pll)}, IRPA {per_year(group.irpa)}, FAR {plain(group.far, figures=3)}.",
                "Lower the frequency of the hazards that add most.",
            )
