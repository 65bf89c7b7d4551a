"""An approval: a name and a date, bound to the design as it stood."""

from fsm.records.values.fields import Day, Identifier, Model, Text, optional, required


class Approval(Model):
    id: Identifier = required("A name for it, such as the revision that it approves.")
    prepared_by: Text | None = optional("The author.")
    approved_by: Text = required("Who approves the design.")
    date: Day = required("When.")
    fingerprint: Text = required("Set by the approval: a checksum of the design that was approved.")
