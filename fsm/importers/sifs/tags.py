"""The tags and votes in a cell, as people abbreviate them: PT-101A/B/C (2oo3), TT-301..303, 1 von 2."""

import re
from functools import lru_cache
from typing import NamedTuple

from fsm.importers.sheets.words import folded, is_not_given, without_marks
from fsm.importers.sifs.words import BESIDE_TAGS
from fsm.records.block import parse_voting
from fsm.records.block_text import sibling_tags
from fsm.records.prose import says_something
from fsm.records.values.fields import MAX_ID
from fsm.text.message import Message, message_of

MAX_TAGS = 64
MAX_TEXT = 2000

_VOTE = re.compile(
    r"(?<![\w/.-])(\d)[ -]?(?:o[ -]?o|v|von|aus|out[ -]of|of)[ -]?(\d) ?(d\b)?(?![\w-])", re.IGNORECASE
)
_BARE_VOTE = re.compile(r"(\d) ?(?:00|/|o) ?(\d)(d)?")
_SINGLE = ("single", "simplex", "einfach", "einkanalig", "1")
_NOTE = re.compile(r"\(?\b(see |siehe )?(note|anm\.?|anmerkung|hinweis) ?\d+\)?", re.IGNORECASE)
_PLAIN_TAG = re.compile(r"(?:\d+-)?[A-Z]+-?\d+[A-Z]?")
_TAG = re.compile(
    r"""(?<![\w.])(?:
        =\w+(?:[-+.]\w+)+
      | (?<!-)(?!SIL)[A-Z]{2,4}[-_][A-Z](?![\w-])
      | (?!(?:AND|OR|UND|TO|BIS|SIL|STOP|TRIP|OPEN|CLOSE|ZU|AUF|AUS)\ )
        (?:\d{2,4}[ -])?[A-Z][A-Z+±-]{0,7}\ \d+[A-Za-z]?(?:[.-](?:\d+|[A-Z]))*(?![\w-])
      | (?![\d.,-]+(?:x|[mk]?[AVW]|V[AD]C|m?bar[ag]?|psi[ag]?|m?s|mm)\b)
        (?=[\w.+=-]*\d)(?=[\w.+=-]*[^\W\d_])\w+(?:(?:[-.=]|\+(?![A-Z]+-?\d)|\+-)\w+)*
    )""",
    re.VERBOSE,
)
_LETTER = r"[A-Ha-h](?![\w-]| \d)"
_FIRST_LETTER = re.compile(r" ?\(?([A-H])(?=\s*(?:[/~,&…)(-]|\.\.|$)|\s+(?:to|bis|and|und)\b)")
_RANGE = r"~|…|\.{2,3}|to\b|bis\b|thru\b|through\b|-"
_ENDING = re.compile(
    rf"\s*(?:({_RANGE})|[/,;&+]|and\b|und\b)\s*-?({_LETTER}|\d+[A-Z]?(?![\w.-]| ?[x×%°]| [A-Z]+ \d| ?bar))"
)
_BETWEEN = re.compile(r"\s*(?:~|…|\.{2,3}|to|bis|thru|through)\s*")
_LETTERS = re.compile(r"(.*\d[-_]?)(?:([A-G])-([B-H])|(ABC?D?))")
_PLACE = re.compile(r"\b(on|of|in|at|from|for|am|an|im|von|für)( [^\W\d]+)? $")
_COUNT = re.compile(r"(?<![\w-])(\d) ?(?:[x×]|off)(?!\w)|(?<![\w-])[x×] ?(\d)\b")
_DASHES = str.maketrans("‐‑‒–—−\xa0", "------ ")
_SEPARATOR = re.compile(r"(?<=[a-z])[ _-]+(?=\d)|(?<=\d)[ _-]+(?=[a-z])")


class Tags(NamedTuple):
    """The tags and votes in one cell."""

    tags: tuple[str, ...] = ()
    votes: tuple[str, ...] = ()
    unclear: Message | None = None  # why the tags may not be all, or not only, the channels
    has_other_words: bool = False  # it is unclear for the words beside the tags


