"""LOPA and HAZOP worksheets with a scenario in each row."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from fsm.importers.hazards.columns import Column, find_header
from fsm.importers.hazards.layers import read_layers
from fsm.importers.hazards.numbers import Numbers
from fsm.importers.hazards.scenarios import Scenario, add_factor
from fsm.importers.words import is_not_given
from fsm.records.place import Place
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import Row, Sheet, as_text


def read_worksheet(
    sheet: Sheet,
    labels: Mapping[str, str],
    unit: float | None,
    problems: list[Problem],
    warnings: list[Problem],
) -> list[Scenario]:
    rows = sheet.filled()
    if not (header := find_header(rows, labels)):
        return []
    start, columns = header
    body = {
        n: row for n, row in rows.items() if n > start and len(set(row.values())) > 1 and row != rows[start]
    }
    reader = _Reader(sheet, columns, Numbers(sheet, columns, body, unit, problems), warnings)
    found: list[Scenario] = []
    for number, row in body.items():
        scenario = reader.scenario(number, row)
        if found and reader.only_adds_layers(scenario, found[-1]):
            previous, layers = found[-1], found[-1].cause.get("layers", [])
            if layers := layers + [one for one in scenario.cause.get("layers", ()) if one not in layers]:
                previous.cause["layers"] = layers
            previous.notes += scenario.notes
        elif scenario.cause or scenario.consequence or scenario.deviation:
            found.append(_continued(scenario, found[-1]) if found else scenario)
    return found


def _stands_alone(scenario: Scenario) -> bool:
    return bool(scenario.deviation or (scenario.number and scenario.consequence))


def _continued(scenario: Scenario, previous: Scenario) -> Scenario:
    """Blank cells at the start of a row are those of the row above."""
    scenario.node = scenario.node or previous.node
    if _stands_alone(scenario):
        return scenario
    scenario.deviation = previous.deviation
    if not scenario.consequence:
        scenario.consequence, scenario.number = previous.consequence, scenario.number or previous.number
    elif "description" not in scenario.cause:
        above = {key: previous.cause[key] for key in ("description", "frequency") if key in previous.cause}
        scenario.cause = above | scenario.cause
    return scenario


@dataclass(slots=True)
class _Reader:
    sheet: Sheet
    columns: Mapping[int, Column]
    numbers: Numbers
    warnings: list[Problem]

    def scenario(self, number: int, row: Row) -> Scenario:
        filled: dict[str, list[int]] = defaultdict(list)
        for column, value in row.items():
            if column in self.columns and not is_not_given(as_text(value)):
                filled[self.columns[column].meaning].append(column)
        for column in filled[""]:
            if not isinstance(row[column], str):
                message = f'"{self.columns[column].title}" is not read, and earns no credit.'
                self.warnings.append(
                    Problem(Place(self.sheet.file), f"{message} --label can say what it is.")
                )

        def text(meaning: str) -> str:
            """A description, where there is one, says it better than guide word and parameter."""
            described = [one for one in filled[meaning] if "descri" in self.columns[one].title.casefold()]
            return " ".join(
                dict.fromkeys(" ".join(as_text(row[one]).split()) for one in described or filled[meaning])
            )

        def frequencies(meaning: str) -> list[float]:
            return [found for one in filled[meaning] if (found := self.numbers.frequency(number, one))]

        frequency = max(frequencies("frequency"), default=None)
        cause = {
            "description": text("cause"),
            "frequency": frequency and f"{frequency:.12g} /y",
            "enabling_conditions": self._factors(number, row, filled["enabling_condition"]),
            "modifiers": self._factors(number, row, filled["modifier"]),
            "layers": read_layers(
                row, self.columns, partial(self.numbers.probability, number), partial(self._warn, number)
            ),
        }
        return Scenario(
            place=self.sheet.place(number),
            number=text("id"),
            node=text("node"),
            deviation=text("deviation"),
            consequence=text("consequence"),
            severity=text("severity"),
            tolerable=min(frequencies("tolerable_frequency"), default=None),
            cause={key: value for key, value in cause.items() if value},
            notes=[f"{self.columns[one].title}: {as_text(row[one])}" for one in filled["recommendation"]],
        )

    def only_adds_layers(self, scenario: Scenario, previous: Scenario) -> bool:
        """With a row for each layer, the cause is left blank or merged down. Typed again, it may be another."""
        own = {key: value for key, value in scenario.cause.items() if key != "layers"}
        if not (own or scenario.consequence or scenario.deviation):
            return True
        repeats = (
            "description" in own
            and own.items() <= previous.cause.items()
            and scenario.consequence in ("", previous.consequence)
            and scenario.deviation in ("", previous.deviation)
            and scenario.number in ("", previous.number)
            and scenario.tolerable in (None, previous.tolerable)
        )
        row = scenario.place.line or 0
        causes = (column for column, one in self.columns.items() if one.meaning == "cause")
        if repeats and any(self.sheet.merged.get((row, column), (row,))[0] < row for column in causes):
            return True
        if repeats and "frequency" in own:
            self._warn(
                row,
                "The cause stands in the row above too, and counts twice. If it is one cause, merge its cells.",
            )
        return False

    def _factors(self, number: int, row: Row, columns: list[int]) -> dict[str, str]:
        factors: dict[str, str] = {}
        name = ""
        for column in columns:
            if (probability := self.numbers.probability(number, column)) is None:
                name = as_text(row[column])
            else:
                add_factor(factors, name or self.columns[column].title, probability)
                name = ""
        return factors

    def _warn(self, row: int, message: str) -> None:
        self.warnings.append(Problem(self.sheet.place(row), message))
