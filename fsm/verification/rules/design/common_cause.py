"""Is redundancy credited with no more independence than it can have?"""

import re
from collections import Counter
from collections.abc import Iterator

from fsm.calc import constraints
from fsm.calc.blocks import Vote, elements, votes
from fsm.magnitudes import at_least
from fsm.records.device import Device
from fsm.records.sif import SUBSYSTEMS
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing, percent
from fsm.verification.case import Case
from fsm.verification.design.block_names import block_name
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

LOWEST_BETA = 0.005  # the best that an Annex D score gives a logic solver
AS_GOOD_AS_ZERO = 0.001
ANNEX_D = "IEC 61508-6, Annex D"


def _redundant(sif: Calculation) -> Iterator[tuple[Vote, float, bool]]:
    """Each redundant vote, its β after the factor, and whether it is of field devices."""
    for subsystem in sif.subsystems:
        for vote in votes(subsystem.block):
            if vote.fault_tolerance and vote.beta is not None:
                yield vote, vote.beta * vote.beta_factor, subsystem.key != "logic"


def _is_denied(vote: Vote, beta: float) -> bool:
    """Channels that have a product in common are alike."""
    return beta < AS_GOOD_AS_ZERO and not vote.modelled and not constraints.is_diverse(vote)


@sif_rule("beta-implausible", "warning", ANNEX_D, since="0.1.0", mends=to_change(*SUBSYSTEMS))
def beta_implausible(sif: Calculation, case: Case) -> Remarks:
    """Is β, after its factor, at least 1 % in the field and 0.5 % in the logic, and βD near it?"""
    for vote, beta, is_field in _redundant(sif):
        least = case.project.settings.thresholds.lowest_field_beta if is_field else LOWEST_BETA
        beta_d = (vote.beta_d or 0.0) * vote.beta_factor
        if _is_denied(vote, beta):
            continue
        if not at_least(beta, least):
            after = f" after its factor of {vote.beta_factor:g}" * (vote.beta_factor != 1)
            what = "field devices" if is_field else "a logic solver"
            reason = f"β is {percent(beta)}{after}, below the {percent(least)} that {what} can reach"
        elif not at_least(beta, beta_d):
            reason = f"βD is {percent(vote.beta_d)}, above the β of {percent(vote.beta)}"
        elif not at_least(beta_d, least / 2) and any(one.rates.dd for one in elements(vote)):
            reason = f"βD is only {percent(beta_d)}"
        else:
            continue
        yield Remark(
            f"For the {block_name(vote)}, {reason}.", "Check the figure. Field devices have 5 to 10 %."
        )


@sif_rule(
    "beta-zero",
    "error",
    ANNEX_D,
    since="0.2.0",
    is_waivable=True,
    split_from=beta_implausible,
    mends=to_change(*SUBSYSTEMS),
)
def beta_zero(sif: Calculation, case: Case) -> Remarks:
    """Do like channels have a β of at least 0.1 %, after its factor?"""
    for vote, beta, _ in _redundant(sif):
        if _is_denied(vote, beta):
            yield Remark(
                f"For the {block_name(vote)}, β is {percent(beta)}. Equal channels always share causes of failure.",
                "State β. Field devices have 5 to 10 %.",
            )


@sif_rule("diversity-not-shown", "warning", since="0.1.0", mends=to_change(*SUBSYSTEMS))
def diversity_not_shown(sif: Calculation, case: Case) -> Remarks:
    """Do channels that are declared diverse use different products?"""
    for vote in votes(sif.block):
        if vote.diverse and not constraints.is_diverse(vote):
            yield Remark(
                f"The {block_name(vote)} is declared diverse, but it is not redundant or one product serves in two "
                "channels. It earns no systematic capability.",
                "Use different products throughout the channels, or remove the key diverse.",
            )


def _maker(device: Device) -> str:
    """By its first word, so that "Acme" is "ACME Controls Inc."."""
    return next(iter(re.findall(r"\w+", (device.manufacturer or "").casefold())), "")


@sif_rule("diversity-within-one-maker", "warning", since="0.2.0", mends=to_change(*SUBSYSTEMS))
def diversity_within_one_maker(sif: Calculation, case: Case) -> Remarks:
    """Do channels that are declared diverse come from different makers?"""
    for vote in (one for one in votes(sif.block) if one.diverse and constraints.is_diverse(one)):
        devices = [
            [case.project.device_of(one.tag) for one in elements(channel)] for channel in vote.channels
        ]
        makers = Counter(name for each in devices for name in {_maker(one) for one in each if one})
        shared = {
            one.manufacturer or "no stated maker"
            for each in devices
            for one in each
            if one and (makers[_maker(one)] > 1 or not gives_a_ground(one.manufacturer))
        }
        if shared:
            yield Remark(
                f"The {block_name(vote)} earns a level of systematic capability as diverse, and its channels are "
                f"from {listing(sorted(shared))}. One maker's products often share parts, software and habits.",
                "Use another maker, or waive this with the reason why they share none.",
            )
