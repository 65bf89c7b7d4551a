"""An Open-PSA file as a fault tree record. What is not supported is refused by name, with its line."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic import ValidationError

from fsm.records.models.fault_tree import FaultTree
from fsm.records.place import Place
from fsm.records.problems import InputError, Problem, refusal
from fsm.records.values.fields import MAX_ID
from fsm.storage.open_psa.elements import Element, RefusedError, parse
from fsm.storage.open_psa.expressions import Expressions
from fsm.text.message import Message, joined, message_of, verbatim

MAX_PROBLEMS = 50

_CONTAINERS = ("define-fault-tree", "model-data")
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-CCF-group")


def read_tree(content: bytes, name: str) -> FaultTree:
    """The tree in a file, without the events that no gate uses. `name` is the file's. Raises InputError."""
    try:
        root = parse(content)
    except RefusedError as error:
        raise refusal(name, error.statement, error.line) from None
    if root.tag != "opsa-mef":
        raise refusal(
            name,
            Message("The file starts with <{tag}>, and an Open-PSA file with <opsa-mef>.", tag=root.tag),
            root.line,
        )
    reader = _Reader(root)
    if not reader.refused and not reader.data["gates"]:
        raise refusal(
            name, Message("The file has no <define-gate>, so there is no fault tree in it."), root.line
        )
    if reader.refused:
        raise InputError(
            Problem(Place(name, error.line), error.statement) for error in reader.refused[:MAX_PROBLEMS]
        )
    try:
        return FaultTree.model_validate(reader.data)
    except ValidationError as error:
        problems = []
        for detail in error.errors()[:MAX_PROBLEMS]:
            keys = [key for key in detail["loc"] if isinstance(key, str) and key != "[key]"]
            cause = detail.get("ctx", {}).get("error")
            reason = message_of(cause) if isinstance(cause, Exception) else verbatim(detail["msg"])
            line = reader.lines.get(keys[1]) if len(keys) > 1 else None
            problems.append(Problem(Place(name, line), joined(": ", *(keys[1:] or keys), reason)))
        raise InputError(problems) from None


