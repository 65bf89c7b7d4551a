"""One reader for every table, imported or kept as records. A format's library is loaded only when it is needed."""

import io
import re
import warnings
import zipfile

from fsm.records.problems import InputError, refusal
from fsm.storage.tables.cells import DamagedError, Sheet
from fsm.text.message import Message, message_of, sentences

MAX_TABLE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_PART_BYTES = 256 * 2**20  # of a part that is read in one piece

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WEB_PAGE = re.compile(
    rb"(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|meta|table|style|div|h\d|p>)"
    rb"|([\w-]+:.*\s+){0,8}?mime-version:",
    re.IGNORECASE,
)


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """The sheets of a file. Its format is told by its content, since exports are often misnamed."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of features that reading values does not need
            return _read(data, file)
    except (InputError, ImportError):
        raise
    except DamagedError as error:
        raise _damaged(file, message_of(error)) from None
    except Exception as error:  # the libraries raise all kinds on a damaged file
        raise _damaged(
            file, Message("It cannot be read ({cause}).", cause=str(error)[:120] or type(error).__name__)
        ) from None


def _damaged(file: str, cause: Message) -> InputError:
    advice = Message("Open it in Excel and save it as .xlsx.")
    return refusal(file, sentences(Message("The file is damaged or is no table."), cause, advice))


def _read(data: bytes, file: str) -> list[Sheet]:
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        _refuse_too_large(archive, file)
        if "content.xml" in archive.namelist():
            from fsm.storage.tables.formats.ods import read_ods

            return read_ods(archive, file)
        if "xl/workbook.bin" in archive.namelist():
            from fsm.storage.tables.formats.xlsb import read_xlsb

            return read_xlsb(archive, data, file)
        from fsm.storage.tables.formats.xlsx import read_xlsx

        return read_xlsx(archive, file)
    if data.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal(file, Message("The file is protected by a password. Save a copy without one."))
        from fsm.storage.tables.formats.xls import read_xls

        return read_xls(data, file)
    start = data[:2048].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"urn:schemas-microsoft-com:office:spreadsheet" in start and re.search(rb"<(\w+:)?Workbook\b", start):
        from fsm.storage.tables.formats.xml_2003 import read_xml_2003

        return read_xml_2003(data, file)
    if _WEB_PAGE.match(start):
        from fsm.storage.tables.formats.web_page import read_web_page

        return read_web_page(data, file)
    from fsm.storage.tables.formats.delimited import read_delimited

    return [read_delimited(data, file)]


def _refuse_too_large(archive: zipfile.ZipFile, file: str) -> None:
    """Refuses by the stated sizes, which can be trusted since zipfile reads no further than they say."""
    parts = archive.infolist()
    whole = (part.file_size for part in parts if "worksheets/" not in part.filename)
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES or max(whole, default=0) > MAX_PART_BYTES:
        statement = Message(
            "The file unpacks to more than the limit of {whole} MB in all, or {part} MB for a part that is no sheet. "
            "Copy the table into a new workbook.",
            whole=MAX_UNPACKED_BYTES // 2**20,
            part=MAX_PART_BYTES // 2**20,
        )
        raise refusal(file, statement)
