"""Excel's "XML Spreadsheet 2003", which maintenance systems save under the name .xls."""

from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from fsm.records.problems import refusal
from fsm.storage.tables.cells import (
    MAX_TEXT_BYTES,
    NO_DAY,
    Row,
    Sheet,
    Value,
    formula_error,
    from_runs,
    struck,
    with_format,
)
from fsm.text.message import Message

SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_xml_2003(data: bytes, file: str) -> list[Sheet]:
    if len(data) > MAX_TEXT_BYTES:
        raise refusal(
            file,
            Message(
                "The file is XML above the limit of {limit} MB. Save it as .xlsx.",
                limit=MAX_TEXT_BYTES // 2**20,
            ),
        )
    book = fromstring(data.lstrip())
    styles = {one.get(SS + "ID"): one for one in book.iterfind(f"{SS}Styles/*")}
    sheets = []
    for source in book.iterfind(SS + "Worksheet"):
        is_hidden = "Hidden" in source.findtext("{*}WorksheetOptions/{*}Visible", "")
        sheets.append(Sheet(file, source.get(SS + "Name"), hidden=is_hidden))
        _fill(sheets[-1], source, styles)
    return sheets


def _fill(sheet: Sheet, source: Element, styles: dict[str | None, Element]) -> None:
    number, merges = 0, []
    for line in source.iterfind(f"{SS}Table/{SS}Row"):
        number, column = int(line.get(SS + "Index", number + 1)), 0
        row: Row = {}
        for cell in line.iterfind(SS + "Cell"):
            column = int(cell.get(SS + "Index", column + 1))
            style = styles.get(cell.get(SS + "StyleID") or line.get(SS + "StyleID"))
            if (value := _value(cell, Element("") if style is None else style)) != "":
                row[column] = value
            down, across = (int(cell.get(f"{SS}Merge{way}", 0)) for way in ("Down", "Across"))
            merges += [(number, column, number + down, column + across)] * bool(down or across)
            column += across
        if row:
            sheet.add(number, row)
        if line.get(SS + "Hidden") == "1":
            sheet.hidden_rows.add(number)
        number += int(line.get(SS + "Span", 0))
    for merge in merges:
        sheet.merge(*merge)


def _value(cell: Element, style: Element) -> Value:
    content = cell.find(SS + "Data")
    if content is None or (value := from_runs(_runs(content))) == "":
        return ""
    kind, text = content.get(SS + "Type"), (content.text or "").strip()
    if style.find(f"{SS}Font[@{SS}StrikeThrough='1']") is not None:
        return struck(value)
    if kind == "Number":
        number_format = next((one.get(SS + "Format", "") for one in style.iterfind(SS + "NumberFormat")), "")
        return with_format(float(text), "0%" if number_format == "Percent" else number_format or "General")
    if kind == "DateTime":
        return date.fromisoformat(text[:10]) if text >= "1900" else NO_DAY
    if kind == "Boolean":
        return "yes" if text == "1" else "no"
    return formula_error(text) if kind == "Error" else value


def _runs(
    element: Element, is_raised: bool = False, is_struck: bool = False
) -> Iterator[tuple[str, bool, bool]]:
    yield element.text or "", is_raised, is_struck
    for part in element:
        yield from _runs(part, is_raised or part.tag.endswith("}Sup"), is_struck or part.tag.endswith("}S"))
        yield part.tail or "", is_raised, is_struck
