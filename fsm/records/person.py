"""A person with a part in the safety lifecycle."""

import re
from functools import lru_cache

from fsm.records.safety_plan import Independence
from fsm.records.values.fields import Day, Identifier, Model, OneOrMore, ProjectFile, Text, optional, required


class Competence(Model):
    subject: Text = required("The qualification, training or experience.")
    since: Day | None = optional("When it was gained or confirmed.")
    until: Day | None = optional("Its last valid day.")
    file: ProjectFile | None = optional("The evidence, in the project folder.")


class Person(Model):
    id: Identifier = required("Initials or a number. Other records may use this or the name.")
    name: Text | None = optional("The full name.")
    roles: OneOrMore[Text] = optional("What they do.", ())
    organisation: Text | None = optional("Their employer.")
    department: Text | None = optional("Their department.")
    competence: OneOrMore[Competence] = optional("With its dates.", ())
    independence: Independence | None = optional(
        "For an assessor: whether they are only another person, or of another department or organisation."
    )

    @property
    def attachments(self) -> list[str]:
        return [competence.file for competence in self.competence if competence.file]


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """A name's words in order, which are the same for "A. Example" and "example, a"."""
    return " ".join(sorted(re.findall(r"\w+", name.casefold())))
