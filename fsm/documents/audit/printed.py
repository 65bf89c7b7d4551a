"""Holds what a dossier's pages say against the results."""

import html
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from math import isclose
from typing import Any

from fsm.documents import parts
from fsm.documents.manifest import fingerprint
from fsm.documents.parts import Part
from fsm.documents.rendering import Renderer
from fsm.text import notation
from fsm.verification.results import Results

_LONGEST_HEADER = 1000
_VERDICT = re.compile(r"PASS|FAIL|OPEN|RETIRED")
_FIGURE = re.compile(r"\d\.\d{2,6}E[-+]\d\d")
_ANY_NUMBER = re.compile(r"\d")
_LONG_ROW = re.compile(r'(<tr class="long">.*?</tr>)', re.DOTALL)
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")
_COVER = "the cover"
_PRINTED_TO = 0.00501  # three figures
_STORED_IN = ("summary", "verification_sif", "hazard", "operation_sif")  # the parts that print stored results


class Pages:
    def __init__(self, pages: list[tuple[str, str]], results: Results) -> None:
        self._results, self._parts = results, parts.plan(results)[0].parts
        self._printed, self._foreign, self._numbers = _text_by_part(pages, self._parts)
        self._renderer = Renderer(results, fingerprint=fingerprint(results.project), own_templates=False)

    def differences_in_full(self) -> Iterator[str]:
        """Each part must have the verdicts and figures that the built-in templates give for the results."""
        yield from self._cover(self._results.to_json(), in_full=True)
        for number in self._foreign[:20]:
            yield f"Page {number} of the file belongs to no part of this dossier."
        for part in self._parts:
            found, body = self._printed.get(part.key), self._renderer.body(part)
            if found is None:
                yield f"{_name(part)}: its pages are missing."
            elif not _verdicts_agree(verdicts := _VERDICT.findall(found), body):
                yield _other_verdicts(part, verdicts, _VERDICT.findall(_text_of(body)))
            else:
                yield from _figure_differences(_name(part), found, _text_of(body))

    def differences_from_stored(
        self, stored: Any, *, corrected: Collection[str], has_own_templates: bool
    ) -> list[str]:
        """For pages that other templates wrote. `corrected` names the records that are now judged otherwise."""
        try:
            found = list(self._cover(stored, in_full=not has_own_templates))
            records = {kind: {one["id"]: one for one in stored[kind]} for kind in ("sifs", "hazards")}
            found += () if has_own_templates else self._gaps()
            for part in self._parts:
                if part.template in _STORED_IN[: 2 if has_own_templates else None]:
                    found += self._against_stored(part, stored, records, has_own_templates)
                if not has_own_templates and _is_alike_in_both(part, corrected):
                    found += self._unknown_figures(part, stored)
        except (LookupError, TypeError, AttributeError, ValueError):
            return ["The pages cannot be held against the results inside, which are damaged."]
        return found

    def _cover(self, stored: dict[str, Any], *, in_full: bool) -> Iterator[str]:
        cover, verdict = self._printed[_COVER], "PASS" if stored["passed"] else "FAIL"
        lead = f"{verdict}{sum(sif['passed'] for sif in stored['sifs'])}of{len(stored['sifs'])}SIF"
        if lead not in cover or fingerprint(self._results.project)[:32] not in cover:
            yield f"The cover does not show the verdict ({verdict}) and the fingerprint of these records."
        if in_full and ("Notapproved" in cover) == stored["approved"]:
            yield "The cover does not show the approval as the records have it."
        counts = Counter(one["severity"] for one in stored["findings"])
        if in_full and not re.search(rf"Findings:{counts['error']}errors?,{counts['warning']}warning", cover):
            yield "The cover does not show the number of errors and warnings that the results hold."

    def _gaps(self) -> Iterator[str]:
        """Each part numbers its own pages, and the cover counts them all."""
        due, stated = 1, re.search(r"Pages(\d+),afterthecover", self._printed[_COVER])
        for page, own in self._numbers:
            if own is None or own[0] != due:
                yield f"Page {page} of the file does not follow from the one before it."
                return
            due = 1 if own[0] == own[1] else due + 1
        if due != 1 or not stated or int(stated[1]) != len(self._numbers):
            yield "The dossier does not have the pages that its cover counts."

    def _against_stored(
        self, part: Part, stored: dict[str, Any], records: dict[str, Any], has_own_templates: bool
    ) -> Iterator[str]:
        found = self._printed.get(part.key)
        if found is None:
            yield from [f"{_name(part)}: its pages are missing."] * (part.template in _STORED_IN[:2])
            return
        if part.template == "summary":
            sifs = [records["sifs"][one.id] for one in part.context["rows"]]
            verdicts = ["PASS" if stored["passed"] else "FAIL"] * part.context["first"]
            for sif, result in zip(sifs, part.context["rows"], strict=True):
                verdicts += [
                    *_VERDICT.findall(_squeezed(f"{result.id} {sif['title'] or ''}")),
                    sif["verdict"],
                ]
            own_words: list[str] = []
        else:
            result = part.context["result"]
            is_hazard = part.template == "hazard"
            record = records["hazards" if is_hazard else "sifs"][result.id]
            title = result.analysis.hazard.title if is_hazard else record["title"]
            own_words = _VERDICT.findall(_squeezed(f"{result.id} {title or ''}"))
            sifs = [] if is_hazard else [record]
            verdicts = [] if part.template == "operation_sif" else [_verdict_of(record, stored)]
        printed = _VERDICT.findall(found)[len(own_words) :][: len(verdicts)]
        if printed != verdicts:
            yield _other_verdicts(part, printed, verdicts)
        for sif in (one for one in sifs if one["claimed_sil"] is not None):
            figures = sif["achieved"] if part.template == "operation_sif" else sif
            value = figures and figures["pfd_avg" if sif["mode"] == "low" else "pfh"]
            if value and not any(
                isclose(float(one), value, rel_tol=_PRINTED_TO) for one in _FIGURE.findall(found)
            ):
                yield f"{_name(part)}: it does not print the result {notation.scientific(value)}."
            if not has_own_templates and part.template != "summary" and not _shows_sil(part, sif, found):
                yield f"{_name(part)}: it does not print the SILs that the results hold."

    def _unknown_figures(self, part: Part, stored: dict[str, Any]) -> Iterator[str]:
        """A later version prints more, but not less."""
        if printed := set(_FIGURE.findall(self._printed.get(part.key, ""))):
            # Version 0.1.0 printed the unconditional PFH, which is now only among the results.
            pfh = part.context["result"].exact.pfh if part.template == "verification_sif" else None
            known = f"{_text_of(self._renderer.body(part))} {notation.scientific(pfh)}"
            if extra := printed.difference(_FIGURE.findall(known)):
                worded = "".join(_squeezed(one["message"] + one["remedy"]) for one in stored["findings"])
                if extra := extra.difference(_FIGURE.findall(worded)):
                    shown = notation.listing(sorted(extra), most=5)
                    yield f"{_name(part)}: it prints {shown}, which the records do not give."


