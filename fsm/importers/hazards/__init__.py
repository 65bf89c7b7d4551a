"""Hazards from a LOPA or HAZOP study. What the study lacks stays open, and so becomes a finding."""

from collections.abc import Mapping

from fsm.importers.hazards.open_pha import read_open_pha
from fsm.importers.hazards.scenarios import as_hazards
from fsm.importers.hazards.worksheet import WorksheetReader
from fsm.importers.merging import ImportedFile, Understood
from fsm.importers.words import folded
from fsm.records.project import Project
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.tables import read_sheets


def read_hazards(
    file: ImportedFile,
    project: Project | None,
    *,
    unit: float | None,
    sheet: str | None,
    labels: Mapping[str, str],
) -> Understood:
    problems: list[Problem] = []
    warnings: list[Problem] = []
    if file.name.casefold().endswith((".opha", ".json")):
        scenarios = read_open_pha(file)
        if not scenarios:
            raise refusal(file.name, "holds no scenario: the study has no cause yet, or all are disabled.")
    else:
        meanings = {folded(text): meaning for text, meaning in labels.items()}
        sheets = [
            one
            for one in read_sheets(file.content, file.name)
            if one.name == sheet or not (sheet or one.hidden)
        ]
        scenarios = [
            found
            for one in sheets
            for found in WorksheetReader(one, meanings, unit, problems, warnings).scenarios()
        ]
    if problems:
        raise InputError(problems)
    if not scenarios:
        advice = (
            'A worksheet needs columns for the cause and the consequence; --label "Trigger=cause" names one.'
        )
        raise refusal(file.name, f"holds no scenario. {advice}")
    return Understood(as_hazards(scenarios, project), [], list(dict.fromkeys(warnings)))
