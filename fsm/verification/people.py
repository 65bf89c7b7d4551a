"""Who is meant by a name in a record."""

from fsm.records.people import Person, spelling
from fsm.records.project import Project


def person(name: str | None, project: Project) -> Person | None:
    return project.people_by_name.get(spelling(name or ""))


def is_same_person(first: str | None, second: str | None, project: Project) -> bool:
    if not first or not second:
        return False
    known = person(first, project)
    return spelling(first) == spelling(second) or (known is not None and known is person(second, project))
