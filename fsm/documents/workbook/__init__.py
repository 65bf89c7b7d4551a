"""The SIL sheets: a workbook with live formulas, each with its value stored beside it."""

from dataclasses import replace

from fsm.documents import parts, tables
from fsm.documents.labels import label
from fsm.documents.workbook.lopa_sheet import WIDTHS as LOPA_WIDTHS
from fsm.documents.workbook.lopa_sheet import write_lopa_sheet
from fsm.documents.workbook.sheet import Cell, Sheet, new_book
from fsm.documents.workbook.sif_sheet import Headline, show_digits_near_a_decade, write_sif_sheet
from fsm.records.sif import SUBSYSTEMS
from fsm.text import notation
from fsm.verification.results import Results

SUMMARY_COLUMNS = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH (/h)",
    "rrf": "RRF",
    "required_rrf": "Required RRF",
    "required_sil": "Required SIL",
    "claimed_sil": "Claimed SIL",
    "verdict": "Verdict",
}
_WIDTHS = {"Hazards": LOPA_WIDTHS, "Traceability": (24, 24, 16, 34, 26, 12, 26, 9)}


def sil_sheets(results: Results) -> bytes:
    settings = results.project.settings
    control = parts.control(settings, "sil_sheets")
    identity = (
        "Extract" if results.whole else None,
        control.number,
        control.revision and f"Revision {control.revision}",
    )
    with new_book(control.title, settings, results.as_of, *identity) as book:
        summary = Sheet(book, "Summary", (16, 46, 13, 11, 11, 12, 13, 12, 12, 18))
        names = (
            ("Hazards", "Traceability") if results.hazards else ()
        )  # they come first, but need the SIFs' cells
        first = [Sheet(book, name, _WIDTHS[name]) for name in names]
        headlines = {sif.id: write_sif_sheet(book, sif, results.project) for sif in results.sifs}
        _summary(summary, results, list(headlines.values()))
        if first:
            write_lopa_sheet(first[0], results, headlines)
            _traceability(first[1], results)
    return book.content.getvalue()


def _summary(sheet: Sheet, results: Results, headlines: list[Headline]) -> None:
    errors = sum(finding.severity == "error" for finding in results.findings)
    state = "passed" if results.passed else f"FAILED, with {notation.counted(errors, 'error')}"
    if results.passed and results.reservations:
        state += f", with {notation.counted(len(results.reservations), 'open reservation')}"
    sheet.start(
        f"SIL sheets: {results.project.settings.name}",
        f"When this was written the verification {state}. The figures follow each SIF's own sheet.",
        *("SIF", "Title", "Mode", *(f">{title}" for title in SUMMARY_COLUMNS.values())),
    )
    for sif, headline in zip(results.sifs, headlines, strict=True):
        record = sif.calculation.sif
        cells = [
            replace(headline.cells[key], style="result" if key == "verdict" else "number")
            for key in SUMMARY_COLUMNS
        ]
        for column in (3, 4):
            show_digits_near_a_decade(sheet, sheet.address(column))
        sheet.worksheet.write_url(sheet.row, 0, f"internal:'{headline.sheet}'!A1", None, " ")
        sheet.add([Cell(sif.id, "link"), record.title, label(record.mode), *cells])
    sheet.row += 1
    sheet.header("Signatures", "Name", "Date", Cell("Signature", "header", span=7))
    for role in ("Prepared", "Checked", "Approved"):
        sheet.add([role, None, None, Cell(span=7)])
        sheet.worksheet.set_row(sheet.row - 1, 26)
    sheet.finish()


def _traceability(sheet: Sheet, results: Results) -> None:
    sheet.start(
        "Traceability",
        "From hazard to SIF to requirement to instrument. The verdicts are as written, and follow no change.",
        *("Hazard", "SIF", "The hazard needs", "Requirement", *SUBSYSTEMS.values(), "Verdict"),
    )
    for row in tables.trace_rows(results):
        hazard = f"{row.hazard.id} {row.hazard.analysis.hazard.title or ''}" if row.hazard else "No hazard"
        sif = f"{row.sif.id} {row.sif.calculation.sif.title or ''}" if row.sif else "No SIF"
        design = (row.instruments.get(name) for name in SUBSYSTEMS.values())
        sheet.add(
            [
                hazard,
                sif,
                row.need,
                row.requirement,
                *design,
                Cell(row.verdict, "strong"),
            ]
        )
    sheet.finish()
