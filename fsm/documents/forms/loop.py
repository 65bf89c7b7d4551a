"""The procedure for a loop, as a part of a document and as a sheet to fill in."""

from fsm.documents.parts import Control, Part, anchor
from fsm.documents.workbook.sheet import Book, Cell, Sheet
from fsm.records import forms
from fsm.text.notation import listing
from fsm.verification.operation.loop_procedure.procedure import LoopInstrument, LoopProcedure, Section

WIDTHS = (14, 52, 24, 10, 10, 18)
EQUIPMENT_ROWS = 4
HOW_TO_FILL = (
    "Enter what you find before you adjust or repair anything. Repeat a step after that, and enter it as left. "
    "A step that is blank or not done gives no pass for the instruments that it covers. "
    "If a step of the whole loop fails and you know the cause, name its tag as the remark."
)


def part(procedure: LoopProcedure, control: Control, number: int) -> Part:
    context = {
        "procedure": procedure,
        "instruments": [_instrument_row(one, procedure) for one in procedure.instruments],
        "how_to_fill": HOW_TO_FILL,
        "equipment_rows": EQUIPMENT_ROWS,
        "sign_off": forms.SIGN_OFF,
    }
    key = anchor("loop", f"{procedure.sif} {number}")
    return Part(key, control, "loop", procedure.sif, f"{procedure.sif}  {procedure.test}", context)


def add_sheet(book: Book, procedure: LoopProcedure) -> None:
    sheet, rest = Sheet(book, f"{procedure.sif} {procedure.test}", WIDTHS, landscape=False), len(WIDTHS) - 1
    sheet.title(f"{procedure.sif}: {procedure.title or procedure.test}")
    sheet.line(
        f'{forms.LOOP_MARK}. Fill in the yellow cells, and read the file with "fsm import protocols".', "note"
    )
    identity = {"sif": procedure.sif, "test": procedure.test, "design": procedure.fingerprint}
    for label, value in (
        *((forms.LOOP_IDENTITY[key], one) for key, one in identity.items()),
        *procedure.facts.items(),
    ):
        sheet.add([label, Cell(value, span=rest)])
    sheet.row += 1
    sheet.header(*forms.LOOP_INSTRUMENTS[:-1], Cell(forms.LOOP_INSTRUMENTS[-1], "header", span=3))
    for one in procedure.instruments:
        *cells, shared = _instrument_row(one, procedure)
        sheet.add([*cells, Cell(shared, span=3)])
    sheet.row += 1
    sheet.line(HOW_TO_FILL, "note")
    for section in procedure.sections:
        _add_section(sheet, section)
    sheet.section(forms.EQUIPMENT_TITLE)
    sheet.header(Cell(forms.EQUIPMENT[0], "header", span=2), forms.EQUIPMENT[1])
    for _ in range(EQUIPMENT_ROWS):
        sheet.add([Cell(None, "entry", "@", span=2), Cell(None, "entry", "yyyy-mm-dd")])
    sheet.section(forms.SIGN_OFF_TITLE)
    for key, label in forms.SIGN_OFF.items():
        sheet.add([label, Cell(None, "entry", "yyyy-mm-dd" if key == "date" else "@", span=rest)])
    sheet.finish()
    sheet.worksheet.set_h_pagebreaks([])  # those are for landscape, and would leave these pages half empty


def _add_section(sheet: Sheet, section: Section) -> None:
    sheet.section(section.title)
    for note in section.notes:
        sheet.line(note, "note")
    sheet.header(*forms.LOOP_STEPS, section.remark_label)
    blank = Cell(None, "entry", "@")  # as text, since a German Excel makes the 6th of May of 6.5
    for step in section.steps:
        if step.choices:
            choices = {"validate": "list", "source": list(step.choices)}
            sheet.worksheet.data_validation(sheet.row, 3, sheet.row, 4, choices)
        expected = step.expected or ("done" if step.kind == "duty" else "pass or fail")
        sheet.add([Cell(step.number, "left"), step.action, Cell(expected, "indented"), blank, blank, blank])


def _instrument_row(one: LoopInstrument, procedure: LoopProcedure) -> tuple[str, str, str, str]:
    host = procedure.scope.elsewhere.get(one.tag)
    test = one.test or (f"{forms.TESTED_WITH}{host}" if host else forms.NOT_UNDER_TEST)
    return one.tag, one.description, test, listing(one.shared_with, most=4)