@lru_cache(maxsize=65536)
def spelling(tag: str) -> str:
    """A tag for comparing: without case, and without what stands between letters and digits.

    >>> spelling("PT 101-a") == spelling("PT-101A"), spelling("PT-1-11") == spelling("PT-11-1")
    (True, False)
    """
    return _SEPARATOR.sub("", tag.casefold())


def without_notes(text: str) -> str:
    return _NOTE.sub(" ", text).strip() or text


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    if _PLAIN_TAG.match(text):
        return False
    return not text or is_not_given(text) or not says_something(text)


def has_tag(text: str) -> bool:
    return bool(_TAG.search(_VOTE.sub(" ", text[:200])))


@lru_cache(maxsize=1024)
def read_votes(text: str) -> tuple[str, ...]:
    """The votes of a cell that should hold nothing else. Raises ValueError with the cause.

    >>> read_votes("2 von 3"), read_votes("1002"), read_votes("2oo3 / 1oo1 / 1oo2D")
    (('2oo3',), ('1oo2',), ('2oo3', '1oo1', '1oo2D'))
    """
    plain = folded(_NOTE.sub(" ", without_marks(text[:MAX_TEXT])))
    if plain in _SINGLE:
        return ("1oo1",)
    bare = _BARE_VOTE.fullmatch(plain)
    found = [bare] if bare else list(_VOTE.finditer(plain))
    if not found or (not bare and re.search(r"\d|\?|\b(tb[cd]|not|nicht|hold)\b", _VOTE.sub("", plain))):
        raise ValueError(Message('"{text}" is not understood as a vote.', text=text[:60]))
    return tuple(map(_voting, found))


def votes_in(text: str) -> tuple[str, ...]:
    try:
        return read_votes(text)
    except ValueError:
        return ()


def _voting(found: re.Match[str]) -> str:
    try:
        return str(parse_voting(f"{found[1]}oo{found[2]}{found[3] or ''}"))
    except ValueError:
        raise ValueError(Message('"{text}" is no vote that can be calculated.', text=found[0])) from None


@lru_cache(maxsize=4096)
def read_tags(text: str) -> Tags:
    """The tags and votes in a cell, with its abbreviations written out.

    >>> read_tags("1oo2: 30-LT-0210 A/B")[:2]
    (('30-LT-0210A', '30-LT-0210B'), ('1oo2',))
    >>> read_tags("Close XV-1 & 2; TT 301..303").tags
    ('XV-1', 'XV-2', 'TT 301', 'TT 302', 'TT 303')
    """
    if all(map(_PLAIN_TAG.fullmatch, plain := text.split(", "))) and len(text) < MAX_ID:
        return Tags(tuple(dict.fromkeys(plain)))
    if len(text) > MAX_TEXT:
        return Tags(
            unclear=Message("The cell is longer than the limit of {limit} characters.", limit=MAX_TEXT)
        )
    text = _NOTE.sub(" ", text.translate(_DASHES))
    unclear: Message | None = None
    try:
        votes = tuple(map(_voting, _VOTE.finditer(text)))
    except ValueError as error:
        votes, unclear = (), message_of(error)
    text = re.sub(r"[*†‡⁰¹²³⁴-⁹⁽⁾]+|[(\[]\d[)\]]", " ", _VOTE.sub(" ", text))
    counts = [int(count[1] or count[2]) for count in _COUNT.finditer(text)]
    tags, rest = _scan(re.sub(r"[ \t]+", " ", _COUNT.sub(" ", text)))
    if not tags and re.fullmatch(r"[\s,;/&]*(\d{3,}(\.\d+)?[\s,;/&]*)+", rest[:200]):
        tags, rest = re.findall(r"[\d.]+", rest), ""
    left_over = () if unclear else BESIDE_TAGS.read(rest.strip()).left_over
    if left_over:
        unclear = Message('"{words}" is not understood.', words=" ".join(left_over))
    if re.search(r"\?|…|\.\.|~|/ ?\d", rest) or (counts and sum(counts) != len(tags)):
        unclear = unclear or Message("The cell does not name each of its instruments.")
    if len(tags) > MAX_TAGS or any(len(tag) > MAX_ID for tag in tags):
        return Tags(
            unclear=Message(
                "The limits are {tags} tags in a cell and {characters} characters in a tag.",
                tags=MAX_TAGS,
                characters=MAX_ID,
            )
        )
    return Tags(tuple(dict.fromkeys(tags)), votes, unclear, bool(left_over))


