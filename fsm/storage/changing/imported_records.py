"""Records that an import has checked, on their way into the files where the project keeps their kind."""

from collections.abc import Mapping, Sequence
from typing import Any

from fsm.records.kinds import Kind
from fsm.records.project import Project
from fsm.storage.changing.drafts import free_name
from fsm.storage.changing.homes import table_for
from fsm.storage.changing.record_files import RecordFiles
from fsm.storage.plain_values import as_typed
from fsm.storage.problems import refusal
from fsm.storage.tables.record_file import TableFile
from fsm.storage.validation import validate
from fsm.storage.yaml.reader import YamlRecord
from fsm.storage.yaml.writer import yaml_text


def files_with(
    project: Project,
    kind: Kind,
    added: Sequence[dict[str, Any]],
    stem: str,
    changed: Mapping[str, Mapping[str, Any]] | None = None,
) -> dict[str, bytes]:
    """New records become rows of the kind's table, or else a YAML file called `stem`.

    `changed` has, by id, the new value of each key; None removes the key.
    """
    files, records = RecordFiles(project), getattr(project, kind.plural)
    for name, values in (changed or {}).items():
        files.change(kind, records[name], as_typed({**files.data(kind, records[name]), **values}))
    table = table_for(project, kind, added[-1]) if added else None
    rows = as_typed(added) if table else []
    for data in rows:
        files.add(kind, str(table), data)
    contents = {name: content or b"" for name, content in files.contents().items()}
    if table:
        read = TableFile(table, contents[table], kind, project.settings.date_order).last_rows(len(rows))
        if _understood(kind, read) != _understood(kind, rows):
            raise refusal(table, "would not hold the new records as they were read. Nothing was changed.")
    elif added:
        contents[free_name(project, kind, stem)] = yaml_text(list(added)).encode()
    return contents


def _understood(kind: Kind, rows: Sequence[Any]) -> list[object]:
    return [validate(kind.model, YamlRecord(data, "", 1), {}, []) for data in rows]
