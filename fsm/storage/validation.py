"""Turns what a file says into a record, or into problems that an engineer can act on."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fsm.records.block import Block, Vote
from fsm.records.place import Place
from fsm.records.values.fields import KnownNames, Model
from fsm.storage.problems import Problem
from fsm.text.suggestions import did_you_mean

Record = TypeVar("Record", bound=Model)

_KEYS_WANTED = 'needs lines of "key: value", with a space after each colon.'
_MESSAGES = {
    "missing": "is missing. Add it.",
    "model_type": _KEYS_WANTED,
    "dict_type": _KEYS_WANTED,
    "tuple_type": "needs a list, such as [A, B].",
    "string_type": 'needs text. If the text holds ": " or starts with a bracket, put it in quotes.',
    "string_too_short": "is empty. Fill it in.",
    "string_too_long": "is longer than the limit of {max_length} characters. Attach long text as a file.",
    "too_short": "needs at least {min_length} in its list.",
    "too_long": "takes at most {max_length} in its list.",
    "int_parsing": "needs a whole number.",
}


class RawRecord(Protocol):
    """One record's values as text, from a file of any format."""

    @property
    def data(self) -> Any: ...

    def place(self, path: Sequence[str | int] = ()) -> Place: ...


def validate(
    model: type[Record], raw: RawRecord, known: KnownNames, problems: list[Problem]
) -> Record | None:
    try:
        return model.model_validate(raw.data, context=known)
    except ValidationError as error:
        details = error.errors(include_url=False)
    for detail in details:
        if detail["type"] == "too_short" and detail["input"]:
            continue  # only an echo of the items that failed
        path = [key for key in detail["loc"] if not _is_internal(key)]
        names = [key for key in path if isinstance(key, str)]
        if detail["type"] == "extra_forbidden":
            message = _unknown_key(model, names)
        else:
            message = f"{_label(names, detail)}: {_message(detail)}"
        problems.append(Problem(raw.place(path), message))
    return None


def _is_internal(key: str | int) -> bool:
    return isinstance(key, str) and (key == "[key]" or (key.startswith("<") and key.endswith(">")))


def _label(names: list[str], detail: ErrorDetails) -> str:
    """The key at fault; for a tag, the subsystem that it is in."""
    if "<tag>" in detail["loc"]:
        return names[0]
    return names[-1] if names else "the record"


def _message(detail: ErrorDetails) -> str:
    context = detail.get("ctx", {})
    if detail["type"] == "value_error":
        return str(context["error"])
    if detail["input"] is None:
        return "has an empty entry. Fill it in or remove it."
    return _MESSAGES.get(detail["type"], "{message}.").format(**context, message=detail["msg"])


def _unknown_key(model: type[Model], names: list[str]) -> str:
    *outer, key = names
    for name in outer:
        if name in model.model_fields:
            model = next(models_in(model.model_fields[name].annotation), model)
    holders = [name for name, field in model.model_fields.items() if key in _keys_in(field.annotation)]
    advice = did_you_mean(key, model.model_fields)
    if holders:
        advice = f' Indent it under "{holders[0]}".'
    return f'there is no key "{key}" here.{advice or " The keys are " + ", ".join(model.model_fields) + "."}'


def _keys_in(annotation: object) -> list[str]:
    return [key for model in models_in(annotation) for key in model.model_fields]


def models_in(annotation: object) -> Iterator[type[Model]]:
    if annotation is Block:
        yield Vote
    elif isinstance(annotation, type) and issubclass(annotation, Model):
        yield annotation
    else:
        for argument in get_args(annotation):
            yield from models_in(argument)
