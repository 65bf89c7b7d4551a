"""Text into HTML: lowered and raised symbols, and figures and tags that do not break."""

import re
from typing import Any

from markupsafe import Markup, escape

from fsm.calc import blocks
from fsm.documents import tables

_SYMBOLS = re.compile(r"(λ)(SD|SU|DD|DU)|(β)(D)\b|(PFD)(avg)")


def typeset(text: str) -> Markup:
    """The markup of a step, and the field's symbols in a message."""
    html = re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", str(escape(text)))
    return Markup(_unbroken(re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", html)))


def with_symbols(text: str) -> Markup:
    return Markup(
        _unbroken(_SYMBOLS.sub(lambda m: "{}<sub>{}</sub>".format(*filter(None, m.groups())), escape(text)))
    )


def _unbroken(html: str) -> str:
    return re.sub(r"\d\.\d+E[-+]\d\d( /[hy])?", r'<span class="whole">\g<0></span>', html)


def tag_list(names: Any) -> Markup:
    """A line may break between tags, and inside one only if it is too long for a line."""
    return Markup(", ").join(Markup('<span class="tag">{}</span>').format(name) for name in names)


def unbroken_words(text: str) -> Markup:
    return Markup(" ").join(Markup('<span class="tag">{}</span>').format(word) for word in text.split())


def block_label(block: blocks.Element | blocks.Vote) -> Markup:
    return unbroken_words(tables.block_title(block))
