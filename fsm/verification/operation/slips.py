"""The protocols, events and modifications that are dated after the real today, and cannot have happened yet."""

from datetime import date, timedelta

from fsm.records.kinds import EVENTS, MODIFICATIONS, PROTOCOLS
from fsm.records.project import Project

# A bypass or a replacement is no result, and may be entered this long before it is due to happen.
PLANNED_AHEAD = timedelta(days=92)
# Each is a kind of record and its name there. A dossier keeps them, so that it needs no clock to be recomputed.
Slips = tuple[tuple[str, str], ...]


def slips_on(today: date, project: Project) -> Slips:
    """The entries that lie in the future on that day, whichever day the project is judged as of."""
    protocols = (name for name, protocol in project.protocols.items() if protocol.date > today)
    events = (
        name
        for name, event in project.events.items()
        if event.date - today > (PLANNED_AHEAD if event.kind in ("bypass", "replacement") else timedelta())
    )
    modifications = (
        name
        for name, modification in project.modifications.items()
        if (modification.approved or today) > today
        or (modification.status in ("implemented", "closed") and (modification.implemented or today) > today)
    )
    found = (PROTOCOLS, protocols), (EVENTS, events), (MODIFICATIONS, modifications)
    return tuple((kind.plural, name) for kind, names in found for name in names)
