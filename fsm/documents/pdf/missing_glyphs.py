"""A box for each letter that no font has. Both engines draw a font's .notdef glyph there, which PDF/A forbids.

The box keeps its letter as text, so that it can be searched for, and audited.
"""

import html
import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Operator

UNKNOWN = "\ufffd"
_UNSEEN = ("Cf", "Zs", "Zl", "Zp")  # formats and spaces, which need no glyph
_BOXES_IN_A_FONT = 100  # as many as one list of a ToUnicode map may hold
_GLYPH_ZERO = re.compile(rb"<(?:[0-9A-Fa-f]{4})*?0000")
# Not translated: PostScript
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def /CMapName /Boxes def /CMapType 2 def
1 begincodespacerange <00> <ff> endcodespacerange
{count} beginbfchar
{pairs}
endbfchar endcmap CMapName currentdict /CMap defineresource pop end end"""

Instruction = tuple[list[Any], Operator]


def with_plain_bullets(text: str) -> str:
    """Word's are private codes of the Symbol and Wingdings fonts. What other such codes mean depends on the font."""
    return text.replace("\uf0b7", "•").replace("\uf0a7", "•")


def draw_missing_glyphs(pdf: pikepdf.Pdf, source: str) -> str:
    """Returns the letters. `source` is the HTML that was laid out."""
    objects = [one for one in pdf.objects if isinstance(one, pikepdf.Stream | Dictionary)]
    composite = [one for one in objects if one.get(Name.Subtype) == Name.Type0]
    holders = [one for one in objects if Name.Resources in one and _content_of(one) is not None]
    if not any(isinstance(one.Encoding, pikepdf.Stream) for one in composite):
        holders = [one for one in holders if _GLYPH_ZERO.search(_content_of(one).read_bytes())]
    if not holders:
        return ""
    fonts = {one.objgen: _Font(pdf, one) for one in composite}
    for holder in holders:
        _content_of(holder).write(pikepdf.unparse_content_stream(list(_with_boxes(holder, fonts))))
    drawn = "".join(text for font in fonts.values() for text in font.drawn())
    undrawn = [
        one
        for one in html.unescape(source)
        if one > "\xff" and unicodedata.category(one) not in _UNSEEN and one not in drawn
    ]
    return "".join(sorted({letter for font in fonts.values() for letter in font.finish(undrawn)}))


def _content_of(holder: pikepdf.Object) -> Any:
    content = holder if isinstance(holder, pikepdf.Stream) else holder.get(Name.Contents)
    return content if isinstance(content, pikepdf.Stream) else None


