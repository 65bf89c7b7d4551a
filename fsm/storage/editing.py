"""Changes keys of records in a user's own file, and leaves the rest of it as it is."""

import csv
import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

from fsm.records.project import Kind
from fsm.records.shapes import shape_of
from fsm.storage.columns import header_text
from fsm.storage.layout import is_yaml
from fsm.storage.problems import refusal
from fsm.storage.table_records import find_table
from fsm.storage.tables import read_sheets
from fsm.storage.text import decode
from fsm.storage.writing import as_cells

Edits = Mapping[str, Mapping[str, Any]]  # by id, the new value of each key; None removes the key
CellEdits = dict[tuple[str | None, int, int], str | None]  # by sheet, row and column


def edited(content: bytes, file: str, kind: Kind, edits: Edits) -> bytes:
    if is_yaml(file):
        return _edited_yaml(content, file, edits)
    cells, separator = _cell_edits(content, file, kind, edits)
    return (
        _edited_text(content, file, cells, separator) if separator else _edited_workbook(content, file, cells)
    )


def _edited_yaml(content: bytes, file: str, edits: Edits) -> bytes:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    text = decode(content, file)
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    # Every scalar stays text, as it is for the loader; otherwise 1.10 or 0101 could be respelt.
    for resolvers in yaml.resolver.versioned_resolver.values():
        resolvers[:] = [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
    try:
        documents = list(yaml.load_all(text))
    except YAMLError as error:
        raise refusal(file, f"cannot be edited ({error}). Make the change by hand.") from None
    for document in documents:
        for record in document if isinstance(document, list) else filter(None, [document]):
            for key, value in edits.get(" ".join(str(record.get("id")).split()), {}).items():
                if value is None:
                    record.pop(key, None)
                else:
                    record[key] = value
    yaml.indent(mapping=2, sequence=4, offset=2)
    result = io.StringIO()
    yaml.dump_all(documents, result)
    lines = result.getvalue()
    if any(isinstance(document, list) for document in documents):  # ruamel indents the outermost list too
        lines = re.sub(r"(?m)^  (?! *#)", "", lines)
    return (lines.replace("\n", "\r\n") if b"\r\n" in content else lines).encode()


def _cell_edits(content: bytes, file: str, kind: Kind, edits: Edits) -> tuple[CellEdits, str | None]:
    shape, sheets = shape_of(kind.model), read_sheets(content, file)
    cells: CellEdits = {}
    for sheet in sheets:
        if not (table := find_table(sheet, shape, [])):
            continue
        numbers = {column.path: number for number, column in table.columns.items()}
        last = max(max(row, default=0) for row in table.rows.values())
        for record in table.records(None):
            for key, value in edits.get(record.data.get("id", ""), {}).items():
                cells.update(
                    {
                        (sheet.name, record.row, number): None
                        for path, number in numbers.items()
                        if path[0] == key
                    }
                )
                for path, text in ({} if value is None else as_cells(value, shape.keys[key], (key,))).items():
                    if path not in numbers:
                        last = numbers[path] = last + 1
                        cells[sheet.name, table.header, last] = header_text(path)
                    column = table.columns.get(numbers[path])
                    in_per_cent = column and column.unit == "%" and "%" not in text
                    cells[sheet.name, record.row, numbers[path]] = (
                        f"{float(text) * 100:.12g} %" if in_per_cent else text
                    )
    return cells, sheets[0].separator


def _edited_text(content: bytes, file: str, cells: CellEdits, separator: str) -> bytes:
    rows = list(csv.reader(io.StringIO(decode(content, file)), delimiter=separator, skipinitialspace=True))
    for (_, row, column), text in cells.items():
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = text or ""
    result = io.StringIO()
    csv.writer(result, delimiter=separator).writerows(rows)
    return result.getvalue().encode("utf-8-sig")


def _edited_workbook(content: bytes, file: str, cells: CellEdits) -> bytes:
    import openpyxl

    parts = zipfile.ZipFile(io.BytesIO(content)).namelist() if file.casefold().endswith(".xlsx") else None
    book = openpyxl.load_workbook(io.BytesIO(content), rich_text=True) if parts else None
    has_formulas = book and any(cell.data_type == "f" for sheet in book for cell in sheet._cells.values())
    if (
        not book
        or has_formulas
        or any(re.search("drawings/drawing|media/|pivot|externalLink", part) for part in parts or ())
    ):
        raise refusal(
            file,
            "is not a plain .xlsx, and saving it would lose formulas or drawings. Make the change by hand.",
        )
    for (sheet, row, column), text in cells.items():
        cell = book[sheet].cell(row, column)
        cell.value = text
        if text is not None:
            cell.data_type = "s"  # never a formula
    result = io.BytesIO()
    book.save(result)
    return result.getvalue()
