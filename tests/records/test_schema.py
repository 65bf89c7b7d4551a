import json
import re

import jsonschema
import pytest
import yaml

from tests.support import run


def as_an_editor_reads(path):
    return json.loads(json.dumps(yaml.safe_load(path.read_text(encoding="utf-8")), default=str))


def schema_of(path):
    (name,) = re.findall(r"^# yaml-language-server: \$schema=(\S+)", path.read_text(encoding="utf-8"))
    schema = json.loads((path.parent / name).read_text())
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("options", [[], ["--example"]])
def test_every_file_of_a_new_project_names_a_schema_and_meets_it(tmp_path, options):
    run("init", tmp_path, *options)
    files = [path for path in tmp_path.rglob("*.yaml") if "baselines" not in path.parts]
    assert len(files) >= 5
    for path in files:
        schema_of(path).validate(as_an_editor_reads(path))


@pytest.mark.parametrize(
    "record", [{"id": "A", "lamda_du": "3 FIT"}, {"id": "A", "lambda_du": 694}, {"id": "A", "type": "C"}, {}]
)
def test_the_schema_marks_mistakes(tmp_path, record):
    run("init", tmp_path)
    assert not schema_of(tmp_path / "devices.yaml").is_valid([record])