def _is_alike_in_both(part: Part, corrected: Collection[str]) -> bool:
    """Whether no correction reaches the part's figures. Those of operation are not all among the results."""
    if part.control.key == "operation" or part.template in ("change_report", "findings"):
        return False
    if "model" in part.context:
        return part.context["model"].id not in corrected
    if result := part.context.get("result"):
        return result.id not in corrected and (part.template == "hazard" or result.calculation.low_demand)
    return not corrected or part.template in ("devices", "instruments")


def _verdict_of(record: dict[str, Any], stored: dict[str, Any]) -> str:
    has_error = any(
        one["severity"] == "error" and one["record"] == record["id"] for one in stored["findings"]
    )
    return str(record.get("verdict") or ("PASS" if record["passed"] else "FAIL" if has_error else "OPEN"))


def _shows_sil(part: Part, sif: dict[str, Any], found: str) -> bool:
    claimed, achieved = (_squeezed(notation.sil(sif[key])) for key in ("claimed_sil", "achieved_sil"))
    if part.template == "operation_sif":
        return f"Claimed:{claimed}.Achieved:{achieved}." in found
    return f"Claimed:{claimed}." in found or f"figuresalone:{claimed}." in found


def _name(part: Part) -> str:
    return f"{part.control.title}, {part.label}"


