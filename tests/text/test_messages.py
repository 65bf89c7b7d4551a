"""Every text for a user is a whole message that gettext finds, and nothing rests on its words."""

import ast

import pytest

import fsm
from fsm.records.kinds import KINDS
from fsm.records.settings import Settings
from fsm.records.shapes import shape_of
from fsm.text.label_table import KEYS, VALUES
from fsm.text.language import translated_by
from tests.support import EXAMPLE, ROOT, TODAY
from tests.text import message_lint
from tests.text.catalogues import extracted, scrambled


def test_no_text_is_unmarked_pieced_together_or_names_a_flag():
    assert list(message_lint.faults([ROOT / "fsm", ROOT / "templates"])) == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('say(f"{tag} has no test.")', "is not marked"),
        ('Message("It has no " + what)', "no literal"),
        ('Message("{tag} is late.", name=tag)', "is given"),
        ('Message(", and it is late. ")', "part of a sentence"),
        ('Message("Give it with --unit.")', "names a flag"),
    ],
)
def test_the_lint_finds_each_kind_of_fault(source, fault):
    assert [text for _, text in message_lint.in_source(f"text = {source}", "fsm/tasks/x.py") if fault in text]


def test_babel_extracts_every_message():
    """It overlooks one that is nested deeply in another's arguments."""
    known = {message.id[0] if message.pluralizable else message.id for message in extracted()}
    calls = (
        (node, message_lint.IDS.get(ast.unparse(node.func)))
        for file in (ROOT / "fsm").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    )
    ids = (call.args[places[0]] for call, places in calls if places)
    assert {id.value for id in ids if isinstance(id, ast.Constant)} - known == set()


def test_every_key_and_choice_has_its_label():
    def within(shape):
        yield from shape.keys.items()
        for inner in filter(None, (*shape.keys.values(), shape.item)):
            yield from within(inner)

    keys = [pair for model in (Settings, *(kind.model for kind in KINDS)) for pair in within(shape_of(model))]
    choices = {choice for _, shape in keys for choice in (shape.item or shape).choices}
    assert {key for key, _ in keys} - KEYS.keys() == set()
    assert {choice for choice in choices if len(choice) > 2} - VALUES.keys() == set()


def test_the_example_has_the_same_results_with_every_sentence_garbled():
    english, due = fsm.verify(EXAMPLE, as_of=TODAY), fsm.due(EXAMPLE, as_of=TODAY).to_json()
    messages = {finding.message for finding in english.findings}
    with translated_by(scrambled()):
        results = fsm.verify(EXAMPLE, as_of=TODAY)
        assert results.to_json() == english.to_json() and fsm.due(EXAMPLE, as_of=TODAY).to_json() == due
        assert messages and messages.isdisjoint(finding.message for finding in results.findings)
