"""A record's values as the texts of a table's cells."""

import re
from typing import Any

from fsm.records.block_text import block_line, expanded, is_block_line
from fsm.records.shapes import Shape
from fsm.storage.plain_values import scalar_text
from fsm.storage.tables.columns import KeyPath
from fsm.storage.yaml.writer import flow_text

MAX_CELL_TEXT = 32_767


def as_cells(data: Any, shape: Shape, path: KeyPath = ()) -> dict[KeyPath, str]:
    """The text of each cell, by its column's path."""
    item = shape.item
    if shape.form == "record" and isinstance(data, dict) and data:
        parts = [(key, value, shape.keys[key]) for key, value in data.items()]
    elif shape.form == "list" and item and item.form == "record" and data and all(data):
        parts = [(index, value, item) for index, value in enumerate(data)]
    else:
        return {path: cell_text(data, shape)}
    return {at: text for key, one, inner in parts for at, text in as_cells(one, inner, (*path, key)).items()}


def cell_text(data: Any, shape: Shape) -> str:
    """A value of any shape in one cell."""
    if shape.form == "block":
        return data if isinstance(data, str) and is_block_line(data) else block_line(expanded(data, ()))
    if shape.form == "value" and isinstance(data, list) and shape.title == "text":
        return "\n".join(map(scalar_text, data))
    if shape.form == "list" and not isinstance(data, list):
        data = [data]
    if not isinstance(data, list | dict):
        return scalar_text(data)
    if shape.item and shape.item.form == "value" and data:
        texts = [scalar_text(one) for one in (data if isinstance(data, list) else (*data, *data.values()))]
        if not any(re.search(r"[;,:=\n\[\]{}]", text) for text in texts):
            pairs = (f"{key}: {scalar_text(data[key])}" for key in data)
            return "; ".join(texts if isinstance(data, list) else pairs)
    return flow_text(data)
