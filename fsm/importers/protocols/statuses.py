"""What the statuses and results of work orders mean, with the codes of SAP PM, also in German, and of Maximo."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from fsm.importers.sheets.vocabulary import FILLER, Vocabulary, words_of

NO_STATUS = "none"

# Not translated: words that the importer knows.
_STATUSES = Vocabulary(
    {
        FILLER: "rel, prc, setc, nmat, manc, macm, gmps, prt, pprt, cser, jbfi, ntup, ssap, frei, vokl, abrv, kmp, "
        "mabs, wabe, druc, fmat, and, work, order",
        "done": "teco, clsd, cnf, comp, close, closed, complete, completed, done, finished, technically completed, "
        "technically complete, confirmed, tabg, abgs, ruck, abgeschlossen, technisch abgeschlossen, erledigt, erl, "
        "fertig, durchgefuhrt, termine, cloture, pass, passed",
        "not_done": "can, canc, cancel, cancelled, canceled, dlfl, dlt, ncmp, lovm, lokz, ndur, crtd, erof, open, "
        "offen, wappr, appr, inprg, wmatl, wsch, wpcond, in progress, in arbeit, planned, scheduled, hold, deferred, "
        "postponed, not, nicht, incomplete, rejected, duplicate, storniert, storno, abgebrochen, verschoben, void, "
        "aborted, skipped, missed, pending, created, no, lkd, fail, failed",
    }
)
# Not translated: words that the importer knows.
_RESULTS = {
    "pass": ("pass", "passed", "ok", "p", "bestanden", "i o", "io", "in ordnung", "satisfactory", "sat", "conforme"),
    "fail": ("fail", "failed", "nok", "not ok", "f", "nicht bestanden", "n i o", "nio", "nicht in ordnung",
             "unsatisfactory", "unsat", "non conforme", "not passed"),
}  # fmt: skip


class Status(NamedTuple):
    is_done: bool
    is_against: bool
    unknown: tuple[str, ...]


def key_of(text: str) -> str:
    """A text for comparing, the same for two spellings of it."""
    return " ".join(words_of(text)) or text


def read_status(text: str, decided: Mapping[str, str]) -> Status:
    """What an order's status says.

    `decided` is the user's word on a whole status or on one of its codes, by `key_of`.

    >>> [read_status(text, {"pcnf": "neutral"}) for text in ("TECO PCNF", "CLSD NCMP XY")]
    [Status(is_done=True, is_against=False, unknown=()), Status(is_done=True, is_against=True, unknown=('XY',))]
    """
    codes = [text] if key_of(text) in decided else re.findall(r"[^\s,;/]+", text)
    meanings = {decided[key_of(code)] for code in codes if key_of(code) in decided}
    rest = [code for code in codes if key_of(code) not in decided]
    reading = _STATUSES.read(" ".join(rest))
    meanings |= reading.concepts
    is_odd = not reading.is_whole or not reading.only("done", "not_done")
    odd = (
        code
        for code in rest
        if not (of_code := _STATUSES.read(code)).is_whole or not of_code.only("done", "not_done")
    )
    unknown = tuple(odd) or tuple(rest) if is_odd else ()
    return Status("done" in meanings, "not_done" in meanings, unknown)


def is_status(text: str) -> bool:
    """Whether a cell under an unknown header looks like one."""
    status = read_status(text, {}) if 2 < len(text) < 60 else None
    return bool(
        status and (status.is_done or status.is_against) and len(status.unknown) * 2 <= len(text.split())
    )


def read_result(text: str, decided: Mapping[str, str]) -> str | None:
    key = key_of(text)
    return decided.get(key) or next((result for result, known in _RESULTS.items() if key in known), None)
