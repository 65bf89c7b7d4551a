"""Every list of words that reads a user's text, in English and German.

A match may only raise a doubt: a finding, or a stricter limit. No figure, class or verdict gets better by one.
What earns credit is a typed key.
"""

# Not translated: these are the words that are read.

import re


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# Hazards and their layers

NEEDS_A_SIGNAL = _words(
    r"\b(bpcs|dcs|plc|pls|control (system|loop)|controller|interlock|alarm|"
    r"hard-?wired|switch|(?<!overspeed )trip|operator|bediener|verriegelung)\b"
)
DEPENDS = _words(r"\W*((it )?(has|uses|is) )?(the )?(same|shar(es|ed)|not independent|no independence)\b")
CONTROL_FAILS = re.compile(r"\b(?i:bpcs|dcs|control(ler)?|regler|regelung)\b|\b[PTLFA]D?[IR]?CV?[ -]?\d")
CHECK_VALVE = _words(r"check valve|non-return|\bnrv\b|rückschlag")
A_LAYER = _words(r"alarm|respon[ds]|interlock|\btrips?\b|relief|\bpsv|rupture dis|\b(dcs|bpcs)\b|intervenes?")
A_MODIFIER = _words(r"ignit|occupan|fatal|injur|zünd|(person|people|operator)\w* presen")
A_FAILURE_MODE = _words(r"\bfail|dangerous")
DEADLY = _words(r"(?<!no )(?<!non-)\b(fatal|deaths?\b|killed|todes)")
# Two names that differ only by these are one factor or layer, which counts once.
FILLERS = frozenset(
    ("a", "an", "the", "of", "p", "prob", "probability", "factor", "chance", "modifier", "layer")
)
SYNONYMS = {
    **dict.fromkeys(("presence", "present", "exposure", "manning", "aufenthalt"), "occupancy"),
    **dict.fromkeys(("personnel", "people", "person", "operator"), ""),
    **dict.fromkeys(("dike", "dyke"), "bund"),
    "zündung": "ignition",
    "death": "fatality",
}

# People

BETWEEN_NAMES = re.compile(r"[,;/&+()]|\band\b")
COLLECTIVE = _words(
    r"\W*(the |an? )?(\w+ )?(team|crew|shift|department|contractor|vendor|technician|maintenance|operations|engineering"
    r"|management|everyone|all|various)\W*"
)

# How often

_NUMBER = r"\d+(?:[.,]\d+)?(?:e-?\d+)?"
OFTEN = _words(r"(once|twice|times) (a|per|every) (day|week|month|shift)")
TIMES_A_YEAR = _words(rf"({_NUMBER})(?: demands?| times?)? ?(?:/ ?|a |per |pro )(?:y|a\b|jahr)")
ONCE_IN_YEARS = _words(rf"(?:once|one|1)(?: demand)? (?:in|every|per) ({_NUMBER})(?: to {_NUMBER})? y")
MORE_THAN = _words(r"more than|above|over|>|mehr als")
