"""What each column and row of an imported file was taken for, and what the user still has to settle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from fsm.records.place import Place
from fsm.storage.changing.drafts import Draft
from fsm.storage.problems import InputError, Problem
from fsm.storage.tables.cells import Sheet, column_letters

OUTSIDE = "is no part of a table that is read"


@dataclass(frozen=True, slots=True)
class Doubt(Problem):
    """A question to the user. One of `answers` settles it, as `choices[option]` or `choices[option][subject]`."""

    option: str
    answers: tuple[str, ...]
    subject: str | None = None

    def to_json(self) -> dict[str, Any]:
        place = self.place
        return {
            "sheet": place.sheet,
            "row": place.line,
            "cell": place.cell,
            "question": self.message,
            "option": self.option,
            "subject": self.subject,
            "answers": list(self.answers),
        }


@dataclass(frozen=True, slots=True, kw_only=True)
class Use:
    """A column, a run of rows, or an item of a file that is no table. It has `used_as` or `ignored`."""

    part: Literal["column", "rows", "item"]
    sheet: str | None = None
    column: int | None = None
    first_row: int | None = None  # of a column: those of its table
    last_row: int | None = None
    title: str = ""
    used_as: str | None = None
    ignored: str | None = None  # why

    @property
    def where(self) -> str:
        if self.column:
            return f"column {column_letters(self.column)}"
        if self.first_row == self.last_row:
            return f"row {self.first_row}" if self.first_row else ""
        return f"rows {self.first_row}-{self.last_row}"

    def to_json(self) -> dict[str, Any]:
        keys = ("part", "sheet", "first_row", "last_row", "title", "used_as", "ignored")
        return {key: getattr(self, key) for key in keys} | {
            "column": column_letters(self.column or 0) or None
        }


class Ledger:
    """Readers note what they use or leave out. Whatever of an opened sheet they do not note is listed as ignored."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._unread: dict[str | None, str] = {}
        self._rows: dict[str | None, dict[int, tuple[str | None, str | None]]] = defaultdict(dict)
        self._columns: dict[str | None, dict[tuple[int, int], Use]] = defaultdict(dict)
        self._items: dict[Use, None] = {}

    def open(self, sheets: Iterable[Sheet]) -> None:
        self.sheets += sheets

    def ignore_sheet(self, sheet: Sheet, why: str) -> None:
        self._unread[sheet.name] = why
        self._rows[sheet.name].clear()
        self._columns[sheet.name].clear()

    def row(
        self, sheet: str | None, number: int, used_as: str | None = None, *, ignored: str | None = None
    ) -> None:
        self._rows[sheet][number] = used_as, ignored

    def column(
        self,
        sheet: str | None,
        number: int,
        rows: tuple[int, int],
        title: str,
        used_as: str | None = None,
        *,
        ignored: str | None = None,
    ) -> None:
        self._columns[sheet][rows[0], number] = Use(
            part="column",
            sheet=sheet,
            column=number,
            first_row=rows[0],
            last_row=rows[1],
            title=" ".join(title[:200].split()),
            used_as=used_as,
            ignored=ignored,
        )

    def item(self, title: str, used_as: str | None = None, *, ignored: str | None = None) -> None:
        self._items[Use(part="item", title=title, used_as=used_as, ignored=ignored)] = None

    def uses(self) -> tuple[Use, ...]:
        of_sheets = (use for one in self.sheets for use in (*self._columns_of(one), *self._rows_of(one)))
        return (*of_sheets, *self._items)

    def _columns_of(self, sheet: Sheet) -> Iterator[Use]:
        noted = self._columns[sheet.name]
        yield from (noted[key] for key in sorted(noted))
        for column in sorted(set().union(*sheet.rows.values()) - {column for _, column in noted}):
            yield Use(
                part="column",
                sheet=sheet.name,
                column=column,
                first_row=next(iter(sheet.rows)),
                last_row=next(reversed(sheet.rows)),
                ignored=self._unread.get(sheet.name, OUTSIDE),
            )

    def _rows_of(self, sheet: Sheet) -> Iterator[Use]:
        noted, unnoted = self._rows[sheet.name], (None, self._unread.get(sheet.name, OUTSIDE))
        runs: list[tuple[list[int], tuple[str | None, str | None]]] = []
        for number in sheet.rows:
            if runs and runs[-1][1] == noted.get(number, unnoted):
                runs[-1][0][1] = number
            else:
                runs.append(([number, number], noted.get(number, unnoted)))
        for (first, last), (used_as, ignored) in runs:
            yield Use(
                part="rows",
                sheet=sheet.name,
                first_row=first,
                last_row=last,
                used_as=used_as,
                ignored=ignored,
            )


class ImportRefusedError(InputError):
    """It keeps how far the reading came, so that a front end can show the sheet beside the questions."""

    def __init__(
        self, problems: Iterable[Problem], ledger: tuple[Use, ...] = (), sheets: tuple[Sheet, ...] = ()
    ) -> None:
        super().__init__(problems)
        self.ledger, self.sheets = ledger, sheets

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(one for one in self.problems if isinstance(one, Doubt))


@dataclass(slots=True)
class Understood:
    """What a reader has made of a file so far. Any of its `problems` stops the import."""

    drafts: list[Draft] = field(default_factory=list)
    events: list[Draft] = field(default_factory=list)  # that come with protocols
    skipped: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)

    def skip(self, problem: Problem) -> None:
        """Leaves out the row, and names it."""
        self.skipped.append(problem)
        if problem.place.line:
            self.ledger.row(problem.place.sheet, problem.place.line, ignored=problem.message)

    def pass_over(self, sheet: Sheet, why: str) -> None:
        """A sheet of another kind. What was noted while looking through it is dropped."""
        self.skipped = [one for one in self.skipped if one.place.sheet != sheet.name]
        self.ledger.ignore_sheet(sheet, why)

    def warn(self, place: Place, message: str) -> None:
        self.warnings.append(Problem(place, message))

    def refuse(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message))

    def stop_if_refused(self) -> None:
        if self.problems:
            raise ImportRefusedError(self.problems, self.ledger.uses(), tuple(self.ledger.sheets))
