"""Writes cells into an .xlsx file by patching the XML of its sheets. Every other part stays as it is."""

import io
import posixpath
import re
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from html import escape
from typing import Any

from defusedxml.ElementTree import fromstring

from fsm.records.place import Place
from fsm.records.problems import InputError, Problem
from fsm.storage.tables.cell_values import EXCEL_EPOCH
from fsm.storage.tables.cells import Cell, column_letters
from fsm.storage.tables.patching.dependent_formulas import dependents
from fsm.storage.tables.patching.sheet_xml import SheetXml, attribute
from fsm.text.message import Message, sentences

_WORKBOOK = "xl/workbook.xml"
_NEEDS_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell's text, and what may stand for it where the cell's format allows."""

    text: str
    number: float | None = None
    share: float | None = None
    day: date | None = None
    is_header: bool = False


def is_patchable(content: bytes) -> bool:
    return (
        zipfile.is_zipfile(stream := io.BytesIO(content)) and _WORKBOOK in zipfile.ZipFile(stream).namelist()
    )


def patched(
    content: bytes,
    file: str,
    cells: Mapping[str, Mapping[Cell, Entry | None]],
    read_columns: Mapping[str, Collection[int]],
) -> bytes:
    """`cells` and `read_columns` are by sheet. None clears a cell."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: archive.read(name) for name in archive.namelist()}
    book, homes = fromstring(parts[_WORKBOOK]), _sheet_parts(parts)
    sheets = {
        name: SheetXml(parts[part].decode())
        for name, part in homes.items()
        if cells.get(name) or re.search(rb"<(\w+:)?f[ >]", parts[part])
    }
    formats = _number_formats(parts)
    counts_from_1900 = not re.search(rb'date1904="(1|true)"', parts[_WORKBOOK])
    for name, entries in cells.items():
        for (row, column), entry in sorted(entries.items()):
            sheet = sheets[name]
            formula = sheet.formula(row, column)
            if formula and (entry or ":" in (attribute(formula, "ref") or "")):
                raise _refusal(
                    file,
                    name,
                    row,
                    column,
                    Message(
                        "The cell holds a formula, which the change would destroy, and fsm does not calculate."
                    ),
                )
            if formula:
                _drop_calculation_chain(parts)
            style = sheet.style(row, column, like_neighbour=bool(entry and entry.is_header))
            number = _as_number(entry, formats.get(style, "General"), counts_from_1900) if entry else None
            sheet.put(row, column, style, *_content(entry, number))
    names = {one.get("name", "").casefold(): one.text or "" for one in book.iterfind(".//{*}definedName")}
    for name, row, column in dependents(sheets, {name: set(one) for name, one in cells.items()}, names):
        if column in read_columns.get(name, ()):
            raise _refusal(
                file,
                name,
                row,
                column,
                Message("The cell is calculated from a cell that would change, and fsm does not calculate."),
            )
        sheets[name].forget_value(row, column)
    for name, sheet in sheets.items():
        if sheet.is_changed:
            parts[homes[name]] = sheet.text().encode()
            _extend_tables(parts, homes[name], {row for (row, _), one in cells.get(name, {}).items() if one})
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as copy:
        for name, data in parts.items():
            copy.writestr(
                zipfile.ZipInfo(name, archive.getinfo(name).date_time), data, zipfile.ZIP_DEFLATED, 1
            )
    return result.getvalue()


def _refusal(file: str, sheet: str, row: int, column: int, cause: Message) -> InputError:
    place = Place(file, row, sheet, f"{column_letters(column)}{row}")
    return InputError([Problem(place, sentences(cause, Message("Make the change in Excel.")))])


def _content(entry: Entry | None, number: float | None) -> tuple[str, str]:
    """The cell's type, and the XML inside it."""
    if entry is None:
        return "", ""
    if number is not None:
        return "", f"<v>{number:.15g}</v>"
    text = _NEEDS_ESCAPE.sub(lambda one: f"_x{ord(one[0]):04X}_", escape(entry.text, quote=False))
    return "inlineStr", f'<is><t xml:space="preserve">{text}</t></is>'


def _as_number(entry: Entry, number_format: str, counts_from_1900: bool) -> float | None:
    from openpyxl.styles.numbers import is_date_format

    if is_date_format(number_format):
        return (entry.day - EXCEL_EPOCH).days if entry.day and counts_from_1900 else None
    if re.fullmatch(r"[0#.,]+ ?%", number_format):
        return entry.share
    return entry.number if re.fullmatch(r"General|[0#.,]+(E[+-]0+)?", number_format, re.IGNORECASE) else None


def _number_formats(parts: Mapping[str, bytes]) -> dict[str, str]:
    """By a cell's style."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    styles = fromstring(parts.get("xl/styles.xml", b"<none/>"))
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    codes |= {one.get("numFmtId"): one.get("formatCode") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(n): codes.get(one.get("numFmtId", "0"), "unknown") for n, one in enumerate(used)}


def _related(parts: Mapping[str, bytes], part: str) -> dict[str, str]:
    folder, name = posixpath.split(part)
    listed: Any = fromstring(parts.get(f"{folder}/_rels/{name}.rels", b"<none/>"))
    targets = {one.get("Id"): posixpath.normpath(posixpath.join(folder, one.get("Target"))) for one in listed}
    return {key: target.lstrip("/") for key, target in targets.items() if target.lstrip("/") in parts}


def _sheet_parts(parts: Mapping[str, bytes]) -> dict[str, str]:
    related = _related(parts, _WORKBOOK)
    return {
        sheet.get("name"): related[value]
        for sheet in fromstring(parts[_WORKBOOK]).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in related
    }


def _extend_tables(parts: dict[str, bytes], sheet: str, rows: Collection[int]) -> None:
    """An Excel table grows by the rows that are filled right under it, as it does in Excel."""

    def extended(found: re.Match[bytes]) -> bytes:
        end = int(found[2])
        while end + 1 in rows:
            end += 1
        return b'%s%d"' % (found[1], end)

    for part in _related(parts, sheet).values():
        if "/tables/" in part and not re.search(rb'totalsRowCount="[1-9]', parts[part]):
            parts[part] = re.sub(rb'( ref="[A-Z]+\d+:[A-Z]+)(\d+)"', extended, parts[part])


def _drop_calculation_chain(parts: dict[str, bytes]) -> None:
    """Excel calls a file damaged whose chain names a cell without a formula, and rebuilds a missing one."""
    if parts.pop("xl/calcChain.xml", None):
        for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
            parts[name] = re.sub(rb"<[^<>]*calcChain[^<>]*/>", b"", parts[name])
