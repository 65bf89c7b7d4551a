"""Checks that the units in a formula fit together."""

from collections.abc import Mapping

from fsm.calc.models.expressions.syntax import COMPARISONS, CONDITION, NUMBER, RATE, TIME, Node, Unit
from fsm.calc.models.outcome import ModelError
from fsm.text.message import InContext, Message, sentences

_COMPARE = Message('Compare it, as in "x > 0".')
_GIVE_UNITS = Message("Give the parameters their units.")
_ADVICE: dict[tuple[Unit, Unit], Message] = {  # by what was found and what is wanted
    (NUMBER, CONDITION): _COMPARE,
    (TIME, RATE): Message('For a mean time, write "1 / time".'),
    (NUMBER, RATE): _GIVE_UNITS,
    (NUMBER, TIME): _GIVE_UNITS,
}
_LABELS: dict[Unit, Message] = {
    RATE: InContext("kind of value", "rate"),
    NUMBER: InContext("kind of value", "plain number"),
    TIME: InContext("kind of value", "time"),
    CONDITION: InContext("kind of value", "condition"),
}


def unit_of(node: Node, units: Mapping[str, Unit], formula: str) -> Unit:
    """The unit of a part of `formula`, which is the text that a refusal quotes."""
    operation = node.operation
    if operation == "constant":
        return node.unit
    if operation == "name":
        if node.name not in units:
            raise ModelError(
                Message('"{formula}" uses "{name}", which is not known.', formula=formula, name=node.name)
            )
        return units[node.name]
    found = [unit_of(operand, units, formula) for operand in node.operands]
    if operation in ("and", "or", "not", "if"):
        if any(unit is not CONDITION for unit in (found[:1] if operation == "if" else found)):
            fault = Message(
                '"{formula}" gives "{operation}" something that is no condition.',
                formula=formula,
                operation=operation,
            )
            raise ModelError(sentences(fault, _COMPARE))
        return _same(found[1:], formula) if operation == "if" else CONDITION
    if operation in ("==", "!="):
        _same(found, formula)
        return CONDITION
    powers = [unit for unit in found if unit is not None]
    if len(powers) < len(found):
        raise ModelError(
            Message('"{formula}" calculates with a condition. Write "if(condition, 1, 0)".', formula=formula)
        )
    if operation in ("*", "/"):
        return powers[0] + powers[1] if operation == "*" else powers[0] - powers[1]
    if operation in ("^", "exp") and any(powers):
        raise ModelError(
            Message(
                '"{formula}" gives "{operation}" something with a unit, and it takes plain numbers.',
                formula=formula,
                operation=operation,
            )
        )
    unit = _same(found, formula)
    return CONDITION if operation in COMPARISONS else unit


def mismatch(formula: str, found: Unit, wanted: Unit) -> Message:
    """Says that a formula has another unit than its place needs."""
    fault = Message(
        '"{formula}" gives the wrong kind of value: {found} instead of {wanted}.',
        formula=formula,
        found=_label(found),
        wanted=_label(wanted),
    )
    return sentences(fault, _ADVICE.get((found, wanted)))


def _same(units: list[Unit], formula: str) -> Unit:
    for unit in units:
        if unit != units[0]:
            raise ModelError(
                Message(
                    '"{formula}" mixes two kinds of value: {first} and {second}.',
                    formula=formula,
                    first=_label(units[0]),
                    second=_label(unit),
                )
            )
    return units[0]


def _label(unit: Unit) -> Message:
    return _LABELS.get(unit) or Message("hours to the power of {power}", power=unit)