@lru_cache(maxsize=1024)
def read_solver(text: str) -> Tags:
    """The tags of the logic solvers in a cell, or else a name, since one often has no tag.

    >>> [read_solver(text).tags for text in ("SIS-01 (Triconex, 2oo3)", "Safety PLC", "ESD-1 / ESD-2")]
    [('SIS-01',), ('Safety PLC',), ('ESD-1', 'ESD-2')]
    """
    whole = read_tags(text)
    name = _VOTE.sub(" ", re.sub(r"\(.*?\)", " ", without_marks(text[:MAX_TEXT].translate(_DASHES))))
    name, found = " ".join(name.split()).strip(" ,;:"), read_tags(name)
    own = tuple(tag for tag in found.tags or whole.tags if re.match(r"(\d+-)?[A-Z]{2,}-(\w+-)?\d", tag))
    if own or (len(found.tags) > 1 and not found.unclear):
        return Tags(own if found.unclear or not found.tags else found.tags, whole.votes)
    if len(name) > MAX_ID:
        return Tags(unclear=Message("A name has at most {limit} characters.", limit=MAX_ID))
    return Tags((name,) if name else (), whole.votes)


def _scan(text: str) -> tuple[list[str], str]:
    """The tags, and the text without them."""
    tags: list[str] = []
    rest, at = "", 0
    while found := _TAG.search(text, at):
        before, tag, at = text[at : found.start()], found[0], found.end()
        if tags and _BETWEEN.fullmatch(before) and (between := _range_to_tag(tags[-1], tag)):
            tags += between
            continue
        rest += f"{before} "
        if tags and _PLACE.search(before):
            rest += f"{tag} "  # where it is mounted, and so a word that is not understood
            continue
        if tag[-1].isdigit() and (letter := _FIRST_LETTER.match(text, at)):
            tag, at = tag + letter[1], letter.end()
        if (part := re.match(r"/\d\b(?!/)", text[at:])) and _numbers_a_part(tag, part[0], text):
            tag, at = tag + part[0], at + 2
        tags += _with_letters(tag)
        while (ending := _ENDING.match(text, at)) and (more := _following(tags[-1], ending)):
            tags, at = tags + more, ending.end()
    return tags, rest + text[at:]


def _numbers_a_part(tag: str, ending: str, text: str) -> bool:
    """Whether an ending numbers a part of its tag: Y-105/1 is one tag, where XV-101/2 is two."""
    return tag[-1].isdigit() and (ending[-1] <= tag[-1] or text.count(f"{tag}/") > 1)


def _with_letters(tag: str) -> list[str]:
    found = _LETTERS.fullmatch(tag)
    letters = found and (found[4] or _run(found[2], found[3]))
    return [found[1] + letter for letter in letters] if found and letters else [tag]


def _following(tag: str, ending: re.Match[str]) -> list[str]:
    last = ending[2]
    try:
        sibling = sibling_tags(f"{tag}/{last}")[1]
    except (ValueError, IndexError):
        return []
    return _range_to_tag(tag, sibling) if ending[1] else [sibling]


def _range_to_tag(first: str, last: str) -> list[str]:
    """The tags after `first`, up to `last`."""
    start, end = (re.fullmatch(r"(.*?)(\d+|[A-Za-z])", tag) for tag in (first, last))
    if not start or not end or start[1] != end[1]:
        return []
    return [start[1] + ending for ending in _run(start[2], end[2])[1:]]


def _run(first: str, last: str) -> list[str]:
    if first.isdecimal() and last.isdecimal() and int(last) - int(first) < MAX_TAGS:
        return [str(number).zfill(len(first)) for number in range(int(first), int(last) + 1)]
    if first.isalpha() and last.isalpha() and first.isupper() == last.isupper():
        return [chr(code) for code in range(ord(first), ord(last) + 1)]
    return []
