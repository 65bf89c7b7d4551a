"""What each column of a list of work orders holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from fsm.importers.ledger import NOT_NEEDED, Question, Understood, meant
from fsm.importers.protocols.order_texts import names_a_test
from fsm.importers.protocols.statuses import is_status, read_result
from fsm.importers.sheets.tables import Heading, Table, split_tables
from fsm.importers.sheets.vocabulary import FILLER, NUMBER, Vocabulary
from fsm.storage.tables.cells import NO_DAY, Sheet
from fsm.text.message import Message
from fsm.text.wording import Option

# Not translated: words that the importer knows.
HEADERS = Vocabulary(
    {
        FILLER: "of, the, on, at, no, nr, number, num, nummer, id, #, code, des, der, am, system, sys, user, usr, "
        "anwender, current, test, proof, prufung, pruf",
        "order": "order, ord, wo, wonum, work order, auftrag, job, work",
        "asset": "functional location, functional loc, func loc, funct location, funct loc, funcloc, floc, location, "
        "loc, equipment, equip, assetnum, asset, technischer platz, techn platz, tplatz, sort field, sortierfeld, "
        "tag, instrument, sif, technical object, object, objekt, messstelle",
        "finish": "finish, end, ende, endtermin, fin",
        "actual_finish": "actfinish, istende",
        "actual": "actual, act, ist",
        "done_on": "completed, completion, complete, finished, done, performed, tested, executed, execution, test date, "
        "date of test, prufdatum, erledigt, durchgefuhrt",
        "date": "date, datum, termin, dt",
        "time": "time, uhrzeit, zeit",
        "status": "status, stat, state, zustand, etat, statut, sttxt, asttx",
        "description": "description, desc, descr, short text, kurztext, bezeichnung, beschreibung, text, title, "
        "summary, task, activity, operation, name",
        "result": "result, ergebnis, pass fail, p f, outcome, as found, as left, verdict, resultat",
        "notes": "long text, long description, langtext, remark, comment, note, bemerkung, bemerkungen, kommentar, "
        "finding, feedback, befund, log, confirmation text, observation, problem, failure, damage, cause, remedy, "
        "resolution, reason, schadensbild",
        "type": "type, worktype, art, auftragsart",
        "aside": "basic, bas, sched, scheduled, schedstart, schedfinish, target, targcompdate, targstartdate, planned, "
        "plan, due, start, actstart, eckstarttermin, eckendtermin, eck, created, entered, changed, changedate, "
        "reported, reportdate, statusdate, release, priority, prioritat, plant, werk, site, siteid, orgid, "
        "work center, work centre, workctr, main, mn wk ctr, arbeitsplatz, planner, group, cost, costs, center, "
        "total, hours, duration, by, technician, lead, supervisor, owner, crew, maintenance, maint, item, pm, pmnum, "
        "jpnum, notification, meldung, revision, area, unit, department, reference, next, interval, frequency, abc, "
        "indicator, parent, serial, manufacturer, model, witness, prufer",
    }
)
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[AP]M)?|0[.,]\d+", re.IGNORECASE)
_SAMPLE = 2000


@dataclass(slots=True)
class OrderColumns:
    """The columns of a list of work orders, by their meaning."""

    by_meaning: dict[str, list[int]] = field(default_factory=dict)
    unread: list[int] = field(default_factory=list)  # their text may still speak against a pass

    def __getitem__(self, meaning: str) -> list[int]:
        return self.by_meaning.get(meaning, [])


def meaning_of(heading: Heading, labels: Mapping[str, str]) -> str | None:
    """What a heading means. None where it is not understood whole."""
    reading = HEADERS.read(heading.title)
    if (stated := heading.settled(labels)) or not reading.is_whole:
        return stated
    concepts = reading.concepts - {NUMBER, "order"}
    if "status" in concepts:
        return (
            "ignore"
            if concepts & {"date", "time"}
            else "status"
            if concepts <= {"status", "done_on"}
            else None
        )
    if decisive := [
        concept for concept in ("result", "notes") if concept in concepts and not concepts & {"date", "time"}
    ]:
        return decisive[0]
    if "aside" in concepts or ("asset" in concepts and len(concepts) > 1):
        return "ignore"
    if concepts <= {"actual", "finish", "actual_finish", "done_on", "date", "time"} and concepts:
        is_finish = concepts & {"done_on", "actual_finish"} or {"actual", "finish"} <= concepts
        return "date" if is_finish and ("time" not in concepts or "date" in concepts) else "ignore"
    for meaning in ("type", "description", "asset"):
        if meaning in concepts:
            return meaning
    return "order" if reading.has("order") else None


def find_tables(sheet: Sheet, labels: Mapping[str, str], understood: Understood) -> list[Table]:
    return split_tables(
        sheet,
        understood,
        knows=lambda text: meaning_of(Heading(text), labels) is not None,
        is_header=lambda headings: (
            {"asset", "date"} <= {meaning_of(heading, labels) for heading in headings.values()}
        ),
    )


def read_columns(table: Table, labels: Mapping[str, str], understood: Understood) -> OrderColumns:
    """What each column holds. An unread column that may hold a status or a result stops the import."""
    meanings = {number: meaning_of(heading, labels) for number, heading in table.headings.items()}
    reasons = dict.fromkeys(meanings, NOT_NEEDED)
    for number in [column for column in meanings if meanings[column] == "date"]:
        values = [row[number] for row in table.body.values() if number in row]
        if values and all(
            value == NO_DAY or (isinstance(value, str) and _TIME_OF_DAY.fullmatch(value)) for value in values
        ):
            meanings[number], reasons[number] = "ignore", Message("It is the time of day.")
        elif values and all(isinstance(value, str) and value.replace(" ", "").isalpha() for value in values):
            meanings[number] = None  # "Completed" over yes and no
    described = [column for column in meanings if meanings[column] == "description"]
    stated = [column for column in described if table.headings[column].settled(labels)]
    own = (
        stated
        or sorted(described, key=lambda column: -sum(map(names_a_test, table.cells(column)[:_SAMPLE])))[:1]
    )
    columns = OrderColumns()
    for number, heading in table.headings.items():
        meaning = meanings[number]
        if meaning is None and (found := _looks_decisive(table, number)):
            place = table.sheet.place(table.header[-1], number)
            understood.problems.append(_question(heading.title, found).at(place))
        if meaning is None or (meaning == "description" and number not in own):
            columns.unread.append(number)
            reasons[number] = (
                Message("It describes the asset.") if meaning else Message("It is not understood.")
            )
            meaning = "ignore"
        columns.by_meaning.setdefault(meaning, []).append(number)
        used_as, ignored = (None, reasons[number]) if meaning == "ignore" else (meant(meaning), None)
        understood.ledger.column(
            table.sheet.name, number, table.span, heading.title, used_as, ignored=ignored
        )
    if not columns["date"]:
        message = Message(
            "no column has the day on which the work was done. Name it, such as with {example}.",
            example=Option("labels", "date", "Done"),
        )
        understood.refuse(table.sheet.place(table.header[-1]), message)
    return columns


def _question(title: str, meaning: str) -> Question:
    """The question about a column that may hold a result or a status."""
    if meaning == "result":
        message = Message('"{title}" may hold a result, and is not understood.', title=title)
    else:
        message = Message('"{title}" may hold a status, and is not understood.', title=title)
    advice = None if title else Message("Give the column a header.")
    return Question(message, "labels", (meaning, "notes", "ignore"), title, advice)


def _looks_decisive(table: Table, column: int) -> str | None:
    title, cells = table.headings[column].title, set(table.cells(column))
    reading = HEADERS.read(title)
    if not cells:
        return None
    if reading.has("result") or any(len(value) > 1 and read_result(value, {}) for value in cells):
        return "result"
    asks = reading.has("done_on") or re.search(r"stat|cancel|storn|delet|lösch|clos", title, re.IGNORECASE)
    return "status" if reading.has("status") or asks or any(map(is_status, cells)) else None
