"""The running page number of a whole document, stamped on parts that were laid out on their own."""

import io
from functools import cache
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from fsm.documents.pdf.fonts import font_file

LETTERS = " 0123456789Pagefo"
SIZE, RIGHT_MARGIN, BASELINE = 7.5, 48.2, 33.0  # in points; they match the footer in print.css
FONT = Name("/PageNumber")


def stamp(pdf: pikepdf.Pdf, pages: list[pikepdf.Page]) -> None:
    font, widths = _embed(pdf), _subset()[1]
    save_state = pdf.make_stream(b"q\n")
    for number, page in enumerate(pages, start=1):
        words = f"Page {number} of {len(pages)}"
        left = float(page.mediabox[2]) - RIGHT_MARGIN - SIZE * sum(widths[letter] for letter in words) / 1000
        page.add_resource(font, Name.Font, FONT)
        page.contents_add(save_state, prepend=True)
        drawing = f"\nQ q 0.357 0.392 0.439 rg BT {FONT} {SIZE} Tf {left:.2f} {BASELINE} Td ({words}) Tj ET Q"
        page.contents_add(pdf.make_stream(drawing.encode()))


def _embed(pdf: pikepdf.Pdf) -> pikepdf.Object:
    data, widths, metrics = _subset()
    name = Name("/PAGENO+FiraSans-Regular")
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=name,
        Flags=32,
        ItalicAngle=0,
        StemV=80,
        FontFile2=pdf.make_stream(data, Length1=len(data)),
        **metrics,
    )
    codes = range(ord(min(LETTERS)), ord(max(LETTERS)) + 1)
    return pdf.make_indirect(
        Dictionary(
            Type=Name.Font,
            Subtype=Name.TrueType,
            BaseFont=name,
            Encoding=Name.WinAnsiEncoding,
            FirstChar=codes[0],
            LastChar=codes[-1],
            Widths=[widths.get(chr(code), 0) for code in codes],
            FontDescriptor=pdf.make_indirect(descriptor),
        )
    )


@cache
def _subset() -> tuple[bytes, dict[str, int], dict[str, Any]]:
    from fontTools import subset, ttLib

    font = ttLib.TTFont(font_file(400), recalcTimestamp=False)
    for table in ("GSUB", "GPOS", "GDEF"):  # slow to read, and of no use for digits
        if table in font:
            del font[table]
    subsetter = subset.Subsetter(subset.Options(hinting=False, notdef_outline=True))
    subsetter.populate(text=LETTERS)
    subsetter.subset(font)
    data = io.BytesIO()
    font.save(data)

    def scaled(units: int) -> int:
        return round(units * 1000 / int(font["head"].unitsPerEm))

    head, glyphs = font["head"], font.getBestCmap()
    metrics = {
        "FontBBox": [scaled(edge) for edge in (head.xMin, head.yMin, head.xMax, head.yMax)],
        "Ascent": scaled(font["hhea"].ascent),
        "Descent": scaled(font["hhea"].descent),
        "CapHeight": scaled(font["OS/2"].sCapHeight),
    }
    return (
        data.getvalue(),
        {letter: scaled(font["hmtx"][glyphs[ord(letter)]][0]) for letter in LETTERS},
        metrics,
    )
