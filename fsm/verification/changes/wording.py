"""A change as people read it: with labels for its keys, and with the whole of a record that it summarises.

Each function words it at once, for a page or a terminal. Those marked `figure` can be a message's argument too.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from fsm.records.change import Change, Summary
from fsm.records.kinds import KINDS
from fsm.records.project import Project, name_of
from fsm.records.values.fields import MAX_TEXT
from fsm.text.figures import figure
from fsm.text.labels import heading, key_label, key_noun
from fsm.text.message import _, joined, pgettext
from fsm.text.notation import listing
from fsm.text.wording import for_programs
from fsm.verification.changes import released_text
from fsm.verification.changes.canonical_fields import CUT, fields_of, in_one_line, summary, whole
from fsm.verification.changes.differences import design_fields
from fsm.verification.changes.key_paths import path_labels, paths_in, value_at

_UNLABELLED = (key_label("description"), key_label("reference"))
_KINDS = {kind.plural: kind for kind in KINDS}


@figure
def field_name(field: str) -> str:
    """The label of a change's field, as a noun.

    >>> field_name("requirements.bypass_time"), field_name("tests.loop.interval"), field_name("result, as_left")
    ('Longest bypass', 'Test "loop", interval', 'Result and as left')
    """
    paths = paths_in(field)
    return str(
        heading(listing((joined(", ", *path_labels(path, key_noun)) for path in paths), most=len(paths)))
    )


@figure
def what_changed(change: Change) -> str:
    """The label of its field, or what happened to the whole record.

    >>> what_changed(Change(kind="sifs", record="S", field=None, old=None, new="mode: low", old_digest=None,
    ...                     new_digest="", is_design=True))
    'Added'
    """
    if change.field:
        return field_name(change.field)
    return pgettext("record", "Removed") if change.new is None else pgettext("record", "Added")


def outline(text: str) -> list[tuple[str, str]]:
    """A record's summary as labels and values. Keys of one inner record share a line; other text stays.

    >>> outline("lambda_du: 32 FIT; tests.loop.interval: 1 y; tests.loop.coverage: 90 %")
    [('λDU', '32 FIT'), ('Test "loop"', 'interval 1 y · coverage 90 %')]
    >>> outline("causes.1.modifiers.reference: 10 %")
    [('Cause 1', 'modifier "reference" 10 %')]
    """
    if isinstance(text, Summary):
        return _outlined(text.fields)
    lead, fields = released_text.read_summary(text)
    rest = [("", _("The baseline holds the rest."))] if fields and text.endswith(CUT) else []
    return [("", line) for line in lead.splitlines() if line] + _outlined(fields) + rest


def value_lines(field: str | None, text: str | None) -> list[str]:
    """The old or the new side of a change."""
    if not text:
        return []
    if isinstance(text, Summary):
        fields: Sequence[tuple[str, str]] = text.fields
    elif released_text.is_summary(field, text):
        fields = () if text.endswith(CUT) else released_text.read_summary(text)[1]
    else:
        fields = [(field or "", text)]
    if len(fields) == 1 and fields[0][0] == field:
        return [str(value_at(*fields[0]))]
    return [f"{label}: {value}" if label else value for label, value in outline(text)]


@figure
def value_line(field: str | None, text: str | None) -> str:
    """That side on one line."""
    return "; ".join(value_lines(field, text))


def in_full(change: Change, before: Iterable[Project], after: Iterable[Project]) -> Change:
    """The change with whole texts. One of an earlier release is completed from the first state that fits it."""
    return replace(
        change,
        old=_whole_text(change, change.old, change.old_digest, before),
        new=_whole_text(change, change.new, change.new_digest, after),
    )


def as_listed(change: Change, before: Project | None, after: Project) -> dict[str, str]:
    """The change as a modification stores it. `field` stays a key, since it says which change is covered."""
    full = in_full(change, [before] if before else [], [after])
    listed = {"record": change.record, "field": change.field}
    for side in ("old", "new"):
        with for_programs():
            text = "\n".join(value_lines(change.field, getattr(full, side)))
        listed[side] = text if len(text) <= MAX_TEXT else str(getattr(change, side))
    return {key: value for key, value in listed.items() if value}


def _outlined(fields: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    labelled = [(path_labels(path), value_at(path, text)) for path, text in fields]
    lines = []
    for outer, group in groupby(labelled, key=lambda entry: entry[0][:-1]):
        if outer:
            said = (
                value if labels[-1] in _UNLABELLED else joined(" ", labels[-1], value)
                for labels, value in group
            )
            lines.append((str(heading(joined(", ", *outer))), str(joined(" · ", *said))))
        else:
            lines += [(str(heading(labels[-1])), str(value)) for labels, value in group]
    return lines


def _whole_text(
    change: Change, text: str | None, digest: str | None, states: Iterable[Project]
) -> str | None:
    if isinstance(text, Summary):
        return in_one_line(text.fields)
    kind = _KINDS.get(change.kind)
    if not kind or not text or not text.endswith(CUT) or (change.field and not kind.is_log):
        return text
    for state in states:
        if kind.is_log:
            records = [entry for entry in state.records(kind) if name_of(entry) == change.record]
        else:
            records = list(filter(None, [getattr(state, change.kind).get(change.record)]))
        for record in records:
            fields = fields_of(record, state.attachments)
            keys = paths_in(change.field) if change.field else list(fields)
            shown = summary({key: fields[key] for key in keys if key in fields})
            if shown == text and digest in (whole(fields), whole(design_fields(change.kind, fields))):
                return in_one_line(shown.fields)
    return text
