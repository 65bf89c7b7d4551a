"""A hazard as the plant really runs: without the layers that are not there, and with the others' real figures."""

from dataclasses import dataclass
from functools import cached_property

from fsm.calc.blocks import Figures
from fsm.magnitudes import at_least
from fsm.records.hazard import Cause, Consequence, Hazard, Layer
from fsm.records.prose import says_something
from fsm.records.values.vocabulary import STATES
from fsm.text.message import Message
from fsm.text.notation import listing
from fsm.verification.allocation.lopa import Analysis, Credit, Lopa, Outcome
from fsm.verification.operation.degraded import open_faults, remainder
from fsm.verification.operation.service import Service

NOT_INSTALLED = STATES[: STATES.index("installed")]


@dataclass(frozen=True, slots=True)
class Absence:
    """A layer that is not there for its hazard today, or only in part."""

    layer: str
    statement: Message  # why, with the layer's name
    is_permitted: bool = False  # a bypass within its time, or a part of the plant that does not run yet
    is_to_come: bool = False  # it is not yet installed
    left: Figures | None = None  # where a degraded vote still gives these


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Why a hazard cannot pass today."""

    absences: tuple[Absence, ...]
    weakened: tuple[str, ...]  # the layers that have done worse than their design
    outcome: Outcome | None  # None for a risk graph
    frequency: float | None

    @property
    def is_permitted(self) -> bool:
        return bool(self.absences) and all(one.is_permitted for one in self.absences)


@dataclass(frozen=True)
class LayersInService:
    service: Service
    lopa: Lopa

    def shortfall(self, analysis: Analysis) -> Shortfall | None:
        """Why the hazard fails as the plant runs. None where the design fails already, or it is tolerable anyway."""
        if not self._is_in_operation:
            return None
        hazard, path = analysis.hazard, analysis.hazard.risk_graph
        absent = {id(layer): one for layer in hazard.layers if (one := self._absence(layer, hazard))}
        if path and path.sif and (analysis.risk_graph_outcome or "").isdigit():
            lacking = self._of_sif(path.sif, hazard)
            if (
                lacking
                and self._misses_graph(lacking)
                and not any(one.layer == path.sif for one in absent.values())
            ):
                return Shortfall((lacking,), (), None, None)
        for_good = {key: one for key, one in absent.items() if not one.is_permitted}
        found = self._without(for_good, analysis)
        return found or (self._without(absent, analysis) if len(absent) > len(for_good) else None)

    def _without(self, absent: dict[int, Absence], analysis: Analysis) -> Shortfall | None:
        def thinned(holder: Cause | Consequence) -> Cause | Consequence:
            return holder.model_copy(
                update={"layers": tuple(one for one in holder.layers if id(one) not in gone)}
            )

        hazard, rest = analysis.hazard, analysis
        left = {one.layer: one.left for one in absent.values() if one.left}
        if gone := {key for key, one in absent.items() if not one.left}:
            holders = {key: tuple(map(thinned, getattr(hazard, key))) for key in ("causes", "consequences")}
            rest = self.lopa.analyse(hazard.model_copy(update=holders))
        absences = tuple(dict.fromkeys(absent.values()))
        for designed, outcome in zip(analysis.outcomes, rest.outcomes, strict=True):
            if outcome.tolerable is None or (designed.use is not None and not designed.is_tolerable):
                continue
            weakened, frequency = {}, 0.0
            for scenario in outcome.scenarios:
                figure = max(scenario.bound or 0.0, scenario.joint_frequency or 0.0)
                for credit in scenario.credits:
                    if (factor := self._weakening(credit)) > 1:
                        weakened[credit.layer.label] = factor
                    remaining = left.get(credit.layer.sif or "")
                    figure *= max(1.0, factor, _times_worse(remaining, credit) if remaining else 1.0)
                frequency += figure
            if (absences or weakened) and not at_least(outcome.tolerable, frequency):
                return Shortfall(absences, tuple(weakened), outcome, frequency)
        path = hazard.risk_graph
        by_graph = [one for one in absences if path and one.layer == path.sif and self._misses_graph(one)]
        return Shortfall(tuple(by_graph), (), None, None) if by_graph else None

    def _misses_graph(self, absence: Absence) -> bool:
        return not absence.left or bool(self.service.operation.targets[absence.layer].misses(absence.left))

    def _weakening(self, credit: Credit) -> float:
        """How many times worse than its credit the layer has been."""
        layer = credit.layer
        if credit.block is None:
            return 1.0
        real = (
            self.service.achieved.get(layer.sif)
            if layer.sif
            else self.service.of_instrument(layer.instrument or "")
        )
        return _times_worse(real.by_site_alone or real.figures, credit) if real else 1.0

    def _absence(self, layer: Layer, hazard: Hazard) -> Absence | None:
        if layer.sif:
            return self._of_sif(layer.sif, hazard)
        operation = self.service.operation
        for tag in filter(None, (layer.instrument, *layer.relies_on)):
            log, name = operation.logbook.logs[tag], layer.label
            if log.is_failed or any(one.failed for one in operation.appointments(tag)):
                return _failed(name, tag)
            if bypasses := [
                one for one in operation.bypasses_in_force if one.record and one.record.instrument == tag
            ]:
                allowed = operation.allowed_downtime(operation.sifs_of_instrument.get(tag, ()), [tag])
                is_short = all(one.length(operation.as_of) <= allowed for one in bypasses)
                return _bypassed(name, tag, is_short)
            if (log.first_day or operation.as_of) > operation.as_of and self._running_areas:
                return _to_come(name, tag, not self._runs(hazard))
        return None

    def _of_sif(self, name: str, hazard: Hazard) -> Absence | None:
        operation = self.service.operation
        sif, logs = operation.calculations[name], operation.logbook.logs
        is_to_come = any(
            (logs[tag].first_day or operation.as_of) > operation.as_of for tag in sif.instruments
        )
        if sif.sif.state in NOT_INSTALLED or (is_to_come and name not in self.service.achieved):
            return _to_come(name, name, not self._runs(hazard)) if self._running_areas else None
        if downtime := self.service.downtime(sif):
            is_short = downtime.hours <= operation.allowed_downtime([name], sif.instruments)
            return _failed(name, name) if downtime.has_failed else _bypassed(name, name, is_short)
        left = remainder(sif, operation)
        if (not left or left.is_repair_late) and any(
            logs[tag].faults and open_faults(tag, operation) for tag in sif.instruments
        ):
            return Absence(
                name, Message("{sif} has a failure that no repair and test have followed.", sif=name)
            )
        real, target = self.service.achieved.get(name), operation.targets[name]
        if (
            real
            and self._counts(name)
            and target.misses(real.by_site_alone or real.figures)
            and not target.misses(sif.worst)
        ):
            return Absence(name, Message("{sif} misses its target in operation.", sif=name))
        if left:
            statement = Message("{sif} runs without {tags}.", sif=name, tags=listing(left.out))
            return Absence(name, statement, is_permitted=not left.is_bypass_late, left=left.figures)
        return None

    def _counts(self, name: str) -> bool:
        """Whether its achieved figure counts. With only its installation recorded, its history is missing."""
        sif = self.service.operation.project.sifs[name]
        return sif.state == "operating" or self.service.operation.logbook.has_history(sif)

    def _runs(self, hazard: Hazard) -> bool:
        """Whether the hazard's part of the plant is running. An area that is not stated may be any."""
        sifs = self.service.operation.project.sifs
        areas = {_area(area) for area in (hazard.area, *(sifs[name].area for name in hazard.sifs))}
        stated = areas - {""}
        return not stated or not self._running_areas.isdisjoint({"", *stated})

    @property
    def circumstances(self) -> object:
        """What a hazard's standing depends on, beyond its own layers."""
        return self._is_in_operation, self._running_areas

    @cached_property
    def _running_areas(self) -> set[str]:
        sifs = self.service.operation.project.sifs.values()
        running = (
            one
            for one in sifs
            if one.state == "operating" or (one.id in self.service.achieved and self._counts(one.id))
        )
        return {_area(sif.area) for sif in running}

    @cached_property
    def _is_in_operation(self) -> bool:
        project = self.service.operation.project
        return bool(project.protocols or project.events or self._running_areas)


