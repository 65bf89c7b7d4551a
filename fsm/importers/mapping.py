"""The user's answers to an import's doubts. Saved as YAML, they are a mapping for the next file of that kind."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import AfterValidator, ValidationError

from fsm.importers.sheets.units import unit_factor
from fsm.records.values.fields import Model
from fsm.storage.files.decoding import decode, read_bytes
from fsm.storage.files.swapping import write_files
from fsm.storage.plain_values import record_data
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.validation import validate
from fsm.storage.yaml import reader as yaml_reader
from fsm.storage.yaml.writer import yaml_text
from fsm.text.suggestions import did_you_mean

Choices = TypeVar("Choices", bound=Model)

_FLAGS = {"labels": "label", "statuses": "status", "texts": "text", "results": "result"}


def _unit(text: str) -> str:
    unit_factor(text)
    return text


IS_UNIT = AfterValidator(_unit)


def one_of(answers: Sequence[str]) -> AfterValidator:
    def check(text: str) -> str:
        if text not in answers:
            raise ValueError(f'"{text}" is not one of {", ".join(answers)}.{did_you_mean(text, answers)}')
        return text

    return AfterValidator(check)


def choose(model: type[Choices], mapping: Path | None, given: Mapping[str, Any]) -> Choices:
    """What is given goes before what a saved mapping says."""
    data = record_data(_read_mapping(model, mapping)) if mapping else {}
    for key, value in given.items():
        if value:
            data[key] = {**data.get(key, {}), **value} if isinstance(value, Mapping) else value
    try:
        return model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        key = str(first["loc"][0])
        raise refusal(
            f"--{_FLAGS.get(key, key)}".replace("_", "-"), first["msg"].removeprefix("Value error, ")
        ) from None


def save_mapping(choices: Model, path: Path) -> None:
    if path.exists():
        _read_mapping(type(choices), path)  # only a mapping may be overwritten
    text = textwrap.dedent(" " + yaml_text([record_data(choices)])[1:])
    write_files(path.parent, {path.name: text.encode()})


def _read_mapping(model: type[Choices], path: Path) -> Choices:
    name, problems = str(path), list[Problem]()
    found = yaml_reader.read_records(decode(read_bytes(path, name, limit=2**20), name), name, problems)
    if len(found) > 1:
        raise refusal(name, "holds several mappings. Keep one.")
    choices = validate(model, found[0], {}, problems) if found else model()
    if problems or choices is None:
        raise InputError(problems)
    return choices
