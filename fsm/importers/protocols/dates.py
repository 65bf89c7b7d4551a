"""A column of dates, as maintenance systems print them."""

from collections.abc import Iterable

from fsm.records.shapes import Shape
from fsm.records.values.dates import DateOrder, is_no_date, with_century
from fsm.storage.tables.cell_values import CellReader
from fsm.storage.tables.cells import Value
from fsm.storage.tables.columns import Column


class DateColumn:
    def __init__(self, texts: Iterable[str], order: DateOrder | None) -> None:
        self._reader = CellReader(Column(("date",), Shape("value", "date")), order)
        self._reader.look_at({with_century(text) for text in set(texts)}, set(), None)

    def read(self, value: Value) -> str | None:
        """A cell's date in ISO form. None where the system says that there is none. Raises ValueError."""
        if isinstance(value, str) and is_no_date(value):
            return None
        return str(self._reader.read(with_century(value) if isinstance(value, str) else value))
