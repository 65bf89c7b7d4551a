"""Keys and values as they are typed on a command line or into a form."""

from collections.abc import Iterable
from typing import Any

from fsm.records.edits import key_path, with_value
from fsm.records.problems import InputError, Problem, refusal
from fsm.records.references import KeyPath
from fsm.storage.plain_values import as_typed
from fsm.storage.yaml.reader import read_records
from fsm.text.message import Message, message_of

__all__ = ["key_path", "record_of", "typed_value"]


def typed_value(text: str) -> Any:
    """Text stays text, unless it is YAML between brackets or braces.

    >>> typed_value("[low, high]"), typed_value("See #14: a leak"), typed_value("")
    (['low', 'high'], 'See #14: a leak', None)
    """
    text = text.strip()
    if text[:1] + text[-1:] not in ("[]", "{}"):
        return text or None
    problems: list[Problem] = []
    (whole,) = read_records(f"value: {text}", text[:60], problems)
    if problems:
        raise InputError(problems)
    return as_typed(whole.data["value"])


def record_of(values: Iterable[tuple[KeyPath, Any]]) -> dict[str, Any]:
    """A record's values, from each key's path and value."""
    data = None
    for path, value in values:
        if isinstance(path[0], int):
            raise refusal(
                path[0] + 1, Message("This is no key. A number can only follow one, as in tests.1.interval.")
            )
        try:
            data = with_value(data, None, path, value, ())
        except ValueError as error:
            raise refusal(path[0], message_of(error)) from None
    return data if isinstance(data, dict) else {}
