"""The procedure for a loop, as a part of a document and as a sheet to fill in.

A sheet is read back by its labels and held against its steps, so there both stay English in any language.
"""

from fsm.documents.forms.instrument import ANSWER_LABELS, HOW_TO_RETURN
from fsm.documents.parts import Control, Part, anchor
from fsm.documents.workbook.sheet import Book, Cell, Sheet
from fsm.records import forms
from fsm.text.message import Message, _
from fsm.text.notation import listing
from fsm.text.wording import for_programs
from fsm.verification.operation.loop_procedure.procedure import LoopInstrument, LoopProcedure, Section

WIDTHS = (14, 52, 24, 10, 10, 18)
EQUIPMENT_ROWS = 4
HOW_TO_FILL = Message(
    "Enter what you find before you adjust or repair anything. Repeat a step after that, and enter it as left. "
    "A step that is blank or not done gives no pass for the instruments that it covers. "
    "Enter every fault: one that would not stop a trip is recorded as a defect, and fails no instrument."
)


def part(procedure: LoopProcedure, control: Control, number: int) -> Part:
    context = {
        "procedure": procedure,
        "instruments": [
            _instrument_row(member, _test_on_paper(member, procedure)) for member in procedure.instruments
        ],
        "how_to_fill": HOW_TO_FILL,
        "equipment_rows": EQUIPMENT_ROWS,
        "sign_off": {key: ANSWER_LABELS[key] for key in forms.SIGN_OFF},
    }
    key = anchor("loop", f"{procedure.sif} {number}")
    return Part(key, control, "loop", procedure.sif, f"{procedure.sif}  {procedure.test}", context)


def add_sheet(book: Book, procedure: LoopProcedure) -> None:
    sheet, rest = Sheet(book, f"{procedure.sif} {procedure.test}", WIDTHS, landscape=False), len(WIDTHS) - 1
    sheet.title(f"{procedure.sif}: {procedure.title or procedure.test}")
    sheet.line(f"{forms.LOOP_MARK}. {HOW_TO_RETURN}", "note")
    identity = {"sif": procedure.sif, "test": procedure.test, "design": procedure.fingerprint}
    for key, value in identity.items():
        sheet.add([forms.LOOP_IDENTITY[key], Cell(value, span=rest)])
    for label, value in procedure.facts.items():
        sheet.add([label, Cell(value, span=rest)])
    sheet.row += 1
    sheet.header(*forms.LOOP_INSTRUMENTS[:-1], Cell(forms.LOOP_INSTRUMENTS[-1], "header", span=3))
    for member in procedure.instruments:
        host = procedure.scope.elsewhere.get(member.tag)
        test = member.test or (f"{forms.TESTED_WITH}{host}" if host else forms.NOT_UNDER_TEST)
        *cells, shared = _instrument_row(member, test)
        sheet.add([*cells, Cell(shared, span=3)])
    sheet.row += 1
    sheet.line(HOW_TO_FILL, "note")
    for section in procedure.sections:
        _add_section(sheet, section)
    sheet.section(forms.EQUIPMENT_TITLE)
    sheet.header(Cell(forms.EQUIPMENT[0], "header", span=2), forms.EQUIPMENT[1])
    for _row in range(EQUIPMENT_ROWS):
        sheet.add([Cell(None, "entry", "@", span=2), Cell(None, "entry", "yyyy-mm-dd")])
    sheet.section(forms.SIGN_OFF_TITLE)
    for key, title in forms.SIGN_OFF.items():
        sheet.add([title, Cell(None, "entry", "yyyy-mm-dd" if key == "date" else "@", span=rest)])
    sheet.finish()
    sheet.worksheet.set_h_pagebreaks([])  # those are for landscape, and would leave these pages half empty


def _add_section(sheet: Sheet, section: Section) -> None:
    sheet.section(section.title)
    for note in section.notes:
        sheet.line(note, "note")
    with for_programs():
        _add_steps(sheet, section)


def _add_steps(sheet: Sheet, section: Section) -> None:
    sheet.header(*forms.LOOP_STEPS, section.remark_label)
    blank = Cell(None, "entry", "@")  # as text, since a German Excel makes the 6th of May of 6.5
    for step in section.steps:
        for column, choices in ((3, step.choices), (4, step.choices_as_left)):
            if choices:
                validation = {"validate": "list", "source": list(choices)}
                sheet.worksheet.data_validation(sheet.row, column, sheet.row, column, validation)
        expected = step.expected or (_("done") if step.kind == "duty" else _("pass or fail"))
        sheet.add([Cell(step.number, "left"), step.action, Cell(expected, "indented"), blank, blank, blank])


def _instrument_row(member: LoopInstrument, test: str) -> tuple[str, str, str, str]:
    return member.tag, str(member.description), test, listing(member.shared_with, most=4)


def _test_on_paper(member: LoopInstrument, procedure: LoopProcedure) -> str:
    host = procedure.scope.elsewhere.get(member.tag)
    return member.test or (_("(shared) tested with {sif}", sif=host) if host else _("(not under test)"))
