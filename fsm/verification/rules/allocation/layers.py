"""Is each layer of protection independent, counted once, and credited no more than its kind allows?"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from fsm.magnitudes import at_least
from fsm.records.hazard import Layer
from fsm.records.key_names import none_of
from fsm.records.mentions import mentioned, tags_in
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import listing, percent, plain
from fsm.verification.allocation.eligibility import SELF_ACTING, can_act_alone
from fsm.verification.allocation.lopa import Analysis, Credit, Scenario
from fsm.verification.case import Case
from fsm.verification.design.block_names import block_name
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, hazard_rule

LOWEST_CONTROL_PFD = 0.1
LOWEST_CONTROL_FAILURE_RATE = 1e-5
MOST_CONTROL_CREDITS = 2  # the cause included
CONTROL_KINDS = {"bpcs": "the control system", "alarm": "an alarm"}
OPERATOR_KINDS = ("alarm", "procedure")
PSLG = "PSLG final report, appendix 2"
_NEEDS_A_SIGNAL = re.compile(
    r"\b(bpcs|dcs|plc|pls|control (system|loop)|controller|interlock|alarm|"
    r"hard-?wired|switch|(?<!overspeed )trip|operator|bediener|verriegelung)\b",
    re.I,
)
_DEPENDS = re.compile(
    r"\W*((it )?(has|uses|is) )?(the )?(same|shar(es|ed)|not independent|no independence)\b", re.I
)
_CONTROL_FAILS = re.compile(r"\b(?i:bpcs|dcs|control(ler)?|regler|regelung)\b|\b[PTLFA]D?[IR]?CV?[ -]?\d")


def _earning(scenario: Scenario) -> list[Credit]:
    return [one for one in scenario.credits if one.pfd is None or one.pfd < 1]


def _fixed_layers(hazard: Analysis) -> list[Layer]:
    return [one for one in hazard.hazard.layers if one.pfd is not None and one.pfd < 1]


@hazard_rule("counted-twice", "error", PSLG, since="0.2.0", state="identified")
def counted_twice(hazard: Analysis, case: Case) -> Remarks:
    """Does each layer, enabling condition and modifier stand only once between a cause and its harm?"""
    twice = []
    for scenario in hazard.scenarios:
        twice += [(one.layer.label, one.repeats.label) for one in scenario.credits if one.repeats]
        twice += [(one.name, one.repeats) for one in scenario.factors if one.repeats and one.share < 1]
    if twice:
        names = listing(f'"{name}"' if name == first else f'"{name}" (as "{first}")' for name, first in twice)
        yield Remark(
            f"This is credited twice between a cause and its harm: {names}. It counts once.",
            "Remove one of them. If they are two things, give each a name that shows it.",
        )


@hazard_rule(
    "layer-cannot-act",
    "error",
    PSLG,
    since="0.2.0",
    state="identified",
    mends=to_change("causes.*.layers.*.instrument"),
)
def layer_cannot_act(hazard: Analysis, case: Case) -> Remarks:
    """Can an instrument that is a layer act alone, as a relief valve does?"""
    for layer in hazard.hazard.layers:
        is_lent = layer.kind in CONTROL_KINDS or at_least(layer.pfd or 0.0, LOWEST_CONTROL_PFD)
        if (
            layer.instrument
            and (layer.is_calculated or not is_lent)
            and can_act_alone(layer, case.project) is False
        ):
            device = case.project.device_of(layer.instrument)
            what = device.kind.replace("_", " ") if device and device.kind else "part of a loop"
            yield Remark(
                f"{layer.instrument} is credited as a layer, but a {what} does not stop the event by itself."
                + " It gets no credit." * layer.is_calculated,
                "Design the whole loop as a SIF, or credit it with its kind, a pfd of 0.1 and relies_on.",
            )


@hazard_rule(
    "person-credit-too-high",
    "error",
    PSLG,
    since="0.2.0",
    state="identified",
    mends=to_change("causes.*.layers.*.pfd"),
)
def person_credit_too_high(hazard: Analysis, case: Case) -> Remarks:
    """Does a procedure earn no more than an alarm, a risk reduction of 10?"""
    for layer in _fixed_layers(hazard):
        if layer.kind == "procedure" and not at_least(layer.pfd or 0.0, LOWEST_CONTROL_PFD):
            yield Remark(
                f'"{layer.label}" is credited with a PFD of {plain(layer.pfd)}, and the best for a person is '
                f"{LOWEST_CONTROL_PFD}.",
                f"Credit {LOWEST_CONTROL_PFD}.",
            )


@hazard_rule(
    "layer-kind-unclear",
    "warning",
    since="0.2.0",
    state="identified",
    mends=to_fill("causes.*.layers.*.kind"),
)
def layer_kind_unclear(hazard: Analysis, case: Case) -> Remarks:
    """Does each layer state a kind that can earn its credit, and that its name bears out?"""
    for layer in hazard.hazard.layers:
        is_high = layer.pfd is not None and not at_least(layer.pfd, LOWEST_CONTROL_PFD)
        word = _NEEDS_A_SIGNAL.search(layer.name or "")
        if layer.sif or layer.pfd == 1 or (layer.instrument and can_act_alone(layer, case.project)):
            continue
        if layer.is_calculated and can_act_alone(layer, case.project) is None:
            reason = "is an instrument, and nothing shows that it can act alone"
        elif is_high and layer.kind in (None, "other"):
            reason = f"is credited with {plain(layer.pfd)}, and only {listing(SELF_ACTING)} layers earn less than 0.1"
        elif word and layer.kind in (*SELF_ACTING, "other"):
            reason = f'is of the kind {layer.kind}, but its name says "{word[0]}"'
        elif layer.pfd and not layer.kind:
            reason = "has no kind, so the limits on control layers and people cannot be checked"
        else:
            continue
        yield Remark(f'"{layer.label}" {reason}.', "State its kind, and credit what that kind can earn.")


@hazard_rule(
    "cause-kind-unclear", "warning", since="0.2.0", state="identified", mends=to_fill("causes.*.kind")
)
def cause_kind_unclear(hazard: Analysis, case: Case) -> Remarks:
    """Where the limits on a control cause would bite, is a cause that reads like one declared as such?"""
    for scenario in hazard.scenarios:
        cause = scenario.cause
        is_rare = cause.frequency and not at_least(cause.frequency.per_hour, LOWEST_CONTROL_FAILURE_RATE)
        has_control = any(one.layer.kind in CONTROL_KINDS for one in _earning(scenario))
        word = _CONTROL_FAILS.search(cause.description or "")
        if (word and cause.kind not in ("bpcs", "human") and (is_rare or has_control)) or (
            not cause.kind and has_control
        ):
            stated = f"is of the kind {cause.kind}" if cause.kind else "has no kind"
            yield Remark(
                f"{hazard.name_of(cause).capitalize()} {stated}, and may be a failure of the control system.",
                'State its kind; "bpcs" for any part of a control loop.',
            )


def _shows_independence(layer: Layer) -> bool:
    return gives_a_ground(layer.independence) and not _DEPENDS.match(layer.independence or "")


@hazard_rule(
    "independence-not-shown",
    "warning",
    PSLG,
    since="0.2.0",
    state="identified",
    mends=to_fill("causes.*.layers.*.independence"),
)
def independence_not_shown(hazard: Analysis, case: Case) -> Remarks:
    """Where the control system, a person or one kind of part stands twice in a scenario, is independence stated?"""
    lacking: dict[str, list[str]] = defaultdict(list)
    for scenario in hazard.scenarios:
        for shared, kinds, cause in (
            ("the control system", CONTROL_KINDS, "bpcs"),
            ("people", OPERATOR_KINDS, "human"),
            ("relief devices", ("relief",), ""),
            ("mechanical parts", ("mechanical",), ""),
        ):
            layers = [one.layer for one in _earning(scenario) if one.layer.kind in kinds]
            silent = [f'"{one.label}"' for one in layers if not _shows_independence(one)]
            # Of two layers, one may speak for both.
            if len(silent) > (scenario.cause.kind != cause) and not _control_credits(scenario):
                lacking[shared] += silent
    for shared, names in lacking.items():
        if names:
            yield Remark(
                f"The scenario relies on {shared} more than once, and nothing says why {listing(names)} would not "
                "fail with the rest.",
                "Add independence to the layer: its own sensor, controller, card or person.",
            )


@hazard_rule("shared-tag-in-text", "warning", since="0.2.0", state="identified")
def shared_tag_in_text(hazard: Analysis, case: Case) -> Remarks:
    """Does the text of no cause or layer name an instrument of another layer, without declaring it?"""
    for scenario in hazard.scenarios:
        texts: list[tuple[str, str | None, tuple[str, ...], Credit | None]] = [
            (hazard.name_of(scenario.cause), scenario.cause.description, scenario.cause.instruments, None)
        ]
        texts += [
            (f'"{one.layer.label}"', one.layer.name, tuple(one.tags), one) for one in _earning(scenario)
        ]
        for where, text, declared, own in (one for one in texts if one[1]):
            for credit in (one for one in scenario.credits if one is not own):
                names = [
                    *sorted(credit.tags.difference(declared)),
                    *filter(None, [credit.layer.sif if own else None]),
                ]
                if found := mentioned(text, names):
                    yield Remark(
                        f'The text of {where} names {listing(found)}, of the layer "{credit.layer.label}".',
                        "If they share it, list it under the cause's instruments or the layer's relies_on.",
                    )


@hazard_rule(
    "alarm-incomplete",
    "warning",
    PSLG,
    since="0.2.0",
    state="identified",
    mends=to_fill(
        "causes.*.layers.*.relies_on", "causes.*.layers.*.response_time", "causes.*.layers.*.available_time"
    ),
)
def alarm_incomplete(hazard: Analysis, case: Case) -> Remarks:
    """Does a credited alarm have a tag, a response time, and long enough for a person to answer?"""
    least = case.project.settings.thresholds.shortest_operator_time
    for layer in (one for one in _fixed_layers(hazard) if one.kind == "alarm"):
        gaps = ["tag"] * (not (layer.instrument or layer.relies_on or tags_in(layer.name)))
        gaps += [key for key in ("response_time", "available_time") if not getattr(layer, key)]
        if gaps:
            yield Remark(
                f'The alarm "{layer.label}" has {listing(none_of(gaps))}.',
                "Put its tag in the name. State how long the operator takes (response_time), "
                "and how long there is (available_time).",
            )
        elif layer.available_time and not at_least(layer.available_time.hours, least.hours):
            yield Remark(
                f'The alarm "{layer.label}" leaves {layer.available_time}, and a person is credited from {least} on.',
                "Set the alarm earlier, or take no credit for it.",
            )


@hazard_rule(
    "layer-too-slow",
    "error",
    PSLG,
    since="0.2.0",
    state="identified",
    mends=to_change("causes.*.layers.*.response_time"),
)
def layer_too_slow(hazard: Analysis, case: Case) -> Remarks:
    """Does each layer act within the time that is available to it?"""
    for layer in hazard.hazard.layers:
        own = case.calculations[layer.sif].requirements.response_time if layer.sif else None
        taken = max(filter(None, (layer.response_time, own)), key=lambda one: one.hours, default=None)
        if (
            taken
            and layer.available_time
            and layer.pfd != 1
            and at_least(taken.hours, layer.available_time.hours)
        ):
            yield Remark(
                f'"{layer.label}" takes {taken}, and has only {layer.available_time}.',
                "Take no credit for it.",
            )


@hazard_rule("layers-share-common-cause", "warning", since="0.2.0", state="identified")
def layers_share_common_cause(hazard: Analysis, case: Case) -> Remarks:
    """Does no SIF give a β to instruments of different layers, or of a layer and the cause?"""
    for scenario in hazard.scenarios:
        credited = {credit.layer.sif for credit in scenario.credits}
        for tie in (one for one in scenario.ties if one.sif not in credited):
            yield Remark(
                f"{tie.sif} gives a β of {percent(tie.vote.beta)} to the {block_name(tie.vote)}, so these are not "
                "independent here either. Only the figure with shared equipment allows for that.",
                "Use other instruments, or waive this if the figure with shared equipment is tolerable.",
            )


@hazard_rule(
    "control-credit-too-high",
    "error",
    "IEC 61511-1, clause 9",
    since="0.1.0",
    state="identified",
    mends=to_change("causes.*.layers.*.pfd"),
)
def control_credit_too_high(hazard: Analysis, case: Case) -> Remarks:
    """Is the control system or an alarm credited with a risk reduction of at most 10?"""
    for scenario in hazard.scenarios:
        for credit in scenario.credits:
            what = CONTROL_KINDS.get(credit.layer.kind or "")
            if what and credit.pfd is not None and not at_least(credit.pfd, LOWEST_CONTROL_PFD):
                yield Remark(
                    f'"{credit.layer.label}" is credited with a PFD of {plain(credit.pfd)}, and the best for '
                    f"{what} is {LOWEST_CONTROL_PFD}.",
                    f"Credit {LOWEST_CONTROL_PFD}, or design and manage the layer as a SIF.",
                )


def _control_credits(scenario: Scenario) -> list[str]:
    """Where they are too many."""
    layers = [one.layer.label for one in _earning(scenario) if one.layer.kind in CONTROL_KINDS]
    return layers if len(layers) + (scenario.cause.kind == "bpcs") > MOST_CONTROL_CREDITS else []


@hazard_rule(
    "control-credited-too-often",
    "error",
    "IEC 61511-1, clause 9",
    since="0.1.0",
    error_since="0.2.0",
    state="identified",
    is_waivable=True,
)
def control_credited_too_often(hazard: Analysis, case: Case) -> Remarks:
    """Are at most two control-system or alarm layers credited, and only one where the control system is the cause?"""
    for scenario in hazard.scenarios:
        if layers := _control_credits(scenario):
            is_cause = scenario.cause.kind == "bpcs"
            yield Remark(
                f"For {hazard.name_of(scenario.cause)} the control system is {'the cause and ' * is_cause}credited "
                f"{len(layers)} times: {listing(layers)}.",
                "Drop a credit. Waive this for an alarm that is independent of the control system.",
            )


@hazard_rule(
    "control-failure-rate-too-low",
    "error",
    "IEC 61511-1, clause 8",
    since="0.1.0",
    error_since="0.2.0",
    state="identified",
    is_waivable=True,
    mends=to_change("causes.*.frequency"),
)
def control_failure_rate_too_low(hazard: Analysis, case: Case) -> Remarks:
    """Is the control system, as a cause, taken to fail at least 1e-5 times an hour?"""
    for cause in hazard.hazard.causes:
        rate = cause.frequency
        if cause.kind == "bpcs" and rate and not at_least(rate.per_hour, LOWEST_CONTROL_FAILURE_RATE):
            yield Remark(
                f"The control system, as {hazard.name_of(cause)}, is taken to fail only at {rate}.",
                "Use at least 1e-5 /h, which is about 0.1 /y.",
            )


def _shared(hazard: Analysis) -> Iterator[tuple[Credit, Credit, list[str]]]:
    for scenario in hazard.scenarios:
        for first, second in combinations(scenario.credits, 2):
            if shared := first.tags & second.tags:
                yield first, second, sorted(shared)


def _both_calculated(first: Credit, second: Credit) -> bool:
    return first.layer.is_calculated and second.layer.is_calculated


@hazard_rule("layer-not-independent", "error", since="0.1.0", state="identified")
def layer_not_independent(hazard: Analysis, case: Case) -> Remarks:
    """Is each layer free of the cause's instruments, and each layer with a fixed PFD free of the others'?"""
    remedy = "Give the layer instruments of its own, or take no credit for it."
    for scenario in hazard.scenarios:
        for credit in scenario.credits:
            if shared := sorted(credit.tags.intersection(scenario.cause.instruments)):
                yield Remark(
                    f'"{credit.layer.label}" shares {listing(shared)} with {hazard.name_of(scenario.cause)}. '
                    "The figure with shared equipment takes that as failed.",
                    remedy,
                )
    for first, second, shared in _shared(hazard):
        if not _both_calculated(first, second):
            yield Remark(
                f'"{first.layer.label}" and "{second.layer.label}" share {listing(shared)}. '
                "The figure with shared equipment credits only one of them.",
                remedy,
            )


@hazard_rule("layers-share-instrument", "warning", "Innal 3.2", since="0.1.0", state="identified")
def layers_share_instrument(hazard: Analysis, case: Case) -> Remarks:
    """Are the calculated layers independent of one another?"""
    for first, second, shared in _shared(hazard):
        if _both_calculated(first, second):
            yield Remark(
                f'"{first.layer.label}" and "{second.layer.label}" share {listing(shared)}, so they are not '
                "independent. Only the figure with shared equipment allows for that; the required RRF does not.",
                "Separate them, or waive this if the figure with shared equipment is tolerable.",
            )


@hazard_rule(
    "demand-duration-not-covered",
    "warning",
    "Rausand 2.9.1",
    since="0.1.0",
    state="identified",
    mends=to_fill("causes.*.layers.*.failure_rate_in_demand"),
)
def demand_duration_not_covered(hazard: Analysis, case: Case) -> Remarks:
    """Where a demand lasts, is it known how often each layer fails meanwhile?"""
    for scenario in hazard.scenarios:
        for credit in scenario.credits if scenario.cause.demand_duration else ():
            if credit.known and not credit.layer.failure_rate_in_demand and credit.figures.pfh is None:
                yield Remark(
                    f'"{credit.layer.label}" is taken never to fail while the demand lasts.',
                    'Add failure_rate_in_demand to the layer; "0 /h" for one that acts once.',
                )
