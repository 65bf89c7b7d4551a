"""Finds the signature block on a cover: by its marks, or else by the English words of an earlier or an own cover."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Any, NamedTuple

import pypdfium2

from fsm.documents.marks import PageMarks
from fsm.documents.signatures.findings import ROLES, Box, Slot

COVER_PAGES = 2  # a long title or a tall logo pushes the block to the second
HEADINGS = ("name", "date", "signature")
LEAST_WIDTH, LEAST_HEIGHT, MOST_HEIGHT = 90.0, 12.0, 40.0
MARGIN = 48.2  # on the right in print.css
FREE_WIDTH, FREE_HEIGHT = 240.0, 26.0  # of a signature outside the block
_MOST_PIXELS = 1200
_MOST_LETTERS = 200_000


class Word(NamedTuple):
    text: str
    box: Box
    mark: str | None = None  # the name of the marked place that it stands in

    @property
    def key(self) -> str:
        """What it stands for, such as a role or a column of the block."""
        return self.mark or self.text.casefold().rstrip(":")


class Sheet:
    """What one page shows, without its annotations."""

    def __init__(self, page: Any, marks: PageMarks | None) -> None:
        self._places = [(name, Box(*edges)) for name, edges in marks.places] if marks else []
        self._page, self.box = page, Box(*page.get_bbox())

    @cached_property
    def words(self) -> list[Word]:
        text = self._page.get_textpage()
        count = min(text.count_chars(), _MOST_LETTERS)
        letters = "".join(
            chr(min(pypdfium2.raw.FPDFText_GetUnicode(text, at), 0x10FFFF)) for at in range(count)
        )
        words = []
        for word in re.finditer(r"\S+", letters):
            left, bottom, right, top = zip(*map(text.get_charbox, range(*word.span())), strict=True)
            box = Box(min(left), min(bottom), max(right), max(top))
            words.append(Word(word[0], box, next((name for name, at in self._places if at.holds(box)), None)))
        return words

    def labels(self, key: str) -> list[Box]:
        """Where the label of a role or of a column may stand. A marked one is taken whole, and rules out all others."""
        marked = [word.box for word in self.words if word.mark == key]
        if not marked:
            return [word.box for word in self.words if word.key == key]
        left, bottom, right, top = zip(*marked, strict=True)
        return [Box(min(left), min(bottom), max(right), max(top))]

    def words_under(self, box: Box) -> list[Word]:
        return [word for word in self.words if word.box.overlaps(box)]

    def is_blank(self, box: Box) -> bool:
        if self._page.get_rotation():
            return False
        picture, page = self._picture, self.box
        edges = (box.left - page.left, page.top - box.top, box.right - page.left, page.top - box.bottom)
        scale = picture.width / page.width
        limits = (picture.width, picture.height) * 2
        part = picture.crop(
            [min(max(round(one * scale), 0), most) for one, most in zip(edges, limits, strict=True)]
        )
        darkest, lightest = part.getextrema() or (0, 0)
        return bool(lightest - darkest < 8)

    @cached_property
    def _picture(self) -> Any:
        scale = min(1.0, _MOST_PIXELS / max(self.box.width, self.box.height))
        return self._page.render(scale=scale, draw_annots=False, may_draw_forms=False).to_pil().convert("L")


class Cover:
    def __init__(self, pdf: Any, marks: Sequence[PageMarks | None]) -> None:
        """`marks` are those of the first pages."""
        self.sheet = cache(lambda number: Sheet(pdf[number], marks[number] if number < len(marks) else None))
        self._pages = range(min(len(pdf), COVER_PAGES))

    @cached_property
    def block(self) -> dict[str, Slot]:
        """Each role's whole place. Empty if no page has the three roles in a column or a row."""
        for page in self._pages:
            sheet = self.sheet(page)
            named = (sheet.labels(role)[-8:] for role in ROLES)
            for labels in product(*named):
                if slots := _rows(page, sheet, labels) or _columns(page, sheet, labels):
                    return dict(zip(ROLES, slots, strict=True))
        return {}

    def role_at(self, page: int, box: Box) -> str | None:
        """Of a signature that lies mostly in one role's place."""
        for role, slot in self.block.items():
            across = min(box.right, slot.box.right) - max(box.left, slot.box.left)
            down = min(box.top, slot.box.top) - max(box.bottom, slot.box.bottom)
            if slot.page == page and across > 0 and across * down > box.width * box.height / 2:
                return role
        return None

    def slot_for(self, role: str, taken: Sequence[tuple[int, Box]]) -> Slot | None:
        """In the block if there is room, else on blank paper on the cover. It never hides a word or a signature."""
        if slot := self.block.get(role):
            obstacles = [word.box for word in self.sheet(slot.page).words]
            obstacles += [box for page, box in taken if page == slot.page]
            if (free := _widest_gap(slot.box, obstacles)) == slot.box:
                return slot
            if free.width >= LEAST_WIDTH:
                return Slot(slot.page, free, is_in_block=True)
        sheet = self.sheet(0)
        free_of_text = [
            box
            for box in _places(sheet.box)
            if not sheet.words_under(box) and not any(page == 0 and box.overlaps(one) for page, one in taken)
        ]
        blank = next((box for box in free_of_text if sheet.is_blank(box)), None)
        return Slot(0, blank or free_of_text[0], is_in_block=False) if free_of_text else None


