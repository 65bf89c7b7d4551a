"""Gives each imported device its model, its variant and an id of its own."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fsm.importers.devices.details import TYPE_LETTER
from fsm.importers.devices.grid import Entry, Field
from fsm.importers.merging import Draft, Understood
from fsm.importers.words import is_not_given, slug, without_footnotes
from fsm.records.fields import MAX_ID
from fsm.storage.problems import Problem
from fsm.storage.tables.cells import as_text


@dataclass(slots=True)
class Name:
    model: str | None
    variant: list[str]
    spare: list[str]  # further text, should two devices share a name

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(word.casefold() for word in (self.model or "", *self.variant))

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.model, *self.variant)))


def name_of_entry(entry: Entry, stated_model: str | None) -> Name:
    texts: dict[str, list[tuple[str, Field]]] = {
        "model": [],
        "name": [],
        "type": [],
        "ignore": [],
        "variant": [],
    }
    for one in (*entry.fields, *entry.other_text):
        if one.label.meaning in texts and one.value is not None:
            text = " ".join(without_footnotes(as_text(one.value)).split())
            if (
                text
                and not is_not_given(text)
                and not (one.label.meaning == "type" and TYPE_LETTER.fullmatch(text))
            ):
                texts[one.label.meaning].append((text, one))
    variant = [*(text for text, _ in texts["variant"]), *entry.names]
    named = [*texts["model"], *texts["name"], *texts["type"]]
    if stated_model and not named:
        return Name(stated_model, variant, [text for text, _ in texts["ignore"]])
    first_figure = min(
        (one.column for one in entry.fields if one.label.meaning.startswith(("lambda", "pf"))), default=0
    )
    named = named or [(text, one) for text, one in texts["ignore"] if one.column < first_figure][:1]
    spare = [text for text, _ in (*named[1:], *texts["ignore"]) if not named or text != named[0][0]]
    if named:
        return Name(named[0][0], [text for text in variant if text != named[0][0]], spare)
    if entry.names:
        return Name(entry.names[0], [text for text in variant if text != entry.names[0]], spare)
    return Name(entry.heading or None, variant, spare)


class Found(NamedTuple):
    entry: Entry
    name: Name
    draft: Draft


def add_named(found: list[Found], result: Understood, problems: list[Problem]) -> None:
    """Adds each device to the result once, under an id of its own."""
    _tell_apart([one.name for one in found], [one.entry for one in found])
    by_name: dict[tuple[str, ...], Draft] = {}
    ids: set[str] = set()
    for _, name, draft in found:
        first = by_name.setdefault(name.key, draft)
        if first is draft:
            identifier = id_of(name, plain=id_of(name).casefold() not in ids)
            ids.add(identifier.casefold())
            head = {
                "id": identifier,
                "manufacturer": draft.data.get("manufacturer"),
                "model": name.model,
                "variant": ", ".join(name.variant),
            }
            draft.data = {key: value for key, value in head.items() if value} | draft.data
            result.drafts.append(draft)
        elif draft.data.items() <= first.data.items():
            result.skipped.append(Problem(draft.origin, f"{name} repeats {first.origin}."))
        else:
            message = f"{name} also stands at {first.origin}, with other figures. Give each its own variant."
            problems.append(Problem(draft.origin, message))


def _tell_apart(names: list[Name], entries: list[Entry]) -> None:
    """Devices with one name take on the first further text in which they differ."""
    sources: tuple[Callable[[int], str], ...] = (
        lambda index: entries[index].heading,
        lambda index: ", ".join(entries[index].remarks[1]),  # the title above it, or the words at its side
        lambda index: ", ".join(names[index].spare),
        lambda index: entries[index].sheet.name or "",
    )
    for source in sources:
        groups = defaultdict(list)
        for index, name in enumerate(names):
            groups[name.key].append(index)
        if len(groups) == len(names):
            return
        for group in groups.values():
            if len({source(index) for index in group}) > 1:
                for index in group:
                    names[index].variant += filter(None, [source(index)])


def id_of(name: Name, *, plain: bool = True) -> str:
    """The same whatever else is in the file, so that a revision finds its devices again."""
    whole = slug(name.model, *name.variant, length=1000)
    if plain and 0 < len(whole) <= MAX_ID:
        return whole
    return slug(whole[: MAX_ID - 7], hashlib.sha256(str(name).encode()).hexdigest()[:6])