def _times_worse(real: Figures, credit: Credit) -> float:
    def measure(figures: Figures) -> float:
        return (figures.pfh if credit.by_pfh else figures.pfd_avg) or 0.0

    credited = max(measure(credit.figures), measure(credit.exact), credit.floor)
    return measure(real) / credited if credited else 1.0


def _area(text: str | None) -> str:
    return (text or "").casefold() if says_something(text) else ""


def _failed(layer: str, part: str) -> Absence:
    if part == layer:
        return Absence(layer, Message("{layer} has failed.", layer=layer))
    return Absence(layer, Message("{layer} needs {tag}, which has failed.", layer=layer, tag=part))


def _bypassed(layer: str, part: str, is_permitted: bool) -> Absence:
    if part == layer:
        return Absence(layer, Message("{layer} is bypassed.", layer=layer), is_permitted)
    return Absence(
        layer, Message("{layer} needs {tag}, which is bypassed.", layer=layer, tag=part), is_permitted
    )


def _to_come(layer: str, part: str, is_permitted: bool) -> Absence:
    statement = (
        Message("{layer} is not yet installed.", layer=layer)
        if part == layer
        else Message("{layer} needs {tag}, which is not yet installed.", layer=layer, tag=part)
    )
    return Absence(layer, statement, is_permitted, is_to_come=True)
