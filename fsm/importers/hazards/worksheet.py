"""LOPA and HAZOP worksheets with a scenario in each row."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from fsm.importers.devices.units import split_unit
from fsm.importers.devices.values import read_figure
from fsm.importers.hazards.scenarios import Scenario, add_factor, layer_kind
from fsm.importers.words import folded, is_not_given
from fsm.records.project import Place
from fsm.records.quantities import HOURS_PER_YEAR
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import Row, Sheet, Value, as_text
from fsm.storage.tables.decimals import doubtful_mark, evident_marks

HEADER_WITHIN = 25
_FREQUENCY = r"frequen|likelihood|haufigkeit|\bief\b|\brate\b"
_LAYER = r"\bipls?(\b|\d)|layer|schutzebene|couche|barriere|\bbpcs\b|\bdcs\b|alarm|relief|\bpsv\b|\bprv\b|dike|bund|\bpfd\b|\brrf\b|process design|mitigation|operator"
# The first that matches counts.
_PATTERNS = (
    (
        "tolerable_frequency",
        rf"\btmel\b|(toler|target|accept|zulassig|cible).*({_FREQUENCY}|risk|risiko)|({_FREQUENCY}).*(toler|target|accept|cible)|^tolerable",
    ),
    (
        "ignore",
        r"\b(un)?mitigated|intermediate|residual|\bmel\b|required|\bgap\b|ratio|total|risk rank|\bsil\b|result|^(cause|consequence|safeguard) hazop ?node",
    ),
    (
        "credited",
        r"^(is |counts as )?(it )?(an )?ipl ?\?$|^is (it )?(an )?ipl$|\b(valid|credited|credit taken|qualifie[sd]|independent|anrechenbar)( as)?( an)?( ipl)? ?\??$",
    ),
    ("recommendation", r"recommend|recommand|empfehl|\baction|comment|remark|\bnotes?\b|bemerk"),
    ("severity", r"severity|schwere|gravite|consequence (category|class|level)"),
    ("frequency", _FREQUENCY),
    ("enabling_condition", r"enabling|time at risk"),
    (
        "modifier",
        r"modifier|occupan|presence|ignition|zund|aufenthalt|vulnerab|probability of (injury|fatal|exposure)|\bcm ?\d",
    ),
    ("sif", r"\bsif\b|\bsis\b|safety instrumented"),
    ("layer", _LAYER),
    ("safeguard", r"safeguard|schutzma|gegenma|protection|sauvegarde"),
    (
        "id",
        r"^(id|no|nr|ref|item|#|n°|number)\W*$|(scenario|hazard|szenario|case) ?(id|no|nr|ref|#|number)\b|\bcase$",
    ),
    ("cause", r"cause|initiating|ursache|initiateur"),
    ("consequence", r"consequence|impact|auswirkung|folge|effect"),
    ("node", r"node|knoten|noeud"),
    (
        "deviation",
        r"^(deviation )?(description|guide ?word|parameter)$|(deviation|abweichung|hazard|hazardous event|scenario|szenario|danger|leitwort)( description)?$",
    ),
)
_YES, _NO = ("yes", "y", "x", "true", "ja", "j", "oui", "1", "✓"), ("no", "n", "false", "nein", "non")
MEANINGS = tuple(meaning for meaning, _ in _PATTERNS)


@dataclass(slots=True)
class _Column:
    meaning: str
    title: str


@dataclass(slots=True)
class WorksheetReader:
    sheet: Sheet
    labels: Mapping[str, str]
    unit: float | None  # per hour, for frequencies whose unit is not stated
    problems: list[Problem]
    warnings: list[Problem]
    _columns: dict[int, _Column] = field(default_factory=dict)
    _mark: str | None = None

    def scenarios(self) -> list[Scenario]:
        rows = self.sheet.filled()
        header = self._find_header(rows)
        body = {
            n: row
            for n, row in rows.items()
            if header and n > header and len(set(row.values())) > 1 and row != rows[header]
        }
        marks = evident_marks(
            value
            for row in body.values()
            for value in row.values()
            if isinstance(value, str) and not re.search(r"\d\.\d+\.|^\d+\.\d+$", value)
        )
        self._mark = min(marks) if len(marks) == 1 else None
        found: list[Scenario] = []
        for number, row in body.items():
            scenario = self._scenario(number, row, found[-1] if found else None)
            if scenario and (scenario.cause or scenario.consequence or scenario.deviation):
                found.append(scenario)
        return found

    def _find_header(self, rows: dict[int, Row]) -> int | None:
        numbers = list(rows)[:HEADER_WITHIN]
        best, header = 2.0, None
        for index, number in enumerate(numbers):
            if any(not isinstance(value, str) or len(value) > 80 for value in rows[number].values()):
                continue
            upper = (
                rows[numbers[index - 1]] if index and len(set(rows[numbers[index - 1]].values())) > 1 else {}
            )
            for above in ({}, upper):
                columns = self._read_header(above, rows[number])
                meanings = {column.meaning for column in columns.values()} - {"ignore", ""}
                own = sum(
                    bool(self._meaning(as_text(value))) or folded(as_text(value)) == "description"
                    for value in rows[number].values()
                )
                score = (
                    len(meanings)
                    + own / 100
                    + sum(bool(column.meaning) for column in columns.values()) / 1000
                )
                if "cause" in meanings and score > best and own * 2 >= len(rows[number]):
                    best, header, self._columns = score, number, columns
        return header

    def _read_header(self, upper: Row, lower: Row) -> dict[int, _Column]:
        """Without merged cells, a heading over several columns stands only over the first."""
        columns, group = {}, ""
        is_merged = len(set(upper.values())) < len(upper)
        for column in sorted({*upper, *lower}):
            group = as_text(upper[column]) if column in upper else "" if is_merged else group
            own = as_text(lower.get(column, ""))
            title = " ".join(dict.fromkeys(filter(None, (group, own))))
            columns[column] = _Column(
                self.labels.get(folded(own)) or self._meaning(title), " ".join(title.split())
            )
        return columns

    def _meaning(self, title: str) -> str:
        words = re.sub(r"\s*[(\[].*?[)\]]", "", folded(title)).strip()
        return self.labels.get(folded(title)) or next(
            (name for name, pattern in _PATTERNS if re.search(pattern, words)), ""
        )

    def _scenario(self, number: int, row: Row, previous: Scenario | None) -> Scenario | None:
        cells: dict[str, list[tuple[int, Value]]] = {}
        for column, value in row.items():
            if column in self._columns and not is_not_given(as_text(value)):
                cells.setdefault(self._columns[column].meaning, []).append((column, value))
        for column, value in cells.get("", ()):
            if not isinstance(value, str):
                message = f'"{self._columns[column].title}" is not read, and earns no credit. --label can say what it is.'
                self.warnings.append(Problem(Place(self.sheet.file), message))

        def text(meaning: str) -> str:
            """A description, where there is one, says it better than guide word and parameter."""
            found = [
                (self._columns[column].title, " ".join(as_text(value).split()))
                for column, value in cells.get(meaning, ())
            ]
            described = [words for title, words in found if "descri" in title.casefold()]
            return " ".join(dict.fromkeys(described or (words for _, words in found)))

        frequencies = {
            key: [self._frequency(number, *cell) for cell in cells.get(key, ())]
            for key in ("frequency", "tolerable_frequency")
        }
        frequency = max(filter(None, frequencies["frequency"]), default=None)
        cause = {
            "description": text("cause"),
            "frequency": frequency and f"{frequency:.12g} /y",
            "enabling_conditions": self._factors(number, cells.get("enabling_condition", ())),
            "modifiers": self._factors(number, cells.get("modifier", ())),
            "layers": self._layers(
                number,
                sorted(
                    cell for key in ("layer", "sif", "safeguard", "credited") for cell in cells.get(key, ())
                ),
            ),
        }
        scenario = Scenario(
            place=self.sheet.place(number),
            number=text("id"),
            node=text("node"),
            deviation=text("deviation"),
            consequence=text("consequence"),
            severity=text("severity"),
            tolerable=min(filter(None, frequencies["tolerable_frequency"]), default=None),
            cause={key: value for key, value in cause.items() if value},
            notes=[
                f"{self._columns[column].title}: {as_text(value)}"
                for column, value in cells.get("recommendation", ())
            ],
        )
        return self._continued(scenario, previous) if previous else scenario

    def _continued(self, scenario: Scenario, previous: Scenario) -> Scenario | None:
        """Blank cells at the start of a row are those of the row above."""
        if scenario.deviation or (scenario.number and scenario.consequence):
            scenario.node = scenario.node or previous.node
            return scenario
        if not scenario.consequence and set(scenario.cause) <= {"layers"}:
            previous.cause.setdefault("layers", []).extend(scenario.cause.get("layers", ()))
            previous.notes += scenario.notes
            return None
        scenario.node, scenario.deviation = scenario.node or previous.node, previous.deviation
        if not scenario.consequence:
            scenario.consequence, scenario.number = previous.consequence, scenario.number or previous.number
        elif "description" not in scenario.cause:
            scenario.cause = {
                key: previous.cause[key] for key in ("description", "frequency") if key in previous.cause
            } | scenario.cause
        return scenario

    def _figure(self, row: int, column: int, value: Value) -> tuple[float, str] | None:
        """None for words."""
        if isinstance(value, str) and not re.match(
            r"[<≤]? ?[.,]?\d[\d.,eE+\-x×·^⁰¹²³⁴-⁻ ]*($|%|/|1/|per |pro |par )", value
        ):
            return None
        try:
            figure = read_figure(value, self._mark if doubtful_mark(as_text(value)) else None)
        except ValueError as error:
            self._refuse(row, column, str(error))
            return None
        return figure and (figure.value, figure.unit)

    def _frequency(self, row: int, column: int, value: Value) -> float | None:
        """Per year. A likelihood class, such as "P3" or "rare", is no frequency and stays open."""
        if not (figure := self._figure(row, column, value)):
            return None
        title = self._columns[column].title
        try:
            units = split_unit(figure[1] or title)[0] or (
                {self.unit} if self.unit and not figure[1] else set()
            )
        except ValueError:
            units = frozenset()
        if len(units) == 1:
            return float(f"{figure[0] * min(units) * HOURS_PER_YEAR:.10g}")
        if figure[1]:
            self._refuse(row, column, f'"{as_text(value)}" is not one number with a unit. Write it like 0.1.')
            return None
        if not (re.search("likelihood", title, re.IGNORECASE) and figure[0] >= 1):
            self._refuse(
                row,
                column,
                "no unit is stated in the cell or the header. Name it with --unit, such as --unit /y.",
            )
        return None

    def _probability(self, row: int, column: int, value: Value) -> float | None:
        if not (figure := self._figure(row, column, value)):
            return None
        (number, unit), title = figure, self._columns[column].title
        if re.search(r"\brrf\b|risk reduction", title, re.IGNORECASE):
            number = 1 / number if number >= 1 else 0
        elif "%" in title and not unit and number <= 1:
            self._refuse(
                row, column, f'{number:g} could be {number:g} % or {100 * number:g} %. Write it with "%".'
            )
        elif unit == "%" or ("%" in title and number > 1):
            number /= 100
        if not 0 < number <= 1 or unit not in ("", "%"):
            self._refuse(
                row,
                column,
                f'"{as_text(value)}" is no probability above 0 and up to 1. An RRF needs "RRF" in the header; for 2 credits, write 0.01.',
            )
        return number

    def _factors(self, row: int, cells: Iterable[tuple[int, Value]]) -> dict[str, str]:
        factors: dict[str, str] = {}
        name = ""
        for column, value in cells:
            if (probability := self._probability(row, column, value)) is None:
                name = as_text(value)
            else:
                add_factor(factors, name or self._columns[column].title, probability)
                name = ""
        return factors

    def _layers(self, row: int, cells: list[tuple[int, Value]]) -> list[dict[str, str]]:
        """A figure belongs to the words in the cell before it, or else to its header."""
        layers: list[dict[str, str]] = []
        refused: list[dict[str, str]] = []
        open_at = 0
        for column, value in cells:
            meaning, title = self._columns[column].meaning, self._columns[column].title
            answer = folded(as_text(value))
            if meaning == "credited":
                if layers and answer not in _YES:
                    refused.append(layers[-1])
                    open_at = open_at and column
                continue
            if answer in _NO:
                continue
            pfd = self._probability(row, column, value)
            if pfd is None and isinstance(value, str):
                is_tag = len(value.split()) == 1 and (
                    meaning == "sif" or re.fullmatch(r"SIF[-_.]?\w*\d[\w.-]*", value)
                )
                names = [value] if meaning != "safeguard" else filter(None, map(str.strip, value.split("\n")))
                layers += (
                    [{"sif": value}]
                    if is_tag
                    else ({"name": name, **layer_kind(f"{title} {name}")} for name in names)
                )
                open_at = column
            elif (
                pfd is not None
                and open_at
                and column - open_at <= 2
                and re.search(r"pfd|rrf|prob|credit|value", title, re.IGNORECASE)
            ):
                layers[-1] |= {} if "sif" in layers[-1] else {"pfd": f"{pfd:.12g}"}
                open_at = 0
            elif pfd is not None and pfd < 1:
                layers.append({"name": title, **layer_kind(title), "pfd": f"{pfd:.12g}"})
        for layer in refused:
            message = f'"{layer.get("name") or layer.get("sif")}" is not marked as an IPL, and is left out.'
            self.warnings.append(Problem(self.sheet.place(row), message))
        return [layer for layer in layers if all(layer is not one for one in refused)]

    def _refuse(self, row: int, column: int, message: str) -> None:
        self.problems.append(
            Problem(self.sheet.place(row, column), f"{self._columns[column].title}: {message}")
        )
