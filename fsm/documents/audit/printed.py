"""Holds what a dossier's pages say against the results."""

import html
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import pypdfium2

from fsm.documents import parts
from fsm.documents.manifest import fingerprint
from fsm.documents.parts import Part
from fsm.documents.rendering import Renderer
from fsm.verification import notation
from fsm.verification.results import Results

HEADER, FOOTER = 56.0, 50.0  # in points; the margins that print.css leaves
_VERDICT = re.compile(r"PASS|FAIL|OPEN|RETIRED")
_FIGURE = re.compile(r"\d\.\d{2,6}E[-+]\d\d")
_ANY_NUMBER = re.compile(r"\d")
_LONG_ROW = re.compile(r'(<tr class="long">.*?</tr>)', re.DOTALL)
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")
_COVER = "the cover"


def printed_differences(content: bytes, results: Results, *, in_full: bool) -> Iterator[str]:
    """In full, each part must have the verdicts and figures that the built-in templates give for the results."""
    dossier = parts.plan(results)[0]
    printed, foreign = _text_by_part(content, dossier.parts)
    renderer = Renderer(results, fingerprint=fingerprint(results.project), own_templates=False)
    cover = _squeezed(
        f"{'PASS' if results.passed else 'FAIL'} {sum(sif.passed for sif in results.sifs)} of {len(results.sifs)} SIF"
    )
    if cover not in printed[_COVER] or fingerprint(results.project)[:32] not in printed[_COVER]:
        verdict = "PASS" if results.passed else "FAIL"
        yield f"The cover does not show the verdict ({verdict}) and the fingerprint of these records."
    if in_full and ("Notapproved" in printed[_COVER]) == bool(results.case.change_control.approval):
        yield "The cover does not show the approval as the records have it."
    if in_full:
        yield from (
            f"Page {number} of the file belongs to no part of this dossier." for number in foreign[:20]
        )
    for part in dossier.parts:
        if not in_full and part.template not in ("summary", "verification_sif"):
            continue
        name, found = f"{part.control.title}, {part.label}", printed.get(part.key)
        body = renderer.body(part)
        expected = _text_of(body)
        if found is None:
            yield f"{name}: its pages are missing."
        elif not _verdicts_agree(verdicts := _VERDICT.findall(found), body):
            due = _VERDICT.findall(expected)
            shown, right = notation.listing(_tally(verdicts)) or "no verdict", notation.listing(_tally(due))
            yield f"{name}: it prints {shown}, and the records give {right}, or in another order."
        elif in_full:
            yield from _figure_differences(name, found, expected)
        elif "result" in part.context:
            sif = part.context["result"]
            figure = notation.scientific(sif.calculation.measure(sif.calculation.figures), sif.target.limit)
            yield from [f"{name}: it does not print the result {figure}."] * (
                figure not in found and sif.claimed_sil is not None
            )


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


def _text_by_part(content: bytes, known: tuple[Part, ...]) -> tuple[dict[str, str], list[int]]:
    """By the running header. Also returns the pages that have none of a known part, or that stand twice."""
    by_label = defaultdict(list)
    for part in known:
        by_label[_unordered(_squeezed(part.label))].append(part)
    texts: dict[str, str] = {_COVER: ""}
    seen, foreign, current = set(), [], None
    pdf = pypdfium2.PdfDocument(content)
    try:
        for number, page in enumerate(pdf, start=1):
            text, top = page.get_textpage(), page.get_height()
            header = _squeezed(text.get_text_bounded(bottom=top - HEADER))
            body = _squeezed(text.get_text_bounded(bottom=FOOTER, top=top - HEADER))
            own = re.fullmatch(r"(.*),page(\d+)of\d+", header)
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
    finally:
        pdf.close()
    return texts, foreign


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
