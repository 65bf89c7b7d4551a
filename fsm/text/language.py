"""The catalogue that messages are looked up in. It holds for the current thread or task."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from gettext import NullTranslations

ENGLISH = NullTranslations()

_CATALOGUE: ContextVar[NullTranslations] = ContextVar("catalogue", default=ENGLISH)
catalogue = _CATALOGUE.get


@contextmanager
def translated_by(translations: NullTranslations) -> Iterator[None]:
    token = _CATALOGUE.set(translations)
    try:
        yield
    finally:
        _CATALOGUE.reset(token)
