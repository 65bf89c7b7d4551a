"""An action: something to be done, with an owner and a date."""

from fsm.records.values.fields import Day, Identifier, Model, Prose, Text, optional, required


class Action(Model):
    id: Identifier = required("Its number.")
    title: Prose | None = optional("What is to be done.")
    origin: Text | None = optional("The assessment, audit or event that raised it.")
    owner: Text | None = optional("Who does it.")
    due: Day | None = optional("By when.")
    closed: Day | None = optional("When it was done.")
    notes: Prose | None = optional("How it was closed.")
