"""Reads a dossier by the marks on its pages, and by the figures and codes that are printed there. No word counts."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

from fsm.documents.audit.reading import LONGEST_HEADER, RIGHT_TO_LEFT, Reading, squeezed, with_hyphens
from fsm.documents.marks import FRONT, UNAPPROVED, PageMarks
from fsm.documents.parts import Part
from fsm.documents.pdf_contents import Page


class MarkedPages(Reading):
    """A page belongs to the part that its mark names, if its running header agrees."""

    def __init__(self, pages: Sequence[Page], parts: Sequence[Part]) -> None:
        super().__init__()
        self._marked: dict[tuple[str, str], str] = {}  # what is printed, by the part and the mark's name
        records, seen = {part.key: part.record for part in parts}, set()
        for number, page in enumerate(pages, start=1):
            marks, header = page.marks, with_hyphens(page.header)[-LONGEST_HEADER:]
            is_front = marks is not None and marks.part == FRONT and not self.numbers
            is_headed = marks is not None and _is_headed(header, marks, records.get(marks.part))
            if not is_front:
                self.numbers.append((number, (marks.number, marks.count) if marks and is_headed else None))
            is_known = is_front or (is_headed and marks is not None and marks.part in records)
            if not marks or not is_known or (marks.part, marks.number) in seen:
                self.foreign.append(number)
                continue
            seen.add((marks.part, marks.number))
            if not is_front:
                self.texts[marks.part] = self.texts.get(marks.part, "") + squeezed(page.body)
            elif not is_headed:  # the contents have a header, and the cover has none
                self.cover += squeezed(page.body)
            for name, text in page.marked.items():
                self._marked[marks.part, name] = f"{self._marked.get((marks.part, name), '')} {text}"

    def shows_verdict(self, verdict: str, passed: int, count: int) -> bool:
        """By the two numbers after the verdict, since a project's own cover need have no marks."""
        leads = re.findall(rf"{verdict}\D{{0,40}}(\d+)\D{{1,40}}(\d+)", self.cover)
        return any(sorted(lead) == sorted((str(passed), str(count))) for lead in leads)

    def shows_approval(self, is_approved: bool, day: date | None) -> bool:
        code = squeezed(UNAPPROVED)
        if not is_approved:
            return code in squeezed(self._marked.get((FRONT, "unapproved"), ""))
        return code not in self.cover and str(day or "") in squeezed(
            self._marked.get((FRONT, "approval"), "")
        )

    def shows_findings(self, errors: int, warnings: int) -> bool:
        return self._shows(FRONT, "errors", errors) and self._shows(FRONT, "warnings", warnings)

    def shows_page_count(self) -> bool:
        return self._shows(FRONT, "pages", len(self.numbers))

    def shows_sils(self, part: Part, claimed: int | None, achieved: int | None) -> bool:
        return self._shows(part.key, "claimed", claimed or None) and (
            part.template != "operation_sif" or self._shows(part.key, "achieved", achieved or None)
        )

    def _shows(self, part: str, name: str, number: int | None) -> bool:
        """Whether the marked place has that number and no other. With None, it must have words and no number."""
        text = self._marked.get((part, name), "")
        return bool(text.strip()) and re.findall(r"\d+", text) == ([] if number is None else [str(number)])


def _is_headed(header: str, marks: PageMarks, record: str | None) -> bool:
    """Whether the header ends with the page's own numbers, and names the record that its part is about."""
    if sorted(re.findall(r"\d+", header)[-2:]) != sorted((str(marks.number), str(marks.count))):
        return False
    letters = squeezed(record or "")[-LONGEST_HEADER // 4 :]
    if RIGHT_TO_LEFT.search(letters):
        return Counter(letters) <= Counter(header)
    name = r"\s*".join(map(re.escape, letters))
    return not letters or bool(re.search(rf"{name}(?![\w-])", header))
