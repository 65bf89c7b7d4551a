"""What a sheet says of one device beside its figures: its remarks, and the footnotes that it points to."""

import re
from collections.abc import Iterable

from fsm.importers.devices.grid import Entry
from fsm.importers.sheets.words import FOOTNOTE

_MARK = rf"\(?\d{{1,2}}\)|{FOOTNOTE}"
_FOOTNOTE = re.compile(rf" ({_MARK})[:.)]? ?(.+)", re.DOTALL)
_POINTER = re.compile(rf"(?<![x×·^⁻] )(?<![x×·^⁻]10)({_MARK})(?=$|[ ,\]])")
_RAISED = str.maketrans("¹²³⁴⁵⁶⁷⁸⁹", "123456789", "()[]⁽⁾˒")
_OF_ALL_RATES = re.compile(
    r"includ|assum|ber(ü|ue)cksicht|beinhalt|enthalt|\bincl|tien\w+ compte", re.IGNORECASE
)


def footnotes(lines: Iterable[str]) -> dict[str, str]:
    """The footnotes among the lines, by their mark.

    >>> footnotes(["(1) With a test", "* per year", "No note"])
    {'1': 'With a test', '*': 'per year'}
    """
    return {found[1].translate(_RAISED): found[2] for line in lines if (found := _FOOTNOTE.match(f" {line}"))}


def general_statements(lines: Iterable[str]) -> tuple[str, ...]:
    return tuple(line for line in lines if _OF_ALL_RATES.search(line) and not _FOOTNOTE.match(f" {line}"))


def notes_of(entry: Entry, by_mark: dict[str, str]) -> tuple[str, ...]:
    own = [field.value for field in entry.other_text if isinstance(field.value, str)]
    if by_mark:
        texts = (*own, *entry.names, *(text for field in entry.fields for text in (field.value, field.title)))
        marks = (mark for text in texts if isinstance(text, str) for mark in _POINTER.findall(text))
        own += filter(None, (by_mark.get(mark.translate(_RAISED)) for mark in marks))
    return tuple(dict.fromkeys(own))
