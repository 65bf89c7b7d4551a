"""The safety plan in project.yaml: the lifecycle phases, and the measures against systematic faults."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator

from fsm.records.source import Citation
from fsm.records.values.fields import (
    Day,
    Identifier,
    Interval,
    Level,
    Model,
    OneOrMore,
    Prose,
    Text,
    optional,
    required,
    spelt,
)
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion

PhaseName = Literal[
    "hazard_analysis",
    "allocation",
    "specification",
    "design",
    "application_program",
    "installation",
    "validation",
    "operation",
    "modification",
    "decommissioning",
]
PHASES: tuple[PhaseName, ...] = get_args(PhaseName)
Phase = Annotated[
    PhaseName, spelt(srs="specification", commissioning="installation", software="application_program")
]

# Against systematic faults. The list is this project's own, and no table of a standard.
MEASURES = {
    "requirements_review": Message("The requirements are reviewed by someone who did not write them."),
    "separation": Message("The SIS is separate from the control system, or their common parts are assessed."),
    "process_influences": Message("Devices suit the medium: corrosion, deposits, freezing, pulsation."),
    "environment": Message("Devices suit the place: temperature, moisture, vibration, supply, interference."),
    "safety_manuals": Message("The restrictions of each safety manual are met."),
    "sizing": Message("Actuators and valves are sized for the worst case."),
    "installation_check": Message("The installation is checked against the drawings."),
    "parameter_lock": Message("Parameters are confirmed and locked."),
    "access_control": Message("Access to the SIS, its bypasses and its network is controlled."),
    "program_specification": Message("The application program has a specification."),
    "program_language": Message("It uses a limited language and assessed blocks only."),
    "program_review": Message("It is reviewed by someone who did not write it."),
    "program_test": Message("It is tested against its specification, fault cases included."),
    "program_versions": Message("Its versions are controlled, and the running one is identified."),
    "training": Message("Operators and technicians are trained."),
    "failure_analysis": Message("Failures and demands are recorded and analysed."),
}


def _measure(name: str) -> str:
    if name not in MEASURES:
        raise ValueError(
            sentences(Message('there is no measure "{name}".', name=name), suggestion(name, MEASURES))
        )
    return name


MeasureName = Annotated[str, AfterValidator(_measure)]
Independence = Annotated[Literal["person", "department", "organisation"], spelt(organization="organisation")]


class PhasePlan(Model):
    activities: Prose | None = optional("What is done, and how.")
    responsible: Text | None = optional("Who answers for it.")
    verification: Prose | None = optional("How its results are checked.")
    closed: Day | None = optional("When it was completed.")
    evidence: OneOrMore[Citation] = optional("Documents beyond the project's records.", ())


class Measure(Model):
    status: Annotated[Literal["applied", "not_applicable", "open"], spelt(done="applied", yes="applied")] = (
        required("How it stands.")
    )
    evidence: Prose | None = optional("Where that is shown, or why it does not apply.")


class Management(Model):
    objective: Prose | None = optional("What the management system is for.")
    terms: dict[Identifier, Text] = optional("The site's own terms and abbreviations.", {})
    planning_team: OneOrMore[Text] = optional("People.", ())
    assessment_team: OneOrMore[Text] = optional("People, independent of the planning team.", ())
    phases: dict[Phase, PhasePlan] = optional("The safety plan.", {})
    change_procedure: Prose | None = optional("How changes are requested, assessed and approved.")
    audit_interval: Interval | None = optional("The longest time between two audits.")
    audit_procedure: Prose | None = optional("The audits' scope, conduct and follow-up.")
    independence: dict[Level, Independence] = optional("By SIL, the least independence of an assessor.", {})
    measures: dict[MeasureName, Measure] = optional("The checklist against systematic faults.", {})
    applicable_documents: OneOrMore[Citation] = optional("Standards and site rules.", ())
    revision_service: Prose | None = optional("Who keeps this plan up to date.")
    assessment_interval: Interval | None = optional("The longest time between two assessments of stage 4.")

    @property
    def attachments(self) -> list[str]:
        cited = (
            *self.applicable_documents,
            *(citation for phase in self.phases.values() for citation in phase.evidence),
        )
        return [citation.file for citation in cited if citation.file]