def _rows(page: int, sheet: Sheet, labels: Sequence[Box]) -> list[Slot]:
    first, second, third = labels
    pitch = min(first.top - second.top, second.top - third.top)
    if (
        max(one.left for one in labels) - min(one.left for one in labels) > 20
        or not LEAST_HEIGHT <= pitch <= 120
    ):
        return []
    above = {
        key: box.left for key in HEADINGS for box in sheet.labels(key) if 0 < box.bottom - first.top < 30
    }
    name, date, signature = (above.get(key, 0.0) for key in HEADINGS)
    left, right = max(one.right for one in labels) + 8, sheet.box.right - MARGIN
    columns = None
    if left - 8 < name < date - 60 and date + 60 < signature < right - LEAST_WIDTH:
        left, columns = name, (date - name, signature - name)
    height = min(pitch - 3, MOST_HEIGHT)
    return [Slot(page, Box(left, one.top + 2 - height, right, one.top + 2), True, columns) for one in labels]


def _columns(page: int, sheet: Sheet, labels: Sequence[Box]) -> list[Slot]:
    first, second, third = labels
    pitch = min(second.left - first.left, third.left - second.left)
    if max(one.top for one in labels) - min(one.top for one in labels) > 3 or pitch < LEAST_WIDTH + 8:
        return []
    top, edge = min(one.bottom for one in labels) - 5, sheet.box.right - MARGIN / 2
    return [
        Slot(page, Box(one.left, top - FREE_HEIGHT, min(one.left + pitch - 8, edge), top), True)
        for one in labels
    ]


def _widest_gap(box: Box, obstacles: Sequence[Box]) -> Box:
    gaps, left = [], box.left
    for one in sorted(one for one in obstacles if one.overlaps(box)):
        gaps.append(box._replace(left=left, right=one.left - 4))
        left = max(left, one.right + 4)
    return max([*gaps, box._replace(left=left)], key=lambda gap: gap.width)


def _places(page: Box) -> Iterator[Box]:
    """From the foot of the page upwards."""
    for step in range(int(min(page.height - 60, 2000) // (FREE_HEIGHT + 4))):
        bottom = page.bottom + 30 + step * (FREE_HEIGHT + 4)
        for left in (page.left + MARGIN, page.left + MARGIN + FREE_WIDTH + 10):
            if left + FREE_WIDTH < page.right:
                yield Box(left, bottom, left + FREE_WIDTH, bottom + FREE_HEIGHT)
