"""Do the structure and the devices' development allow the required SIL?"""

from fsm.calc import constraints
from fsm.calc.blocks import distinct_elements, elements, in_series
from fsm.records.block import tags as tags_of
from fsm.records.device import Device
from fsm.records.sif import SUBSYSTEMS
from fsm.records.source import is_stated
from fsm.text import notation
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.block_names import block_name
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, device_rule, sif_rule

ROUTES = {"1H": "route 1H", "2H": "route 2H", "iec61511": "IEC 61511"}


@sif_rule(
    "hft-too-low",
    "error",
    "Rausand, Table 2.1; IEC 61511-1",
    since="0.1.0",
    mends=to_change(*SUBSYSTEMS),
    action=Action("optimise"),
    traits=("mended_by_figures",),
)
def hft_too_low(sif: Calculation, case: Case) -> Remarks:
    """Does the hardware fault tolerance of each subsystem allow the required SIL, by its route?"""
    required = sif.sif.required_sil or 0
    for subsystem in sif.subsystems:
        if subsystem.architectural < required:
            weak = [
                block_name(part)
                for part in in_series(subsystem.block)
                if constraints.architectural_sil(part, subsystem.route, low_demand=subsystem.low_demand)
                < required
            ]
            better = "a higher SFF" if subsystem.route == "1H" else "fault tolerance inside it (hft)"
            devices = filter(None, (case.project.device_of(one.tag) for one in elements(subsystem.block)))
            is_open = subsystem.route == "1H" and any(
                not one.type or (one.lambda_sd is None and one.lambda_su is None) for one in devices
            )
            yield Remark(
                f"{SUBSYSTEMS[subsystem.key]}: with HFT {subsystem.hft}, the architecture allows "
                f"{notation.sil(subsystem.architectural)} by {ROUTES[subsystem.route]}, and SIL {required} is "
                f"required. The limit comes from {'; '.join(weak)}.",
                "State each device's type and safe rates, which earn nothing while they are open. Or add a channel."
                if is_open
                else f"Add a redundant channel, or choose a device with {better}.",
            )


@sif_rule("systematic-capability-too-low", "error", since="0.1.0", mends=to_change(*SUBSYSTEMS))
def systematic_capability_too_low(sif: Calculation, case: Case) -> Remarks:
    """Is the systematic capability of each subsystem at least the required SIL?"""
    required = sif.sif.required_sil or 0
    for subsystem in sif.subsystems:
        if subsystem.systematic < required:
            weak = [one for one in distinct_elements(subsystem.block) if one.capability.systematic < required]
            devices = listing(
                f"{case.project.instruments[one.tag].device} has {one.capability.systematic or 'none'}"
                for one in weak
            )
            yield Remark(
                f"{SUBSYSTEMS[subsystem.key]}: the systematic capability is {subsystem.systematic}, and SIL "
                f"{required} is required: {devices}.",
                "State systematic_capability from the device's proof, or choose another device. Identical channels "
                "add nothing.",
            )


@sif_rule("field-data-missing", "error", "Rausand 2.6.4", since="0.1.0")
def field_data_missing(sif: Calculation, case: Case) -> Remarks:
    """On route 2H, does every device rest on field data?"""
    lacking = []
    for subsystem in sif.subsystems:
        for element in distinct_elements(subsystem.block) if subsystem.route == "2H" else ():
            device = case.project.device_of(element.tag)
            if device and not device.has_field_data:
                lacking.append(device.id)
    if lacking:
        yield Remark(
            f"Route 2H needs field data, and none is recorded for {listing(lacking)}.",
            "Describe it in the device's field_data, or use route 1H for that subsystem.",
        )


def _lacking_diagnostics(sif: Calculation, route: str) -> list[str]:
    return [
        element.tag
        for subsystem in sif.subsystems
        if subsystem.route == route
        for element in distinct_elements(subsystem.block)
        if constraints.lacks_diagnostics(element)
    ]


@sif_rule("diagnostic-coverage-too-low", "error", since="0.1.0")
def diagnostic_coverage_too_low(sif: Calculation, case: Case) -> Remarks:
    """On route 2H, does every type B device have a DC of at least 60 %?"""
    if tags := _lacking_diagnostics(sif, "2H"):
        yield Remark(
            f"Route 2H needs a DC of at least 60 % for type B, which is not shown for {listing(tags)}.",
            "State the device's type and lambda_dd or diagnostic_coverage, or use route 1H for that subsystem.",
        )


@sif_rule("diagnostic-coverage-low", "warning", since="0.1.0")
def diagnostic_coverage_low(sif: Calculation, case: Case) -> Remarks:
    """On the IEC 61511 route, does every type B device have a DC of at least 60 %?"""
    if tags := _lacking_diagnostics(sif, "iec61511"):
        yield Remark(
            f"A DC of at least 60 % is not shown for {listing(tags)}, of type B. A programmable device needs it.",
            "State the device's type and lambda_dd or diagnostic_coverage. Waive this if it is not programmable.",
        )


@device_rule("hft-not-shown", "warning", since="0.2.0", mends=to_fill("hft_source"))
def hft_not_shown(device: Device, case: Case) -> Remarks:
    """Where a field device claims fault tolerance inside itself, is there a source for that?"""
    if not device.hft or is_stated(device.hft_source):
        return
    sifs = (case.project.sifs[name] for name in case.sifs_of_device[device.id])
    in_field = (tag for sif in sifs for block in (sif.sensors, sif.final_elements) for tag in tags_of(block))
    if device.kind not in (None, "other", "logic_solver", "relay") or any(
        case.project.instruments[tag].device == device.id for tag in in_field
    ):
        yield Remark(
            f"It claims a fault tolerance of {device.hft} inside one field device, with no source. One valve or one "
            "process connection is a single part.",
            "Draw the redundant channels as a vote, or add hft_source.",
        )
