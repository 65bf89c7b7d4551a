"""A deferral: a test that is put off to a later day."""

from fsm.records.entry import Entry
from fsm.records.prose import NOT_AN_APPROVAL, gives_a_ground
from fsm.records.values.fields import Day, Identifier, Prose, Text, optional, required


class Deferral(Entry):
    test: Identifier | None = optional("The name of the test. Unstated, it is the lightest full one.")
    until: Day = required("The new last day for the test.")
    reason: Prose | None = optional("Why, and what makes up for it meanwhile.")
    approved_by: Text | None = optional("Without this, it is only a request.")
    date: Day | None = optional("When it was approved. A test after that day ends it.")

    @property
    def is_approved(self) -> bool:
        """Whether it names who approved it."""
        return gives_a_ground(self.approved_by) and not NOT_AN_APPROVAL.search(self.approved_by or "")
