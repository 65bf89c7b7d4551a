"""Reads a header or a short text whole: each word is part of a known phrase, or it is left over."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from fsm.importers.sheets.words import folded

FILLER = "filler"  # the concept of words that change nothing
NUMBER = "number"  # of one or two digits, as in "IPL 2"
LONGEST_TEXT = 400
SHORTEST_PART = 3

_WORD = re.compile(r"[^\W\d_]+|\d+|[#%≠✗✘✕❌]")
_UMLAUT = re.compile(r"(?<=[aou])e")


class Reading(NamedTuple):
    """The known phrases of a text, and its words that are left over."""

    phrases: tuple[tuple[str, str], ...]  # each with its concept first
    left_over: tuple[str, ...]
    concepts: frozenset[str]  # without FILLER

    @property
    def is_whole(self) -> bool:
        return not self.left_over

    def has(self, *concepts: str) -> bool:
        return not self.concepts.isdisjoint(concepts)

    def only(self, *concepts: str) -> bool:
        return self.concepts.issubset(concepts)


def words_of(text: str) -> list[str]:
    """The folded words and numbers of a text.

    >>> words_of("IPL1: Häufigkeit (non-IPL)")
    ['ipl', '1', 'haufigkeit', 'non', 'ipl']
    """
    return _WORD.findall(folded(text))


class Vocabulary:
    """Known phrases, by which texts are read.

    `phrases` has, for each concept, its phrases with commas between them. The longest that fits counts.

    A plural in -s or -en, "ue" for "ü", and two known words written as one need no entry.

    >>> reading = Vocabulary({"layer": "ipl, protection layer", "denial": "non"}).read("NonIPLs (old)")
    >>> sorted(reading.concepts), reading.left_over
    (['denial', 'layer'], ('old',))
    """

    def __init__(self, phrases: Mapping[str, str]) -> None:
        self._concepts = {
            tuple(map(_spelling, words_of(phrase))): concept
            for concept, listed in phrases.items()
            for phrase in listed.split(",")
        }
        self._words = {word for phrase in self._concepts for word in phrase}
        self._longest = max(map(len, self._concepts))
        self.read = lru_cache(maxsize=4096)(self._read)

    def _read(self, text: str) -> Reading:
        if len(text) > LONGEST_TEXT:
            return Reading((), (f"{text[:20]}…",), frozenset())
        pairs = [(part, word) for word in words_of(text) for part in self._parts(_spelling(word))]
        words = [part for part, _ in pairs]
        phrases, left_over, at = [], [], 0
        while at < len(words):
            ends = range(min(len(words), at + self._longest), at, -1) if words[at] in self._words else ()
            end = next((end for end in ends if tuple(words[at:end]) in self._concepts), None)
            if end:
                phrases.append((self._concepts[tuple(words[at:end])], " ".join(words[at:end])))
            elif words[at].isdecimal() and len(words[at]) <= 2:
                phrases.append((NUMBER, words[at]))
            else:
                left_over.append(pairs[at][1])
            at = end or at + 1
        concepts = frozenset(concept for concept, _ in phrases) - {FILLER}
        return Reading(tuple(phrases), tuple(dict.fromkeys(left_over)), concepts)

    def _parts(self, word: str) -> tuple[str, ...]:
        if word not in self._words and len(word) > 6 and word.endswith("en"):  # a German plural
            word = next((stem for stem in (word[:-1], word[:-2]) if stem in self._words), word)
        for cut in (
            range(min(len(word), 30) - SHORTEST_PART, SHORTEST_PART - 1, -1)
            if word not in self._words
            else ()
        ):
            if word[cut:] in self._words and (first := _spelling(word[:cut])) in self._words:
                return first, word[cut:]
        return (word,)


def _spelling(word: str) -> str:
    singular = word[:-1] if len(word) > SHORTEST_PART and word[-1] == "s" != word[-2] else word
    return _UMLAUT.sub("", singular) if len(singular) > 4 else singular
