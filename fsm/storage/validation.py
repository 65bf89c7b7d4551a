"""Turns what a file says into a record, or into problems that an engineer can act on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fsm.records.block import Block, Vote
from fsm.records.place import Place
from fsm.records.problems import Problem, key_problem
from fsm.records.values.errors import MissingValueError, UnknownNameError
from fsm.records.values.fields import KnownNames, Model
from fsm.text.message import Message, Plural, message_of, sentences
from fsm.text.suggestions import suggestion

Record = TypeVar("Record", bound=Model)

KEYS_WANTED = Message('This needs lines of "key: value", with a space after each colon.')


class RawRecord(Protocol):
    """One record's values as text, from a file of any format."""

    @property
    def data(self) -> Any: ...

    def place(self, path: Sequence[str | int] = ()) -> Place: ...


def validate(
    model: type[Record], raw: RawRecord, known: KnownNames, problems: list[Problem]
) -> Record | None:
    """The record, or None with what is wrong added to `problems`."""
    try:
        return model.model_validate(raw.data, context=known)
    except ValidationError as error:
        details = error.errors(include_url=False)
    # A list that is too short for the items that failed is only an echo of them.
    problems += (
        _problem(model, raw, detail)
        for detail in details
        if not (detail["type"] == "too_short" and detail["input"])
    )
    return None


def _problem(model: type[Model], raw: RawRecord, detail: ErrorDetails) -> Problem:
    path = tuple(key for key in detail["loc"] if not _is_internal(key))
    place, cause = raw.place(path), detail.get("ctx", {}).get("error")
    if detail["type"] == "extra_forbidden":
        names = [key for key in path if isinstance(key, str)]
        return Problem(place, _unknown_key(model, names), path=path, code="unknown-key")
    # A block may be written in one line, so a tag's path within it would tell nothing.
    shown = path[:1] if "<tag>" in detail["loc"] else path
    if isinstance(cause, UnknownNameError):
        problem = key_problem(place, shown, message_of(cause), "unknown-name", (cause.kind, cause.name))
    else:
        is_missing = detail["type"] == "missing" or isinstance(cause, MissingValueError)
        reason = message_of(cause) if isinstance(cause, Exception) else _reason(detail)
        problem = key_problem(place, shown, reason, "missing" if is_missing else "invalid")
    return replace(problem, path=path)


def _is_internal(key: str | int) -> bool:
    return isinstance(key, str) and (key == "[key]" or (key.startswith("<") and key.endswith(">")))


def _reason(detail: ErrorDetails) -> Message:
    """Our own words for one of pydantic's errors."""
    limits = detail.get("ctx", {})
    if detail["input"] is None:
        return Message("An entry is empty. Fill it in or remove it.")
    match detail["type"]:
        case "missing":
            return Message("This is missing. Add it.")
        case "model_type" | "dict_type" | "model_attributes_type":
            return KEYS_WANTED
        case "tuple_type" | "list_type":
            return Message("This needs a list, such as [A, B].")
        case "string_type":
            return Message(
                'This needs text. If the text holds ": " or starts with a bracket, put it in quotes.'
            )
        case "string_too_short":
            return Message("This is empty. Fill it in.")
        case "string_too_long":
            return Message(
                "The text is longer than the limit of {limit} characters. Attach long text as a file.",
                limit=limits["max_length"],
            )
        case "too_short":
            return Plural(
                "The list needs at least {count} item.",
                "The list needs at least {count} items.",
                limits["min_length"],
            )
        case "too_long":
            return Plural(
                "The list takes at most {count} item.",
                "The list takes at most {count} items.",
                limits["max_length"],
            )
        case "int_parsing" | "int_type" | "int_from_float" | "int_parsing_size":
            return Message("This needs a whole number.")
        case "greater_than_equal":
            return Message("This must be at least {limit}.", limit=limits["ge"])
        case "less_than_equal":
            return Message("This must be at most {limit}.", limit=limits["le"])
        case "recursion_loop":
            return Message("This is nested too deeply.")
    return Message("This value cannot be read ({cause}).", cause=detail["msg"])


def _unknown_key(model: type[Model], names: list[str]) -> Message:
    *outer, key = names
    for name in outer:
        if name in model.model_fields:
            model = next(models_in(model.model_fields[name].annotation), model)
    holders = [name for name, field in model.model_fields.items() if key in _keys_in(field.annotation)]
    advice = (
        Message('Indent it under "{key}".', key=holders[0])
        if holders
        else suggestion(key, model.model_fields)
    )
    return sentences(
        Message('There is no key "{key}" here.', key=key),
        advice or Message("The keys are {keys}.", keys=", ".join(model.model_fields)),
    )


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
