"""Is the risk graph the site's own, and does it end at what one SIF can give?"""

from fsm.calc import tables
from fsm.records.prose import gives_a_ground
from fsm.records.settings import RiskGraphCalibration, Settings
from fsm.text.message import Message
from fsm.text.notation import listing
from fsm.text.wording import Key
from fsm.verification.allocation.lopa import Analysis, risk_graph_rows
from fsm.verification.case import Case
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rule import Breach
from fsm.verification.rules.registry import Remark, Remarks, hazard_rule, project_rule

_OUTCOMES = ("-", "a", "1", "2", "3", "4", "b")

risk_graph_not_calibrated = Breach(
    "risk-graph-not-calibrated",
    "warning",
    asks="Where a hazard uses the risk graph, has the site calibrated it?",
    since="0.1.0",
    mends=to_fill("risk_graph.reference", "risk_graph.parameters"),
)
risk_graph_rows_doubtful = Breach(
    "risk-graph-rows-doubtful",
    "warning",
    asks="Do the site's own rows of the risk graph rise with the risk, and name their source where they ask for less?",
    since="0.2.0",
    mends=to_change("risk_graph.rows"),
)


@project_rule.asking("risk-graph-in-doubt", risk_graph_not_calibrated, risk_graph_rows_doubtful)
def risk_graph_in_doubt(settings: Settings, case: Case) -> Remarks:
    """Has the site calibrated the risk graph, and is that calibration sound?"""
    calibration = settings.risk_graph or RiskGraphCalibration()
    users = [name for name, hazard in case.project.hazards.items() if hazard.risk_graph]
    rows = [[_OUTCOMES.index(outcome) for outcome in row] for row in risk_graph_rows(case.project).values()]
    if users and not any(calibration.__dict__.values()):
        yield Remark(
            Message(
                "The built-in risk graph, which is not confirmed against a standard, is used for {hazards}.",
                hazards=listing(users),
            ),
            Message("Calibrate it under {key} in the project's settings.", key=Key("risk_graph")),
            breach=risk_graph_not_calibrated,
        )
    elif any(row != sorted(row, reverse=True) for row in rows) or any(
        list(column) != sorted(column) for column in zip(*rows, strict=True)
    ):
        yield Remark(
            Message("In the site's risk graph a higher risk asks for a lower SIL."),
            Message("Each row runs W3, W2, W1."),
            breach=risk_graph_rows_doubtful,
        )
    elif not gives_a_ground(calibration.reference) and any(
        _OUTCOMES.index(own) < _OUTCOMES.index(ours)
        for name, row in calibration.rows.items()
        for own, ours in zip(row, tables.RISK_GRAPH[name], strict=True)
    ):
        yield Remark(
            Message("The site's risk graph asks for less than the built-in one, with no source."),
            Message("Add {key}.", key=Key("reference")),
            breach=risk_graph_rows_doubtful,
        )


@hazard_rule(
    "risk-graph-not-met", "error", since="0.1.0", state="identified", mends=to_fill("risk_graph.sif")
)
def risk_graph_not_met(hazard: Analysis, case: Case) -> Remarks:
    """Does the risk graph end at a SIL that one SIF can give, and is a SIF named for it?"""
    path, outcome = hazard.hazard.risk_graph, hazard.risk_graph_outcome or ""
    if outcome == "b":
        yield Remark(
            Message("The risk graph ends at the outcome b, which means that one SIF is not enough."),
            Message("Add other measures, and analyse by LOPA."),
        )
    elif path and outcome.isdigit() and not path.sif:
        yield Remark(
            Message("The risk graph asks for SIL {level}, and no SIF is named.", level=outcome),
            Message("Add {sif} under {risk_graph}.", sif=Key("sif"), risk_graph=Key("risk_graph")),
        )
