"""The thresholds that are this project's own judgement, and that a site may set otherwise."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fsm.records.values.fields import (
    FailureRate,
    Interval,
    Model,
    PositiveAmount,
    PositiveFrequency,
    PositiveShare,
    Time,
    spelt,
)
from fsm.records.values.quantities import parse_duration, parse_rate
from fsm.records.values.vocabulary import DeviceKind

DemandClass = Annotated[Literal["W1", "W2", "W3"], spelt()]
DEMAND_LIMITS = {"W1": parse_rate("0.03 /y"), "W2": parse_rate("0.3 /y"), "W3": parse_rate("3 /y")}


def _own(title: str, default: Any, shown: str | None = None) -> Any:
    return Field(default=default, title=title, description=f"{title}; {shown or default} by default.")


class Thresholds(Model):
    lowest_layer_pfd: PositiveShare = _own("The lowest fixed PFD that needs no source", 0.01)
    lowest_modifier_product: PositiveShare = _own(
        "The lowest product of modifiers and enabling conditions that needs no sources", 0.01
    )
    lowest_cause_frequency: PositiveFrequency = _own(
        "The lowest frequency of a cause that needs no source", parse_rate("0.001 /y")
    )
    highest_tolerable_frequency: PositiveFrequency = _own(
        "The highest usual tolerable frequency", parse_rate("0.05 /y")
    )
    highest_fatal_frequency: PositiveFrequency = _own(
        "The highest usual tolerable frequency of a harm with deaths", parse_rate("5e-4 /y")
    )
    highest_instrumented_rrf: PositiveAmount = _own(
        "The highest RRF of instrumented layers together that needs no review of common cause",
        10_000.0,
        "10,000",
    )
    shortest_operator_time: Interval = _own(
        "The shortest time in which an operator is credited with an answer", parse_duration("10 min")
    )
    demand_rate_ratio: PositiveAmount = _own(
        "The factor by which a SIF's demand rate may exceed the frequency of its causes", 2.0, "2"
    )
    demand_limits: dict[DemandClass, PositiveFrequency] = _own(
        "The highest demand rate of W1, W2 and W3",
        {},
        "as the calibration's text says, else 0.03, 0.3 and 3 /y",
    )
    rate_floors: dict[DeviceKind, FailureRate] = _own(
        "The lowest usual λDU by kind of device", {}, "as in the table of rates"
    )
    highest_partial_stroke_coverage: PositiveShare = _own(
        "The highest usual coverage of a partial stroke", 0.8, "80 %"
    )
    highest_valve_coverage: PositiveShare = _own(
        "The highest usual coverage of a valve's full test", 0.99, "99 %"
    )
    highest_inspection_coverage: PositiveShare = _own(
        "The highest usual coverage of a mere inspection", 0.3, "30 %"
    )
    lowest_field_beta: PositiveShare = _own(
        "The lowest usual β of field devices, after its factor", 0.01, "1 %"
    )
    longest_bypass: Interval = _own("The longest usual bypass", parse_duration("7 d"))
    bypasses_per_year: PositiveAmount = _own(
        "How many bypasses of the allowed length a SIF must afford in a year", 1.0, "1"
    )
    shortest_repair: Time = _own("The shortest usual MTTR and MRT", parse_duration("1 h"))
    longest_repair: Interval = _own("The longest usual time for a repair", parse_duration("30 d"))
    shortest_test_interval: Interval = _own(
        "The shortest usual interval of the deepest test", parse_duration("28 d")
    )
    shortest_mission: Interval = _own("The shortest usual mission time", parse_duration("1 y"))
    shortest_default_mission: Interval = _own(
        "The shortest usual mission time of a whole plant", parse_duration("3 y")
    )
    longest_life: Interval = _own(
        "The longest usual mission time and useful lifetime", parse_duration("50 y")
    )
    longest_process_time: Interval = _own(
        "The longest usual response time and process safety time", parse_duration("24 h")
    )
    shortest_valve_time: Time = _own("The shortest usual response time of a valve", parse_duration("0.1 s"))

    @property
    def set_by_site(self) -> list[tuple[str, str]]:
        """The title and the value of each that differs from ours."""
        fields = type(self).model_fields
        return [
            (str(fields[key].title), _written(value)) for key, value in self if value != fields[key].default
        ]


def _written(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {one}" for key, one in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)
