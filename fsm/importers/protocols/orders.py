"""Work orders, as SAP PM and Maximo export them.

One counts only if its status is known to mean done, no other status speaks against it, and its text is known to mean
that test and nothing more. The rest are listed, and those that the user can decide are doubts.
"""

from typing import Any, get_args

from fsm.importers.ledger import Doubt, Understood
from fsm.importers.protocols.assets import Assets, Subject
from fsm.importers.protocols.dates import DateColumn
from fsm.importers.protocols.options import OUTCOMES, STATUSES, Options
from fsm.importers.protocols.order_columns import read_columns
from fsm.importers.protocols.order_texts import (
    adds_nothing,
    is_other_work,
    read_text,
    speaks_against,
    without,
)
from fsm.importers.protocols.statuses import NO_STATUS, key_of, read_result, read_status
from fsm.importers.sheets.tables import Table
from fsm.importers.sheets.words import folded, is_not_given
from fsm.records.values.dates import DateOrder
from fsm.storage.changing.drafts import Draft
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import Unreadable, as_text


class _LeftOutError(Exception):
    def __init__(self, message: str, question: tuple[str, tuple[str, ...], str] | None = None) -> None:
        super().__init__(message)
        self.question = question  # the option, its answers and its subject


class OrderReader:
    def __init__(
        self,
        table: Table,
        assets: Assets,
        options: Options,
        date_order: DateOrder | None,
        understood: Understood,
    ) -> None:
        self._table, self._sheet, self._assets = table, table.sheet, assets
        self._options, self._understood = options, understood
        labels = {folded(text): meaning for text, meaning in options.labels.items()}
        self._columns = read_columns(table, labels, understood)
        self._dates = {one: DateColumn(table.cells(one), date_order) for one in self._columns["date"]}
        self._statuses, self._decided, self._results = (
            {key_of(text): answer for text, answer in answers.items()}
            for answers in (options.statuses, options.texts, options.results)
        )
        # An order may have a row for each of its operations.
        self._undone = {
            self._key(number)
            for number in table.body
            if self._texts(number, "order")
            and any(read_status(text, self._statuses).is_against for text in self._texts(number, "status"))
        }

    def read(self) -> None:
        understood, header = self._understood, self._sheet.place(self._table.header[-1])
        if not self._columns["result"] and not self._options.closed_means_pass:
            message = (
                "the orders have no result, and a closed order is not a passed test. "
                "If each closed order means that its test passed, say so with --closed-means-pass."
            )
            understood.problems.append(Doubt(header, message, "closed_means_pass", ("yes",)))
        if understood.problems:
            return
        if not self._columns["description"] and not self._columns["result"] and not self._options.test:
            understood.warn(
                header, "the orders have no text, so each closed one is taken for a test. Check that."
            )
        for number in self._table.body:
            place = self._sheet.place(number)
            try:
                data = self._protocol(number)
            except _LeftOutError as reason:
                order = " ".join(self._texts(number, "order"))
                message = f"order {order}: {reason}" if order else str(reason)
                understood.skip(
                    Doubt(place, message, *reason.question) if reason.question else Problem(place, message)
                )
            except ValueError as error:
                is_order = "--date-order" in str(error)
                doubt = Doubt(place, str(error), "date_order", get_args(DateOrder))
                understood.problems.append(doubt if is_order else Problem(place, str(error)))
            else:
                understood.drafts.append(Draft({key: value for key, value in data.items() if value}, place))
                understood.ledger.row(self._sheet.name, number, f"test with the result {data['result']}")

    def _protocol(self, number: int) -> dict[str, Any]:
        assets, text = self._texts(number, "asset"), " ".join(self._texts(number, "description"))
        for meaning in ("asset", "status", "description", "result", "notes"):
            for column in self._columns[meaning]:
                if isinstance(value := self._table.body[number].get(column), Unreadable):
                    raise _LeftOutError(f"the cell {self._sheet.address(number, column)} {value.reason}.")
        if not (subject := self._assets.subject(assets)):
            raise _LeftOutError(
                f'"{" ".join(assets)}" is no instrument or SIF. If it is one, add it to its asset_ids.'
            )
        if (match := self._options.match) and folded(match) not in folded(text):
            raise _LeftOutError(f'its description does not hold "{match}".')
        result = self._result(number)
        self._require_done(number, result)
        row = self._table.body[number]
        days = [day for one, column in self._dates.items() if one in row and (day := column.read(row[one]))]
        if not days:
            raise _LeftOutError("it has no finish date.")
        test, result = self._test(number, subject, text, result)
        return {
            "kind": "proof_test",
            subject.key: subject.id,
            "test": test,
            "date": min(days),
            "result": result,
            "order": " ".join(self._texts(number, "order")),
            "notes": "\n".join(filter(None, (text, *self._texts(number, "notes")))),
        }

    def _result(self, number: int) -> str | None:
        results = {text: read_result(text, self._results) for text in self._texts(number, "result")}
        for text in (text for text, result in results.items() if result is None):
            # It may be a failure, which must not be lost.
            message = (
                f'the result "{text}" is not known. Settle it with --result "{text}=pass", =fail or =ignore.'
            )
            self._understood.problems.append(
                Doubt(self._sheet.place(number), message, "results", OUTCOMES, text)
            )
        if None in results.values() or "ignore" in results.values():
            raise _LeftOutError("its result is neither a pass nor a failure.")
        if not results and not self._options.closed_means_pass:
            raise _LeftOutError("it has no result.")
        return "fail" if "fail" in results.values() else "pass" if results else None

    def _require_done(self, number: int, result: str | None) -> None:
        texts = self._texts(number, "status")
        statuses, shown = [read_status(text, self._statuses) for text in texts], ", ".join(texts)
        if result == "fail":
            return  # a failure that was found counts, even while the order stays open for the repair
        if any(one.is_against for one in statuses):
            raise _LeftOutError(f"it is not closed as done ({shown}).")
        if self._key(number) in self._undone:
            raise _LeftOutError("another row of it is not closed as done.")
        if unknown := [code for one in statuses for code in one.unknown]:
            advice = f'Settle it with --status "{unknown[0]}=done", =not_done or =neutral.'
            message = f'the status "{unknown[0]}" in "{shown}" is not known. {advice}'
            raise _LeftOutError(message, ("statuses", STATUSES, unknown[0]))
        if any(one.is_done for one in statuses) or (result and not self._columns["status"]):
            return
        if texts:
            raise _LeftOutError(f"it is not closed as done ({shown}).")
        if self._statuses.get(NO_STATUS) != "done":
            text = " ".join(self._texts(number, "description"))
            message = (
                f'"{text}" has no status. If such orders are done, say so with --status {NO_STATUS}=done.'
            )
            raise _LeftOutError(message, ("statuses", STATUSES[:2], NO_STATUS))

    def _test(self, number: int, subject: Subject, text: str, result: str | None) -> tuple[str, str]:
        """The test's name and its result."""
        tests, names = (
            self._assets.tests(subject),
            [*self._assets.names(subject), *self._texts(number, "asset")],
        )
        if not tests:
            raise _LeftOutError(f"{subject.id} has no planned test.")
        bare = without(text, names)
        meaning, objections = (
            read_text(bare, tests, self._options.match, is_loop=subject.key == "sif"),
            self._objections(number),
        )
        whole = " / ".join(filter(None, (text, *objections))) or NO_STATUS
        # Without the tag, so that one decision holds for the same text on every instrument.
        decided = self._decided.get(key_of(whole)) or self._decided.get(without(whole, names))
        outcome, _, chosen = (decided or "").partition(":")
        planned = [one.name for one in tests]
        fitting = planned if chosen or (outcome and not meaning.tests) else list(meaning.tests)
        if wanted := (chosen or self._options.test or "").strip().casefold():
            fitting = [
                one for one in (fitting if meaning.is_specific else planned) if one.casefold() == wanted
            ]
        is_test = meaning.is_about_a_test or not self._columns["description"]
        if outcome == "ignore":
            raise _LeftOutError(f'"{whole}" is no test, as the user says.')
        if outcome or (result == "fail" and is_test):
            doubt = ""
        elif not is_test:
            doubt = "is not known to mean a test"
        elif meaning.left_over or objections:
            doubt = (
                f'says more than that a test was done ("{" ".join(meaning.left_over or objections)[:80]}")'
            )
        else:
            doubt = ""
        if not doubt and len(fitting) == 1:
            return fitting[0], "fail" if "fail" in (result, outcome) else "pass"
        doubt = doubt or f"does not tell which of the tests of {subject.id} it is ({', '.join(planned)})"
        answers = (
            OUTCOMES if len(tests) == 1 else (*(f"{a}:{b}" for a in OUTCOMES[:2] for b in planned), "ignore")
        )
        key = without(whole, names) or whole
        message = (
            f'"{whole}" {doubt}. Settle it with --text "{key}={answers[0]}", or ={", =".join(answers[1:])}.'
        )
        if result == "fail":
            self._understood.problems.append(Doubt(self._sheet.place(number), message, "texts", answers, key))
        raise _LeftOutError(message, ("texts", answers, key))

    def _objections(self, number: int) -> list[str]:
        """What the row says besides its description, and that is not known to agree with a pass."""
        row = self._table.body[number]
        unread = (as_text(row[column]) for column in self._columns.unread if column in row)
        return [
            *(text for text in self._texts(number, "notes") if not adds_nothing(text)),
            *filter(is_other_work, self._texts(number, "type")),
            *filter(speaks_against, unread),
        ]

    def _key(self, number: int) -> tuple[str, ...]:
        return (*self._texts(number, "order"), *self._texts(number, "asset"))

    def _texts(self, number: int, meaning: str) -> list[str]:
        row = self._table.body[number]
        texts = (as_text(row[column]) for column in self._columns[meaning] if column in row)
        return [text for text in texts if text and (meaning in ("asset", "order") or not is_not_given(text))]
