"""Reads the dossiers of releases 0.1.0 and 0.2.0, which have no marks, by the English words that those printed."""

# Not translated: those releases never change, and so nothing here may follow the messages of today
import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from fsm.documents.audit.reading import LONGEST_HEADER, RIGHT_TO_LEFT, Reading, squeezed
from fsm.documents.parts import Part
from fsm.documents.pdf_contents import Page

RELEASES = ("0.1.0", "0.2.0")
_FRONT = "Coverandcontents"
_DOCUMENTS = {
    "hazards": "Hazard and allocation report",
    "srs": "Safety requirements specification",
    "verification": "SIL verification report",
    "operation": "Operation report",
    "management": "Management plan and evidence",
    "changes": "Modification log and change report",
}
_PARTS = {
    "achieved": "Achieved SIL",
    "actions": "Actions",
    "allocation": "Allocation",
    "assessments": "Assessments",
    "cause_and_effect": "Cause and effect",
    "change_report": "Change report",
    "deferrals": "Deferrals",
    "devices": "Device register",
    "due": "Due dates",
    "events": "Events",
    "evidence": "Evidence index",
    "field_data": "Field data",
    "findings": "Findings",
    "hazard_summary": "Hazards",
    "indicators": "Indicators",
    "instruments": "Instrument register",
    "methods": "Methods",
    "modifications": "Modification log",
    "plan": "Management plan",
    "procedures": "Procedures",
    "program": "Program requirements",
    "protocols": "Protocols",
    "revisions": "Revision history",
    "security": "Security risk assessment",
    "srs_general": "General requirements",
    "summary": "Summary",
    "traceability": "Traceability",
    "validation": "Validation plan",
}


class ReleasedWording(Reading):
    """A page's part is known by its running header."""

    def __init__(self, pages: Sequence[Page], parts: Sequence[Part]) -> None:
        super().__init__()
        self._by_label: dict[str, list[Part]] = defaultdict(list)
        for part in parts:
            if part.control.key in _DOCUMENTS and (part.record or part.template in _PARTS):
                self._by_label[_unordered(squeezed(_label(part)))].append(part)
        seen, current = set(), None
        for number, page in enumerate(pages, start=1):
            header, body = squeezed(page.header)[-LONGEST_HEADER:], squeezed(page.body)
            own = re.fullmatch(r"(.*),page(\d{1,6})of(\d{1,6})", header)
            if self.numbers or (own and not own[1].endswith(_FRONT)):
                self.numbers.append((number, (int(own[2]), int(own[3])) if own else None))
            namesakes = self._parts_headed(own[1]) if own else []
            if own and own[2] == "1":  # of parts with the same header, each begins in its turn
                current = next((key for key in namesakes if key not in self.texts), None)
            if own and current and current in namesakes and (current, own[2]) not in seen:
                seen.add((current, own[2]))
                self.texts[current] = self.texts.get(current, "") + body
            elif not seen and (not own or own[1].endswith(_FRONT)):
                self.cover += "" if own else body
            else:
                self.foreign.append(number)

    def shows_verdict(self, verdict: str, passed: int, count: int) -> bool:
        return f"{verdict}{passed}of{count}SIF" in self.cover

    def shows_approval(self, is_approved: bool, day: date | None) -> bool:
        return ("Notapproved" in self.cover) != is_approved

    def shows_findings(self, errors: int, warnings: int) -> bool:
        return bool(re.search(rf"Findings:{errors}errors?,{warnings}warning", self.cover))

    def shows_page_count(self) -> bool:
        return f"Pages{len(self.numbers)},afterthecover" in self.cover

    def shows_sils(self, part: Part, claimed: int | None, achieved: int | None) -> bool:
        text = self.texts[part.key]
        if part.template == "operation_sif":
            return f"Claimed:{_sil(claimed)}.Achieved:{_sil(achieved)}." in text
        return f"Claimed:{_sil(claimed)}." in text or f"figuresalone:{_sil(claimed)}." in text

    def _parts_headed(self, header: str) -> list[str]:
        return [
            part.key
            for cut in range(len(header))
            for part in self._by_label.get(_unordered(header[cut:]), ())
            if header[:cut].endswith(squeezed(_DOCUMENTS[part.control.key]))
        ]


def _label(part: Part) -> str:
    if part.record:
        return f"Model {part.record}" if part.template == "model" else part.record
    title, (number, count) = _PARTS[part.template], part.portion
    return f"{title} {number} of {count}" if count > 1 else title


def _sil(level: int | None) -> str:
    return "–" if level is None else f"SIL{level}" if level else "noSIL"


def _unordered(label: str) -> str:
    return "".join(sorted(label)) if RIGHT_TO_LEFT.search(label) else label
