import re
import shlex

import pytest

import fsm
from fsm.cli import COMMANDS
from tests.reference_pages import PAGES, WRITTEN
from tests.support import ROOT, run

DOCS = ROOT / "docs"


def read(name):
    return (DOCS / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_the_reference_pages_are_current(name):
    assert read(name) == WRITTEN + PAGES[name](), "Run: make reference"


def test_every_link_leads_to_a_file():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        for link in re.findall(r"\]\(([^#):]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), (page.name, link)


def test_every_command_and_public_name_is_described():
    assert [name for name in COMMANDS if f"`fsm {name}" not in read("commands.md")] == []
    assert [name for name in fsm.__all__ if f"`{name}" not in read("api.md")] == []


def test_the_tutorial_runs_as_printed(tmp_path, monkeypatch, needs_pdf):
    """A block that follows "to `file`:" is added to that file. Each printed line must be in the output."""
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"([^\n]*)\n\n```(\w+)\n(.*?)```", read("tutorial.md"), re.DOTALL)
    assert len(blocks) > 12
    for lead, language, text in blocks:
        if change := re.search(r"`([^`]+)`, change", lead):
            old, new = ("\n".join(re.findall(rf"^\{sign}(.*)", text, re.MULTILINE)) for sign in "-+")
            file = tmp_path / "plant" / change[1]
            assert old in file.read_text(encoding="utf-8")
            file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        elif language != "console":
            with (tmp_path / "plant" / re.search(r"to `([^`]+)`:", lead)[1]).open(
                "a", encoding="utf-8"
            ) as stream:
                stream.write(text)
        for command, printed in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
            name, *arguments = shlex.split(command)
            if name == "cd":
                monkeypatch.chdir(arguments[0])
                continue
            result = run(*arguments)
            output = " ".join(result.output.split())
            assert result.exit_code != 2, output
            for piece in re.split(r"\n|…", printed):
                assert " ".join(piece.split()) in output, (command, result.output)
