"""An assessment: a verification, an audit, or an assessment of functional safety or of security."""

from typing import Annotated, Literal

from fsm.records.safety_plan import Phase
from fsm.records.source import Citation
from fsm.records.values.fields import (
    Day,
    Identifier,
    Model,
    ModificationId,
    OneOrMore,
    ProgramRequirementId,
    Prose,
    SifId,
    Text,
    optional,
    required,
    spelt,
)
from fsm.records.values.vocabulary import Result


class Threat(Model):
    threat: Prose = required("What could happen, by intent or by mistake.")
    consequence: Prose | None = optional("What it would do to the SIFs.")
    measures: Prose | None = optional("What prevents or limits it.")


class Assessment(Model):
    id: Identifier = required("Its number.")
    kind: Annotated[Literal["verification", "assessment", "audit", "security"], spelt(fsa="assessment")] = (
        required("What it is; `security` for the security risk assessment of the SIS.")
    )
    title: Text | None = optional("Its subject.")
    stage: Annotated[Literal["1", "2", "3", "4", "5"], spelt()] | None = optional(
        "Of a functional safety assessment."
    )
    phase: Phase | None = optional("The phase that a verification checks.")
    sifs: OneOrMore[SifId] = optional("The SIFs that it covers; all where unstated.", ())
    due: Day | None = optional("When it is planned.")
    date: Day | None = optional("When it was done.")
    by: OneOrMore[Text] = optional("Who did it.", ())
    authors: OneOrMore[Text] = optional("Whose work was checked.", ())
    result: Result | None = optional("Its outcome.")
    report: Citation | None = optional("Its report.")
    notes: Prose | None = optional("Its findings, or anything else.")
    modification: ModificationId | None = optional("The modification that an assessment of stage 5 is about.")
    requirements: OneOrMore[ProgramRequirementId] = optional(
        "The program requirements that it has checked.", ()
    )
    scope: Prose | None = optional("For security: the devices, networks and links that it covers.")
    threats: OneOrMore[Threat] = optional("For security.", ())
    review_due: Day | None = optional("For security: when it is to be reviewed.")

    @property
    def attachments(self) -> list[str]:
        return [self.report.file] if self.report and self.report.file else []
