"""An added or removed record as lines to read, from the one line of keys that a change keeps of it."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from fsm.records.project import KINDS
from fsm.records.shapes import Shape, shape_of

_SYMBOLS = {f"lambda_{kind}": f"λ{kind.upper()}" for kind in ("sd", "su", "dd", "du")} | {
    "pfd_avg": "PFDavg",
    "beta": "β",
    "beta_d": "βD",
    "b10d": "B10d",
}
_CAPITALS = re.compile(r"\b(sifs?|sil|rrf|pfd|pfh|hft|mttr|mrt|fsm|qms)\b")
_CUT_KEY = re.compile(r"(; [\w.]+:?|;) …$")  # a long summary ends in "…", maybe before a value


def outline(summary: str) -> list[tuple[str, str]]:
    """Labels and values. What stands under one inner record shares a line, and other text stays as it is.

    >>> outline("lambda_du: 32 FIT; tests.loop.interval: 1 y; tests.loop.coverage: 90 %")
    [('λDU', '32 FIT'), ('Tests, loop', 'interval 1 y · coverage 90 %')]
    """
    lead, *pieces = _field_start().split(_CUT_KEY.sub("", summary))
    fields = [(_path(key), value) for key, value in zip(pieces[::2], pieces[1::2], strict=True)]
    lines = [("", lead)] if lead else []
    for outer, group in groupby(fields, key=lambda one: one[0][:-1]):
        if outer and outer != ["requirements"]:
            said = (value if path[-1] == "description" else f"{path[-1]} {value}" for path, value in group)
            lines.append((_label(outer), " · ".join(said)))
        else:
            lines += [(_label(path[-1:]), value) for path, value in group]
    return lines + [("", "Further keys are not shown.")] * summary.endswith(" …")


@cache
def _field_start() -> re.Pattern[str]:
    keys = sorted({key for kind in KINDS for key in shape_of(kind.model).keys})
    return re.compile(rf"(?:^|; )((?:{'|'.join(keys)})(?:\.[^:;]+)?|file [^:;]+): ")


@cache
def _keys() -> frozenset[str]:
    def within(shape: Shape) -> Iterator[str]:
        yield from shape.keys
        for inner in filter(None, (*shape.keys.values(), shape.item)):
            yield from within(inner)

    return frozenset(key for kind in KINDS for key in within(shape_of(kind.model)))


def _path(key: str) -> list[str]:
    """Keys become words, and the user's own names stay as typed."""
    path: list[str] = []
    for name in [key] if key.startswith("file ") else filter(None, key.split(".")):
        if name.isdigit() and path:
            path[-1] = f"{path[-1].removesuffix('s')} {name}"
        elif name in _keys():
            words = _CAPITALS.sub(
                lambda word: word[0].upper().replace("SIFS", "SIFs"), name.replace("_", " ")
            )
            path.append(_SYMBOLS.get(name, words))
        else:
            path.append(name)
    return path


def _label(path: list[str]) -> str:
    text = ", ".join(path)
    return text[0].upper() + text[1:] if text[0].isascii() else text
