import base64
import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from fsm.records.problems import InputError
from fsm.storage.tables import read_sheets
from fsm.storage.tables.cells import Struck

PAGE = """<html><head><style>.x1 {text-decoration: line-through}</style></head><body><h1>List</h1>
<table><tr><th rowspan=2>Model<th colspan="2">Rates&nbsp;<br>FIT
<tr><td>λDD</td><td>λDU</td></tr><tr><td class=x1>Old</td><td>32<sup>1</sup></td><td>a &amp; b</td></tr></table></body></html>"""
MHTML = (
    'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="b"\r\n\r\n--b\r\nContent-Type: text/html; charset="utf-8"\r\n'
    f"Content-Transfer-Encoding: base64\r\n\r\n{base64.encodebytes(PAGE.encode()).decode()}\r\n--b--\r\n"
)


@pytest.mark.parametrize("content", [PAGE.encode(), PAGE.encode("utf-16"), MHTML.encode()])
def test_a_web_page_named_xls_is_a_table(content):
    (sheet,) = read_sheets(content, "list.xls")
    assert sheet.filled() == {
        1: {1: "List"},
        2: {1: "Model", 2: "Rates\nFIT", 3: "Rates\nFIT"},
        3: {1: "Model", 2: "λDD", 3: "λDU"},
        4: {1: Struck(text="Old"), 2: "32¹", 3: "a & b"},
    }


def test_xml_of_2003_is_a_table():
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    content = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="A"><Table><Row ss:Index="2">'
        '<Cell ss:MergeAcross="1"><Data ss:Type="String">W1</Data></Cell><Cell><Data ss:Type="Number">2.5</Data></Cell>'
        '<Cell ss:Index="5"><Data ss:Type="DateTime">2026-03-14T00:00:00.000</Data></Cell></Row></Table></Worksheet></Workbook>'
    )
    assert read_sheets(content.encode(), "a.xls")[0].rows == {2: {1: "W1", 3: 2.5, 5: date(2026, 3, 14)}}


def with_strings(change):
    original, result = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(original) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a < b", "last"])
        sheet.write_rich_string(0, 2, "kept ", book.add_format({"font_strikeout": True}), "gone")
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return result.getvalue()


def test_shared_strings_are_found_among_many_that_no_cell_uses():
    def change(name, content):
        if "sharedStrings" in name:
            return content.replace(
                b"<si><t>last", b"<si/><si><t>not XML &</t></si>" * 50_000 + b"<si><t>last"
            )
        return content.replace(b"<v>1</v>", b"<v>100001</v>").replace(b"<v>2</v>", b"<v>100002</v>")

    (sheet,) = read_sheets(with_strings(change), "a.xlsx")
    assert sheet.rows == {1: {1: "a < b", 2: "last", 3: Struck(text="kept gone", kept="kept")}}


def test_too_much_text_is_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr("fsm.storage.tables.formats.xlsx_parts.MAX_TEXT_BYTES", 20)
    with pytest.raises(InputError, match="MB of different texts"):
        read_sheets(with_strings(lambda name, content: content), "a.xlsx")


def long_sheet(old, new):
    """A workbook of 2,000 numbered rows, with one change to its sheet's XML."""
    original, result = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(original) as book:
        book.add_worksheet().write_column(0, 27, range(1, 2001))
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return result.getvalue()


def test_no_row_is_lost_between_the_pieces_of_a_sheet_or_after_a_long_comment():
    content = long_sheet(b'<row r="1999"', b"<!--" + b"x" * 300_000 + b'--><row r="1999"')
    assert read_sheets(content, "a.xlsx")[0].rows == {number: {28: number} for number in range(1, 2001)}


@pytest.mark.parametrize("address", [b"ABCD7", b"$A7", b"7"])
def test_a_cell_without_a_column_is_refused(address):
    with pytest.raises(InputError, match="damaged"):
        read_sheets(long_sheet(b'r="AB7"', b'r="' + address + b'"'), "a.xlsx")
