"""The messages of the source and the templates, as Babel extracts them, and a catalogue that garbles them all."""

import codecs
import io
import re
from functools import cache

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.support import Translations

from tests.support import ROOT
from tests.text.message_lint import DESCRIBED

KEYWORDS = {
    **dict.fromkeys(("Message", "_", "gettext", *DESCRIBED), None),
    **dict.fromkeys(("Plural", "ngettext"), (1, 2)),
    **dict.fromkeys(("InContext", "pgettext"), ((1, "c"), 2)),
}
_METHODS = [("**.py", "python"), ("**.html", "jinja2"), ("**.css", "jinja2")]
_OPTIONS = {
    pattern: {"trimmed": "true", "silent": "false", "newstyle_gettext": "true"} for pattern, _ in _METHODS
}
_KEPT = re.compile(r"(\{\{|\}\}|\{[^{}]*\}|%%|%\(\w+\)\w|<[^<>]*>|&\w+;)")  # placeholders and markup


@cache
def extracted():
    catalogue = Catalog(locale="en")
    for folder in ("fsm", "templates"):
        found = extract_from_dir(ROOT / folder, _METHODS, _OPTIONS, KEYWORDS, directory_filter=lambda _: True)
        for file, line, id, _, context in found:
            catalogue.add(id[:2] if isinstance(id, tuple) else id, None, [(file, line)], context=context)
    return catalogue


def garbled(text):
    """
    >>> garbled("Add {key} to <b>%(sif)s</b>.")
    'Nqq {key} gb <b>%(sif)s</b>.'
    """
    pieces = _KEPT.split(text)
    return "".join(
        piece if index % 2 else codecs.encode(piece, "rot13") for index, piece in enumerate(pieces)
    )


@cache
def scrambled():
    catalogue = Catalog(locale="en")
    for message in filter(lambda message: message.id, extracted()):
        text = tuple(map(garbled, message.id)) if message.pluralizable else garbled(message.id)
        catalogue.add(message.id, text, context=message.context)
    file = io.BytesIO()
    write_mo(file, catalogue)
    file.seek(0)
    return Translations(file)