def _other_verdicts(part: Part, printed: list[str], due: list[str]) -> str:
    shown, right = notation.listing(_tally(printed)) or "no verdict", notation.listing(_tally(due))
    return f"{_name(part)}: it prints {shown}, and the records give {right}, or in another order."


def _tally(words: list[str]) -> list[str]:
    return [f"{word} {count} times" if count > 1 else word for word, count in Counter(words).items()]


def _figure_differences(name: str, found: str, expected: str) -> Iterator[str]:
    """Figures in any order, since a row may break across pages; then every digit, for the SILs and the rest."""
    printed, due = Counter(_FIGURE.findall(found)), Counter(_FIGURE.findall(expected))
    if printed != due:
        extra, lacking = notation.listing(printed - due, most=5), notation.listing(due - printed, most=5)
        yield f"{name}: it prints {extra or 'nothing'} where the records give {lacking or 'nothing'}."
    # Repeated table headers may add some digits.
    elif Counter(_ANY_NUMBER.findall(expected)) - Counter(_ANY_NUMBER.findall(found)):
        yield f"{name}: a SIL or another number on its pages is not what the records give."


def _text_by_part(
    pages: list[tuple[str, str]], known: tuple[Part, ...]
) -> tuple[dict[str, str], list[int], list[tuple[int, tuple[int, int] | None]]]:
    """By the running header. Also the pages of no known part or that stand twice, and each page's "2 of 4"."""
    by_label = defaultdict(list)
    for part in known:
        by_label[_unordered(_squeezed(part.label))].append(part)
    texts: dict[str, str] = {_COVER: ""}
    seen, foreign, current = set(), [], None
    numbers: list[tuple[int, tuple[int, int] | None]] = []
    for number, page in enumerate(pages, start=1):
        header, body = _squeezed(page[0])[-_LONGEST_HEADER:], _squeezed(page[1])
        own = re.fullmatch(r"(.*),page(\d{1,6})of(\d{1,6})", header)
        if numbers or (own and not own[1].endswith("Coverandcontents")):
            numbers.append((number, (int(own[2]), int(own[3])) if own else None))
        namesakes = _parts_headed(own[1], by_label) if own else []
        if own and own[2] == "1":  # of parts with the same header, each begins in its turn
            current = next((key for key in namesakes if key not in texts), None)
        if own and current and current in namesakes and (current, own[2]) not in seen:
            seen.add((current, own[2]))
            texts[current] = texts.get(current, "") + body
        elif not seen and (not own or own[1].endswith("Coverandcontents")):
            texts[_COVER] += "" if own else body
        else:
            foreign.append(number)
    return texts, foreign, numbers


def _parts_headed(header: str, by_label: dict[str, list[Part]]) -> list[str]:
    return [
        part.key
        for cut in range(len(header))
        for part in by_label.get(_unordered(header[cut:]), ())
        if header[:cut].endswith(_squeezed(part.control.title))
    ]


def _unordered(label: str) -> str:
    """Hebrew and Arabic come out of a page in the order in which they are drawn."""
    return "".join(sorted(label)) if _RIGHT_TO_LEFT.search(label) else label


def _verdicts_agree(printed: list[str], body: str) -> bool:
    """In their order, except within a long row: its cells mingle where it breaks across pages."""
    position = 0
    for piece in _LONG_ROW.split(body):
        due = _VERDICT.findall(_text_of(piece))
        shown = printed[position : position + len(due)]
        if shown != due and not (_LONG_ROW.fullmatch(piece) and sorted(shown) == sorted(due)):
            return False
        position += len(due)
    return position == len(printed)


def _text_of(body: str) -> str:
    return _squeezed(html.unescape(re.sub(r"<[^>]*>", "", body)))


def _squeezed(text: str) -> str:
    """Without spaces and line breaks, which depend on the layout. PDFium marks a hyphen at the end of a line."""
    return "".join(re.sub("[\x02\ufffe]", "-", text).split())
