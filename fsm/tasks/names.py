"""The records that a user means by a name."""

from collections.abc import Collection

from fsm.records.instrument import Instrument
from fsm.records.problems import bad_option, refusal, there_is_no
from fsm.records.project import Project
from fsm.records.sif import Sif


def known(name: str, names: Collection[str], what: str, *, option: str | None = None) -> str:
    """The one of `names` that an argument means, whatever its letter case.

    `what` is a kind's singular or a word such as "area", and also the argument's name unless `option` gives that.
    """
    if found := own_spelling(name, names):
        return found
    raise bad_option(option or what.casefold(), there_is_no(what, name, names))


def known_id(name: str, names: Collection[str], what: str) -> str:
    """The same for a name that is the subject of a task, and no option."""
    if found := own_spelling(name, names):
        return found
    raise refusal(name, there_is_no(what, name, names))


def known_area(area: str | None, project: Project) -> str | None:
    """The area as the records spell it."""
    records: list[Sif | Instrument] = [*project.sifs.values(), *project.instruments.values()]
    return area and known(area, {record.area for record in records if record.area}, "area")


def own_spelling(name: str, names: Collection[str]) -> str | None:
    """The one of `names` that is meant, whatever the letter case in which it was typed."""
    if name in names:
        return name
    return next((candidate for candidate in names if candidate.casefold() == name.casefold()), None)
