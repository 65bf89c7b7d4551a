"""Do the SRS, the LOPA, the risk graph and the real history agree on how often a SIF is called on?"""

import re
from contextlib import suppress

from fsm.calc import experience
from fsm.magnitudes import HOURS_PER_YEAR, at_least
from fsm.records.settings import Settings
from fsm.records.thresholds import DEMAND_LIMITS
from fsm.records.values.numbers import parse_number
from fsm.text.notation import counted, listing, per_year
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.rules.registry import Remark, Remarks, sif_rule

UNLIKELY = 0.05
_OFTEN = re.compile(r"(once|twice|times) (a|per|every) (day|week|month|shift)", re.IGNORECASE)
_NUMBER = r"\d+(?:[.,]\d+)?(?:e-?\d+)?"
_A_YEAR = re.compile(rf"({_NUMBER})(?: demands?| times?)? ?(?:/ ?|a |per |pro )(?:y|a\b|jahr)", re.IGNORECASE)
_IN_YEARS = re.compile(
    rf"(?:once|one|1)(?: demand)? (?:in|every|per) ({_NUMBER})(?: to {_NUMBER})? y", re.IGNORECASE
)


def class_limit(name: str, settings: Settings) -> float:
    """The highest demand rate of W1, W2 or W3: as the site sets it, as its calibration words it, or ours."""
    stated = {str(key): rate for key, rate in settings.thresholds.demand_limits.items()}
    if name in stated:
        return stated[name].per_hour
    words = (
        {str(key): text for key, text in settings.risk_graph.parameters.items()}
        if settings.risk_graph
        else {}
    )
    text = words.get(name, "")
    with suppress(ValueError, ZeroDivisionError):
        rates = [parse_number(one) for one in _A_YEAR.findall(text)]
        rates += [1 / parse_number(one) for one in _IN_YEARS.findall(text)]
        if rates and not re.search(r"more than|above|over|>|mehr als", text, re.IGNORECASE):
            return max(rates) / HOURS_PER_YEAR
    return DEMAND_LIMITS[name].per_hour


def _of_hazards(sif: Calculation, case: Case, *, before_layers: bool) -> float | None:
    """What all its hazards together allow; None where one of them does not say."""
    by_hazard: dict[str, list[float]] = {}
    for need in case.allocations[sif.sif.id].needs:
        by_lopa = need.cause_rate if before_layers else need.demand_rate
        rate = class_limit(need.demand_class, case.project.settings) if need.demand_class else by_lopa
        by_hazard.setdefault(need.hazard, []).extend([] if rate is None else [rate])
    return sum(map(max, by_hazard.values())) if by_hazard and all(by_hazard.values()) else None


@sif_rule(
    "demand-rate-understated",
    "warning",
    since="0.1.0",
    state="specified",
    mends=to_change("requirements.demand_rate"),
)
def demand_rate_understated(sif: Calculation, case: Case) -> Remarks:
    """Is the demand rate in the SRS at least what the hazards add up to?"""
    stated, found = sif.requirements.demand_rate, case.allocations[sif.sif.id].demand_rate
    if stated and stated.per_year <= 1 and (often := _OFTEN.search(sif.requirements.demand_sources or "")):
        yield Remark(
            f'The SRS states a demand rate of {stated}, and its text says "{often[0]}".',
            "Correct one of them.",
        )
    if stated and found and not at_least(stated.per_hour, found):
        yield Remark(
            f"The SRS states a demand rate of {stated}, but the hazards add up to {per_year(found, stated.per_hour)}.",
            "Correct demand_rate, or the order of the layers: those before the SIF lower its demands.",
        )


@sif_rule("demands-above-hazard-analysis", "warning", since="0.2.0", state="specified")
def demands_above_hazard_analysis(sif: Calculation, case: Case) -> Remarks:
    """Is the demand rate within the risk graph's class, and not far above the causes that the LOPA knows?"""
    name, settings, stated = sif.sif.id, case.project.settings, sif.requirements.demand_rate
    needs = case.allocations[name].needs
    classes = {one.hazard: one.demand_class for one in needs if one.demand_class}
    for need in needs:
        rate = need.demand_rate if need.hazard in classes else None
        if rate and not at_least(limit := class_limit(classes[need.hazard], settings), rate):
            yield Remark(
                f"The causes of {need.hazard} call on it at {per_year(rate, limit)}, and its risk graph takes "
                f"{classes[need.hazard]}, which ends at {per_year(limit)}.",
                "Choose the class that fits, and allocate the SIL again.",
            )
            return
    allowed = _of_hazards(sif, case, before_layers=True)
    slack = 1.0 if classes else settings.thresholds.demand_rate_ratio
    if stated and allowed is not None and not at_least(allowed * slack, stated.per_hour):
        basis = listing(f"{one.hazard} ({one.demand_class or 'its causes'})" for one in needs)
        yield Remark(
            f"The SRS expects demands at {stated}, and its target rests on at most {per_year(allowed)}: {basis}.",
            "Correct the one that is wrong. If the SRS is right, a cause is missing or the SIL is too low.",
        )


def _count(sif: Calculation, case: Case, kind: str) -> int:
    service, events = (
        case.service.achieved.get(sif.sif.id),
        case.operation.logbook.events_of_sif.get(sif.sif.id, ()),
    )
    return sum(one.kind == kind and one.date >= service.start for one in events) if service else 0


@sif_rule(
    "demands-above-mode", "error", "Rausand 2.4", since="0.2.0", state="installed", mends=to_change("mode")
)
def demands_above_mode(sif: Calculation, case: Case) -> Remarks:
    """Are a low-demand SIF's real demands within what one a year would give in 19 of 20 cases?"""
    if sif.sif.mode == "low" and (count := _count(sif, case, "demand")):
        service = case.service.achieved[sif.sif.id]
        if experience.contradicts(count, service.hours / HOURS_PER_YEAR, chance=UNLIKELY):
            yield Remark(
                f"It has had {count} demands since {service.start}, {per_year(count / service.hours)}. That is not "
                "low demand, so PFDavg does not describe it.",
                'Remove the causes, or state "mode: high" and verify its PFH.',
            )


@sif_rule("more-demands-than-assumed", "warning", since="0.1.0", state="installed")
def more_demands_than_assumed(sif: Calculation, case: Case) -> Remarks:
    """Are the demands and spurious trips within what chance gives at the rates of the SRS and of the hazards?"""
    if sif.sif.id not in case.operation.logbook.events_of_sif or not (
        service := case.service.achieved.get(sif.sif.id)
    ):
        return
    stated, limit = sif.requirements.demand_rate, sif.requirements.spurious_trip_limit
    demands = [
        (stated.per_hour if stated else None, "the SRS"),
        (_of_hazards(sif, case, before_layers=False), "the hazard analysis"),
    ]
    assumed = {
        "demand": [] if sif_rule.finds(demands_above_mode, sif, case) else demands,
        "spurious_trip": [(limit.per_hour if limit else None, "the SRS")],
    }
    for kind, rates in assumed.items():
        count, known = _count(sif, case, kind), [(rate, source) for rate, source in rates if rate is not None]
        if known and experience.is_more_than_expected(
            count, expected := min(known)[0] * service.hours, chance=experience.NOTABLE_CHANCE
        ):
            yield Remark(
                f"It has had {counted(count, kind.replace('_', ' '))} since {service.start}, where "
                f"{min(known)[1]} expects {expected:.2g}.",
                "Find the causes, and review the hazard analysis and the design.",
            )
