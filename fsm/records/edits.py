"""What a user can ask to have changed. `kind` is a plural such as "sifs", or "project" for the settings."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fsm.records.block_text import block_line, parse_block
from fsm.records.references import KeyPath
from fsm.records.shapes import Shape
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion

PROJECT = "project"
SHORT_FOR = ("reference", "tolerable_frequency")  # the key that a lone value stands for


@dataclass(frozen=True, slots=True)
class Set:
    """Gives a key of a record a new value.

    None removes the key or the item, and the index after a list's last adds one. An empty path is the record.
    """

    kind: str
    record: str
    path: KeyPath
    value: Any


@dataclass(frozen=True, slots=True)
class Add:
    """A new record, from its values as a file would hold them."""

    kind: str
    data: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Remove:
    """Takes away a record that no other names."""

    kind: str
    record: str


@dataclass(frozen=True, slots=True)
class Rename:
    """Gives a record a new id, also wherever others name it."""

    kind: str
    old: str
    new: str


Edit = Set | Add | Remove | Rename


def key_path(text: str) -> KeyPath:
    """A dotted path as keys. Items count from 1, as in the header of a column.

    >>> key_path("tests.1.interval")
    ('tests', 0, 'interval')
    """
    return tuple(int(key) - 1 if re.fullmatch("[0-9]{1,9}", key) else key for key in text.strip().split("."))


def well_formed(edit: object) -> Edit:
    """An edit from a script, whose path may be dotted text. Raises ValueError for parts of the wrong type."""
    if not isinstance(edit, Edit):
        raise ValueError(
            Message("{given} is no edit. Use Set, Add, Remove or Rename.", given=repr(edit)[:80])
        )
    for part, value in ((name, getattr(edit, name, "")) for name in ("kind", "record", "old", "new")):
        if not isinstance(value, str):
            raise ValueError(Message('"{part}" needs text, not {given}.', part=part, given=repr(value)[:80]))
    if isinstance(edit, Add) and not isinstance(edit.data, Mapping):
        raise ValueError(
            Message("A new record needs keys with values, not {given}.", given=repr(edit.data)[:80])
        )
    if not isinstance(edit, Set):
        return edit
    given: object = edit.path
    path = key_path(given) if isinstance(given, str) else given
    if not isinstance(path, list | tuple) or not all(type(key) in (str, int) for key in path):
        raise ValueError(
            Message('{given} is no path of keys, such as "tests.1.interval".', given=repr(given)[:80])
        )
    return replace(edit, path=tuple(path))


def with_value(data: Any, shape: Shape | None, path: KeyPath, value: Any, tags: Collection[str]) -> Any:
    """A copy of a record's values as typed. What was typed in short, such as a block in one line, is opened."""
    if not path:
        return value
    key, rest = path[0], path[1:]
    if shape and shape.form == "block" and isinstance(data, str) and data not in tags:
        parsed = parse_block(data)
        if not isinstance(parsed, str):
            changed = with_value(parsed, shape, path, value, tags)
            return block_line(changed) if _fits_a_line(changed) else changed
    inner = shape and (shape if shape.form == "block" else shape.item or shape.keys.get(str(key)))
    if isinstance(key, int) and not (shape and shape.form == "map"):
        items = list(data) if isinstance(data, list) else [] if data is None else [data]
        if not 0 <= key <= len(items):
            raise ValueError(
                Message(
                    "There is no item {number}. Items count from 1, and the list has {count}.",
                    number=key + 1,
                    count=len(items),
                )
            )
        item = with_value(items[key] if key < len(items) else None, inner, rest, value, tags)
        items[key : key + 1] = [] if item is None else [item]
        return items or None
    if isinstance(data, str) and shape and shape.form == "record":
        short = next((name for name in SHORT_FOR if name in shape.keys), None)
        data = {short: data} if short else data
    if isinstance(data, list):
        raise ValueError(Message('There is no key "{key}" here, but a list.', key=key))
    if not isinstance(data, dict | None):
        raise ValueError(Message('There is no key "{key}" here, but a value.', key=key))
    if value is None and shape and shape.form == "record" and key not in (*shape.keys, *(data or ())):
        # No check of the record would see a misspelt key that is to be removed.
        raise ValueError(
            sentences(Message('There is no key "{key}" here.', key=key), suggestion(str(key), shape.keys))
        )
    changed = {**(data or {}), str(key): with_value((data or {}).get(str(key)), inner, rest, value, tags)}
    return {name: held for name, held in changed.items() if held is not None} or None


def _fits_a_line(block: Any) -> bool:
    try:
        return bool(parse_block(block_line(block)) == block)
    except (ValueError, LookupError, TypeError):
        return False
