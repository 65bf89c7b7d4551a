"""Turns blocks into independent failure events and the logic that joins them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from fsm.calc.blocks import (
    Block,
    Chain,
    Element,
    Modelled,
    Vote,
    elements,
    in_series,
    repeated_tags,
)
from fsm.calc.exact.logic import Node, gate
from fsm.calc.exact.modes import Hidden, Modes, clock_of, element_modes, typical
from fsm.calc.exact.timeline import Bypass, Clock


@dataclass(slots=True)
class Event:
    """Has happened with probability 1 − exp(−hazard), the hazard being `constant` + Σ rate·age."""

    hidden: list[Hidden] = field(default_factory=list)
    constant: float = 0.0
    intensity: float = 0.0  # the rate that counts towards PFH
    bypasses: tuple[Bypass, ...] = ()
    modelled: Modelled | None = None  # adds the hazard that a model's curve has
    alarmed: float = 0.0  # the part of `intensity` that is detected, and would not count if it tripped


class EventModel:
    """Collects the events of one or several layers. A tag is one event, wherever it stands."""

    def __init__(self, *, demand_duration: float = 0.0, failed: frozenset[str] = frozenset()) -> None:
        self.events: list[Event] = []
        self._demand_duration = demand_duration
        self._failed = failed
        self.indices: dict[Hashable, int] = {}  # of the events, by what each was made from
        self._modes: dict[str, Modes] = {}
        self._kept: dict[str, tuple[float, float]] = {}
        self._causes: dict[Hashable, Modes] = {}
        self._causes_of: dict[str, list[Hashable]] = defaultdict(list)
        self._alarmed: set[str] = set()

    def add_layers(self, layers: list[tuple[Block, bool]]) -> list[Node]:
        """Each layer comes with whether its detected faults trip. Returns the logic of each."""
        blocks = [_without_shared_elements(block) if repeated_tags(block) else block for block, _ in layers]
        for block, (_, trips) in zip(blocks, layers, strict=True):
            members = elements(block)
            self._modes.update({element.tag: element_modes(element) for element in members})
            self._alarmed.update(element.tag for element in members if not trips)
            self._split_common_causes(block, None)
        return [self._logic(block, ()) for block in blocks]

    def add_constant(self, probability: float) -> Node:
        if probability >= 1:
            return True
        self.events.append(Event(constant=-math.log1p(-probability)))
        return len(self.events) - 1

    def _split_common_causes(self, block: Block, kept: tuple[float, float] | None) -> None:
        """`kept` is the share of λDU and of λDD that the votes around a block have left to it."""
        for part in in_series(block):
            if isinstance(part, Element):
                if kept is not None:
                    before = self._kept.get(part.tag, kept)
                    self._kept[part.tag] = max(before[0], kept[0]), max(before[1], kept[1])
                continue
            if part.modelled:
                assert kept is None, "a model's failures cannot be split into common and independent ones"
                continue
            assert part.beta is not None and part.beta_d is not None
            undetected, detected = kept or (1.0, 1.0)
            channels = [self._channel_modes(channel) for channel in part.channels]
            common = typical(channels).scaled(
                min(1.0, part.beta * part.beta_factor), min(1.0, part.beta_d * part.beta_factor)
            )
            key = _cause_key(part)
            if key not in self._causes:
                self._causes[key] = common.scaled(undetected, detected)
                for element in elements(part):
                    self._causes_of[element.tag].append(key)
            for channel, modes in zip(part.channels, channels, strict=True):
                rest = _rest(modes.undetected, common.undetected), _rest(modes.detected, common.detected)
                self._split_common_causes(channel, (undetected * rest[0], detected * rest[1]))

    def _channel_modes(self, channel: Block) -> Modes:
        parts = [
            self._modes[part.tag]
            if isinstance(part, Element)
            else typical([self._channel_modes(inner) for inner in part.channels])
            for part in in_series(channel)
        ]
        if len(parts) == 1:
            return parts[0]
        return Modes(
            [hidden for part in parts for hidden in part.hidden],
            sum(part.intensity for part in parts),
            sum(part.detected for part in parts),
            sum(part.under_repair for part in parts),
        )

    def _logic(self, block: Block, enclosing: tuple[Hashable, ...]) -> Node:
        inputs: list[Node] = []
        for part in in_series(block):
            if isinstance(part, Element):
                inputs.append(self._element(part))
                # A common cause in another vote fails this tag here too.
                elsewhere = [key for key in self._causes_of.get(part.tag, ()) if key not in enclosing]
                inputs += [self._cause(key) for key in elsewhere]
                continue
            if part.modelled:
                inputs.append(self._modelled(part.modelled, _tags(part)))
                continue
            key = _cause_key(part)
            channels = [self._logic(channel, (*enclosing, key)) for channel in part.channels]
            if part.switch_coverage is not None:
                channels = [
                    gate(1, [node, self._switched_out(channel)])
                    for node, channel in zip(channels, part.channels, strict=True)
                ]
                inputs.append(self._missed_switch(part, 1 - part.switch_coverage))
            inputs += [self._cause(key), gate(part.fault_tolerance + 1, channels)]
        return gate(1, inputs)

    def _element(self, element: Element) -> Node:
        if element.tag in self._failed:
            return True
        modes = self._modes[element.tag].scaled(*self._kept.get(element.tag, (1.0, 1.0)))
        bypasses = tuple(Bypass(clock_of(test), test.bypass) for test in element.tests if test.bypass)
        if element.history:
            bypasses += tuple(
                Bypass(Clock(1.0, math.inf, (end,)), end - start) for start, end in element.history.outages
            )
        return self._event(element.tag, modes, alarmed=element.tag in self._alarmed, bypasses=bypasses)

    def _modelled(self, model: Modelled, tags: frozenset[str]) -> Node:
        """Which tag does what is not known here, so one that has failed fails the whole block."""
        if tags & self._failed:
            return True
        if (model, tags) not in self.indices:
            intensity = model.pfh / max(1 - model.pfd_avg, 1e-12)  # while it works
            self.indices[model, tags] = len(self.events)
            self.events.append(Event([], intensity * self._demand_duration, intensity, modelled=model))
        return self.indices[model, tags]

    def _cause(self, key: Hashable) -> Node:
        alarmed = any(key in self._causes_of.get(tag, ()) for tag in self._alarmed)
        return self._event(key, self._causes[key], alarmed=alarmed)

    def _switched_out(self, channel: Block) -> Node:
        """In a 1oo2D a safe detected failure, too, takes its channel out until it is repaired."""
        members = elements(channel)
        rate = sum(element.rates.sd for element in members)
        under_repair = sum(element.rates.sd * element.mttr for element in members)
        alarmed = any(element.tag in self._alarmed for element in members)
        return self._event(
            ("switched out", _tags(channel)), Modes([], 0.0, rate, under_repair), alarmed=alarmed
        )

    def _missed_switch(self, vote: Vote, share: float) -> Node:
        """A detected fault that the 1oo2D does not switch away from fails the vote, and trips nothing."""
        modes = self._channel_modes(Chain(vote.channels)).scaled(0.0, share)
        return self._event(("missed switch", _tags(vote)), modes, alarmed=True)

    def _event(
        self, key: Hashable, modes: Modes, *, alarmed: bool, bypasses: tuple[Bypass, ...] = ()
    ) -> Node:
        if key not in self.indices:
            detected = modes.detected if alarmed else 0.0
            intensity = modes.intensity + detected
            during_demand = max(intensity, modes.undetected) * self._demand_duration
            constant = math.log1p(modes.under_repair) + during_demand  # gives x/(1 + x) for x = λDD·MTTR
            self.indices[key] = len(self.events)
            self.events.append(Event(modes.hidden, constant, intensity, bypasses, None, detected))
        return self.indices[key]


def _rest(rate: float, common: float) -> float:
    return max(0.0, 1 - common / rate) if rate else 1.0


def _tags(block: Block) -> frozenset[str]:
    return frozenset(element.tag for element in elements(block))


def _cause_key(vote: Vote) -> Hashable:
    return frozenset(map(_tags, vote.channels)), vote.beta, vote.beta_d, vote.beta_factor


def _without_shared_elements(block: Block) -> Block:
    """Moves an element that every channel needs in front of its vote: all its failures are common already."""
    parts: list[Block] = []
    seen: set[str] = set()
    for part in in_series(block):
        if isinstance(part, Vote) and part.modelled:
            parts.append(part)
        elif isinstance(part, Vote):
            channels = [in_series(_without_shared_elements(channel)) for channel in part.channels]
            tags = ({one.tag for one in channel if isinstance(one, Element)} for channel in channels)
            shared = set.intersection(*tags)
            parts += [one for one in channels[0] if isinstance(one, Element) and one.tag in shared]
            rest = (
                Chain(tuple(one for one in channel if isinstance(one, Vote) or one.tag not in shared))
                for channel in channels
            )
            parts.append(replace(part, channels=tuple(rest)))
        elif part.tag not in seen:
            seen.add(part.tag)
            parts.append(part)
    return Chain(tuple(parts))