class _Font:
    """A font of the part, and the Type 3 fonts that stand in for its missing glyphs."""

    def __init__(self, pdf: pikepdf.Pdf, font: pikepdf.Object) -> None:
        self._pdf, self._font = pdf, font
        self._texts = dict(_mapped_texts(font.ToUnicode.read_bytes())) if Name.ToUnicode in font else {}
        self._numbers: dict[str, int] = {}  # of each box, by its text
        self._stand_ins: list[pikepdf.Object] = []
        # The browser writes code 0. WeasyPrint writes codes of its own, which its encoding maps to glyph 0.
        self.missing = {0}
        if isinstance(font.Encoding, pikepdf.Stream):
            self.missing |= {
                int(code, 16) for code in re.findall(rb"<(\w{4})> 0\b", font.Encoding.read_bytes())
            }

    def drawn(self) -> Iterator[str]:
        return (text for code, text in self._texts.items() if code not in self.missing)

    def box(self, code: int, said: str | None) -> tuple[pikepdf.Object, bytes]:
        number = self._numbers.setdefault(said or self._texts.get(code) or UNKNOWN, len(self._numbers))
        if number == len(self._stand_ins) * _BOXES_IN_A_FONT:
            self._stand_ins.append(self._stand_in())
        return self._stand_ins[number // _BOXES_IN_A_FONT], bytes([number % _BOXES_IN_A_FONT])

    def finish(self, undrawn: list[str]) -> str:
        """The browser names each missing letter but a font's first, which is sought among the undrawn ones."""
        first = next((one for one in undrawn if one not in self._numbers), UNKNOWN)
        texts = [first if text == UNKNOWN else text for text in self._numbers]
        for index, font in enumerate(self._stand_ins):
            own = texts[index * _BOXES_IN_A_FONT :][:_BOXES_IN_A_FONT]
            pairs = "\n".join(
                f"<{code:02x}> <{text.encode('utf-16-be').hex()}>" for code, text in enumerate(own)
            )
            font.ToUnicode = self._pdf.make_stream(_TO_UNICODE.format(count=len(own), pairs=pairs).encode())
        if isinstance(self._font.Encoding, pikepdf.Stream):
            self._font.Encoding = Name("/Identity-H")
        return "".join(texts)

    def _stand_in(self) -> pikepdf.Object:
        inner = self._font.DescendantFonts[0]
        widths = inner.get(Name.W, Array())
        if len(widths) and widths[0] == 0:  # either "0 [w ...]" or "0 last w"
            width = round(widths[1][0] if isinstance(widths[1], Array) else widths[2])
        else:
            width = round(inner.get(Name.DW, 1000))
        side = max(width - 120, 130)
        # Not translated: PDF operators
        drawing = f"{width} 0 60 0 {side + 60} 700 d1 60 0 {side} 700 re 110 50 {side - 100} 600 re f*"
        return self._pdf.make_indirect(
            Dictionary(
                Type=Name.Font,
                Subtype=Name.Type3,
                FontBBox=[60, 0, side + 60, 700],
                FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
                CharProcs=Dictionary(box=self._pdf.make_stream(drawing.encode())),
                Encoding=Dictionary(Differences=[0, *[Name.box] * _BOXES_IN_A_FONT]),
                FirstChar=0,
                LastChar=_BOXES_IN_A_FONT - 1,
                Widths=[width] * _BOXES_IN_A_FONT,
            )
        )


def _mapped_texts(cmap: bytes) -> Iterator[tuple[int, str]]:
    for *codes, text in (re.findall(rb"<(\w*)>", line) or [b""] for line in cmap.splitlines()):
        if codes and (codes[0], text.lower()) != (b"0000", b"ffff"):
            first, letters = int(codes[0], 16), bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
            for step in range(int(codes[-1], 16) - first + 1 if letters else 0):
                yield first + step, letters[:-1] + chr(ord(letters[-1]) + step)


def _with_boxes(holder: pikepdf.Object, fonts: dict[tuple[int, int], _Font]) -> Iterator[Instruction]:
    named = holder.Resources.get(Name.Font, Dictionary())
    chosen: list[list[Any]] = [[]]  # the operands of the latest Tf, at each level of saved state
    said = None
    for instruction in pikepdf.parse_content_stream(_content_of(holder)):
        operands, operator = list(instruction.operands), str(instruction.operator)
        if operator == "q":
            chosen.append(chosen[-1])
        elif operator == "Q" and len(chosen) > 1:
            chosen.pop()
        elif operator == "Tf":
            chosen[-1] = operands
        elif operator == "EMC":
            said = None
        elif operator == "BDC" and isinstance(operands[1], Dictionary) and Name.ActualText in operands[1]:
            said = str(operands[1].ActualText)
        elif operator in ("Tj", "TJ") and chosen[-1] and (font := fonts.get(named[chosen[-1][0]].objgen)):
            yield from _shown(operands[0] if operator == "TJ" else operands, font, chosen[-1], named, said)
            continue
        yield operands, instruction.operator


def _shown(
    items: Any, font: _Font, choice: list[Any], named: pikepdf.Object, said: str | None
) -> Iterator[Instruction]:
    """One text operator, with a change of font around each missing glyph."""
    run: list[Any] = []
    for item in items:
        if not isinstance(item, pikepdf.String):
            run.append(item)
            continue
        raw = bytes(item)
        codes = (int.from_bytes(raw[at : at + 2]) for at in range(0, len(raw), 2))
        for is_missing, alike in groupby(codes, font.missing.__contains__):
            if not is_missing:
                run.append(pikepdf.String(b"".join(code.to_bytes(2) for code in alike)))
                continue
            yield [Array(run)], Operator("TJ")
            run = []
            for stand_in, code in (font.box(code, said) for code in alike):
                name = Name(f"/Boxes{stand_in.objgen[0]}")
                named[name] = stand_in
                yield [name, choice[1]], Operator("Tf")
                yield [pikepdf.String(code)], Operator("Tj")
            yield choice, Operator("Tf")
    yield [Array(run)], Operator("TJ")