class _Reader:
    """Turns the elements of a file into the keys of a record, and collects what it refuses."""

    def __init__(self, root: Element) -> None:
        self.data: dict[str, dict[str, Any]] = {"gates": {}, "events": {}, "common_causes": {}}
        self.lines: dict[str, int] = {}
        self.refused: list[RefusedError] = []
        self._defined: dict[str, Element] = {}
        self._parameters: dict[str, Element] = {}
        self._members: set[str] = set()
        self._used: set[str] = set()
        self._expressions = Expressions(self._parameters)

        for child in root.content:
            for element in child.content if child.tag in _CONTAINERS else [child]:
                self._attempt(partial(self._define, element))
        for tag, read in zip(_DEFINITIONS, (self._gate, self._basic, self._house, self._group), strict=True):
            for name, element in self._defined.items():
                if element.tag == tag:
                    self._attempt(partial(read, name, element))

    def _attempt(self, step: Callable[[], None]) -> None:
        try:
            if len(self.refused) < MAX_PROBLEMS:
                step()
        except RefusedError as error:
            self.refused.append(error)

    def _define(self, element: Element) -> None:
        if element.tag not in (*_DEFINITIONS, "define-parameter"):
            raise element.unsupported(
                Message("Only gates, events, parameters and common-cause groups are read.")
            )
        if element.attributes.get("role", "public") != "public":
            raise RefusedError(
                element.line, Message('role="private" is not supported. Make every name unique.')
            )
        name = " ".join(element.get("name").split())
        names = self._parameters if element.tag == "define-parameter" else self._defined
        if name in names:
            raise RefusedError(
                element.line,
                Message('"{name}" is already defined, on line {line}.', name=name, line=names[name].line),
            )
        names[name] = element
        if names is self._defined:
            self.lines[name] = element.line

    def _gate(self, name: str, element: Element) -> None:
        self.data["gates"][name] = _labelled(self._formula(element.only("formula"), name), element)

    def _formula(self, formula: Element, owner: str) -> dict[str, Any]:
        if formula.tag in (*_REFERENCES, "constant"):
            return {"or": [self._input(formula, owner)]}
        if formula.tag == "not":
            return {"not": self._input(formula.only("formula"), owner)}
        if formula.tag not in ("and", "or", "atleast", "xor", "nand", "nor"):
            raise formula.unsupported(Message("A gate can be and, or, atleast, not, xor, nand or nor."))
        inputs = [self._input(child, owner) for child in formula.children]
        if formula.tag == "atleast":
            needed = formula.get("min")
            if not needed.isdecimal():
                raise RefusedError(formula.line, Message('min="{text}" is not a whole number.', text=needed))
            return {"at_least": needed, "of": inputs}
        if formula.tag == "xor":
            return {"xor": inputs}
        gate = {formula.tag.removeprefix("n"): list(dict.fromkeys(inputs))}
        return gate if formula.tag in gate else {"not": self._unnamed("gates", gate, owner, formula)}

    def _input(self, formula: Element, owner: str) -> str:
        if formula.tag == "constant":
            return self._unnamed("events", {"house": _truth(formula)}, owner, formula)
        if formula.tag not in _REFERENCES:
            return self._unnamed("gates", self._formula(formula, owner), owner, formula)
        name = " ".join(formula.get("name").split())
        kind = formula.attributes.get("type", "event") if formula.tag == "event" else formula.tag
        defined = self._defined.get(name)
        if defined and kind != "event" and defined.tag != f"define-{kind}":
            raise RefusedError(
                formula.line,
                Message(
                    '"{name}" is used as a <{used}>, but has a <{defined}>.',
                    name=name,
                    used=kind,
                    defined=defined.tag,
                ),
            )
        self._used.add(name)
        return name

    def _unnamed(self, kind: str, keys: dict[str, Any], owner: str, formula: Element) -> str:
        """A formula inside another becomes a gate of its own, called after its line."""
        # Not translated: the name is stored with the tree.
        name = stem = f"{owner[: MAX_ID - 24]} (line {formula.line})"
        while name in self.lines:
            name = f"{stem} {len(self.lines) + len(name)}"
        self.lines[name] = formula.line
        self.data[kind][name] = keys
        return name

    def _basic(self, name: str, element: Element) -> None:
        if name in self._used:
            keys = self._expressions.event(element.only("probability"))
            self.data["events"][name] = _labelled(keys, element)

    def _house(self, name: str, element: Element) -> None:
        if name in self._used:
            state = _truth(element.only("constant"))
            self.data["events"][name] = _labelled({"house": state}, element)

    def _group(self, name: str, element: Element) -> None:
        if (model := element.get("model")) != "beta-factor":
            raise RefusedError(
                element.line,
                Message('The common-cause model "{model}" is not supported, only beta-factor.', model=model),
            )
        if [part.tag.removesuffix("s") for part in element.content] != ["member", "distribution", "factor"]:
            raise RefusedError(
                element.line, Message('"{name}" needs <members>, <distribution> and one <factor>.', name=name)
            )
        listed, distribution, factor = element.content
        factor = factor.only("factor") if factor.tag == "factors" else factor
        members = [member.get("name") for member in listed.children]
        if factor.attributes.get("level", str(len(members))) != str(len(members)):
            raise RefusedError(
                factor.line,
                Message(
                    "The level of a β factor must be the number of members, {count}.", count=len(members)
                ),
            )
        for member in members:
            if member in self._defined or member in self._members:
                raise RefusedError(
                    listed.line,
                    Message('"{name}" is defined twice: a group defines its members.', name=member),
                )
            self._members.add(member)
        if self._used.intersection(members):
            keys = self._expressions.event(distribution.only("expression"))
            beta = self._expressions.number(factor.only("expression"))
            self.data["events"].update(dict.fromkeys(members, keys))
            self.lines.update(dict.fromkeys(members, distribution.line))
            group = {"members": members, "beta": repr(beta), "splits": "probability"}
            self.data["common_causes"][name] = _labelled(group, element)


def _labelled(keys: dict[str, Any], element: Element) -> dict[str, Any]:
    label = element.label
    return keys | {"label": label} if label else keys


def _truth(element: Element) -> str:
    if element.tag != "constant":
        raise element.unsupported(Message('A house event is <constant value="true"/> or "false".'))
    value = element.get("value")
    if value not in ("true", "false", "1", "0"):
        raise RefusedError(element.line, Message('"{text}" is neither true nor false.', text=value))
    return value
