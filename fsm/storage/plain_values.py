"""Records as plain values, such as a file holds them."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from fsm.records.instrument import Instrument
from fsm.records.values.fields import Model

UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def record_data(record: Model) -> dict[str, Any]:
    """What a record says, as plain values, without what it leaves to the defaults or inherits."""
    if not isinstance(record, Instrument):
        return record.model_dump(mode="json", exclude_defaults=True)
    data = record.as_written().model_dump(mode="json", exclude_defaults=True)
    return data if record.takes_usual_tests else {**data, "tests": data.get("tests", [])}


def as_typed(value: Any) -> Any:
    """A plain copy, as it would be read back: every scalar is text, and a key without a value is no key."""
    if type(value) is str:
        return _typed_text(value)
    if type(value) is dict or isinstance(value, Mapping):
        typed = {}
        for key, held in value.items():
            if not (type(held) is str and held and held.isascii() and held.isprintable()):
                held = as_typed(held)
            if held is not None and (key := _typed_key(key)) is not None:
                typed[key] = held
        return typed
    if isinstance(value, list | tuple):
        return [as_typed(item) for item in value]
    return _typed_text("" if value is None else scalar_text(value))


@lru_cache(maxsize=1024, typed=True)
def _typed_key(key: object) -> str | None:
    text = _typed_text(scalar_text(key))
    return text and text.strip()


def _typed_text(text: str) -> str | None:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", UNPRINTABLE.sub(" ", re.sub("\r\n?", "\n", text)))
    return text or None


def scalar_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.15g}" if isinstance(value, float) else str(value)
