"""A change as people read it: with plain names, and with the whole of a text that it keeps only the start of."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import groupby

from fsm.records.change import Change
from fsm.records.key_names import capitalised, path_names, plain_value, top_keys
from fsm.records.kinds import KINDS
from fsm.records.project import Project, name_of
from fsm.records.values.fields import MAX_TEXT
from fsm.verification.changes.canonical_fields import CUT, fields_of, in_one_line, summary, whole
from fsm.verification.changes.differences import FROZEN, design_fields

NOT_SHOWN = "The baseline holds the rest."
_CUT_KEY = re.compile(rf"(; [\w.]+:?|;){CUT}$")  # a summary may be cut before a value
_UNLABELLED = ("description", "reference")
_KINDS = {kind.plural: kind for kind in KINDS}


def field_name(field: str) -> str:
    """An edit of a protocol or an event has several keys as its field.

    >>> field_name("requirements.bypass_time"), field_name("tests.loop.interval"), field_name("result, as_left")
    ('Longest bypass', 'Test "loop", interval', 'Result and as left')
    """
    return capitalised(" and ".join(", ".join(path_names(one)) for one in _paths_in(field)))


def what_changed(change: Change) -> str:
    """
    >>> what_changed(Change(kind="sifs", record="S", field=None, old=None, new="mode: low", old_digest=None,
    ...                     new_digest="", is_design=True))
    'Added'
    """
    return field_name(change.field) if change.field else "Removed" if change.new is None else "Added"


def outline(text: str) -> list[tuple[str, str]]:
    """A record's line of keys as labels and values. Keys of one inner record share a line; other text stays.

    >>> outline("lambda_du: 32 FIT; tests.loop.interval: 1 y; tests.loop.coverage: 90 %")
    [('λDU', '32 FIT'), ('Test "loop"', 'interval 1 y · coverage 90 %')]
    """
    lead, *pieces = _field_start().split(_CUT_KEY.sub("", text))
    fields = [
        (path_names(key), plain_value(value)) for key, value in zip(pieces[::2], pieces[1::2], strict=True)
    ]
    lines = [("", line) for line in lead.splitlines() if line]
    for outer, group in groupby(fields, key=lambda one: one[0][:-1]):
        if outer:
            said = (value if path[-1] in _UNLABELLED else f"{path[-1]} {value}" for path, value in group)
            lines.append((capitalised(", ".join(outer)), " · ".join(said)))
        else:
            lines += [(capitalised(path[-1]), value) for path, value in group]
    return lines + [("", NOT_SHOWN)] * bool(fields and text.endswith(CUT))


def value_lines(field: str | None, text: str | None) -> list[str]:
    """The old or the new side of a change."""
    if not text or not _holds_keys(field, text):
        return [plain_value(text)] if text else []
    lines = outline(text)
    if field and len(lines) == 1 and len(_paths_in(field)) == 1 and lines[0][0] == field_name(field):
        return [lines[0][1]]
    return [f"{label}: {value}" if label else value for label, value in lines]


def in_full(change: Change, before: Iterable[Project], after: Iterable[Project]) -> Change:
    """Each side from the first of these states that holds the record as the change saw it."""
    return replace(
        change,
        old=_whole_text(change, change.old, change.old_digest, before),
        new=_whole_text(change, change.new, change.new_digest, after),
    )


def as_listed(change: Change, before: Project | None, after: Project) -> dict[str, str]:
    """In a modification record. `field` stays a key, since it says which change is covered."""
    full = in_full(change, [before] if before else [], [after])
    listed = {"record": change.record, "field": change.field}
    for side in ("old", "new"):
        text = "\n".join(value_lines(change.field, getattr(full, side)))
        listed[side] = text if len(text) <= MAX_TEXT else getattr(change, side)
    return {key: value for key, value in listed.items() if value}


def _whole_text(
    change: Change, text: str | None, digest: str | None, states: Iterable[Project]
) -> str | None:
    kind = _KINDS.get(change.kind)
    if not kind or not text or not text.endswith(CUT) or (change.field and kind not in FROZEN):
        return text
    for state in states:
        if kind in FROZEN:
            records = [one for one in state.records(kind) if name_of(one) == change.record]
        else:
            records = list(filter(None, [getattr(state, change.kind).get(change.record)]))
        for record in records:
            fields = fields_of(record, state.attachments)
            keys = _paths_in(change.field) if change.field else list(fields)
            shown = {key: fields[key] for key in keys if key in fields}
            if summary(shown) == text and digest in (
                whole(fields),
                whole(design_fields(change.kind, fields)),
            ):
                return in_one_line(shown)
    return text


def _holds_keys(field: str | None, text: str) -> bool:
    return not field or text.startswith(tuple(f"{one}: " for one in _paths_in(field)))


def _paths_in(field: str) -> list[str]:
    return re.split(rf", (?=(?:{_any_key()})(?:[.,]|$)|file )", field)


@cache
def _any_key() -> str:
    return "|".join(sorted(top_keys()))


@cache
def _field_start() -> re.Pattern[str]:
    return re.compile(rf"(?:^|; )((?:{_any_key()})(?:\.[^:;]+)?|file [^:;]+): ")
