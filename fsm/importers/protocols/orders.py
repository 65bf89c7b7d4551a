"""Work orders, as SAP PM and Maximo export them. A closed order is not a passed test unless the user says so."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fsm.importers.merging import Understood
from fsm.importers.words import folded
from fsm.records.dates import DateOrder
from fsm.records.instrument import PARTIAL_STROKE
from fsm.records.project import Project
from fsm.records.shapes import Shape
from fsm.storage.additions import Draft
from fsm.storage.columns import Column
from fsm.storage.problems import Problem
from fsm.storage.table_cells import CellReader
from fsm.storage.tables.cells import Row, Sheet, as_text

HEADER_WITHIN = 20
_PATTERNS = {
    "order": r"order( no| number)?|wonum|work order( no| number)?|auftrag",
    "asset": r"func\w* loc\w*|location|equipment|assetnum|asset( no| number)?|techn\w* platz|sort field|tag",
    "date": r"actual (finish|end)( date)?|act finish( date)?|actfinish|istende( termin)?|ist ende",
    "status": r"(system ?)?status",
    "description": r"description( \d)?|short text|kurztext|bezeichnung",
    "result": r"result|ergebnis|pass ?/ ?fail",
}
MEANINGS = (*_PATTERNS, "ignore")
CLOSED = {"TECO", "CLSD", "CNF", "COMP", "CLOSE", "CLOSED", "COMPLETED", "TABG", "ABGS", "RÜCK"}
CANCELLED = {"CAN", "CANCEL", "CANCELLED", "CANCELED", "DLFL", "DLT", "NCMP", "LÖVM", "LÖKZ", "NDUR"}
_NOT_PASSED = re.compile(
    r"\b(failed|failure found|not (ok|passed|done|tested)|nok|stuck|defekt|defective|nicht bestanden|n\.? ?i\.? ?o)\b",
    re.IGNORECASE,
)
_A_TEST = re.compile(r"test|proof|pr(ü|ue|u)f|essai|stroke|check", re.IGNORECASE)


@dataclass(frozen=True, slots=True, kw_only=True)
class Choices:
    closed_means_pass: bool = False
    test: str | None = None
    match: str | None = None
    date_order: DateOrder | None = None
    labels: Mapping[str, str] = field(default_factory=dict)


class OrderReader:
    def __init__(
        self,
        sheet: Sheet,
        project: Project,
        choices: Choices,
        understood: Understood,
        problems: list[Problem],
    ) -> None:
        self._sheet, self._project, self._choices = sheet, project, choices
        self._understood, self._problems = understood, problems
        self._columns: dict[str, list[int]] = {}
        self._header = 0

    def find_header(self) -> bool:
        stated = {folded(text): meaning for text, meaning in self._choices.labels.items()}
        for number, row in list(self._sheet.rows.items())[:HEADER_WITHIN]:
            columns = defaultdict(list)
            for column, value in row.items():
                words = " ".join(folded(as_text(value)).replace(".", " ").split())
                meanings = (name for name, pattern in _PATTERNS.items() if re.fullmatch(pattern, words))
                columns[stated.get(folded(as_text(value))) or next(meanings, "ignore")].append(column)
            if columns["asset"] and columns["date"]:
                self._columns, self._header = columns, number
                return True
        return False

    def read(self, date_order: DateOrder | None) -> None:
        sheet, choices = self._sheet, self._choices
        if not self._columns["result"] and not choices.closed_means_pass:
            advice = "If each closed order means that its test passed, say so with --closed-means-pass."
            self._problems.append(
                Problem(
                    sheet.place(self._header),
                    f"the orders have no result, and a closed order is not a passed test. {advice}",
                )
            )
            return
        rows = {
            number: row
            for number, row in sheet.rows.items()
            if number > self._header and row != sheet.rows[self._header]
        }
        date_column = self._columns["date"][0]
        dates = CellReader(Column(("date",), Shape("value", "date")), date_order)
        dates.look_at({row[date_column] for row in rows.values() if date_column in row}, set(), None)
        for number, row in rows.items():
            try:
                subject = self._subject(row)
                if reason := self._why_not(row, subject):
                    self._understood.skipped.append(Problem(sheet.place(number), reason))
                    continue
                test = self._test(row, subject)
                data = {
                    "kind": "proof_test",
                    **subject,
                    "test": test,
                    "date": dates.read(row[date_column]),
                }
            except ValueError as error:
                message = str(error).replace("set date_order in project.yaml", "use --date-order")
                self._problems.append(Problem(sheet.place(number), message))
                continue
            if doubt := self._doubt(row, subject, test):
                self._understood.skipped.append(Problem(sheet.place(number), doubt))
                continue
            texts = {
                "result": self._text(row, "result") or "pass",
                "order": self._text(row, "order"),
                "notes": next(iter(self._texts(row, "description")), None),
            }
            self._understood.drafts.append(
                Draft({key: value for key, value in (data | texts).items() if value}, sheet.place(number))
            )

    def _texts(self, row: Row, meaning: str) -> list[str]:
        return [as_text(row[column]) for column in self._columns[meaning] if column in row]

    def _text(self, row: Row, meaning: str) -> str:
        return " ".join(self._texts(row, meaning))

    def _why_not(self, row: Row, subject: dict[str, str]) -> str | None:
        status, match = set(self._text(row, "status").upper().split()), self._choices.match
        if not subject:
            asset = self._text(row, "asset")
            return f'"{asset}" is no instrument or SIF. If it is one, add it to its asset_ids.'
        if match and folded(match) not in folded(self._text(row, "description")):
            return f'its description does not hold "{match}".'
        if status & CANCELLED or (self._columns["status"] and not status & CLOSED):
            return f"the order is not closed as done ({self._text(row, 'status') or 'no status'})."
        if self._columns["result"] and not self._text(row, "result") and not self._choices.closed_means_pass:
            return "it has no result."
        return None if self._columns["date"][0] in row else "it has no finish date."

    def _doubt(self, row: Row, subject: dict[str, str], test: str) -> str | None:
        """Where the order's own text speaks against a pass of that test."""
        text, choices = self._text(row, "description"), self._choices
        if _NOT_PASSED.search(text) and not self._text(row, "result"):
            return f'"{text}" does not read like a pass. Enter its result with "fsm record".'
        tests = (one for tag in self._tags(subject) for one in self._project.instruments[tag].tests)
        if PARTIAL_STROKE.search(text) and not any(
            one.is_partial_stroke for one in tests if one.name == test
        ):
            return f'"{text}" is a partial stroke, and the test "{test}" is none.'
        is_named = folded(text).startswith(folded(test))
        if text and not (choices.match or choices.test or is_named or _A_TEST.search(text)):
            return f'"{text}" does not read like a test. If it is one, pick it with --match or name it with --test.'
        return None

    def _tags(self, subject: dict[str, str]) -> list[str]:
        return (
            [subject["instrument"]]
            if "instrument" in subject
            else self._project.sifs[subject["sif"]].instruments
        )

    @cached_property
    def _names(self) -> dict[str, list[dict[str, str]]]:
        names: dict[str, list[dict[str, str]]] = defaultdict(list)
        for tag, instrument in self._project.instruments.items():
            for name in dict.fromkeys(one.casefold().lstrip("0") for one in (tag, *instrument.asset_ids)):
                names[name].append({"instrument": tag})
        for name in self._project.sifs:
            names[name.casefold().lstrip("0")] = names[name.casefold().lstrip("0")] or [{"sif": name}]
        return names

    def _subject(self, row: Row) -> dict[str, str]:
        """A location may end in the tag, as PLANT-U1-PT-101A does. The longest such ending counts."""
        found = []
        for text in self._texts(row, "asset"):
            name = text.casefold().lstrip("0")
            endings = [name, *(name[cut.end() :] for cut in re.finditer(r"[-_./ ](?=\D)", name))]
            found += [
                one
                for one in next((self._names[end] for end in endings if self._names.get(end)), [])
                if one not in found
            ]
        instruments = [one for one in found if "instrument" in one]
        if len(instruments) > 1:
            raise ValueError(
                f"the order names both {instruments[0]['instrument']} and {instruments[1]['instrument']}. "
                "Correct it, or the asset_ids."
            )
        return (instruments or found or [{}])[0]

    def _test(self, row: Row, subject: dict[str, str]) -> str:
        tags = self._tags(subject)
        names = list(
            dict.fromkeys(test.name for tag in tags for test in self._project.instruments[tag].tests)
        )
        if wanted := self._choices.test:
            fitting = [name for name in names if name.casefold() == wanted.casefold()]
        else:
            text = folded(self._text(row, "description"))
            fitting = [name for name in names if re.search(rf"\b{re.escape(folded(name))}\b", text)] or names
        if len(fitting) != 1:
            raise ValueError(
                f"{min(subject.values())} has the tests {', '.join(names) or 'none'}. Say which this is "
                "with --test, and pick its orders with --match."
            )
        return fitting[0]
