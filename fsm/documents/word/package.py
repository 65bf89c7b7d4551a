"""One Word file: its styles, lists, pictures and running lines around a body."""

import hashlib
import io
import zipfile
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import Any

from docx.opc.constants import CONTENT_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE as RELATION
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart
from docx.shared import Mm, Twips

from fsm.documents.word import style_names, styles
from fsm.documents.word.content import Block, Inline, Paragraph, Picture, Writer, legal
from fsm.documents.word.pictures import Bitmap
from fsm.documents.word.reference import emptied, text_size
from fsm.version import __version__

LIST_LEVELS = 9
FIRST_NUMBER = 100_000  # of pictures and bookmarks, clear of those in a company's header
TWIPS_PER_PIXEL = 15
_PAPER = {"A4": (11906, 16838)}
_LETTER = (12240, 15840)
_BODY = b"<w:body>"
_SETTINGS = (
    '<w:updateFields {} w:val="true"/>',  # only Word knows on which page a heading falls
    '<w:compat {}><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>',
)


class Package:
    def __init__(self, reference: bytes | None, *, paper: str, accent: str) -> None:
        self._document = document = emptied(reference)
        self._section = section = document.sections[0]
        if reference is None:
            document.styles.element[:] = [parse_xml(styles.DEFAULTS)]
            self._numbering()[:] = []
        if reference is None or not text_size(section):
            section.page_width, section.page_height = map(Twips, _PAPER.get(paper, _LETTER))
            section.top_margin, section.bottom_margin = Mm(22), Mm(20)
            section.left_margin, section.right_margin, section.gutter = Mm(18), Mm(17), Mm(0)
            section.header_distance = section.footer_distance = Mm(11)
        for side in ("header", "footer"):  # LibreOffice gives one that is not used no distance from the edge
            if getattr(section, side).is_linked_to_previous and not getattr(section, f"{side}_distance"):
                setattr(section, f"{side}_distance", Mm(11))
        self.text_width, self._text_height = text_size(section) or (0, 0)
        self._style_ids = styles.add_missing(
            document.styles.element, accent=accent, text_width=self.text_width
        )
        self._writer = Writer(self._style_ids)
        document.settings.element.extend(parse_xml(one.format(nsdecls("w"))) for one in _SETTINGS)
        self._last_number = FIRST_NUMBER
        self._body: list[bytes] = []  # as text, since a large site's would not fit in memory as a tree

    def add(self, blocks: Iterable[Block]) -> None:
        self._body.append("".join(self._writer.blocks(blocks)).encode())

    def next_number(self) -> int:
        self._last_number += 1
        return self._last_number

    def picture(self, bitmap: Bitmap, description: str, *, room: int) -> Picture:
        """It shrinks to fit, with a heading above it, and never grows."""
        main, digest = self._document.part, hashlib.sha256(bitmap.content).hexdigest()[:20]
        relation = f"fsm{digest}"
        if relation not in main.rels:
            name = PackURI(f"/word/media/figure-{digest}.{bitmap.kind}")
            main.rels.add_relationship(
                RELATION.IMAGE, Part(name, f"image/{bitmap.kind}", bitmap.content), relation
            )
        scale = min(TWIPS_PER_PIXEL, room / bitmap.width, 0.88 * self._text_height / bitmap.height)
        width, height = (max(1, int(side * scale)) for side in (bitmap.width, bitmap.height))
        return Picture(relation, self.next_number(), width, height, description)

    def new_list(self, *, is_numbered: bool, start: int = 1) -> int:
        numbering = self._numbering()
        taken = {int(one) for one in numbering.xpath("w:num/@w:numId | w:abstractNum/@w:abstractNumId")}
        number = max(taken, default=0) + 1
        levels = "".join(
            f'<w:lvl w:ilvl="{level}"><w:start w:val="{start}"/>'
            f'<w:numFmt w:val="{"decimal" if is_numbered else "bullet"}"/>'
            f'<w:lvlText w:val="{f"%{level + 1}." if is_numbered else "•"}"/>'
            f'<w:pPr><w:ind w:left="{360 * (level + 1)}" w:hanging="360"/></w:pPr></w:lvl>'
            for level in range(LIST_LEVELS)
        )
        shape = f'<w:abstractNum {nsdecls("w")} w:abstractNumId="{number}">{levels}</w:abstractNum>'
        use = f'<w:num {nsdecls("w")} w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        after_shapes = len(numbering.xpath("w:numPicBullet | w:abstractNum"))
        numbering[after_shapes:after_shapes] = [parse_xml(shape), parse_xml(use)]
        return number

    def set_running_lines(self, header: list[Inline], footer: list[Inline]) -> None:
        """Below what the company's own header and footer hold, on every kind of page that the file has."""
        section, kinds = self._section, [""]
        kinds += ["first_page_"] if section.different_first_page_header_footer else []
        kinds += ["even_page_"] if self._document.settings.odd_and_even_pages_header_footer else []
        for side, content in (("header", header), ("footer", footer)):
            line = self._writer.paragraph(
                Paragraph(style_names.RUNNING_LINE, content, right_tab=self.text_width)
            )
            for kind in kinds:
                margin = getattr(section, kind + side)
                is_new, root = margin.is_linked_to_previous, margin.part.element
                # A reference that was made from one of these files has that file's lines.
                root[:] = [one for one in root if not is_new and not self._is_running_line(one)]
                root.append(parse_xml(line.replace("<w:p>", f"<w:p {nsdecls('w')}>", 1)))

    def content(self, *, title: str, subject: str, author: str, remark: str, day: date) -> bytes:
        """It holds no clock time."""
        about = self._document.core_properties
        about.title, about.subject, about.author = (legal(one)[:255] for one in (title, subject, author))
        # Not translated: the program's name
        about.comments, about.last_modified_by = remark, f"fsm {__version__}"
        about.created = about.modified = datetime.combine(day, time())
        frame, result = io.BytesIO(), io.BytesIO()
        self._document.save(frame)
        with zipfile.ZipFile(frame) as source, zipfile.ZipFile(result, "w") as target:
            for name in source.namelist():
                entry, pieces = zipfile.ZipInfo(name), [source.read(name)]
                entry.create_system = 0
                entry.compress_type = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                if name == self._document.part.partname.membername:
                    head, _, tail = pieces[0].partition(_BODY)
                    pieces = [head, _BODY, *self._body, tail]
                with target.open(entry, "w") as stream:
                    stream.writelines(pieces)
        return result.getvalue()

    def _is_running_line(self, element: Any) -> bool:
        style = element.find(f"{qn('w:pPr')}/{qn('w:pStyle')}")
        return style is not None and style.get(qn("w:val")) == self._style_ids[style_names.RUNNING_LINE]

    def _numbering(self) -> Any:
        main = self._document.part
        if not any(one.reltype == RELATION.NUMBERING for one in main.rels.values()):
            root = parse_xml(f"<w:numbering {nsdecls('w')}/>")
            part = NumberingPart(
                PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, root, main.package
            )
            main.relate_to(part, RELATION.NUMBERING)
        return main.part_related_by(RELATION.NUMBERING).element
