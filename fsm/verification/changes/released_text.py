"""Reads what releases 0.1.0 and 0.2.0 stored only as text. These formats are frozen.

Later releases store typed data beside the text: a `Summary`'s fields, and a modification's `calculated_lines`.
"""

# Not translated: formats of stored files.
import re
from functools import cache

from fsm.verification.changes.canonical_fields import CUT
from fsm.verification.changes.key_paths import paths_in, top_key_pattern

_CUT_KEY = re.compile(rf"(; [\w.]+:?|;){CUT}$")  # a summary may be cut before a value
_CALCULATED_LINE = re.compile(
    r"(Hazards|Documents to issue again|Tests to repeat): .*\."
    r"|.+: from (nothing|PF.*(PASS|FAIL)) to (nothing|PF.*(PASS|FAIL))\."
)


def is_summary(field: str | None, text: str) -> bool:
    """Whether that side of a change holds keys with their values, and not one value."""
    return not field or text.startswith(tuple(f"{path}: " for path in paths_in(field)))


def read_summary(text: str) -> tuple[str, list[tuple[str, str]]]:
    """What stands before the first key, and each key with its value.

    >>> read_summary("title: One; two: three; required_sil: 1; mode: …")
    ('', [('title', 'One; two: three'), ('required_sil', '1')])
    """
    lead, *pieces = _field_start().split(_CUT_KEY.sub("", text))
    return lead, list(zip(pieces[::2], pieces[1::2], strict=True))


def is_calculated_line(line: str) -> bool:
    """Whether a draft wrote that line of a modification's impact."""
    return bool(_CALCULATED_LINE.fullmatch(line))


@cache
def _field_start() -> re.Pattern[str]:
    return re.compile(rf"(?:^|; )((?:{top_key_pattern()})(?:\.[^:;]+)?|file [^:;]+): ")
