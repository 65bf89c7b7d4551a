"""Hazards from a LOPA or HAZOP study. What the study lacks stays open, and so becomes a finding."""

from collections.abc import Mapping
from pathlib import PurePath

from fsm.importers.hazards.open_pha import read_open_pha
from fsm.importers.hazards.scenarios import as_hazards
from fsm.importers.hazards.worksheet import read_worksheet
from fsm.importers.merging import ImportedFile, Plan, Understood, plan_import
from fsm.importers.words import folded
from fsm.records.hazard import Hazard
from fsm.records.project import HAZARDS, SIFS, Project
from fsm.storage.additions import free_name
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.writing import yaml_text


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
        sheets = [one for one in file.sheets(sheet) if one.name == sheet or not (sheet or one.hidden)]
        scenarios = [
            found for one in sheets for found in read_worksheet(one, meanings, unit, problems, warnings)
        ]
    if problems:
        raise InputError(problems)
    if not scenarios:
        advice = (
            'A worksheet needs columns for the cause and the consequence; --label "Trigger=cause" names one.'
        )
        raise refusal(file.name, f"holds no scenario. {advice}")
    return Understood(as_hazards(scenarios, project), [], list(dict.fromkeys(warnings)))


def plan_hazards(project: Project, understood: Understood, hazards: list[Hazard], file: ImportedFile) -> Plan:
    """A SIF that the study names and the project lacks is added, with nothing but its id."""
    lacking = dict.fromkeys(sif for hazard in hazards for sif in hazard.sifs if sif not in project.sifs)
    stubs = {
        free_name(project, SIFS, PurePath(file.name).stem): yaml_text(
            [{"id": sif} for sif in lacking]
        ).encode()
    }
    return plan_import(
        project, HAZARDS, understood.drafts, hazards, file, source_key="source", also=stubs if lacking else {}
    )
