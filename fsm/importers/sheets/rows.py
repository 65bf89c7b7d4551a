"""A sheet's rows as their author means them: with merged cells and ditto marks filled in, and without struck rows."""

import re
from collections.abc import Collection

from fsm.importers.ledger import Understood
from fsm.importers.sheets.words import folded
from fsm.storage.tables.cells import Row, Sheet, Struck, Value, as_text
from fsm.text.message import Message

# Not translated: words that the importers know.
_DITTO_WORDS = (
    "do, dto, dito, ditto, idem, desgl, ebenso, same, as above, same as above, see above, as before, as previous, "
    "same as previous, same as before, same consequence, wie oben, wie zuvor, siehe oben, w.o, s.o, s. o"
)
DITTO = frozenset(
    frame.format(form)
    for mark in (*'"“”„〃″↑^»', "''", '""', ",,", *_DITTO_WORDS.split(", "))
    for form in (mark, mark.capitalize(), mark.title(), mark.upper())
    for frame in ("{}", "{}.", "({})", "-{}-", "- {} -", "--{}--")
)
_TOTAL = re.compile(
    r"((grand|sub|overall|loop|sif|system|ipl)[ -]?)?(totals?|sum|summe|zwischensumme|gesamt\w*|σ|average|mean|mittelwert|somme)"
    r"( (of |for |der |fur )?(all|alle|the|loop|sif|system|ipls?|pfd|devices|causes|node|scenario|orders)\b.*| ?\(.*)?:?"
)


def live_rows(sheet: Sheet, understood: Understood, *, no_ditto: Collection[str] = ()) -> dict[int, Row]:
    """The rows that count, with merged cells and ditto marks filled in.

    A struck row is named as skipped. `no_ditto` holds marks that mean something else in this kind of file.
    """
    marks = {mark for mark in DITTO - {"DO"} if mark.casefold().rstrip(".") not in no_ditto}
    merged_down = {first for (row, _), first in sheet.merged.items() if row > first[0]}
    rows: dict[int, Row] = {}
    above: Row = {}
    for number, row in sheet.filled().items():
        if not marks.isdisjoint(row.values()):
            row = {
                column: above.get(column, value) if value in marks else value for column, value in row.items()
            }
        above.update(row)
        if Struck in map(type, row.values()) and _is_struck(
            [value for column, value in sheet.rows[number].items() if (number, column) not in merged_down]
            or list(row.values())
        ):
            understood.skip_row(sheet.place(number), Message("It is struck through."))
        elif row:
            rows[number] = row
    return rows


def is_total(value: Value | None) -> bool:
    """Whether a cell labels a sum or a mean of other rows.

    >>> [is_total(text) for text in ("Total:", "Sum of all devices", "Total loss of cooling")]
    [True, True, False]
    """
    return isinstance(value, str) and len(value) < 40 and bool(_TOTAL.fullmatch(folded(value)))


def _is_struck(cells: list[Value]) -> bool:
    """Whether a row is struck through. Its number before it, and a remark after it, are often left standing."""
    live = [index for index, value in enumerate(cells) if not isinstance(value, Struck) or value.kept]
    has_number = bool(re.fullmatch(r"\S{0,8}\d\S{0,3}", as_text(cells[0])))
    spared = {0} if has_number else set()
    if isinstance(cells[-1], str) and not cells[-1][0].isdigit():
        spared.add(len(cells) - 1)
    return not live or (spared.issuperset(live) and len(cells) - len(live) >= 3)
