"""Writes a project anew, with its records as workbooks."""

from pathlib import Path

from fsm.records.project import KINDS, MODELS, SETTINGS_FILE, Project
from fsm.storage.layout import CARRIED_FOLDERS, file_inside, files_under, kind_of
from fsm.storage.loader import load_sources
from fsm.storage.problems import refusal
from fsm.storage.table_writer import records_workbook
from fsm.storage.writing import write_files


def export(project: Project, out: Path) -> list[str]:
    """Returns the names of the workbooks. They are read back first, and must give the same records."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise refusal(out, "is not empty. Choose a new folder for the export.")
    kinds = [kind for kind in KINDS if project.records(kind)]
    workbooks = {
        f"{kind.plural}.xlsx": records_workbook(kind, project.records(kind))
        for kind in kinds
        if kind is not MODELS
    }
    files = {SETTINGS_FILE: project.sources[project.place_of(project.settings).file], **workbooks}
    # A tree or a graph does not fit columns, so the files of models go along as they are.
    files |= {name: content for name, content in project.sources.items() if kind_of(name) == MODELS.plural}
    again = load_sources(files)
    for kind in kinds:
        if again.records(kind) != project.records(kind):
            raise refusal(
                f"{kind.plural}.xlsx", "would not load as the same records, so nothing is exported."
            )
    folders = (project.folder / name for name in CARRIED_FOLDERS if (project.folder / name).is_dir())
    for name in {
        *project.attachments,
        *(name for folder in folders for name in files_under(folder, project.folder)),
    }:
        if path := file_inside(project.folder, name):
            files[name] = path.read_bytes()
    write_files(out, files)
    return list(workbooks)
