"""The due list as iCalendar."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

from icalendar import Calendar, Event, Timezone

from fsm.documents.labels import choice
from fsm.records.settings import Settings
from fsm.text.message import _
from fsm.text.wording import for_programs
from fsm.verification.operation.due_list import DueItem
from fsm.version import __version__

FIRST_SEQUENCE_DAY = date(1900, 1, 1)
_UTC_ZONE = """BEGIN:VTIMEZONE
TZID:UTC
BEGIN:STANDARD
DTSTART:19700101T000000
TZOFFSETFROM:+0000
TZOFFSETTO:+0000
END:STANDARD
END:VTIMEZONE
"""


def calendar(items: Iterable[DueItem], settings: Settings, as_of: date) -> bytes:
    """An entry's UID depends only on what it is for, and its SEQUENCE on the day. So a later file updates it."""
    whole = Calendar()
    # Not translated: the format's
    whole.add("prodid", f"-//fsm//fsm {__version__}//EN")
    whole.add("version", "2.0")
    for item in items:
        day = as_of if item.status == "failed" else item.deferred_until or item.due or as_of
        with for_programs():
            identity = "\n".join((settings.name, item.record, str(item.what), str(item.appointment is None)))
        identity += f"\n{item.last}" if item.group == "bypasses" else ""
        status = choice(item.status, "status")
        facts = {
            _("Status"): status,
            _("Last passed") if item.appointment else _("Since"): item.last,
            _("Due"): item.due,
            _("Allowed until"): item.allowed_until,
            _("SIFs"): ", ".join(item.sifs),
            _("Note"): item.note,
        }
        event = Event()
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@fsm.invalid")
        event.add("sequence", (as_of - FIRST_SEQUENCE_DAY).days)
        event.add("dtstamp", datetime.combine(as_of, time(), UTC))
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        warning = f" ({status})" if item.is_late or item.status == "unknown" else ""
        event.add("summary", f"{item.record}: {item.title}{warning}")
        event.add(
            "description",
            "\n".join([settings.name, *(f"{name}: {value}" for name, value in facts.items() if value)]),
        )
        event.add("transp", "TRANSPARENT")
        whole.add_component(event)
    if not whole.subcomponents:  # RFC 5545 asks for one at least, and a time zone shows in no calendar
        whole.add_component(Timezone.from_ical(_UTC_ZONE))
    content: bytes = whole.to_ical()
    return content
