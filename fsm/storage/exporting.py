"""Writes a project anew, with its records as workbooks."""

from pathlib import Path

from fsm.records.project import KINDS, SETTINGS_FILE, Project
from fsm.storage.layout import CARRIED_FOLDERS, file_inside, files_under
from fsm.storage.loader import load_sources
from fsm.storage.problems import refusal
from fsm.storage.table_writer import records_workbook
from fsm.storage.writing import write_files


def export(project: Project, out: Path) -> list[str]:
    """Returns the names of the workbooks. They are read back first, and must give the same records."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise refusal(out, "is not empty. Choose a new folder for the export.")
    kinds = [kind for kind in KINDS if project.records(kind)]
    workbooks = {f"{kind.plural}.xlsx": records_workbook(kind, project.records(kind)) for kind in kinds}
    files = {SETTINGS_FILE: project.sources[project.place_of(project.settings).file], **workbooks}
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
