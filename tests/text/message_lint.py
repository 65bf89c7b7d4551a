"""Finds text for users that gettext would miss, and messages that could not be translated or worded anew.

Run `python -m tests.text.message_lint [PATH...]`. Text that is no message, such as the words that an importer knows,
has a comment "# Not translated: why" above its statement, or above the imports for the whole file.
"""

import ast
import re
import sys
from pathlib import Path
from string import Formatter

import jinja2

ROOT = Path(__file__).parents[2]
IDS = {"Message": [0], "_": [0], "InContext": [1], "pgettext": [1], "Plural": [0, 1], "ngettext": [0, 1]}
DESCRIBED = ("optional", "required")  # a key's description, which is looked up where it is shown
EXEMPTION = "# Not translated:"
_WORDS = re.compile(
    r"(?<![\w/.\-=<#@:])[A-Za-z][a-z]+,? (?:\{\}|[A-Za-z]+\b(?![=\-(]))|\{\},? [a-z]{2,}\b(?![=\-(])"
)
_LABEL = re.compile(rf"^[A-Z][a-z]+$|{_WORDS.pattern}")
_COMMAND = re.compile(r"(?<![\w-])--[a-z]{2}|[\"'`]fsm [a-z]")
_FOR_PROGRAMMERS = ("AssertionError", "AttributeError", "NotImplementedError", "RuntimeError", "TypeError")
_NOT_TEXT = re.compile(
    r"\{#.*?#\}|\{%-?\s*trans\b.*?endtrans\s*-?%\}|\{\{.*?\}\}|\{%.*?%\}|<(script|style|code|kbd)\b.*?</\1>|&#?\w+;",
    re.S,
)
_SHOWN_ATTRIBUTE = re.compile(r'\b(?:title|alt|placeholder|aria-label)="([^"]*)"')


def faults(paths):
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if check := {".py": in_source, ".html": _in_template}.get(file.suffix):
                name = file.resolve().relative_to(ROOT).as_posix()
                yield from (f"{name}:{line}: {fault}" for line, fault in check(file.read_text("utf-8"), name))


def in_source(source, name):
    lines, tree = source.splitlines(), ast.parse(source)
    code = [node for node in tree.body if not isinstance(node, ast.Expr)]
    if code and not any(line.startswith(EXEMPTION) for line in lines[: _first_import(code)]):
        yield from _in_node(tree, lines, may_name_commands=name.startswith("fsm/cli/"))


def _first_import(code):
    """Or, in a file without imports, its first line of code if a blank line parts it from the comment."""
    return code[0].lineno if isinstance(code[0], ast.Import | ast.ImportFrom) else code[0].lineno - 2


def _in_node(node, lines, *, may_name_commands):
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.stmt):
        start = min(one.lineno for one in (node, *getattr(node, "decorator_list", ())))
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_docstring or isinstance(node, ast.Assert) or lines[start - 2].strip().startswith(EXEMPTION):
            return
    elif isinstance(node, ast.Call):
        called = ast.unparse(node.func)
        if called.startswith("re.") or called in _FOR_PROGRAMMERS:
            return
        if called in DESCRIBED:
            children = node.keywords
        elif called in IDS:
            yield from _in_message(node, called, may_name_commands)
            children = [*node.args[max(IDS[called]) + 1 :], *node.keywords]
    elif isinstance(node, ast.Dict) and all(isinstance(value, ast.Call) for value in node.values):
        children = node.values  # a table of messages, whose keys are names
    elif isinstance(node, ast.keyword) and node.arg in ("help", "basis", "asks", "question"):
        return  # the command line's help, and the manual's table of rules
    elif isinstance(node, ast.JoinedStr | ast.Constant):
        pieces = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(piece.value) if isinstance(piece, ast.Constant) else "{}" for piece in pieces)
        if _WORDS.search(text) and not isinstance(getattr(node, "value", ""), bytes):
            yield node.lineno, f"is not marked: {text[:60]!r}"
        children = [piece.value for piece in pieces if isinstance(piece, ast.FormattedValue)]
        if any(
            isinstance(one, ast.Call) and ast.unparse(one.func) in IDS
            for each in children
            for one in ast.walk(each)
        ):
            yield node.lineno, "has a message inside an f-string, where Babel may not find it"
    for child in children:
        yield from _in_node(child, lines, may_name_commands=may_name_commands)


def _in_message(call, called, may_name_commands):
    ids = [call.args[index] for index in IDS[called]]
    if not all(isinstance(id, ast.Constant) for id in ids):
        yield call.lineno, "has an id that is no literal"
        return
    given = {keyword.arg for keyword in call.keywords}
    counted = {"count"} if len(ids) == 2 else set()
    named = (
        {field for id in ids for _, field, _, _ in Formatter().parse(id.value) if field}
        if given or counted
        else set()
    )
    if not given and not counted and re.search(r"\{\w+\}", ids[0].value):
        yield call.lineno, "has a placeholder and no argument"
    elif None not in given and named - counted != given - counted:
        yield call.lineno, f"names {sorted(named)} and is given {sorted(given)}"
    if any(id.value != id.value.strip() for id in ids):
        yield call.lineno, "begins or ends with a space, as a part of a sentence does"
    if not may_name_commands and _COMMAND.search(ids[0].value):
        yield call.lineno, "names a flag or a command. Use Option or Action"


def _in_template(source, name):
    def blank(found):
        return "\0" + "\n" * found[0].count("\n")

    def shown(tag):
        return "\0" + " ".join(_SHOWN_ATTRIBUTE.findall(tag[0])) + "\0" + "\n" * tag[0].count("\n")

    text = re.sub(r"<[^<>]*>", shown, _NOT_TEXT.sub(blank, source))
    for number, line in enumerate(text.splitlines(), 1):
        if found := re.search(r"\b[A-Za-z][a-z]+\b[^\0]*", line):
            yield number, f"is not marked: {found[0][:60]!r}"
    yield from _in_expression(
        jinja2.Environment(extensions=["jinja2.ext.i18n", "jinja2.ext.do"]).parse(source)
    )


def _in_expression(node):
    children = node.iter_child_nodes()
    if isinstance(node, jinja2.nodes.Call) and getattr(node.node, "name", "") in (
        *IDS,
        "gettext",
        "npgettext",
    ):
        children = node.kwargs
    elif isinstance(node, jinja2.nodes.Const) and isinstance(node.value, str) and _LABEL.search(node.value):
        yield node.lineno, f"is not marked: {node.value[:60]!r}"
    for child in children:
        yield from _in_expression(child)


if __name__ == "__main__":
    found = list(faults([Path(name) for name in sys.argv[1:]] or [ROOT / "fsm", ROOT / "templates"]))
    print(*found, f"{len(found)} faults", sep="\n")
    sys.exit(bool(found))
