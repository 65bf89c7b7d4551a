"""What a technician's own words on a loop procedure say. They can take a pass away, and never give one."""

import re
from collections.abc import Iterable

from fsm.records.mentions import mentioned, pattern_of
from fsm.records.prose import NOT_THE_CAUSE
from fsm.verification.operation.trouble import trouble_in


def in_trouble(notes: str, tags: Iterable[str]) -> list[str]:
    """The tags that stand in a sentence which speaks of trouble."""
    return mentioned("; ".join(filter(trouble_in, re.split(r"[.;] |\n", notes))), tags)


def suspects_in(remark: str, tags: Iterable[str]) -> list[str]:
    """The tags that the remark of a failed step throws suspicion on.

    >>> suspects_in("Tripped from PT-1; PT-2 ok, XV-1 is slow", ["PT-1", "PT-2", "XV-1"])
    ['XV-1']
    """
    return [
        tag
        for tag in mentioned(remark, tags)
        if not NOT_THE_CAUSE.search(re.sub(pattern_of(tag), "\0", remark, flags=re.IGNORECASE))
    ]
