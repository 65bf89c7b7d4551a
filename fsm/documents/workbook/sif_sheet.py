"""The SIL sheet of one SIF: its result, and below it the inputs and formulas from which that follows."""

from collections.abc import Container
from dataclasses import dataclass, replace

from fsm.calc import bands
from fsm.calc.terms import Term
from fsm.documents import tables
from fsm.documents.expressions import plain_markup
from fsm.documents.labels import label
from fsm.documents.workbook.inputs import STALE, UNSEEN_NOTE, Inputs
from fsm.documents.workbook.sheet import SCIENTIFIC, Book, Cell, InFormula, Sheet, over_numbers
from fsm.documents.workbook.unread_inputs import unread_inputs
from fsm.magnitudes import EDGE_TOLERANCE
from fsm.records.project import Project
from fsm.text.message import Message, Spoken, _, sentences
from fsm.verification.causes import folded
from fsm.verification.findings import Finding
from fsm.verification.results import SifResult

WIDTHS = (26, 18, 11, 11, 11, 11, 10, 10, 10, 10, 10)
RESULT_ROWS = 14
VALUE = 9  # the column of a step's value
UNKNOWN = Cell("–", "number")
LEGEND = Message(
    "Change a yellow cell, and the results follow; the records stay as they are. A grey cell is a fixed value that "
    'no formula gives. It shows "{stale}" once an input that it rests on has changed.',
    stale=STALE,
)


@dataclass(frozen=True, slots=True)
class Headline:
    """The cells of a sheet that other sheets show, with formulas that refer to them."""

    sheet: str
    cells: dict[str, Cell]
    changed: str  # a condition that holds once an input on the sheet has changed


def what_if(outcome: str | Spoken) -> str:
    """A verdict after an edit, as text in a formula."""
    words = InFormula(Message("what-if: {outcome}", outcome=outcome))
    return f'"{words}"'


def write_sif_sheet(book: Book, result: SifResult, project: Project, blind: Container[str]) -> Headline:
    """`blind` holds the tags whose λDD counts as λDU."""
    return _SifSheet(book, result, project, blind).write()


