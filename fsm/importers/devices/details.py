"""What an entry says besides its rates. A detail that cannot be read is left out, with a warning."""

import re
from collections.abc import Callable
from typing import Any

from fsm.importers.devices.grid import Field
from fsm.importers.figures import as_share, read_figure
from fsm.importers.words import folded, is_not_given, without_footnotes
from fsm.records.dates import parse_date
from fsm.records.instrument import PARTIAL_STROKE
from fsm.records.quantities import parse_duration
from fsm.storage.tables.cells import Unreadable, as_text

TYPE_LETTER = re.compile(r"(?:type? ?)?([AB])(?: ?\(.*\)| element| device)?", re.IGNORECASE)
_TIME_UNIT = re.compile(r"[(\[] ?(?:in )?([^\W\d]+)\.? ?[)\]]|\bin ([^\W\d]+)$|, ([^\W\d]+)$")
_WITHOUT = re.compile(r"\b(without|w/o|no|not|excl\w*|ohne|kein\w*|sans|non)\b")


def read_details(
    fields: list[Field], warn: Callable[[Field, str], None]
) -> tuple[dict[str, Any], dict[str, Field]]:
    data: dict[str, Any] = {}
    sources: dict[str, Field] = {}
    for one in fields:
        meaning = one.label.meaning
        if (
            meaning == "proof_test_coverage"
            and meaning in data
            and one.value not in (None, sources[meaning].value)
        ):
            warn(
                one,
                f'"{sources[meaning].title}" is taken as the coverage, and not "{one.title}". Check that.',
            )
        if meaning not in _READERS or one.value is None or meaning in data:
            continue
        text = without_footnotes(as_text(one.value))
        try:
            if isinstance(one.value, Unreadable):
                raise ValueError(f"the cell {one.value.reason}.")
            if not is_not_given(text) and (value := _READERS[meaning](text, one)) is not None:
                data[meaning], sources[meaning] = value, one
        except ValueError as error:
            warn(one, f"{one.title} is left out: {error}")
    return data, sources


def includes_partial_stroke(*groups: tuple[str, ...]) -> bool:
    """By the first group of texts that speaks of one."""
    for group in groups:
        if speaking := [text for text in group if PARTIAL_STROKE.search(text)]:
            return not any(_WITHOUT.search(folded(text)[: _end_of_mention(text)]) for text in speaking)
    return False


def _end_of_mention(text: str) -> int | None:
    """ "With PST, no leakage" is with it, but "PST: no" is not."""
    mention = PARTIAL_STROKE.search(text)
    return mention.end() if mention and not re.search(r"[:=] ?(no|nein|non)\W*$", folded(text)) else None


def _type(text: str, one: Field) -> str | None:
    letter = TYPE_LETTER.fullmatch(text)
    return letter[1].upper() if letter else None  # any other "type" is a name


def _level(text: str, one: Field) -> int:
    level = re.fullmatch(
        r"(?:up to |bis |max\.? ?)?(?:SC|SIL)?[ -]?([1-4])(?: capable| \(SIL ?\1 capable\))?",
        text,
        re.IGNORECASE,
    )
    if not level:
        raise ValueError(f'"{text}" is not one level from 1 to 4.')
    return int(level[1])


def _time(text: str, one: Field) -> str:
    """Of a range of lifetimes, the lower end."""
    if one.label.meaning == "useful_lifetime":
        text = (
            re.sub(
                r"^(?:[>≥≈~]=?|ca\.|approx\.?)? ?(\d+) ?(?:(?:[-–…]|\.\.\.?|to|bis|à) ?\d+)?",
                r"\1 ",
                text,
                count=1,
            )
            if not re.match(r"\d+[.,' ]\d", text)
            else text
        )
    unit = _TIME_UNIT.search(one.title)
    if unit and not re.search(r"[^\W\d]{1,}$", text.strip()):
        text = f"{text} {next(filter(None, unit.groups()))}"
    duration = parse_duration(" ".join(text.split()))
    if duration.hours < 24:
        raise ValueError(f'"{text}" is less than a day.')
    return duration.text


def _coverage(text: str, one: Field) -> str | None:
    figure = read_figure(one.value, None)
    return figure and f"{100 * as_share(figure, one.title, strict=True):.10g} %"


def _yes_or_no(text: str, one: Field) -> str:
    answers = {
        "with": ("yes", "y", "x", "ja", "oui", "with", "mit", "avec"),
        "without": ("no", "n", "nein", "non", "without", "ohne", "sans"),
    }
    for word, spellings in answers.items():
        if text.casefold() in spellings:
            return f"{word} partial stroke test"
    raise ValueError(f'"{text}" is neither yes nor no.')


_READERS: dict[str, Callable[[str, Field], Any]] = {
    "manufacturer": lambda text, one: text,
    "type": _type,
    "systematic_capability": _level,
    "hardware_sil": _level,
    "proof_test_coverage": _coverage,
    "useful_lifetime": _time,
    "test_interval": _time,
    "certificate": lambda text, one: (
        None if text.casefold() in ("no", "nein", "non", "pending", "tbd", "yes", "ja") else text
    ),
    "valid_until": lambda text, one: parse_date(text).isoformat(),
    "partial_stroke": _yes_or_no,
}
