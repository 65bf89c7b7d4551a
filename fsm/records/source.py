"""Where a record's content comes from."""

from typing import Annotated

from pydantic import BeforeValidator

from fsm.records.prose import gives_a_ground, says_something
from fsm.records.values.fields import Identifier, Model, ProjectFile, Text, optional


class Source(Model):
    reference: Text | None = optional("The document's title or number, with table or page.")
    file: ProjectFile | None = optional("A copy, in the project folder.")
    sha256: Text | None = optional("Set by an import: the hash of the file that was read.")
    content_sha256: Text | None = optional(
        "Set by an import: the hash of an Office file without its metadata."
    )
    sheet: Text | None = optional("Set by an import: the sheet.")
    cells: dict[Identifier, Text] = optional("Set by an import: the cells that each key was read from.", {})


def _as_source(value: object) -> object:
    return {"reference": value} if isinstance(value, str) else value


Citation = Annotated[Source, BeforeValidator(_as_source, json_schema_input_type=Source | str)]


def is_stated(value: object) -> bool:
    """Whether a key holds more than a placeholder, also as a citation or in each item of a list."""
    if isinstance(value, tuple):
        return bool(value) and all(map(is_stated, value))
    if isinstance(value, Source):
        return bool(value.file) or gives_a_ground(value.reference)
    return says_something(value) if isinstance(value, str) else value is not None
