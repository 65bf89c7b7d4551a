"""The layers of protection in one row of a worksheet. Each earns its credit once."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fsm.importers.hazards.columns import Column
from fsm.importers.hazards.scenarios import layer_kind
from fsm.importers.words import folded, is_not_given
from fsm.storage.tables.cells import Row, as_text

_YES, _NO = ("yes", "y", "x", "true", "ja", "j", "oui", "1", "✓"), ("no", "n", "false", "nein", "non")
_WORTH = re.compile(r"\b(?:pfd\w*|rrf|risk reduction(?: factor)?|prob\w*|credits?|value)\b")
_ABOUT_A_LAYER = re.compile(r"\b(?:type?|kind|category|tag)\b")
_NO_SUBJECT = re.compile(r"\b(?:ipls?|layers?|safeguards?|description|name|of|no|number|claimed)\b|[\W_]")


@dataclass(slots=True)
class _Layer:
    name: str
    words: str  # that may tell its kind
    column: int  # its last
    subject: str  # what its header says besides "IPL" and "PFD"
    is_credited: bool
    is_sif: bool = False
    is_named: bool = True  # in a cell, as against by a header
    pfds: dict[str, float] = field(default_factory=dict)  # by header, as it may stand as a PFD and as an RRF


def read_layers(
    row: Row,
    columns: Mapping[int, Column],
    probability: Callable[[int], float | None],
    warn: Callable[[str], None],
) -> list[dict[str, str]]:
    own = {
        number: one
        for number, one in columns.items()
        if one.meaning in ("layer", "sif", "safeguard", "credited")
    }
    reader = _Reader(warn, answers_ahead=bool(own) and own[min(own)].meaning == "credited")
    for number, column in own.items():
        text = as_text(row.get(number, ""))
        if column.meaning == "credited":
            reader.answer(number, folded(text) in _YES)
        elif number not in row or is_not_given(text):
            reader.words(number, column, "")
        elif (pfd := probability(number)) is not None:
            reader.figure(number, column, pfd)
        elif isinstance(row[number], str):
            reader.words(number, column, text)
    for layer in reader.layers:
        if not layer.is_credited and (layer.is_named or layer.pfds):
            warn(f'"{layer.name}" is not marked as an IPL, and is left out.')
    return [
        _data(one)
        for one in reader.layers
        if one.is_credited and (one.is_named or min(one.pfds.values()) < 1)
    ]


class _Reader:
    """Takes the cells from left to right. `answers_ahead` is where "Is IPL?" stands before what it asks about."""

    def __init__(self, warn: Callable[[str], None], *, answers_ahead: bool) -> None:
        self._warn, self._answers_ahead = warn, answers_ahead
        self._is_credited, self._answered_at = True, 0
        self.layers: list[_Layer] = []

    def answer(self, number: int, is_credited: bool) -> None:
        """Of several questions about one layer, each needs a yes."""
        last = self.layers[-1] if self.layers else None
        if self._answers_ahead:
            self._is_credited = is_credited and (self._is_credited or self._answered_at < number - 1)
        elif last and (last.column > self._answered_at or last.column == number - 1):
            last.is_credited, last.column = last.is_credited and is_credited, number
        self._answered_at = number

    def figure(self, number: int, column: Column, pfd: float) -> None:
        """It belongs to the words in the cells before it, or else to its header."""
        title, last = folded(column.title), self._just_before(number)
        is_worth = last and (column.scale or _WORTH.search(title)) and title not in last.pfds
        is_its_own = last and (_subject(column) in ("", last.subject) or (last.is_named and not last.pfds))
        if last and is_worth and is_its_own:
            last.pfds[title], last.column, last.words = pfd, number, f"{last.words} {title}"
        elif column.meaning == "sif":
            self._warn(f'"{column.title}" names no SIF, and earns no credit. Name the SIF in the hazard.')
        elif re.search(r"\w", _WORTH.sub("", title)):
            layer = self._add(column.title, number, column)
            layer.is_named, layer.pfds[title] = False, pfd
        elif pfd < 1:
            self._warn(f'"{column.title}" stands beside no layer, and earns no credit.')

    def words(self, number: int, column: Column, text: str) -> None:
        last, answer = self._just_before(number), folded(text)
        is_open = last and not last.pfds and _subject(column) in ("", last.subject)
        if last and is_open and _ABOUT_A_LAYER.search(folded(column.title)):
            last.words, last.column = f"{last.words} {text}", number
            if _is_sif(text, column):
                last.name, last.is_sif = text, True
        elif answer in _YES + _NO and is_open:
            self.answer(number, answer in _YES)
        elif answer in _YES + _NO:
            layer = self._add(column.title, number, column)
            layer.is_named = layer.is_credited = answer in _YES
        else:
            for name in map(str.strip, text.split("\n")) if column.meaning == "safeguard" else [text]:
                if name:
                    self._add(name, number, column).is_sif = _is_sif(name, column)

    def _just_before(self, number: int) -> _Layer | None:
        return self.layers[-1] if self.layers and number - self.layers[-1].column <= 2 else None

    def _add(self, name: str, number: int, column: Column) -> _Layer:
        self.layers.append(
            _Layer(name, f"{column.title} {name}", number, _subject(column), self._is_credited)
        )
        return self.layers[-1]


def _subject(column: Column) -> str:
    return _NO_SUBJECT.sub("", _WORTH.sub("", _ABOUT_A_LAYER.sub("", folded(column.title))))


def _is_sif(text: str, column: Column) -> bool:
    return len(text.split()) == 1 and (
        column.meaning == "sif" or bool(re.fullmatch(r"SIF[-_.]?\w*\d[\w.-]*", text))
    )


def _data(layer: _Layer) -> dict[str, str]:
    if layer.is_sif:
        return {"sif": layer.name}
    pfd = {"pfd": f"{max(layer.pfds.values()):.12g}"} if layer.pfds else {}
    return {"name": layer.name, **layer_kind(layer.words), **pfd}
