"""Options as flags, actions as commands, and the same results in any language."""

import ast
import shlex
from typing import get_args

import click
import pytest

from fsm.cli import COMMANDS, main
from fsm.cli.wording import CommandWording, parameter_for, quoted
from fsm.tasks.importing.choices import IMPORTS
from fsm.text.language import translated_by
from fsm.text.wording import Action, ActionName, Option
from fsm.verification.rules.registry import BREACHES
from tests.support import EXAMPLE, ROOT, TODAY, run
from tests.text.catalogues import scrambled


def command_at(*names):
    command = main
    for name in names:
        command = command.get_command(click.Context(command), name)
    return command


def every_command():
    for command in map(command_at, COMMANDS):
        yield from command.commands.values() if isinstance(command, click.Group) else [command]


def calls_of(*functions):
    """Below the front ends. The API has arguments of its own, which no command is asked for."""
    for file in (ROOT / "fsm").rglob("*.py"):
        source = file.read_text("utf-8")
        if file.relative_to(ROOT / "fsm").parts[0] not in ("cli", "api", "api.py") and any(
            name in source for name in functions
        ):
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") in functions and node.args:
                    yield node


def actions_in_the_source():
    """With what is written out of each, and what stands at the rules."""
    for call in calls_of("Action"):
        known = {
            given.arg: given.value.value for given in call.keywords if isinstance(given.value, ast.Constant)
        }
        if isinstance(call.args[0], ast.Constant) and (
            call.args[0].value not in ("add", "import", "record") or "kind" in known
        ):
            yield Action(call.args[0].value, **known)
    yield from (breach.action for breach in BREACHES.values() if breach.action)


def pasted(sentence):
    return shlex.split(sentence.partition("run: fsm ")[2])


def test_every_option_that_a_message_names_is_one_of_a_command():
    names = {
        call.args[0].value
        for call in calls_of("Option", "bad_option")
        if isinstance(call.args[0], ast.Constant)
    }
    commands = list(every_command())
    assert {"unit", "labels", "margin"} <= names
    assert [name for name in names if not any(parameter_for(name, command) for command in commands)] == []


@pytest.mark.parametrize("kind", IMPORTS)
def test_every_choice_of_an_import_is_a_flag_of_that_import(kind):
    command = command_at("import", kind)
    assert [name for name in IMPORTS[kind].options.model_fields if not parameter_for(name, command)] == []


@pytest.mark.parametrize(
    ("command", "option", "expected"),
    [
        ("record", Option("replaced_device"), "--replaces"),
        ("build", Option("processes", "1"), "--jobs 1"),
        ("analyse", Option("name"), "--model"),
        ("optimise", Option("sif"), "SIF"),
        ("import protocols", Option("closed_means_pass", "yes"), "--closed-means-pass"),
        ("import sifs", Option("roles", subject="AI"), '--role "AI=…"'),
    ],
)
def test_an_option_is_the_flag_of_the_running_command(command, option, expected):
    assert CommandWording(command_at(*command.split())).option(option) == expected


def test_every_action_is_a_command_that_is_understood():
    plain = {
        Action(name, kind="sifs" if name in ("add", "import") else "")
        for name in get_args(ActionName)
        if name != "record"
    }
    terms = CommandWording(command_at("verify"), EXAMPLE)
    for action in plain | set(actions_in_the_source()):
        command, words = main, pasted(terms.action(action).replace("DATE", str(TODAY)))
        while isinstance(command, click.Group):
            command = command.get_command(click.Context(command), words.pop(0))
        command.make_context(command.name, words)


@pytest.mark.parametrize("name", ["Z 47", "-1", 'A "$HOME" B'])
def test_the_command_under_a_finding_can_be_pasted(plant, name):
    plant["S"].update(id=name, required_sil=3)
    plant.cause["layers"][0]["sif"] = name
    plant["H"]["tolerable_frequency"] = "1e-3 /y"
    line = next(line for line in run("verify", plant.write()).output.splitlines() if "fsm optimise" in line)
    assert run(*pasted(line)).output.startswith(f"{name} fails")


def test_a_pasted_command_records_no_result_that_the_user_has_not_given(plant):
    terms = CommandWording(command_at("verify"), plant.write())
    result = run(*pasted(terms.action(Action("record", "PT", "proof_test"))))
    assert (result.exit_code, '"RESULT"' in result.output) == (2, True)


def test_a_word_is_quoted_for_the_shell_of_the_system(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("os.name", "nt")
        words = quoted(r"C:\plant"), quoted(r"C:\my plant"), quoted('2" valve')
    assert words == (r"C:\plant", r'"C:\my plant"', '"2"" valve"')


def test_exit_codes_and_json_are_the_same_in_any_language(plant, tmp_path):
    plant.freeze()
    plant["S"]["required_sil"] = 3
    folder, day = plant.write(), ("--as-of", TODAY)
    (table := tmp_path / "rates.csv").write_text("Model,λDU [FIT],Hidden faults\nA,65,3\nB,,\n", "utf-8")
    for arguments in (
        ("verify", folder, *day),
        ("due", EXAMPLE, *day, "--within", "30 d"),
        ("optimise", "S", "--project", folder, *day),
        ("optimise", "T", "--project", folder),
        ("diff", "A", "--project", folder, *day),
        ("import", "devices", table, "--dry-run", "--project", folder, *day),
    ):
        english, english_json = run(*arguments), run(*arguments, "--json")
        with translated_by(scrambled()):
            other, other_json = run(*arguments), run(*arguments, "--json")
        assert other.exit_code == english.exit_code == other_json.exit_code, arguments
        assert other_json.stdout == english_json.stdout
        assert "--" not in other_json.stdout
        assert other.output != english.output


def test_a_suggested_protocol_asks_for_its_tester():
    terms = CommandWording(command_at("verify"))
    assert terms.action(Action("record", "PT", "proof_test")).endswith("--result RESULT --by NAME")
    assert "--by" not in terms.action(Action("record", "PT", "repair"))


def test_a_suggested_setting_can_be_pasted(plant):
    terms = CommandWording(command_at("verify"), plant.write())
    said = terms.action(Action("set", "project", "project", (("defaults.coverage", ""),)))
    assert "fsm edit set project project defaults.coverage=VALUE" in said
    assert run(*pasted(said)).exit_code == 2
    assert run(*pasted(said.replace("VALUE", "90%"))).exit_code == 0