class _SifSheet:
    def __init__(self, book: Book, result: SifResult, project: Project, blind: Container[str]) -> None:
        self._result, self._calculation = result, result.calculation
        self._sheet = Sheet(book, result.id, WIDTHS)
        self._inputs = Inputs(
            self._sheet, result.calculation, project, blind=blind, unread=unread_inputs(result)
        )
        self._at: dict[str, str] = {}
        self._headline: dict[str, Cell] = {}

    def write(self) -> Headline:
        sheet, calculation, record = self._sheet, self._calculation, self._calculation.sif
        sheet.title(f"{record.id}  {record.title or ''}")
        sheet.line(f"{sheet.book.footer} · {label(record.mode)} · {label(calculation.method)}", "note")
        sheet.line(LEGEND, "note")
        sheet.section(_("Result"))
        top = sheet.row
        sheet.row += RESULT_ROWS
        self._findings()
        totals = {"pfd_avg": UNKNOWN, "pfh": UNKNOWN}
        if calculation.subsystems:
            self._inputs.write()
            totals = self._sum(self._steps())
        if self._inputs.has_unseen_rate:
            sheet.line(UNSEEN_NOTE, "note")
        end, sheet.row = sheet.row, top
        self._results(totals)
        assert sheet.row <= top + RESULT_ROWS
        sheet.row = end
        sheet.finish()
        return Headline(sheet.name, self._headline, f"SUM('{sheet.name}'!{self._inputs.flags})>0")

    def _findings(self) -> None:
        findings = self._result.findings
        self._sheet.line(
            _("Findings when the sheet was written") if findings else _("No findings"), "section"
        )
        for entry in folded(findings):
            self._finding(entry.finding, "text")
            for consequence in entry.consequences:
                self._finding(consequence, "indented")

    def _finding(self, finding: Finding, style: str) -> None:
        waiver = finding.waiver
        waived = (
            Message("Waived by {name}: {reason}", name=waiver.by, reason=waiver.reason) if waiver else None
        )
        words = Cell(sentences(finding.statement, finding.novelty, waived), style, span=len(WIDTHS) - 2)
        self._sheet.add([Cell(f"{label(finding.severity)}: {finding.rule}", style), finding.record, words])

    def _steps(self) -> list[dict[str, Cell]]:
        """Writes the working of each block, and returns cells for its PFD and PFH."""
        sheet, inputs, blocks = self._sheet, self._inputs, []
        sheet.section(_("Calculation by {method}", method=label(self._calculation.formula)))
        for derivation in self._calculation.workings.derivations:
            part = derivation.contribution
            sheet.line(f"{label(part.subsystem)}: {tables.block_title(part.block)}", "header")
            for step in derivation.steps:
                look = "#,##0.0" if step.term.unit == "h" else SCIENTIFIC
                value = Cell(step.term.value, "number", look, inputs.formula(step.term))
                inputs.name(step.term, sheet.address(VALUE))
                words = Cell(plain_markup(step.formula), span=VALUE - 1)
                sheet.add([plain_markup(step.symbol), words, value, Cell(step.term.unit, "indented")])
            cells = {}
            for key, name, unit in (("pfd_avg", "PFD", ""), ("pfh", "PFH", "/h")):
                number = getattr(derivation, key)
                if number is None:
                    cells[key] = UNKNOWN
                elif isinstance(number, Term):
                    cells[key] = Cell(number.value, "number", SCIENTIFIC, inputs.cell_of(number))
                else:
                    fixed = inputs.while_unchanged(number, inputs.owners(part.block, derivation.name))
                    cells[key] = Cell(number, "fixed", SCIENTIFIC, sheet.address(VALUE))
                    words = Cell(
                        sentences(Message("Fixed value from the exact method."), part.obstacle),
                        span=VALUE - 1,
                    )
                    sheet.add([name, words, Cell(number, "fixed", SCIENTIFIC, fixed), Cell(unit, "indented")])
            blocks.append(cells)
        return blocks

    def _sum(self, blocks: list[dict[str, Cell]]) -> dict[str, Cell]:
        sheet, calculation = self._sheet, self._calculation
        sheet.section(_("Each part's share"))
        sheet.header(
            _("Subsystem"),
            Cell(_("Block"), "header", span=7),
            over_numbers("PFDavg"),
            over_numbers("PFH (/h)"),
            over_numbers(_("Share")),
        )
        first, last = sheet.row, sheet.row + len(blocks) - 1
        spans = {
            key: f"{sheet.address(n, first)}:{sheet.address(n, last)}"
            for key, n in (("pfd_avg", 8), ("pfh", 9))
        }
        counts, column = ("pfd_avg", 8) if calculation.low_demand else ("pfh", 9)
        for part, cells, share in zip(calculation.contributions, blocks, calculation.shares, strict=True):
            formula = f'IF(COUNT({spans[counts]})<{len(blocks)},"{STALE}",{sheet.address(column)}/SUM({spans[counts]}))'
            portion = UNKNOWN if share is None else Cell(share, "number", "0.0%", formula)
            sheet.add(
                [
                    label(part.subsystem),
                    Cell(tables.block_title(part.block), span=7),
                    *cells.values(),
                    portion,
                ]
            )
        totals, references = {}, {}
        for (key, span), column in zip(spans.items(), (8, 9), strict=True):
            value = getattr(calculation.by_formula, key)
            added = f"MIN(1,SUM({span}))" if key == "pfd_avg" else f"SUM({span})"
            formula = f'IF(OR(COUNT({span})<{len(blocks)},{self._inputs.unusable}),"{STALE}",{added})'
            totals[key] = UNKNOWN if value is None else Cell(value, "result", SCIENTIFIC, formula)
            references[key] = (
                UNKNOWN if value is None else replace(totals[key], formula=sheet.address(column))
            )
        sheet.add([Cell(_("Sum"), "strong", span=8), *totals.values(), None])
        return references

    def _row(self, key: str, name: str, cell: Cell, remark: str = "") -> None:
        sheet = self._sheet
        self._at[key] = at = sheet.address(1)
        self._headline[key] = replace(cell, formula=f"'{sheet.name}'!{at}")
        if cell.number_format == SCIENTIFIC:
            show_digits_near_a_decade(sheet, at)
        sheet.add([name, cell, Cell(remark, "indented", span=len(WIDTHS) - 2)])

    def _fixed(self, value: float | None) -> Cell:
        return (
            UNKNOWN
            if value is None
            else Cell(value, "fixed", SCIENTIFIC, self._inputs.while_unchanged(value))
        )

    def _results(self, totals: dict[str, Cell]) -> None:
        result, calculation, at = self._result, self._calculation, self._at
        exact = {key: self._fixed(getattr(calculation.exact, key)) for key in totals}
        is_exact = calculation.method == "exact"
        main, second = (exact, totals) if is_exact else (totals, exact)
        fixed = _("Fixed value from the exact method")
        of_main, of_second = (fixed, "") if is_exact else ("", fixed)
        of_main = of_main if calculation.complete else _("The design is incomplete")
        second_names = (
            (_("PFDavg, by formula"), _("PFH (/h), by formula"))
            if is_exact
            else (_("PFDavg, exact"), _("PFH (/h), exact"))
        )

        verdict_row = self._sheet.row
        self._sheet.row += 1
        self._row("pfd_avg", "PFDavg", main["pfd_avg"], of_main)
        self._row("pfh", "PFH (/h)", main["pfh"], of_main)
        rrf = f'IF(ISNUMBER({at["pfd_avg"]}),IF({at["pfd_avg"]}>0,1/{at["pfd_avg"]},"–"),"{STALE}")'
        self._row(
            "rrf", "RRF", UNKNOWN if result.rrf is None else Cell(result.rrf, "number", "#,##0.00", rrf)
        )
        self._row("second_pfd_avg", second_names[0], second["pfd_avg"], of_second)
        self._row("second_pfh", second_names[1], second["pfh"], of_second)
        worst = {key: self._with_excess(key) for key in totals}
        self._limits(worst)
        target = result.target
        for key, name, value, look in (
            ("required_sil", _("Required SIL"), result.required_sil, "0"),
            ("required_rrf", _("Required RRF"), target.rrf, "#,##0.00"),
            ("required_pfh", _("Highest PFH (/h)"), target.pfh, "0.000E+00"),
        ):
            self._row(key, name, UNKNOWN if value is None else Cell(value, "number", look))
        end, self._sheet.row = self._sheet.row, verdict_row
        caveat = Message("After a change it is a what-if on the figures, and no verification")
        standing = self._result.standing
        remark = sentences(standing.both_answers, standing.reason, caveat)
        self._row("verdict", _("Verdict"), self._verdict(worst), str(remark))
        self._sheet.row = end

    def _with_excess(self, key: str) -> str:
        """The exact result cannot follow an edit. It keeps its distance from the formula's, or its ratio if more."""
        at, excess, own = (
            self._at[key],
            getattr(self._calculation.excess, key),
            getattr(self._calculation.figures, key),
        )
        return (
            f"({at}+{excess:.17G}*MAX(1,{at}/{own:.17G}))" if excess and own else f"({at}+{excess or 0:.17G})"
        )

    def _limits(self, worst: dict[str, str]) -> None:
        result, at = self._result, self._at
        key, limits = (
            ("pfd_avg", bands.PFD_LIMITS) if self._calculation.low_demand else ("pfh", bands.PFH_LIMITS)
        )
        steps = "+".join(f"IF({worst[key]}<{limit:G}*(1-{EDGE_TOLERANCE:G}),1,0)" for limit in limits[1:])
        band = f'IF(ISNUMBER({at[key]}),{steps},"{STALE}")'
        structure = (
            f'IF(AND({",".join(["TRUE", *self._inputs.same_bands])}),{result.sil.architectural},"{STALE}")'
        )
        if len(self._inputs.same_bands) > 60:
            structure = self._inputs.while_unchanged(result.sil.architectural or 0)
        routes = ", ".join(
            f"{label(one.key)}: HFT {one.hft}, {label(one.route)}" for one in self._calculation.subsystems
        )
        for name, title, style, formula, remark in (
            (
                "probabilistic",
                _("SIL by probability"),
                "number",
                band,
                _("With any excess of the exact result over the formula added; 0 means no SIL"),
            ),
            (
                "architectural",
                _("SIL by architecture"),
                "fixed",
                structure,
                _("Fixed while each SFF keeps its band.") + f" {routes}",
            ),
            ("systematic", _("SIL by systematic capability"), "fixed", None, _("Fixed value")),
        ):
            value = getattr(result.sil, name)
            self._row(name, title, UNKNOWN if value is None else Cell(value, style, "0", formula), remark)
        three = f"{at['probabilistic']}:{at['systematic']}"
        claimed = Cell(result.claimed_sil, "result", "0", f'IF(COUNT({three})=3,MIN({three}),"{STALE}")')
        self._row(
            "claimed_sil",
            _("Claimed SIL"),
            UNKNOWN if result.claimed_sil is None else claimed,
            _("The lowest of the three"),
        )

    def _verdict(self, worst: dict[str, str]) -> Cell:
        result, at = self._result, self._at
        written = result.standing.verdict
        if result.claimed_sil is None or result.required_sil is None:
            return Cell(written, "result")
        met, needed = [f"{at['probabilistic']}>={at['required_sil']}"], [at["probabilistic"]]
        met += self._inputs.conditions + (["FALSE"] if result.errors_beyond_figures else [])
        if result.target.rrf:
            met.append(f"{worst['pfd_avg']}*{at['required_rrf']}<=1+1E-12")
            needed.append(at["pfd_avg"])
        if result.target.pfh is not None:
            met.append(f"{worst['pfh']}<={at['required_pfh']}*(1+1E-12)")
            needed.append(at["pfh"])
        known = ",".join(f"ISNUMBER({cell})" for cell in needed)
        passes, fails = what_if(_("target met")), what_if("FAIL")
        # Figures that miss the target fail, whatever has become of the architectural limit.
        claimed = at["claimed_sil"]
        by_claim = f'IF(ISNUMBER({claimed}),IF({claimed}>={at["required_sil"]},{passes},{fails}),"{STALE}")'
        after = f'IF(AND({known}),IF(AND({",".join(met)}),{by_claim},{fails}),"{STALE}")'
        return Cell(written, "result", formula=f'IF({self._inputs.changed()},{after},"{written}")')


def show_digits_near_a_decade(sheet: Sheet, address: str) -> None:
    """Three figures would print 9.996E-04 as 1.00E-03, which lies in another SIL band."""
    sheet.worksheet.conditional_format(
        address,
        {
            "type": "formula",
            "criteria": f"=IF(N({address})>0,{address}/10^INT(LOG10({address}))>=9.995,FALSE)",
            "format": sheet.book.more_digits,
        },
    )
