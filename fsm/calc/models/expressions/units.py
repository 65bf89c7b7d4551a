"""Checks that the units in a formula fit together."""

from collections.abc import Mapping

from fsm.calc.models.expressions.syntax import COMPARISONS, CONDITION, NUMBER, RATE, TIME, Node, Unit
from fsm.calc.models.outcome import ModelError

_ADVICE: dict[tuple[Unit, Unit], str] = {  # by what was found and what is wanted
    (NUMBER, CONDITION): ' Compare it, as in "x > 0".',
    (TIME, RATE): ' For a mean time, write "1 / time".',
    (NUMBER, RATE): " Give the parameters their units.",
    (NUMBER, TIME): " Give the parameters their units.",
}


def unit_of(node: Node, units: Mapping[str, Unit]) -> Unit:
    operation = node.operation
    if operation == "constant":
        return node.unit
    if operation == "name":
        if node.name not in units:
            raise ModelError(f'uses "{node.name}", which is not known.')
        return units[node.name]
    found = [unit_of(operand, units) for operand in node.operands]
    if operation in ("and", "or", "not", "if"):
        for unit in found[:1] if operation == "if" else found:
            if unit is not CONDITION:
                raise ModelError(f'gives "{operation}" {_described(unit)}. Compare it, as in "x > 0".')
        return _same(found[1:]) if operation == "if" else CONDITION
    if operation in ("==", "!="):
        _same(found)
        return CONDITION
    powers = [unit for unit in found if unit is not None]
    if len(powers) < len(found):
        raise ModelError('calculates with a condition. Write "if(condition, 1, 0)".')
    if operation in ("*", "/"):
        return powers[0] + powers[1] if operation == "*" else powers[0] - powers[1]
    if operation in ("^", "exp") and any(powers):
        raise ModelError(f'gives "{operation}" something with a unit, and it takes plain numbers.')
    unit = _same(found)
    return CONDITION if operation in COMPARISONS else unit


def mismatch(found: Unit, wanted: Unit) -> str:
    return f"is {_described(found)}, not {_described(wanted)}.{_ADVICE.get((found, wanted), '')}"


def _same(units: list[Unit]) -> Unit:
    for unit in units:
        if unit != units[0]:
            raise ModelError(f"mixes {_described(units[0])} with {_described(unit)}.")
    return units[0]


def _described(unit: Unit) -> str:
    names = {RATE: "a rate", NUMBER: "a plain number", TIME: "a time", CONDITION: "a condition"}
    return names.get(unit, f"in hours to the power of {unit}")
