"""For each lifecycle phase and SIF, what evidence the records hold and what they lack."""

from dataclasses import dataclass
from datetime import date

from fsm.records.fields import says_something
from fsm.records.management import PHASES
from fsm.records.requirements import TOPICS
from fsm.records.vocabulary import STATES
from fsm.verification.calculation import Calculation
from fsm.verification.case import Case

# The state from which a phase's evidence is expected of a SIF.
_EXPECTED_FROM: dict[str, int] = dict(zip(PHASES, (0, 0, 1, 2, 2, 3, 4, 4, 0, 5), strict=True))
_STAGE_AFTER = {"specification": "1", "design": "2", "validation": "3", "operation": "4"}


@dataclass(frozen=True, slots=True)
class Evidence:
    present: tuple[str, ...]
    missing: tuple[str, ...]


def evidence_of(sif: Calculation, phase: str, case: Case) -> Evidence | None:
    """None where the phase does not concern the SIF, or not yet."""
    name = sif.sif.id
    reached = STATES.index(sif.sif.state or ("operating" if name in case.operation.achieved else "designed"))
    items = _items(sif, phase, case) if reached >= _EXPECTED_FROM[phase] else {}
    if not items:
        return None
    absent = case.change_control.last_seen_absent.get(name, date.min)
    done = [
        one
        for one in case.project.assessments.values()
        if one.result == "pass" and one.date and one.date <= case.as_of
        if (name in one.sifs if one.sifs else one.date > absent)
    ]
    if phase in ("hazard_analysis", "specification", "design", "application_program"):
        items["verification"] = any(one.kind == "verification" and one.phase == phase for one in done)
    if (stage := _STAGE_AFTER.get(phase)) and (
        stage == "3" or any(one.stage == stage for one in case.project.assessments.values())
    ):
        items[f"assessment, stage {stage}"] = any(
            one.kind == "assessment" and one.stage == stage for one in done
        )
    return Evidence(
        tuple(key for key, there in items.items() if there),
        tuple(key for key, there in items.items() if not there),
    )


def missing_evidence(phase: str, case: Case) -> list[str]:
    """What speaks against closing a phase for the whole project."""
    gaps = []
    for name, sif in case.calculations.items():
        evidence = evidence_of(sif, phase, case)
        if evidence and sif.sif.state != "decommissioned":
            gaps += [f"{item} for {name}" for item in evidence.missing]
        elif not evidence and phase != "modification" and sif.sif.state != "decommissioned":
            gaps.append(f"{name} having reached it")
    return gaps


def _items(sif: Calculation, phase: str, case: Case) -> dict[str, bool]:
    project, record, operation = case.project, sif.sif, case.operation
    allocation = case.allocations[record.id]
    if phase == "hazard_analysis":
        return {"hazard": bool(allocation.needs)}
    if phase == "allocation":
        return {"allocated SIL": allocation.sil is not None, "required SIL": record.required_sil is not None}
    if phase == "specification":
        return {"all requirements": set(TOPICS) <= set(sif.requirements.topics)}
    if phase == "design":
        devices = [project.device_of(tag) for tag in record.instruments]
        meets = (
            sif.claimed_sil is not None
            and sif.claimed_sil >= (record.required_sil or 0)
            and not case.targets[record.id].misses(sif.worst)
        )
        return {
            "calculation on target": meets,
            "proofs of suitability": bool(devices)
            and all(one and one.suitability and one.suitability.basis for one in devices),
            "safety manuals": bool(devices) and all(one and one.safety_manual for one in devices),
        }
    if phase == "application_program":
        return {"program requirements": says_something(sif.requirements.application_program)}
    logs = [operation.logbook.logs[tag] for tag in record.instruments]
    if phase == "installation":
        return {"commissioning protocols": bool(logs) and all(log.commissioned for log in logs)}
    if phase == "validation":
        return {"validation protocol": operation.logbook.is_validated(record.id)}
    if phase == "operation":
        tests = [one for tag in record.instruments for one in operation.appointments(tag)]
        return {
            "procedures": all(project.procedure_of(one.instrument.id, one.test) for one in tests),
            "tests in time": all(
                operation.status(one) not in ("failed", "overdue", "unknown") for one in tests
            ),
        }
    changes = [
        one for baseline in project.baselines for one in baseline.changes if one.modification
    ] + case.change_control.changes
    own = [one for one in changes if one.is_design and record.id in one.sifs]
    if phase == "modification":
        return {"approved modifications": all(one.modification for one in own)} if own else {}
    return {"approved decommissioning": any(one.field == "state" and one.modification for one in own)}
