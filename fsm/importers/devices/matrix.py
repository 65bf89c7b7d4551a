"""Tables of safe and dangerous by detected and undetected. Either layout finds one as two entries, which are
joined.
"""

from dataclasses import replace

from fsm.importers.devices.grid import Entry, Field, as_name
from fsm.importers.devices.labels import DETECTIONS, FIGURES, FOUR, SIDES, half_of_rate, read_label
from fsm.storage.tables.cells import as_text

_NAMING = ("model", "name", "variant", "ignore")
_TOTAL = ("total", "sum", "summe", "gesamt", "σ", "all")


def with_halves_joined(entries: list[Entry]) -> list[Entry]:
    joined: list[Entry] = []
    parts: list[str] = []  # of the last one
    for entry in entries:
        part, bare = _part(entry) if entry.has("lambda_d") and not entry.has(*FOUR) else (None, entry)
        if part and parts and part not in parts and _names(bare) in ([], _names(joined[-1])):
            joined[-1].fields += [field for field in bare.fields if field.label.meaning in FIGURES]
            parts.append(part)
        else:
            joined.append(bare if part in DETECTIONS else entry)
            parts = [part] if part in DETECTIONS and part else []
    return joined


def _part(entry: Entry) -> tuple[str | None, Entry]:
    """Which half or sum it is, and the entry with its rates named by that, and the word gone from its names."""
    words = [field for field in (*entry.other_text, *entry.fields) if field.label.meaning not in FIGURES]
    for text in (*entry.remarks[0], *(as_text(field.value or "") for field in words)):
        part = "total" if text.casefold() in _TOTAL else half_of_rate(text)
        if part and part not in SIDES:
            fields = [_named(field, part, text) for field in entry.fields if field.value != text]
            others = [field for field in entry.other_text if field.value != text]
            names = tuple(name for name in entry.names if name != as_name(text))
            return part, replace(entry, fields=fields, other_text=others, names=names)
    return None, entry


def _named(field: Field, part: str, text: str) -> Field:
    if part in DETECTIONS and field.label.meaning == "lambda_total":
        return field._replace(value=None)  # of this half only
    if part not in DETECTIONS or field.label.meaning not in ("lambda_s", "lambda_d"):
        return field
    stated = read_label(text, field.label.meaning) or field.label
    label = replace(
        field.label, meaning=f"{field.label.meaning}{part[0]}", units=field.label.units | stated.units
    )
    return field._replace(label=label, title=f"{field.title} {text}")


def _names(entry: Entry) -> list[object]:
    cells = (field.value for field in (*entry.fields, *entry.other_text) if field.label.meaning in _NAMING)
    return [*filter(None, cells), *entry.names]
