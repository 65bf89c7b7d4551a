"""What the marks of a cause-and-effect chart mean: by the user's word, by its legend, or by custom."""

import re
from collections.abc import Iterable, Mapping

from fsm.importers.sheets.words import folded, is_not_given
from fsm.importers.sifs.options import IGNORE, MARKS
from fsm.importers.sifs.words import ACTIONS
from fsm.storage.tables.cells import Row, as_text

TRIP = MARKS[0]
_CUSTOM = dict.fromkeys(
    (*"x×✕✗✘✓✔√●•■⚫tcosz1", "cl", "op", "st", "sp", "tr", "sd", "de", "fc", "fo"), TRIP
) | (dict.fromkeys(("a", "al", "p", "0"), IGNORE))
_ENTRY = re.compile(r"(?:^|[\s,;:(])[\"'„“]?([^\W\d]{1,3}|[^\w\s=:,;\"'“”])[\"'“”]? ?(?:=|: |– |- )\s*")
_DELAY_OR_NOTE = re.compile(r"\((?:[\d\s.,]|s|sec|min|note|td)+\)|(?<=\D)[ -]?\d+ ?(?:s|sec|min)?$|\*+")


class Marks:
    def __init__(self, outside: Iterable[Row], answers: Mapping[str, str], *, is_german: bool) -> None:
        """Learns the marks of one chart.

        `outside` holds the rows that are no causes, among which a legend may stand.
        """
        self._known: dict[str, str | None] = dict(_CUSTOM)
        if is_german:
            del self._known["a"]  # Alarm, Auf, Aus or Abschaltung
        for row in outside:
            texts = list(dict.fromkeys(as_text(value)[:600] for value in row.values()))
            for text, following in zip(texts, [*texts[1:], ""], strict=True):
                pieces = _ENTRY.split(text)
                self._known |= {
                    folded(mark): action(said) for mark, said in zip(pieces[1::2], pieces[2::2], strict=True)
                }
                if len(text) <= 2 and len(following) > 3 and action(following):
                    self._known[folded(text)] = action(following)
        self._known |= {folded(mark): meaning for mark, meaning in answers.items()}

    def meaning(self, text: str) -> str | None:
        """What a mark means: TRIP, IGNORE, or None where it is not known."""
        plain = folded(text)
        if plain in self._known:
            return self._known[plain]
        if is_not_given(text):
            return IGNORE
        bare = _DELAY_OR_NOTE.sub("", plain).strip()
        if ACTIONS.read(bare).is_whole and (said := action(bare)):
            return said
        each = {self._known.get(mark) for mark in re.split(r" ?[/,+ ] ?", bare)}
        return None if None in each else TRIP if TRIP in each else IGNORE


def action(text: str) -> str | None:
    """TRIP or IGNORE, by the words for what a mark does. None where they do not tell.

    >>> [action(text) for text in ("Close", "Alarm only, no trip", "Trip and alarm", "Start permissive", "Other")]
    ['trip', 'ignore', 'trip', 'ignore', None]
    """
    reading = ACTIONS.read(text)
    if reading.has("nothing"):
        is_both = reading.has("trip") and re.search(r"\b(and|und|with|mit)\b|[+&/]", folded(text))
        return TRIP if is_both else None if reading.has("trip") and "permi" not in folded(text) else IGNORE
    return TRIP if reading.has("trip", "acts") else None
