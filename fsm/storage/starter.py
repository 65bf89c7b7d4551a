"""Starts a project folder."""

import json
from pathlib import Path

from fsm.records.project import APPROVALS, KINDS, MODELS, SETTINGS_FILE
from fsm.records.schema import file_schema, record_schema
from fsm.records.settings import Settings
from fsm.storage.layout import DEFAULT_OUTPUT, EVIDENCE_FOLDER, files_under, is_yaml, kind_of
from fsm.storage.loader import load_sources
from fsm.storage.output import write_failure
from fsm.storage.problems import refusal
from fsm.storage.resources import shipped

SCHEMAS_FOLDER = "schemas"


def start_project(folder: Path, *, example: bool, excel: bool) -> None:
    """Overwrites nothing: if one of the project's files is there already, none is written."""
    source = shipped("example_project") if example else shipped("templates") / "starter"
    names = [name for name in files_under(source, source) if name.split("/")[0] != DEFAULT_OUTPUT]
    files = {name: _with_schema_line(name, (source / name).read_bytes()) for name in names} | _schemas()
    if not example:
        name = json.dumps(folder.resolve().name or "New project", ensure_ascii=False)
        files[SETTINGS_FILE] = files[SETTINGS_FILE].replace(b"name: New project", f"name: {name}".encode())
    if excel:
        files = _as_workbooks(files)
    if taken := [name for name in files if (folder / name).exists()]:
        raise refusal(
            folder, f"already holds {taken[-1]}. Choose a new or empty folder; nothing was changed."
        )
    for name, content in {
        ".vscode/settings.json": _editor_settings(),
        ".gitignore": b"build/\nbuild-subset/\nforms/\n.fsm/\n",
    }.items():
        if not (folder / name).exists():
            files[name] = content
    _write(folder, files)
    (folder / EVIDENCE_FOLDER).mkdir(exist_ok=True)


def _as_workbooks(files: dict[str, bytes]) -> dict[str, bytes]:
    from fsm.storage.table_writer import records_workbook

    project = load_sources(
        {name: content for name, content in files.items() if kind_of(name) or name == SETTINGS_FILE}
    )
    workbooks = {
        f"{kind.plural}.xlsx": records_workbook(kind, project.records(kind))
        for kind in KINDS
        if kind is not MODELS and (kind is not APPROVALS or project.approvals)
    }
    return {
        name: content for name, content in files.items() if kind_of(name) in (None, MODELS.plural)
    } | workbooks


def write_schemas(folder: Path) -> list[str]:
    schemas = _schemas()
    _write(folder, schemas)
    return list(schemas)


def _write(folder: Path, files: dict[str, bytes]) -> None:
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise write_failure(error, error.filename or folder) from None


def _schemas() -> dict[str, bytes]:
    schemas = {"project": record_schema(Settings)} | {kind.plural: file_schema(kind.model) for kind in KINDS}
    return {
        _schema_file(name): (json.dumps(schema, indent=1) + "\n").encode() for name, schema in schemas.items()
    }


def _schema_file(name: str) -> str:
    return f"{SCHEMAS_FOLDER}/{name}.schema.json"


def _with_schema_line(name: str, content: bytes) -> bytes:
    if not is_yaml(name) or not (kind_of(name) or name == SETTINGS_FILE):
        return content
    schema = "../" * name.count("/") + _schema_file(name.split("/")[0].partition(".")[0])
    return f"# yaml-language-server: $schema={schema}\n".encode() + content


def _editor_settings() -> bytes:
    """So that files added later get their schema too."""
    patterns = {
        f"./{_schema_file(kind.plural)}": [f"/{kind.plural}.yaml", f"/{kind.plural}/**/*.yaml"]
        for kind in KINDS
    }
    return (json.dumps({"yaml.schemas": patterns}, indent=2) + "\n").encode()
