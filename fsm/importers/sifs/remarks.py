"""Remarks that say something else than the columns beside them. They change no figure, so the user must see them."""

import re
from collections.abc import Iterable

from fsm.importers.sheets.words import folded
from fsm.importers.sifs.listed import Part, Said, hours_of
from fsm.importers.sifs.tags import read_tags
from fsm.records.mentions import durations_in
from fsm.text.message import Message

_SIL = re.compile(r"\bsil[ -]?([1-4])\b")
_TESTING = re.compile(r"test|interval|pruf")
_GERMAN_TIME = re.compile(r"(\d+) ?(?:(jahr)|monat)\w*")
_HIGH_DEMAND = re.compile(r"high[ -]demand|continuous (mode|demand)|hohe\w? anforderung")


def warning_of(
    remark: str, sif: str, levels: Iterable[Said], parts: list[Part], mode: str | None
) -> Message | None:
    """A warning where a remark speaks of something that may be worse than what its row gives."""
    plain, text = folded(remark[:400]), remark[:80]
    if set(read_tags(remark[:400]).votes) - {vote.value for part in parts for vote in part.votes}:
        return Message(
            'the remark "{text}" speaks of another vote, and is not read. Check {sif}.', text=text, sif=sif
        )
    if max(map(int, _SIL.findall(plain)), default=0) > max((level.value or 0 for level in levels), default=0):
        return Message(
            'the remark "{text}" speaks of a higher SIL, and is not read. Check {sif}.', text=text, sif=sif
        )
    if _TESTING.search(plain):
        english = _GERMAN_TIME.sub(lambda time: f"{time[1]} {'years' if time[2] else 'months'}", plain)
        shortest = min(
            (hours_of(part.details["interval"]) for part in parts if "interval" in part.details), default=None
        )
        if shortest and any(duration.hours > shortest for duration in durations_in(english)):
            return Message(
                'the remark "{text}" speaks of a longer test interval, and is not read. Check {sif}.',
                text=text,
                sif=sif,
            )
    if mode == "low" and _HIGH_DEMAND.search(plain):
        return Message(
            'the remark "{text}" speaks of another mode, and is not read. Check {sif}.', text=text, sif=sif
        )
    return None
