"""A study's table with its columns understood, whether it has a scenario in each row or is a form."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fsm.importers.hazards.columns import Column
from fsm.importers.ledger import Doubt
from fsm.importers.sheets.words import is_not_given
from fsm.records.place import Place
from fsm.storage.tables.cells import Row, Value, as_text


@dataclass(slots=True, kw_only=True)
class Worksheet:
    columns: dict[int, Column]
    body: dict[int, Row]
    place: Callable[[int, int | None], Place]
    is_from_above: Callable[[int, int], bool] = lambda row, column: False  # as part of a merged cell
    nodes: dict[int, str] = field(default_factory=dict)  # from headings, by the row where each starts

    def values(self, column: int) -> dict[int, Value]:
        """By row, those that say something."""
        found = ((number, row[column]) for number, row in self.body.items() if column in row)
        return {number: value for number, value in found if not is_not_given(as_text(value))}

    def doubt(self, row: int, column: int, question: str, answers: tuple[str, ...]) -> Doubt:
        """About what a column means."""
        title = self.columns[column].title
        if not title:
            return Doubt(
                self.place(row, column), f"A column without a header {question}", "labels", (), title
            )
        advice = f'Settle it with --label "{title}={answers[0]}", or ={", =".join(answers[1:])}.'
        return Doubt(self.place(row, column), f'"{title}" {question} {advice}', "labels", answers, title)
