"""Choices that several kinds of record share."""

from typing import Annotated, Literal

from fsm.records.values.fields import spelt

Method = Annotated[
    Literal["iec61508", "iec61508-ed1", "vdi2180", "exact"],
    spelt(iec61508ed2="iec61508", vdi_vde_2180="vdi2180"),
]
Route = Annotated[Literal["1H", "2H", "iec61511"], spelt(route_1h="1H", route_2h="2H")]
Mode = Annotated[Literal["low", "high", "continuous"], spelt(low_demand="low", high_demand="high")]
Direction = Annotated[Literal["high", "low"], spelt(max="high", min="low", rising="high", falling="low")]
TripPrinciple = Annotated[
    Literal["de-energise", "energise"],
    spelt(
        de_energize="de-energise",
        de_energise_to_trip="de-energise",
        de_energize_to_trip="de-energise",
        energize="energise",
        energise_to_trip="energise",
        energize_to_trip="energise",
    ),
]
DeviceKind = Annotated[
    Literal[
        "transmitter",
        "switch",
        "detector",
        "interface",
        "logic_solver",
        "relay",
        "contactor",
        "solenoid",
        "actuator",
        "valve",
        "relief_valve",
        "power_supply",
        "other",
    ],
    spelt(plc="logic_solver", isolator="interface", barrier="interface", solenoid_valve="solenoid"),
]
STATES = ("identified", "specified", "designed", "installed", "operating", "decommissioned")
State = Annotated[
    Literal["identified", "specified", "designed", "installed", "operating", "decommissioned"],
    spelt(
        concept="identified",
        design="designed",
        in_service="operating",
        operation="operating",
        retired="decommissioned",
    ),
]
Result = Annotated[
    Literal["pass", "fail"],
    spelt(passed="pass", ok="pass", bestanden="pass", failed="fail", nok="fail", not_ok="fail"),
]
