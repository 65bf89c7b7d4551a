"""Whole projects that once got a wrong answer. Each `expected.json` has the commands, what must hold, and why."""

import json
import shlex
import shutil
from functools import reduce

import pytest

from tests.support import ROOT, TODAY, run

CASES = ROOT / "tests" / "data" / "plant"


def sif(results, name):
    return next(sif for sif in results["sifs"] if sif["id"] == name)


def open_findings(results):
    return [
        finding for finding in results["findings"] if finding["severity"] != "note" and not finding["waiver"]
    ]


def rules(results):
    return {finding["rule"] for finding in results["findings"]}


def has_value(results, wanted):
    found = reduce(dict.get, wanted["key"].split("."), sif(results, wanted["sif"]))
    return found == pytest.approx(wanted["is"], rel=wanted["tolerance"])


def is_due(listed, wanted):
    return (wanted["instrument"], wanted["test"], wanted["on"]) in {
        (item["instrument"], item["test"], item["due"]) for item in listed["items"]
    }


HOLDS = {
    "passes": lambda results, names: all(sif(results, name)["passed"] for name in names),
    "fails": lambda results, names: not any(sif(results, name)["passed"] for name in names),
    "ready": lambda results, wanted: results["ready"] == wanted,
    "is": lambda results, wanted: all(
        keys.items() <= sif(results, name).items() for name, keys in wanted.items()
    ),
    "finding": lambda results, rule: rule in rules(results),
    "no_finding": lambda results, rule: rule not in rules(results),
    "finding_on": lambda results, name: any(name in finding["records"] for finding in open_findings(results)),
    "finding_names": lambda results, name: any(
        name in finding["records"] or name in finding["message"] for finding in open_findings(results)
    ),
    "value": has_value,
    "due": is_due,
}


@pytest.mark.parametrize("name", sorted(folder.name for folder in CASES.iterdir()))
def test_the_case_gets_its_right_answer(name, tmp_path, monkeypatch):
    monkeypatch.setattr("fsm.tasks.clock.today", lambda: TODAY)
    monkeypatch.chdir(shutil.copytree(CASES / name, tmp_path / name))
    expected = json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))
    commands = [expected["command"]] if isinstance(expected["command"], str) else expected["command"]
    for command in commands:
        result = run(*shlex.split(command)[1:])
        assert result.exit_code != 2, result.output
    printed = json.loads(result.stdout)
    assert all(HOLDS[kind](printed, wanted) for kind, wanted in expected["must"].items()), expected["why"]
