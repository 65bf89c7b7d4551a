"""Reads single cells, and tells the user of each that cannot be read."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

from fsm.importers.ledger import Question, Understood
from fsm.importers.sheets.tables import Heading
from fsm.importers.sheets.words import folded, without_footnotes
from fsm.importers.sifs.headers import meaning_of
from fsm.importers.sifs.listed import Cell, Part, Said
from fsm.importers.sifs.options import LOGIC, UNITS, Options
from fsm.importers.sifs.tags import is_blank, read_solver, read_tags, read_votes
from fsm.importers.sifs.values import NoUnitError, read_interval
from fsm.storage.tables.cells import Row, Sheet, Struck, Unreadable, as_text
from fsm.text.message import Message, message_of, sentences
from fsm.text.wording import Option

_TITLES = {
    "logic": Message("title, with the logic of all its SIFs"),
    "interval": Message("title, with the interval of all its SIFs"),
}


class Cells:
    """Reads the cells of one sheet."""

    def __init__(self, sheet: Sheet, options: Options, understood: Understood) -> None:
        self.sheet, self.options, self.understood = sheet, options, understood
        self._asked_for_unit: set[int] = set()
        self._footnoted: set[str] = set()

    def text(self, number: int, row: Row, column: int) -> Said | None:
        """A cell's text, without what is struck through."""
        value = row.get(column)
        if value is None:
            return None
        cell = Cell(self.sheet, number, column)
        if isinstance(value, str):
            return Said(value, cell)
        if isinstance(value, Struck):
            self.understood.warn(
                cell.place, Message('what is struck through in "{text}" is left out.', text=value.text[:60])
            )
            return Said(value.kept, cell) if value.kept else None
        if isinstance(value, Unreadable):
            self.understood.refuse(cell.place, value.reason)
            return None
        if isinstance(value, date):
            self.understood.warn(
                cell.place, Message("a date stands here, perhaps by Excel's doing. Type it as text.")
            )
        return Said(as_text(value), cell)

    def first(self, number: int, row: Row, columns: Iterable[int]) -> Said | None:
        """The first cell in these columns that says something."""
        for column in columns:
            if type(text := row.get(column)) is str:
                if not is_blank(text):
                    return Said(text, Cell(self.sheet, number, column))
            elif text is not None and (said := self.text(number, row, column)) and not is_blank(said.value):
                return said
        return None

    def read(self, said: Said, reader: Callable[..., Any], *arguments: Any) -> Said | None:
        try:
            return Said(reader(said.value, *arguments), said.cell)
        except NoUnitError as error:
            if said.cell.column not in self._asked_for_unit:
                self._asked_for_unit.add(said.cell.column)
                message = sentences(message_of(error), Message("Such times in this column stay open."))
                if reader is read_interval:
                    advice = Message(
                        "Give the unit, such as with {example}.", example=Option("unit", "months")
                    )
                    self.understood.warnings.append(
                        Question(message, "unit", UNITS, advice=advice).at(said.cell.place)
                    )
                else:
                    self.understood.warn(said.cell.place, message)
        except ValueError as error:
            self.understood.warn(said.cell.place, sentences(message_of(error), Message("It stays open.")))
        return None

    def interval(self, said: Said | None, unit: str | None) -> Said | None:
        if said and said.cell.address not in self._footnoted and without_footnotes(said.value) != said.value:
            self._footnoted.add(said.cell.address)
            self.understood.warn(
                said.cell.place,
                Message('the interval "{text}" has a footnote, which is not read.', text=said.value[:60]),
            )
        return said and self.read(said, read_interval, unit or self.options.unit)

    def part(self, role: str, said: Said) -> Part:
        found = (read_solver if role == LOGIC else read_tags)(said.value)
        votes = [Said(vote, said.cell) for vote in found.votes]
        part = Part(
            role, found.tags, said.cell, votes, unclear=found.unclear, has_other_words=found.has_other_words
        )
        if not found.tags and (found.unclear or not votes):
            part.contradiction = Message('"{text}" names no tag.', text=" ".join(said.value[:60].split()))
        return part

    def add_vote(self, part: Part, said: Said) -> None:
        try:
            part.votes += [Said(vote, said.cell) for vote in read_votes(said.value)]
        except ValueError as error:
            part.contradiction = message_of(error)

    def title_block(self, rows: Mapping[int, Row], labels: Mapping[str, str]) -> dict[str, Said]:
        """A logic solver or an interval that is stated once, above the table: "Logic solver: SIS-70"."""
        found: dict[str, Said] = {}
        for number, row in rows.items():
            texts = {text: column for column, value in reversed(row.items()) if (text := as_text(value))}
            ordered = sorted(texts, key=texts.__getitem__)
            for text, following in zip(ordered, [*ordered[1:], ""], strict=False):
                for piece in re.split(r"\n|; |, | \| | - | {2,}", text[:400]):
                    label, _, value = piece.partition(":")
                    cell = Cell(self.sheet, number, texts[text if value.strip() else following or text])
                    said = Said(value.strip() or (following if piece == text else ""), cell)
                    meaning = meaning_of(Heading(label))
                    name = labels.get(folded(label)) or meaning.name
                    if is_blank(said.value) or said.value.endswith(":"):
                        continue
                    if name == "logic_tag" or (name == "system" and re.search(r"[A-Z]{3}\W?\d", said.value)):
                        found["logic"] = said
                    elif name == "interval" and (interval := self.interval(said, meaning.unit)):
                        found["interval"] = interval
        for key, said in found.items():
            self.understood.ledger.row(self.sheet.name, said.cell.row, _TITLES[key])
        return found
