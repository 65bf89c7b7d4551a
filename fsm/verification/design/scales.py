"""Which measurements have a range and an accuracy."""

from fsm.records.block import tags
from fsm.records.project import Project
from fsm.records.requirements import Measurement
from fsm.records.sif import Sif


def has_a_scale(measurement: Measurement, sif: Sif, project: Project) -> bool:
    """Whether it has a range and an accuracy. A switch has none, nor a detector that trips on no number."""
    devices = map(project.device_of, measurement.instruments or tags(sif.sensors))
    kinds = {device.kind if device else None for device in devices} - {"interface", "power_supply"}
    has_number = any(map(str.isdecimal, measurement.trip_point or ""))
    return not kinds or not kinds <= ({"switch"} if has_number else {"switch", "detector"})
