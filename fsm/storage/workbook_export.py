"""Writes a project anew, with its records as workbooks."""

from pathlib import Path

from fsm.records.kinds import KINDS, MODELS
from fsm.records.problems import refusal
from fsm.records.project import SETTINGS_FILE, Project
from fsm.storage.files.guard import file_inside, folded, reading
from fsm.storage.files.layout import carried_files, kind_of
from fsm.storage.files.swapping import write_files
from fsm.storage.new_project import git_attributes
from fsm.storage.reading.loader import load_sources
from fsm.storage.tables.record_workbook import records_workbook
from fsm.text.message import Message


def export(project: Project, out: Path) -> tuple[list[str], list[str]]:
    """The workbooks, and the links that were left out. The workbooks must read back as the same records."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise refusal(out, Message("This folder is not empty. Choose a new folder for the export."))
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
                f"{kind.plural}.xlsx",
                Message("The workbook would not load as the same records, so nothing is exported."),
            )
    # A file that a record names may lie in a carried folder too, spelt in another way.
    names = {folded(name): name for name in (*project.attachments, *carried_files(project.folder))}
    left_out = []
    for name in names.values():
        if path := file_inside(project.folder, name):
            with reading(name):
                files[name] = path.read_bytes()
        else:
            left_out.append(name)
    write_files(out, files | git_attributes(out))
    return list(workbooks), left_out
