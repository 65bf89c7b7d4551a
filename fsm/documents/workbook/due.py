"""The due list as a workbook."""

from collections.abc import Iterable
from datetime import date

from fsm.documents.labels import choice
from fsm.documents.workbook.sheet import Cell, Sheet, new_book
from fsm.records.settings import Settings
from fsm.text.message import _
from fsm.verification.operation.due_list import DueItem


def due_workbook(items: Iterable[DueItem], settings: Settings, as_of: date) -> bytes:
    with new_book(_("Due dates"), settings, as_of) as book:
        sheet = Sheet(book, _("Due"), (16, 34, 22, 12, 12, 12, 11, 14, 12, 28, 60))
        sheet.start(
            _("Due dates: {project}", project=settings.name),
            _("Allowed until is the last day to which a test may be deferred."),
            *(_("Record"), _("Service"), _("Test"), _("Interval"), _("Last passed"), _("Due"), _("Status")),
            *(_("Deferred until"), _("Allowed until"), _("SIFs"), _("Note")),
        )
        header = sheet.row - 1
        for item in items:
            appointment = item.appointment
            status = Cell(choice(item.status, "status"), "strong" if item.is_late else "text")
            plan = (
                (appointment.instrument.service, item.title, str(appointment.test.interval))
                if appointment
                else (None, item.title, None)
            )
            sheet.add(
                [
                    item.record,
                    *plan,
                    Cell(item.last),
                    Cell(item.due),
                    status,
                    Cell(item.deferred_until),
                    Cell(item.allowed_until),
                    ", ".join(item.sifs),
                    str(item.note) if item.note else None,
                ]
            )
        sheet.worksheet.autofilter(header, 0, max(header, sheet.row - 1), len(sheet.widths) - 1)
        sheet.finish()
    return book.content.getvalue()
