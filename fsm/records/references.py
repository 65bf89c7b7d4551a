"""Where records name one another, so that a new name can be followed."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any

from fsm.records.block import tags
from fsm.records.block import votes as votes_in
from fsm.records.block_text import block_line, expanded, parse_block
from fsm.records.person import spelling
from fsm.records.shapes import Shape, shape_of
from fsm.records.values.fields import Model

KeyPath = tuple[str | int, ...]

_PEOPLE = ("by", "witness", "approved_by", "prepared_by", "requested_by", "owner", "authors", "responsible")
# Keys that may hold an id, and may as well hold what the project does not have.
_LOOSE = {
    "device": "device",
    "origin": "assessment",
    **dict.fromkeys((*_PEOPLE, "planning_team", "assessment_team"), "person"),
}


# Not translated: the name of a kind.
_LOOSE_IN_KEYS = {"checks": "program requirement"}  # maps whose keys may be ids


def paths_to(record: Model, what: str, name: str, *, loose: bool) -> Iterator[KeyPath]:
    """The keys at which a record names the `what`, such as the device, called `name`."""
    for key, shape in _keys(type(record), what, loose):
        if _LOOSE_IN_KEYS.get(key) == what:
            yield from ((key, one) for one in record.__dict__[key] if _is(what, one, name))
        elif value := record.__dict__[key]:
            yield from _paths(value, shape, (key,), what, name, loose)


def can_name(model: type[Model], what: str, *, loose: bool) -> bool:
    return bool(_keys(model, what, loose))


def with_new_name(data: Any, shape: Shape, what: str, old: str, new: str, known_tags: Collection[str]) -> Any:
    """A record's values as typed, with `new` wherever they named `old`."""

    def swapped(value: Any) -> Any:
        return new if isinstance(value, str) and _is(what, value, old) else value

    def follow(value: Any, shape: Shape) -> Any:
        if shape.form == "block":
            return _in_block(value, what, swapped, (old, new), known_tags)
        if shape.model and isinstance(value, dict):
            named = dict(_keys(shape.model, what, True))
            return {
                key: follow_at(key, one, named[key]) if key in named else one for key, one in value.items()
            }
        if shape.item and shape.form == "map" and isinstance(value, dict):
            return {key: follow(one, shape.item) for key, one in value.items()}
        if shape.item:
            items = [follow(one, shape.item) for one in (value if isinstance(value, list) else [value])]
            return items if isinstance(value, list) else items[0]
        return swapped(value) if shape.form == "value" else value

    def follow_at(key: str, value: Any, shape: Shape) -> Any:
        if _LOOSE_IN_KEYS.get(key) == what and isinstance(value, dict):
            return {swapped(inner): one for inner, one in value.items()}
        return follow(value, shape)

    return follow(data, shape)


@cache
def _keys(model: type[Model], what: str, loose: bool) -> tuple[tuple[str, Shape], ...]:
    def leads_there(key: str, shape: Shape) -> bool:
        if loose and _LOOSE_IN_KEYS.get(key) == what:
            return True
        if shape.item:
            return leads_there(key, shape.item)
        if shape.model:
            return bool(_keys(shape.model, what, loose))
        if shape.form == "block":
            return what in ("instrument", "model")
        return shape.refers_to == what or (loose and _LOOSE.get(key) == what)

    return tuple((key, shape) for key, shape in shape_of(model).keys.items() if leads_there(key, shape))


def _paths(value: Any, shape: Shape, path: KeyPath, what: str, name: str, loose: bool) -> Iterator[KeyPath]:
    if shape.form == "block":
        if name in (tags(value) if what == "instrument" else [vote.model for vote in votes_in(value)]):
            yield path
    elif shape.item:
        for key, one in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _paths(one, shape.item, (*path, key), what, name, loose)
    elif shape.model:
        yield from ((*path, *inner) for inner in paths_to(value, what, name, loose=loose))
    elif value == name or (what == "person" and _is(what, value, name)):
        yield path


def _is(what: str, value: str, name: str) -> bool:
    return spelling(value) == spelling(name) if what == "person" else " ".join(value.split()) == name


def _in_block(
    block: Any, what: str, swapped: Callable[[Any], Any], names: tuple[str, str], known: Collection[str]
) -> Any:
    def follow(part: Any) -> Any:
        if isinstance(part, list):
            return [follow(one) for one in part]
        if isinstance(part, dict):
            keys = {"channels": follow} | ({"model": swapped} if what == "model" else {})
            full = expanded(part, known)
            changed = {key: keys[key](one) if key in keys else one for key, one in full.items()}
            is_listed = isinstance(part.get("channels"), list)
            if is_listed:
                return changed | {"channels": follow(part["channels"])}
            return part if changed == full else changed
        if not isinstance(part, str) or " ".join(part.split()) in known:
            return swapped(part) if what == "instrument" else part
        try:
            parsed = parse_block(part)
        except ValueError:
            return part
        renamed = parsed if isinstance(parsed, str) else follow(parsed)
        return part if renamed == parsed else _respelt(part, renamed, *names)

    return follow(block)


def _respelt(line: str, block: Any, old: str, new: str) -> str:
    """The line as it was typed, if exchanging the name in it is enough."""
    exchanged = re.sub(rf"(?<![\w./-]){re.escape(old)}(?![\w./-])", lambda _: new, line)
    try:
        return exchanged if parse_block(exchanged) == block else block_line(block)
    except ValueError:
        return block_line(block)
