"""The safety requirements of a SIF: the topics of IEC 61511-1 clause 10.3.2."""

from typing import Any

from pydantic import Field

from fsm.records.values.fields import (
    Frequency,
    InstrumentId,
    Interval,
    Model,
    OneOrMore,
    Prose,
    Text,
    Time,
    optional,
    says_something,
)
from fsm.records.values.vocabulary import Direction, TripPrinciple


def topic(title: str, description: str) -> Any:
    return Field(default=None, title=title, description=description)


class Measurement(Model):
    instruments: OneOrMore[InstrumentId] = optional("The sensors.", ())
    variable: Text | None = optional("What is measured.")
    range: Text | None = optional("The measuring range.")
    accuracy: Text | None = optional("The accuracy that safety needs.")
    trip_point: Text | None = optional("The value at which it trips.")
    direction: Direction | None = optional("Whether it trips on a high or a low value.")
    design_limit: Text | None = optional(
        "The value that the process must not reach, such as the design pressure."
    )


class Output(Model):
    instruments: OneOrMore[InstrumentId] = optional("The final elements.", ())
    action: Text | None = optional("What they do.")
    success_criterion: Text | None = optional("What counts as success, such as a leak rate.")


class Requirements(Model):
    safe_state: Prose | None = topic("Safe state", "The state that the SIF brings about or keeps.")
    demand_sources: Prose | None = topic("Sources of demand", "What calls on the SIF.")
    demand_rate: Frequency | None = topic("Demand rate", "How often it is called on.")
    measurements: OneOrMore[Measurement] | None = topic("Measurements", "Ranges, accuracy and trip points.")
    outputs: OneOrMore[Output] | None = topic("Output actions", "Actions and their success criteria.")
    logic: Prose | None = topic("Logic", "How outputs follow from inputs, with permissives.")
    response_time: Interval | None = topic("Response time", "The longest time from demand to safe state.")
    process_safety_time: Interval | None = topic(
        "Process safety time", "The time from demand to hazardous event."
    )
    trip_principle: TripPrinciple | None = topic(
        "Trip principle", "Whether it energises or de-energises to trip."
    )
    manual_shutdown: Prose | None = topic("Manual shutdown", "How people bring about the safe state.")
    reset: Prose | None = topic("Reset", "How the SIF is reset after a trip.")
    bypasses: Prose | None = topic("Bypasses", "What may be bypassed, by whom and for how long.")
    start_up: Prose | None = topic("Start-up", "What starting and restarting need.")
    operating_modes: Prose | None = topic("Operating modes", "The plant's modes in which the SIF is needed.")
    fault_response: Prose | None = topic("Action on a detected fault", "What the SIS and the people do.")
    repair_time: Time | None = topic("Repair time", "The longest time that a repair may take.")
    spurious_trip_limit: Frequency | None = topic("Spurious-trip limit", "The highest acceptable trip rate.")
    common_cause: Prose | None = topic(
        "Common cause", "Common causes of failure, and the measures against them."
    )
    bypass_time: Time | None = optional(
        "The longest time for which a channel may be bypassed. Else the repair time."
    )
    test_provisions: Prose | None = topic("Test provisions", "What proof testing needs of the design.")
    interfaces: Prose | None = topic(
        "Interfaces", "Links to the control system, operators and other systems."
    )
    environment: Prose | None = topic("Environment", "The extremes that the equipment will meet.")
    dangerous_combinations: Prose | None = topic(
        "Dangerous combinations", "Output states that are safe alone and dangerous together."
    )
    major_accident: Prose | None = topic(
        "Survival of a major accident", "What must go on working, and how long."
    )
    application_program: Prose | None = topic(
        "Application program", "Requirements on the logic solver's program."
    )
    trip_delay: Time | None = optional("Timers and damping before it trips; part of the response time.")

    @property
    def topics(self) -> list[str]:
        """Those that are stated."""
        return [
            key
            for key, value in self.__dict__.items()
            if (says_something(value) if isinstance(value, str) else value)
        ]

    def over(self, general: "Requirements") -> "Requirements":
        """These requirements, with the general ones for each topic that they leave out."""
        return general.model_copy(update={key: value for key, value in self.__dict__.items() if value})


TOPICS = {key: str(field.title) for key, field in Requirements.model_fields.items() if field.title}
