"""What each key of a record holds, so that a record can be laid out in columns."""

import types
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import WithJsonSchema

from fsm.records.block import Block
from fsm.records.values.fields import Model, referred_kind

Form = Literal["value", "record", "list", "map", "block"]


@dataclass(frozen=True, slots=True)
class Shape:
    form: Form
    title: str = ""  # of a value: "rate", "time", "share", "date", "text", ...
    choices: tuple[str, ...] = ()
    keys: dict[str, "Shape"] = field(default_factory=dict)  # of a record
    item: "Shape | None" = None  # of a list or map
    model: type[Model] | None = None
    refers_to: str = ""  # of a value that is another record's id: "device", "SIF", ...


@cache
def shape_of(model: type[Model]) -> Shape:
    keys = {key: _shape(info.annotation, info.metadata) for key, info in model.model_fields.items()}
    return Shape("record", keys=keys, model=model)


def _shape(annotation: Any, metadata: list[Any]) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0], [*arguments[1:], *metadata])
    if annotation is Block:
        return Shape("block")
    if origin in (Union, types.UnionType):
        return _shape(arguments[0], metadata)
    if origin is Literal:
        return Shape("value", "choice", tuple(map(str, arguments)))
    if origin in (tuple, dict):
        return Shape("list" if origin is tuple else "map", item=_shape(arguments[origin is dict], []))
    if isinstance(annotation, type) and issubclass(annotation, Model):
        return shape_of(annotation)
    schemas = [one.json_schema or {} for one in metadata if isinstance(one, WithJsonSchema)]
    named = next(filter(None, map(referred_kind, metadata)), "")
    return Shape("value", str(schemas[-1]["title"]) if schemas else "name", refers_to=named)
