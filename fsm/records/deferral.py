"""A deferral: a test that is put off to a later day."""

from collections.abc import Mapping

from fsm.records.entry import Entry
from fsm.records.person import Person, spelling
from fsm.records.prose import BETWEEN_NAMES, NOT_AN_APPROVAL, gives_a_ground
from fsm.records.values.fields import Day, Identifier, Prose, Text, optional, required

MOST_WORDS_OF_A_NAME = 5
LONGEST_PARTICLE = 3  # letters, as in "van der" or "of"


class Deferral(Entry):
    test: Identifier | None = optional(
        "The name of the test. Unstated, it is the lightest without `partial_stroke`."
    )
    until: Day = required("The new last day for the test.")
    reason: Prose | None = optional("Why, and what makes up for it meanwhile.")
    approved_by: Text | None = optional(
        "One of the people, if the project lists any. Without this, it is only a request."
    )
    date: Day | None = optional("When it was approved. A test after that day ends it.")

    @property
    def is_approved(self) -> bool:
        """Whether it claims an approval. `is_approved_among` says whether that counts."""
        return gives_a_ground(self.approved_by) and not NOT_AN_APPROVAL.search(self.approved_by or "")

    def is_approved_among(self, people: Mapping[str, Person]) -> bool:
        """Whether its approver is one of the people, given by their spellings. Without people, a name will do."""
        text = self.approved_by or ""
        if spelling(text) in people and gives_a_ground(text):
            return True
        parts = [part for part in BETWEEN_NAMES.split(text) if spelling(part)]
        if not people:
            return self.is_approved and all(map(_is_like_a_name, parts))
        named = [people[spelling(part)] for part in parts if spelling(part) in people]
        # Beside a name may stand what the records say of that person, as in "C. Model, plant manager".
        titles = {
            spelling(title)
            for person in named
            for title in (*person.roles, person.department, person.organisation)
            if title
        }
        return (
            self.is_approved
            and bool(named)
            and all(spelling(part) in people or spelling(part) in titles for part in parts)
        )


def _is_like_a_name(text: str) -> bool:
    """Whether a text has the shape of a name or a role: short, and with few words in lower case.

    >>> [_is_like_a_name(text) for text in ("Dr. Jan van der Berg", "plant manager", "Ann will sign it")]
    [True, True, False]
    """
    words = text.split()
    in_lower_case = [word for word in words[1:] if word.islower() and len(word) > LONGEST_PARTICLE]
    return len(words) <= MOST_WORDS_OF_A_NAME and len(in_lower_case) <= 1
