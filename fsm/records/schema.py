"""JSON Schemas, so that an editor completes keys and marks mistakes."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from fsm.records.values.fields import Model

DRAFT = "http://json-schema.org/draft-07/schema#"


class _AsEditorsReadYaml(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        result = super().function_before_schema(schema)
        if result.get("type") == "array" and "items" in result:  # one item may stand for a list of one
            return {"anyOf": [result, result["items"]]}
        if "enum" in result:  # an editor takes a bare digit for a number
            digits = [int(option) for option in result["enum"] if option.isdigit()]
            return {"enum": result["enum"] + digits}
        return result

    def function_plain_schema(self, schema: core_schema.PlainValidatorFunctionSchema) -> JsonSchemaValue:
        return {"title": "name", "type": ["string", "number"]}

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        result = super().tuple_schema(schema)
        if "prefixItems" in result:  # unknown to draft 7, which editors implement
            result["items"] = result.pop("prefixItems")[0]
        return result

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])


def record_schema(model: type[Model]) -> dict[str, Any]:
    """The schema of one record, with what it refers to under `definitions`."""
    schema = model.model_json_schema(
        ref_template="#/definitions/{model}", schema_generator=_AsEditorsReadYaml
    )
    return {"$schema": DRAFT, "definitions": schema.pop("$defs", {}), **schema}


def file_schema(model: type[Model]) -> dict[str, Any]:
    """The schema of a file with one record, a list of them, or none yet."""
    schema = record_schema(model)
    del schema["$schema"]
    definitions = schema.pop("definitions") | {model.__name__: schema}
    one = {"$ref": f"#/definitions/{model.__name__}"}
    return {
        "$schema": DRAFT,
        "definitions": definitions,
        "anyOf": [{"type": "array", "items": one}, one, {"type": "null"}],
    }
