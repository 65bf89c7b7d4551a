"""Who is meant by a name in a record, and how far apart two people stand."""

from datetime import date
from functools import lru_cache

from fsm.records.person import Person, spelling
from fsm.records.project import Project
from fsm.records.prose import BETWEEN_NAMES, COLLECTIVE, gives_a_ground

DISTANCES = ("none", "person", "department", "organisation")


def person(name: str | None, project: Project) -> Person | None:
    return project.people_by_name.get(spelling(name or ""))


@lru_cache(maxsize=4096)
def names_a_person(text: str | None) -> bool:
    """Whether a text can be a person's name. A team or a trade answers for nothing."""
    return gives_a_ground(text) and not COLLECTIVE.fullmatch(text or "")


def person_named_in(text: str, project: Project) -> Person | None:
    """The person that a text names, perhaps beside a role, as in "A. Example, plant manager"."""
    return next(filter(None, (person(part, project) for part in (text, *BETWEEN_NAMES.split(text)))), None)


def is_competent(who: Person, day: date) -> bool:
    """Whether a competence covers that day. One with no date at all shows nothing."""
    return any(
        (competence.since or date.min) <= day <= (competence.until or date.max)
        for competence in who.competence
        if gives_a_ground(competence.subject) and (competence.since or competence.until)
    )


def is_same_person(first: str | None, second: str | None, project: Project) -> bool:
    """Whether two texts may name one person, also among several or with a role. A doubt counts as the same."""
    if not first or not second:
        return False
    one, other = person(first, project), person(second, project)
    if one and other:
        return one is other
    return _names_someone_in(one, first, second, project) or _names_someone_in(other, second, first, project)


def distance(first: str, second: str, project: Project) -> str:
    """The most of DISTANCES that the recorded names allow. What is not recorded counts as the same."""
    if is_same_person(first, second, project):
        return "none"
    one, other = person(first, project), person(second, project)
    if not one or not other:
        return "person"
    ours, theirs = _words(one.organisation), _words(other.organisation)
    if not (ours <= theirs or theirs <= ours):  # "Acme" is "Acme Ltd."
        return "organisation"
    ours, theirs = _words(one.department), _words(other.department)
    return "department" if ours and theirs and ours != theirs else "person"


def _names_someone_in(known: Person | None, name: str, text: str, project: Project) -> bool:
    for part in {text, *filter(str.strip, BETWEEN_NAMES.split(text))}:
        if known and (other := person(part, project)):
            if other is known:
                return True
        elif _may_be_one((known and known.name) or name, part):
            return True
    return False


@lru_cache(maxsize=4096)  # a site's protocols repeat the same few pairs
def _may_be_one(first: str, second: str) -> bool:
    """Whether two names may be one. An initial may stand for a first name."""
    ours, theirs = _words(first), _words(second)
    rests = ours - theirs, theirs - ours
    initials = [sorted(word[0] for word in rest) for rest in rests]
    is_abridged = any(all(len(word) == 1 for word in rest) for rest in rests)
    return spelling(first) == spelling(second) or (
        bool(ours & theirs) and is_abridged and initials[0] == initials[1]
    )


def _words(name: str | None) -> set[str]:
    """The words of a name, and none of a placeholder. A number may be a name, such as a cost centre's."""
    return set(spelling(name).split()) if name and (name.isdigit() or gives_a_ground(name)) else set()
