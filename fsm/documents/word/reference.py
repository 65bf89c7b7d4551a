"""The company's own templates/reference.docx, cut down to its styles, page, headers and footers."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE as RELATION
from docx.opc.exceptions import OpcError
from docx.oxml.exceptions import XmlchemyError
from docx.oxml.ns import qn
from lxml.etree import LxmlError

from fsm.records.problems import refusal
from fsm.storage.files.guard import file_inside, read_inside
from fsm.storage.files.layout import TEMPLATES_FOLDER
from fsm.text.message import Message, sentences

REFERENCE = f"{TEMPLATES_FOLDER}/reference.docx"
MAX_BYTES, MAX_UNPACKED_BYTES = 20 * 2**20, 100 * 2**20
LEAST_TEXT_SIZE = 5670  # 10 cm, in twips
_OTHER_SUFFIXES = ("dotx", "dotm", "docm", "doc", "dot", "odt", "ott", "docx.docx")
_SAVE_AGAIN = Message('Save it in Word as "Word Document (*.docx)", with no password.')
_KEPT = (RELATION.STYLES, RELATION.NUMBERING, RELATION.THEME, RELATION.SETTINGS)
_KEPT_BESIDE = (RELATION.OFFICE_DOCUMENT, RELATION.CUSTOM_PROPERTIES)  # a header may show such a property
_OF_THE_PAGE = {qn(f"w:{name}") for name in ("pgSz", "pgMar", "pgBorders", "titlePg")}
_MARGINS = (qn("w:headerReference"), qn("w:footerReference"))
_FETCHING_FIELD = re.compile(
    r"\b(DDE|DDEAUTO|INCLUDE(TEXT|PICTURE)?|IMPORT|LINK|DATABASE|MACROBUTTON)\b", re.I
)
_FAULTS = (
    zipfile.BadZipFile, zlib.error, OpcError, XmlchemyError, LxmlError,
    ValueError, LookupError, AttributeError, TypeError, RuntimeError, EOFError,
)  # fmt: skip


def read_reference(folder: Path) -> bytes | None:
    """Refuses one that cannot be used, before any work is done."""
    if not file_inside(folder, REFERENCE):
        for name in (REFERENCE.removesuffix("docx") + suffix for suffix in _OTHER_SUFFIXES):
            if file_inside(folder, name):
                raise refusal(
                    name,
                    sentences(Message("gives no styles unless it is called reference.docx."), _SAVE_AGAIN),
                )
        return None
    content = read_inside(folder, REFERENCE, limit=MAX_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        fault: Message | None = Message(
            "unpacks to more than {size} MB. Delete its text and pictures.", size=MAX_UNPACKED_BYTES // 2**20
        )
        if unpacked <= MAX_UNPACKED_BYTES:
            fault = _fault_of(emptied(content))
    except _FAULTS:
        fault = sentences(Message("is damaged, or is no Word document."), _SAVE_AGAIN)
    if fault:
        raise refusal(REFERENCE, fault)
    return content


def emptied(content: bytes | None) -> Any:
    """Without its text, comments, author, macros and links to templates. None gives the library's blank one."""
    document: Any = docx.Document(None if content is None else io.BytesIO(content))
    body = document.element.body
    page = body.get_or_add_sectPr()
    # A section that names no header goes on with the one before it.
    margins = {(one.tag, one.get(qn("w:type"))): one for one in body.iter(*_MARGINS)}
    page[:] = [*margins.values(), *(one for one in page if one.tag in _OF_THE_PAGE)]
    body[:] = [page]
    document.element[:] = [body]
    used = {one.get(qn("r:id")) for one in margins.values()}
    _keep(document.part.rels, lambda key, one: not one.is_external and (one.reltype in _KEPT or key in used))
    _keep(document.part.package.rels, lambda key, one: not one.is_external and one.reltype in _KEPT_BESIDE)
    settings = document.settings.element
    settings[:] = settings.findall(qn("w:evenAndOddHeaders"))
    document.part.part_related_by(RELATION.SETTINGS).rels.clear()
    return document


def text_size(section: Any) -> tuple[int, int] | None:
    """Width and height in twips, where the file states its page."""
    across = (section.page_width, section.left_margin, section.right_margin)
    down = (section.page_height, section.top_margin, section.bottom_margin)
    if None in (*across, *down):
        return None
    width, height = (whole.twips - abs(one.twips) - abs(other.twips) for whole, one, other in (across, down))
    return width - (section.gutter.twips if section.gutter else 0), height


def _keep(relations: Any, is_kept: Any) -> None:
    for key in [key for key, one in relations.items() if not is_kept(key, one)]:
        del relations[key]


def _fault_of(document: Any) -> Message | None:
    if document.element.prefix != "w":  # the body is written as text, with the prefix that every editor uses
        return sentences(Message("was written by a program that fsm does not know."), _SAVE_AGAIN)
    if document.styles.element.tag != qn("w:styles"):
        return sentences(Message("has no styles."), _SAVE_AGAIN)
    size = text_size(document.sections[0])
    if size and min(size) < LEAST_TEXT_SIZE:
        return Message("leaves less than 10 cm for the text. Choose a larger page or smaller margins.")
    for margin in document.element.body.iter(*_MARGINS):
        root = document.part.rels[margin.get(qn("r:id"))].target_part.element
        fields = [one.get(qn("w:instr"), "") for one in root.iter(qn("w:fldSimple"))]
        fields.append("".join(one.text or " " for one in root.iter(qn("w:instrText"), qn("w:fldChar"))))
        if found := _FETCHING_FIELD.search(re.sub(r'"[^"]*"', "", " ".join(fields))):
            return Message(
                "has the field {field} in a header or footer, which reaches outside the file. Remove it.",
                field=found[0].upper(),
            )
    for part in document.part.package.iter_parts():
        for one in part.rels.values() if part is not document.part else ():
            is_picture = not one.is_external and one.target_part.content_type.startswith("image/")
            if not is_picture and one.reltype != RELATION.HYPERLINK:
                return Message(
                    "has a linked picture or an embedded object in a header or footer. Insert a plain picture."
                )
    return None
