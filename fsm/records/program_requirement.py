"""A requirement on the logic solver's application program."""

from fsm.records.values.fields import Identifier, Model, OneOrMore, Prose, SifId, optional, required


class ProgramRequirement(Model):
    id: Identifier = required("Its number. A verification names it under `requirements`.")
    text: Prose = required("What the program must do, in a way that can be checked.")
    sifs: OneOrMore[SifId] = optional("The SIFs that it is for; all with a logic solver where unstated.", ())
    notes: Prose | None = optional("Anything else.")
