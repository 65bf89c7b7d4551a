"""A fault tree record as an Open-PSA file, in the part of the format that scram reads.

Continuous gates, and groups that split a rate, have no form there. They become their equivalent trees.
"""

# Not translated: an Open-PSA file is English.
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fsm.calc.models.fault_tree import laws
from fsm.calc.models.fault_tree.tree import Group, Tree, split
from fsm.records.models.fault_tree import CommonCause, FaultTree
from fsm.storage.open_psa.terms import Term, as_term


def write_tree(record: FaultTree, tree: Tree, name: str = "tree") -> bytes:
    """The content of the file. `tree` is the record as it is solved, and gives each event's law."""
    root = _Writer(record, tree, name).root
    indent(root)
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


class _Writer:
    def __init__(self, record: FaultTree, tree: Tree, title: str) -> None:
        self._record = record
        self._laws = {name: law for name, law in tree.events.items() if not isinstance(law, bool)}
        self._taken: set[str] = set()
        # Names that the format allows are placed first, so that they stay as they are.
        names = sorted(
            [*record.gates, *record.events, *record.common_causes], key=lambda one: one != _plain(one)
        )
        self._names = {name: self._fresh(name) for name in names}
        self.root = Element("opsa-mef")
        self._tree = SubElement(self.root, "define-fault-tree", name=_plain(title))
        self._data = SubElement(self.root, "model-data")

        self._tags = {
            name: "house-event" if one.kind == "house" else "basic-event"
            for name, one in record.events.items()
        }
        self._tags |= dict.fromkeys(record.gates, "gate")
        self._used = {one for gate in record.gates.values() for one in gate.inputs}
        for name, group in record.common_causes.items():
            (self._split_group if group.splits == "rate" else self._group)(name, group)
        for name in record.gates:
            self._gate(name)
        grouped = {member for group in record.common_causes.values() for member in group.members}
        for name, event in record.events.items():
            if event.house is not None:
                house = self._define(self._data, "house-event", self._names[name], self._label(name))
                SubElement(house, "constant", value=str(event.house).lower())
            elif name not in grouped:
                self._event(self._names[name], self._laws[name], self._label(name))

    def _gate(self, name: str) -> None:
        gate = self._record.gates[name]
        inputs = [self._reference(one) for one in gate.inputs]
        if gate.kind == "continuous":
            direct = []
            for one, weight in self._record.weights_of(name).items():
                label = f"Weight of {one} in {name}"
                chance = self._event(self._fresh(f"{name}-{one}-weight"), laws.Constant(weight), label)
                direct.append(_formula("and", [self._reference(one), chance]))
            formula = _formula("or", [*direct, _formula("and", inputs)])
        elif gate.kind != "at_least":
            formula = _formula(gate.kind, inputs)
        elif gate.at_least in (1, len(inputs)):
            formula = _formula("or" if gate.at_least == 1 else "and", inputs)
        else:
            formula = _formula("atleast", inputs)
            formula.set("min", str(gate.at_least))
        self._define(self._tree, "gate", self._names[name], self._label(name)).append(formula)

    def _split_group(self, name: str, group: CommonCause) -> None:
        members = [self._laws[member] for member in group.members]
        common, rests = split(Group(group.members, group.beta), members)
        cause = self._event(self._names[name], common, self._label(name))
        for member, rest in zip(group.members, rests, strict=True):
            self._tags[member] = "gate"
            if member in self._used:
                alone = self._event(
                    self._fresh(f"{member}-alone"), rest, f"{member}, without its common cause"
                )
                gate = self._define(self._tree, "gate", self._names[member], self._label(member))
                gate.append(_formula("or", [alone, cause]))

    def _group(self, name: str, group: CommonCause) -> None:
        element = self._define(self.root, "CCF-group", self._names[name], self._label(name))
        element.set("model", "beta-factor")
        SubElement(element, "members").extend([self._reference(member) for member in group.members])
        law = self._laws[group.members[0]]
        SubElement(element, "distribution").append(_expression(as_term(law)))
        SubElement(element, "factor", level=str(len(group.members))).append(_expression(group.beta))

    def _event(self, name: str, law: laws.Law, label: str | None) -> Element:
        self._define(self._data, "basic-event", name, label).append(_expression(as_term(law)))
        return Element("basic-event", name=name)

    def _reference(self, name: str) -> Element:
        return Element(self._tags[name], name=self._names[name])

    def _label(self, name: str) -> str | None:
        """The label of a gate, event or group. A name that had to change is kept in it."""
        record = self._record
        label = (record.gates.get(name) or record.events.get(name) or record.common_causes[name]).label
        return label if self._names[name] == name else f"{name}: {label}" if label else name

    def _fresh(self, name: str) -> str:
        fresh = stem = _plain(name)
        count = 1
        while fresh in self._taken:
            count += 1
            fresh = f"{stem[:56]}_{count}"
        self._taken.add(fresh)
        return fresh

    @staticmethod
    def _define(parent: Element, kind: str, name: str, label: str | None) -> Element:
        element = SubElement(parent, f"define-{kind}", name=name)
        if words := "".join(letter if letter.isprintable() else " " for letter in label or "").strip():
            SubElement(element, "label").text = words
        return element


def _plain(name: str) -> str:
    """A name as the format allows it: no space or point, no digit first, and a hyphen only between letters."""
    name = re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")
    return (name if re.match("[A-Za-z_]", name) else f"_{name}")[:64].rstrip("-")


def _formula(tag: str, given: Iterable[Element]) -> Element:
    inputs = list(given)
    if len(inputs) == 1 and tag != "not":
        return inputs[0]
    element = Element(tag)
    element.extend(inputs)
    return element


def _expression(term: Term) -> Element:
    if not isinstance(term, tuple):
        return Element("float", value=repr(float(term)))
    element = Element(term[0])
    element.extend([_expression(argument) for argument in term[1:]])
    return element
