"""The frequencies and probabilities in a worksheet's cells. A cell in doubt is refused."""

import contextlib
import re
from collections.abc import Mapping

from fsm.importers.figures import Figure, read_figure
from fsm.importers.hazards.columns import Column
from fsm.importers.units import split_unit
from fsm.records.quantities import HOURS_PER_YEAR
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import Row, Sheet, Value, as_text
from fsm.storage.tables.decimals import doubtful_mark, evident_marks

CREDITS = frozenset(halves / 2 for halves in range(9))  # a layer earns whole or half credits, up to 4
_NUMBER = re.compile(r"[<≤]? ?[.,]?\d[\d.,eE+\-x×·^⁰¹²³⁴-⁻ ]*($|%|/|1/|per |pro |par )")


class Numbers:
    """`unit` is per hour, for frequencies whose unit is not stated."""

    def __init__(
        self,
        sheet: Sheet,
        columns: Mapping[int, Column],
        body: Mapping[int, Row],
        unit: float | None,
        problems: list[Problem],
    ) -> None:
        self._sheet, self._columns, self._body, self._unit, self._problems = (
            sheet,
            columns,
            body,
            unit,
            problems,
        )
        texts = (value for row in body.values() for value in row.values() if isinstance(value, str))
        marks = evident_marks(text for text in texts if not re.search(r"\d\.\d+\.|^\d+\.\d+$", text))
        self._mark = min(marks) if len(marks) == 1 else None
        self._scales: dict[int, str | None] = {}

    def frequency(self, row: int, column: int) -> float | None:
        """Per year. A likelihood class, such as "P3" or "rare", is no frequency and stays open."""
        if not (figure := self._figure(row, column)):
            return None
        title = self._columns[column].title
        try:
            units = split_unit(figure.unit or title)[0] or (
                {self._unit} if self._unit and not figure.unit else set()
            )
        except ValueError:
            units = frozenset()
        if len(units) == 1:
            return float(f"{figure.value * min(units) * HOURS_PER_YEAR:.10g}")
        if figure.unit:
            self._refuse(row, column, "is not one number with a unit. Write it like 0.1.")
        elif not (re.search("likelihood", title, re.IGNORECASE) and figure.value >= 1):
            self._refuse(
                row, column, "has no unit in the cell or the header. Name it with --unit, such as --unit /y."
            )
        return None

    def probability(self, row: int, column: int) -> float | None:
        """None for words."""
        if not (figure := self._figure(row, column)):
            return None
        if column not in self._scales:
            self._scales[column] = self._columns[column].scale or self._scale(column)
        number, scale, title = figure.value, self._scales[column], self._columns[column].title
        option = f'Say what the column holds with --label "{title}=credits", "=pfd" or "=rrf".'
        if not scale or (scale == "credits" and (figure.unit or number not in CREDITS)):
            doubt = "is not 0 to 4 whole or half credits" if scale else "could be a number of credits, or not"
            self._refuse(row, column, f"{doubt}. {option}")
            return 1.0
        if scale == "credits":
            return float(10**-number)
        if scale == "rrf":
            number = 1 / number if number >= 1 else 0
        elif "%" in title and not figure.unit and number <= 1:
            self._refuse(row, column, f'could be {number:g} % or {100 * number:g} %. Write it with "%".')
        elif figure.unit == "%" or "%" in title:
            number /= 100
        if not 0 < number <= 1 or figure.unit not in ("", "%"):
            advice = option if self._columns[column].meaning == "layer" else "Write it like 0.1."
            self._refuse(row, column, f"is no probability above 0 and up to 1. {advice}")
        return number

    def _scale(self, column: int) -> str | None:
        """A credit is a factor of 10, but "credit" also heads PFDs and RRFs. None where the figures do not tell."""
        title = self._columns[column].title.casefold()
        named = "rrf" if re.search(r"\brrf\b|risk reduction", title) else "pfd"
        if "credit" not in title:
            return named
        numbers = set()
        for row in self._body.values():
            with contextlib.suppress(ValueError):
                numbers |= {one.value} if column in row and (one := self._read(row[column])) else set()
        if named == "rrf":
            return named if max(numbers) >= 10 else None
        if re.search(r"\bpfd|probab", title):
            return named
        if "credits" in title or (numbers <= CREDITS and numbers - {0.5, 1}):
            return "credits"
        return named if 0 < min(numbers) < 0.5 and max(numbers) <= 1 else None

    def _read(self, value: Value) -> Figure | None:
        if isinstance(value, str) and not _NUMBER.match(value):
            return None
        return read_figure(value, self._mark if doubtful_mark(as_text(value)) else None)

    def _figure(self, row: int, column: int) -> Figure | None:
        try:
            return self._read(self._body[row][column])
        except ValueError as error:
            self._problems.append(
                Problem(self._sheet.place(row, column), f"{self._columns[column].title}: {error}")
            )
            return None

    def _refuse(self, row: int, column: int, fault: str) -> None:
        message = f'{self._columns[column].title}: "{as_text(self._body[row][column])}" {fault}'
        self._problems.append(Problem(self._sheet.place(row, column), message))
