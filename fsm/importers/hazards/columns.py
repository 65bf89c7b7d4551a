"""What each column of a LOPA or HAZOP worksheet holds."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from fsm.importers.words import folded
from fsm.storage.tables.cells import Row, as_text

HEADER_WITHIN = 25
_FREQUENCY = r"frequen|likelihood|haufigkeit|\bief\b|\brate\b"
_LAYER = r"\bipls?(\b|\d)|layer|schutzebene|couche|barriere|\bbpcs\b|\bdcs\b|alarm|relief|\bpsv\b|\bprv\b|dike|bund|\bpfd|\brrf\b|process design|mitigation|operator|^(\w+ of )?credits?$"
# The first that matches counts.
_PATTERNS = (
    (
        "tolerable_frequency",
        rf"\btmel\b|(toler|target|accept|zulassig|cible).*({_FREQUENCY}|risk|risiko)|({_FREQUENCY}).*(toler|target|accept|cible)|^tolerable",
    ),
    (
        "ignore",
        r"\b(un)?mitigated|intermediate|residual|\bmel\b|required|needed|target|erforderlich|\brequise?\b|\bgap\b|\bratio(nale)?\b|justif|total|overall|combined|gesamt|^(no\.?|number|sum|product) of (?!credits)|risk rank|\bsil\b|integrity level|result|^(cause|consequence|safeguard) hazop ?node",
    ),
    (
        "credited",
        r"^(is |counts as )?(it )?(an )?ipl ?\?$|^is (it )?(an )?ipl$|\b(valid|credited|credit taken|qualifie[sd]|independent|anrechenbar)( as)?( an)?( ipl)? ?\??$",
    ),
    ("recommendation", r"recommend|recommand|empfehl|\baction|comment|remark|\bnotes?\b|bemerk"),
    ("severity", r"severity|schwere|gravite|consequence (category|class|level)"),
    ("frequency", _FREQUENCY),
    ("enabling_condition", r"enabling|time at risk"),
    (
        "modifier",
        r"modifier|occupan|presence|ignition|zund|aufenthalt|vulnerab|probability of (injury|fatal|exposure)|\bcm ?\d",
    ),
    ("sif", r"\bsif\b|\bsis\b|safety instrumented"),
    ("layer", _LAYER),
    ("safeguard", r"safeguard|schutzma|gegenma|protection|sauvegarde"),
    (
        "id",
        r"^(id|no|nr|ref|item|#|n°|number)\W*$|(scenario|hazard|szenario|case) ?(id|no|nr|ref|#|number)\b|\bcase$",
    ),
    ("cause", r"cause|initiating|ursache|initiateur"),
    ("consequence", r"consequence|impact|auswirkung|folge|effect"),
    ("node", r"node|knoten|noeud"),
    (
        "deviation",
        r"^(deviation )?(description|guide ?word|parameter)$|(deviation|abweichung|hazard|hazardous event|scenario|szenario|danger|leitwort)( description)?$",
    ),
)
SCALES = ("pfd", "rrf", "credits")  # in which the worth of a layer is given
MEANINGS = (*(meaning for meaning, _ in _PATTERNS), *SCALES)


class Column(NamedTuple):
    meaning: str
    title: str
    scale: str = ""  # where the user states it


def find_header(rows: Mapping[int, Row], labels: Mapping[str, str]) -> tuple[int, dict[int, Column]] | None:
    """The row, alone or with the one above it, that names the most things."""
    best, header = 2.0, None
    upper: Row = {}
    for number, row in list(rows.items())[:HEADER_WITHIN]:
        if all(isinstance(value, str) and len(value) <= 80 for value in row.values()):
            own = sum(bool(_meaning(as_text(value), labels)) for value in row.values())
            # Headings such as "IPL 1" over "Description" and "PFD" are never a mere title.
            heads_layers = (
                sum(_meaning(as_text(value), labels) == "layer" for value in upper.values()) > len(upper) / 2
            )
            for above in (upper,) if heads_layers else ({}, upper):
                columns = _read_header(above, row, labels)
                meanings = {column.meaning for column in columns.values()} - {"ignore", ""}
                score = len(meanings) + own / 100 + sum(bool(one.meaning) for one in columns.values()) / 1000
                if "cause" in meanings and score > best and own * 2 >= len(row):
                    best, header = score, (number, columns)
        is_title = len(set(row.values())) == 1 and min(row) == 1
        upper = {} if is_title else row
    return header


def _read_header(upper: Row, lower: Row, labels: Mapping[str, str]) -> dict[int, Column]:
    """Without merged cells, a heading over several columns stands only over the first."""
    columns, group = {}, ""
    is_merged = len(set(upper.values())) < len(upper)
    for column in sorted({*upper, *lower}):
        group = as_text(upper[column]) if column in upper else "" if is_merged else group
        own = as_text(lower.get(column, ""))
        title = " ".join(" ".join(dict.fromkeys((group, own))).split())
        meaning = labels.get(folded(own)) or _meaning(title, labels)
        columns[column] = Column("layer", title, meaning) if meaning in SCALES else Column(meaning, title)
    return columns


def _meaning(title: str, labels: Mapping[str, str]) -> str:
    words = re.sub(
        r"\s*[(\[].*?[)\]]", "", re.sub(r"\??\W*\by(es)? ?/ ?no?\b\W*", "?", folded(title))
    ).strip()
    return labels.get(folded(title)) or next(
        (name for name, pattern in _PATTERNS if re.search(pattern, words)), ""
    )
