"""Detected failures that nothing can detect, or that nothing would act on. They count as undetected."""

from collections import defaultdict
from dataclasses import replace
from typing import Literal

from fsm.calc.blocks import Element
from fsm.records.block import tags
from fsm.records.device import Device
from fsm.records.device_kinds import MECHANICAL
from fsm.records.instrument import PARTIAL_STROKE
from fsm.records.project import Project
from fsm.records.sif import Sif
from fsm.records.values.fields import gives_a_ground

Blindness = Literal["mechanical", "relay logic"]


def unseen_failures(project: Project) -> dict[str, Blindness]:
    """By tag."""
    detecting = {name for name, one in project.devices.items() if _has_detected_failures(one)}
    is_read: dict[str, bool] = defaultdict(bool)  # by a logic that can tell a fault from a value
    acting = {
        one.instrument for hazard in project.hazards.values() for one in hazard.layers if one.instrument
    }
    for sif in project.sifs.values() if detecting else ():
        acting.update(tags(sif.final_elements))
        can_tell = not _has_relay_logic(sif, project)
        for tag in tags(sif.sensors) if sif.state != "decommissioned" else ():
            is_read[tag] |= can_tell
    found: dict[str, Blindness] = {}
    for tag in (*is_read, *sorted(acting)):
        instrument = project.instruments[tag]
        if instrument.device in detecting and not names_a_diagnostic(instrument.diagnostics):
            if tag in acting and _is_bare(project.devices[instrument.device or ""]):
                found[tag] = "mechanical"
            elif not is_read.get(tag, True):
                found[tag] = "relay logic"
    return found


def names_a_diagnostic(text: str | None) -> bool:
    """A test earns its credit as a test, or by `includes_partial_stroke`."""
    return (
        gives_a_ground(text)
        and not PARTIAL_STROKE.search(text or "")
        and "proof test" not in (text or "").casefold()
    )


def without_diagnostics(element: Element) -> Element:
    rates = element.rates
    return replace(element, rates=replace(rates, du=rates.du + rates.dd, dd=0.0))


def _has_detected_failures(device: Device) -> bool:
    return bool(
        device.diagnostic_coverage if device.b10d else device.lambda_dd and device.lambda_dd.per_hour
    ) and (not device.states_figures)


def _is_bare(device: Device) -> bool:
    has_electronics = device.kind == "actuator" and device.type == "B"
    return device.kind in MECHANICAL and not (
        has_electronics or device.includes_partial_stroke or names_a_diagnostic(device.diagnostics)
    )


def _has_relay_logic(sif: Sif, project: Project) -> bool:
    kinds = {device and device.kind for device in map(project.device_of, tags(sif.subsystems.get("logic")))}
    return bool(kinds) and kinds <= {"relay", "contactor"}
