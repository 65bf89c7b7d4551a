"""What the user can say to settle a table. Saved as YAML, it is a mapping."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, ValidationError

from fsm.importers.devices.labels import MEANINGS
from fsm.importers.units import unit_factor
from fsm.records.fields import Model, Text, optional, spelt
from fsm.records.suggestions import did_you_mean
from fsm.records.vocabulary import DeviceKind
from fsm.storage import yaml_reader
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.text import decode, read_bytes
from fsm.storage.validation import validate
from fsm.storage.writing import record_data, write_files, yaml_text

Target = Literal["dd", "du", "sd", "su", "included"]
COUNTS_AS = get_args(Target)
CountsAs = Annotated[Target, spelt()]


def _unit(text: str) -> str:
    unit_factor(text)
    return text


def _meaning(text: str) -> str:
    if text not in MEANINGS:
        raise ValueError(f'"{text}" is not one of {", ".join(MEANINGS)}.{did_you_mean(text, MEANINGS)}')
    return text


class Options(Model):
    unit: Annotated[Text, AfterValidator(_unit)] | None = optional(
        "For rates whose unit the file does not clearly state."
    )
    decimal: Annotated[Literal["point", "comma"], spelt()] | None = optional(
        "The decimal mark of numbers in text."
    )
    fail_high: CountsAs | None = optional("The rate that fail-high failures are added to.")
    fail_low: CountsAs | None = optional("The rate that fail-low failures are added to.")
    sheet: Text | None = optional("The only sheet to read.")
    manufacturer: Text | None = optional("For devices whose maker the file does not name.")
    model: Text | None = optional("For devices that the file does not name.")
    kind: DeviceKind | None = optional("What the devices are.")
    labels: dict[Text, Annotated[Text, AfterValidator(_meaning)]] = optional(
        "The meaning of labels, by their text.", {}
    )


def choose(mapping: Path | None, given: Mapping[str, str | None], labels: Mapping[str, str]) -> Options:
    """Options on the command line go before those of a saved mapping."""
    saved = record_data(_read_mapping(mapping)) if mapping else {}
    data = (
        saved
        | {key: value for key, value in given.items() if value}
        | {"labels": {**saved.get("labels", {}), **labels}}
    )
    try:
        return Options.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise refusal(
            f"--{first['loc'][0]}".replace("_", "-"), first["msg"].removeprefix("Value error, ")
        ) from None


def save_mapping(options: Options, path: Path) -> None:
    if path.exists():
        _read_mapping(path)  # only a mapping may be overwritten
    write_files(
        path.parent, {path.name: textwrap.dedent(" " + yaml_text([record_data(options)])[1:]).encode()}
    )


def _read_mapping(path: Path) -> Options:
    name, problems = str(path), list[Problem]()
    found = yaml_reader.read_records(decode(read_bytes(path, name, limit=2**20), name), name, problems)
    if len(found) > 1:
        raise refusal(name, "holds several mappings. Keep one.")
    options = validate(Options, found[0], {}, problems) if found else Options()
    if problems or options is None:
        raise InputError(problems)
    return options
