"""The inputs on a SIL sheet, and the cells that formulas refer to."""

from collections.abc import Iterable

from fsm.calc import constraints
from fsm.calc.blocks import Element, Vote, elements
from fsm.calc.terms import Slot, Term
from fsm.documents import tables
from fsm.documents.expressions import for_spreadsheet
from fsm.documents.workbook.sheet import PERCENT, SCIENTIFIC, WHOLE, Cell, InFormula, Sheet, over_numbers
from fsm.magnitudes import HOURS_PER_MONTH, HOURS_PER_YEAR
from fsm.records.project import Project
from fsm.text.message import Message, _
from fsm.verification.design.calculation import Calculation

MAX_FORMULA = 8000  # Excel takes 8192 characters
STALE = InFormula(Message("rebuild"))


class Inputs:
    """Writes the input tables. Each row has hidden cells that count its changed inputs, and its unusable ones."""

    def __init__(self, sheet: Sheet, calculation: Calculation, project: Project) -> None:
        self._sheet, self._calculation = sheet, calculation
        self._slots = calculation.workings.slots
        self._rows = tables.input_rows(calculation, project)
        self._cells: dict[Slot | Term, str] = {}
        self._flags: dict[str, list[str]] = {}  # by tag or block
        self._checks: list[
            tuple[str, str]
        ] = []  # of each input in the row: has it changed, and is it unusable?
        self._flag_column = len(sheet.widths) + 1
        self.conditions: list[str] = []  # what edited inputs must keep to
        self.same_bands: list[str] = []  # true while no edit can have moved the architectural limit
        sheet.worksheet.set_column(self._flag_column, self._flag_column + 1, None, None, {"hidden": True})

    def write(self) -> None:
        self._rates()
        self._stated_figures()
        self._tests()
        self._votes()

    def name(self, term: Term, address: str) -> None:
        self._cells[term] = address

    def formula(self, term: Term) -> str:
        """Of a named step."""
        text = for_spreadsheet(term.arguments[0], self.cell_of)
        return text if len(text) <= MAX_FORMULA else self.while_unchanged(term.value)

    def cell_of(self, term: Term) -> str:
        return self._cells[term.slot or term]

    @property
    def flags(self) -> str:
        return self._whole(self._flag_column)

    @property
    def unusable(self) -> str:
        """A condition. Excel's own validation lets a cell be emptied or pasted over."""
        return f"SUM({self._whole(self._flag_column + 1)})>0"

    def _whole(self, column: int) -> str:
        letters = self._sheet.address(column, 0).removesuffix("1")
        return f"{letters}:{letters}"

    def changed(self, owners: Iterable[str] | None = None) -> str:
        if owners is None:
            return f"SUM({self.flags})>0"
        flags = "+".join(flag for owner in owners for flag in self._flags.get(owner, ()))
        return f"{flags}>0" if len(flags) < MAX_FORMULA / 2 else self.changed()

    def while_unchanged(self, value: float, owners: Iterable[str] | None = None) -> str:
        """A figure that no formula gives must not go on standing once its inputs have changed."""
        return f'IF({self.changed(owners)},"{STALE}",{value:.17G})'

    def owners(self, block: Element | Vote, name: str) -> list[str]:
        return [*dict.fromkeys(element.tag for element in elements(block)), name]

    def _input(
        self,
        column: int,
        slot: Slot,
        value: float,
        number_format: str = "General",
        *,
        hours_each: float = 1.0,
    ) -> Cell:
        sheet, address, shown = self._sheet, self._sheet.address(column), value / hours_each
        self._cells[slot] = address if hours_each == 1 else f"({address}*{hours_each:g})"
        is_share = number_format == PERCENT
        in_range = f"{address}{'>=' if hours_each == 1 else '>'}0" + (f",{address}<=1" if is_share else "")
        self._checks.append(
            (
                f"IF(ISNUMBER({address}),IF(ABS({address}-{shown:.15G})>{shown * 1e-9:.3G},1,0),1)",
                f"IF(ISNUMBER({address}),IF(AND({in_range}),0,1),1)",
            )
        )
        limits = (
            {"criteria": "between", "minimum": 0, "maximum": 1}
            if is_share
            else {"criteria": ">=", "value": 0}
        )
        if hours_each != 1:
            limits = {"criteria": ">", "value": 0}
        sheet.worksheet.data_validation(
            sheet.row, column, sheet.row, column, {"validate": "decimal", **limits}
        )
        return Cell(shown, "input", number_format)

    def _add(self, owner: str, cells: list[Cell | str | None]) -> None:
        if self._checks:
            for column, checks in enumerate(zip(*self._checks, strict=True), start=self._flag_column):
                self._sheet.worksheet.write_formula(self._sheet.row, column, "=" + "+".join(checks), None, 0)
            self._flags.setdefault(owner, []).append(self._sheet.address(self._flag_column))
            self._checks = []
        self._sheet.add(cells)

    def _rates(self) -> None:
        sheet = self._sheet
        sheet.section(_("Failure rates and times"))
        sheet.header(
            _("Instruments"),
            _("Device"),
            *(over_numbers(f"λ{kind} (/h)") for kind in ("SD", "SU", "DD", "DU")),
            over_numbers("MTTR (h)"),
            over_numbers("MRT (h)"),
            over_numbers(_("Mission (years)")),
            over_numbers("SFF"),
            over_numbers("DC"),
        )
        for row in self._rows:
            element, tag = row.element, row.element.tag
            rates = [
                self._input(column, Slot(tag, kind), getattr(element.rates, kind), SCIENTIFIC)
                for column, kind in enumerate(("sd", "su", "dd", "du"), start=2)
                if not element.stated
            ]
            times = [
                self._input(6, Slot(tag, "mttr"), element.mttr),
                self._input(7, Slot(tag, "mrt"), element.mrt),
                self._input(8, Slot(tag, "mission_time"), element.mission_time, hours_each=HOURS_PER_YEAR),
            ]
            devices = ", ".join(device.id for device in row.devices)
            stated = [Cell(_("states PFD or PFH; see below"), "number", span=4)]
            self._add(tag, [row.tags, devices, *(rates or stated), *times, *self._fractions(element)])

    def _fractions(self, element: Element) -> list[Cell]:
        if element.stated:
            return [Cell("–", "number"), Cell("–", "number")]
        sd, su, dd, du, sff, dc = (self._sheet.address(column) for column in (2, 3, 4, 5, 9, 10))
        values = constraints.element_sff(element) or 0.0, constraints.element_dc(element) or 0.0
        steps = "+".join(f"IF({sff}>={step}-1E-12,1,0)" for step in constraints.SFF_STEPS)
        self.same_bands.append(f"{steps}={constraints.sff_step(values[0])}")
        if element.capability.type == "B" and any(one.route == "2H" for one in self._calculation.subsystems):
            sign = "<" if constraints.lacks_diagnostics(element) else ">="
            self.same_bands.append(f"{dc}{sign}{constraints.LEAST_DIAGNOSTIC_COVERAGE}-1E-12")
        return [
            Cell(
                values[0],
                "number",
                "0.00%",
                f"IF({sd}+{su}+{dd}+{du}=0,0,({sd}+{su}+{dd})/({sd}+{su}+{dd}+{du}))",
            ),
            Cell(values[1], "number", "0.00%", f"IF({dd}+{du}=0,0,{dd}/({dd}+{du}))"),
        ]

    def _stated_figures(self) -> None:
        stating = [(row, row.element.stated) for row in self._rows if row.element.stated]
        if stating:
            self._sheet.section(_("Figures as the maker states them"))
            self._sheet.header(
                _("Instruments"),
                _("Device"),
                over_numbers("PFDavg"),
                over_numbers("PFH (/h)"),
                over_numbers(_("Valid for (months)")),
            )
        for row, stated in stating:
            tag = row.element.tag
            given = (
                ("stated_pfd", stated.pfd_avg, SCIENTIFIC, 1.0),
                ("stated_pfh", stated.pfh, SCIENTIFIC, 1.0),
                ("stated_interval", stated.test_interval, "General", HOURS_PER_MONTH),
            )
            cells = [
                Cell("–", "number")
                if value is None
                else self._input(column, Slot(tag, field), value, look, hours_each=each)
                for column, (field, value, look, each) in enumerate(given, start=2)
            ]
            self._add(tag, [row.tags, row.devices[0].id, *cells])

    def _tests(self) -> None:
        sheet = self._sheet
        sheet.section(_("Tests"))
        sheet.header(
            _("Instruments"),
            _("Test"),
            over_numbers(_("Test interval (months)")),
            over_numbers(_("Coverage")),
            over_numbers(_("Bypass (h)")),
            over_numbers(_("Share of λDU")),
            over_numbers("λj (/h)"),
            over_numbers("Tj (h)"),
            Cell(_("Remark"), "header_indented", span=3),
        )
        for row in self._rows:
            element, tag = row.element, row.element.tag
            for index in range(len(element.tests)):  # a test's share depends on the rows below it too
                self._cells[Slot(tag, "interval", index)] = (
                    f"({sheet.address(2, sheet.row + index)}*{HOURS_PER_MONTH:g})"
                )
                self._cells[Slot(tag, "coverage", index)] = sheet.address(3, sheet.row + index)
            for index, piece in enumerate(tables.slice_rows(row, self._calculation)):
                cells: list[Cell | str | None] = [
                    row.tags if index == 0 else None,
                    piece.name,
                    None,
                    None,
                    None,
                ]
                if index < len(element.tests):
                    test = element.tests[index]
                    cells[2] = self._input(
                        2, Slot(tag, "interval", index), test.interval, hours_each=HOURS_PER_MONTH
                    )
                    cells[3] = self._input(3, Slot(tag, "coverage", index), test.coverage, PERCENT)
                    cells[4] = (
                        self._input(4, Slot(tag, "bypass", index), test.bypass) if test.bypass else None
                    )
                for column, (field, look) in enumerate(
                    (("share", PERCENT), ("rate", SCIENTIFIC), ("span", WHOLE)), start=5
                ):
                    term = (
                        None
                        if element.stated and field == "rate"
                        else self._slots.get(Slot(tag, field, index))
                    )
                    self._cells[Slot(tag, field, index)] = sheet.address(column)
                    cells.append(Cell(term.value, "number", look, self.formula(term)) if term else None)
                if element.stated and element.stated.test_interval and index < len(element.tests):
                    interval, assumed = (
                        self._cells[Slot(tag, "interval", index)],
                        self._cells[Slot(tag, "stated_interval")],
                    )
                    self.conditions.append(f"{interval}<={assumed}")
                self._add(tag, [*cells, Cell(piece.remark, "indented", span=3)])

    def _votes(self) -> None:
        voted = [
            (derivation, block)
            for derivation in self._calculation.workings.derivations
            if isinstance(block := derivation.contribution.block, Vote)
        ]
        if voted:
            self._sheet.section(_("Votes"))
            self._sheet.header(
                Cell(_("Vote"), "header", span=2),
                over_numbers("β"),
                over_numbers("βD"),
                over_numbers(_("Factor on β for this vote")),
                over_numbers(_("Switch coverage K")),
            )
        for derivation, vote in voted:
            given = (
                ("beta", vote.beta, PERCENT),
                ("beta_d", vote.beta_d, PERCENT),
                ("beta_factor", None if vote.beta_factor == 1 else vote.beta_factor, "General"),
                ("switch_coverage", vote.switch_coverage, PERCENT),
            )
            cells = [
                Cell("–", "number")
                if value is None
                else self._input(column, Slot(derivation.name, field), value, look)
                for column, (field, value, look) in enumerate(given, start=2)
            ]
            self._add(derivation.name, [Cell(tables.block_title(vote), span=2), *cells])
