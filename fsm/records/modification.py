"""A modification: changes since a baseline, with their reason, impact and approval."""

from typing import Annotated, Literal

from fsm.records.prose import gives_a_ground
from fsm.records.safety_plan import Phase
from fsm.records.values.fields import (
    Day,
    Flag,
    Identifier,
    Model,
    OneOrMore,
    Prose,
    Text,
    optional,
    required,
    spelt,
)


class ListedChange(Model):
    record: Text = required("The record's id.")
    field: Text | None = optional("The key that changes; none for a whole record.")
    old: Text | None = optional("Its value before.")
    new: Text | None = optional("Its value after.")


class Modification(Model):
    id: Identifier = required("Its number.")
    title: Text | None = optional("What changes, in one line.")
    status: Annotated[
        Literal["draft", "requested", "approved", "implemented", "closed", "rejected"], spelt()
    ] = optional("From `approved` to `closed`, it covers its changes.", "draft")
    reason: Prose | None = optional("Why.")
    impact: Prose | None = optional("The impact analysis.")
    return_to: Phase | None = optional("The lifecycle phase to go back to.")
    requested_by: Text | None = optional("Who asks for it.")
    approved_by: Text | None = optional("Who approves it.")
    approved: Day | None = optional("When.")
    makers_consent: Prose | None = optional(
        "For a change to a device or its versions: the consent, or why none is needed."
    )
    reverification: Prose | None = optional("What was verified and tested again.")
    baseline: Text | None = optional("The baseline that it starts from.")
    changes: OneOrMore[ListedChange] = optional("As a draft lists them.", ())
    fingerprint: Text | None = optional("Set by the approval: a checksum of what was approved.")
    notes: Prose | None = optional("Anything else.")
    implemented: Day | None = optional(
        "When it was carried out. It is in force from then, and its tests count from then."
    )
    correction: Flag | None = optional(
        "Whether it only corrects a mistake in the records. Once approved, it then holds for the past too."
    )
    calculated_lines: Text | None = optional(
        "Set by a draft: checksums of the lines that it wrote into `impact`, which the next draft replaces."
    )

    @property
    def is_approved(self) -> bool:
        return self.status in ("approved", "implemented", "closed") and gives_a_ground(self.approved_by)
