import math
import random

import numpy as np
import pytest

from fsm.calc.models.expressions import CONDITION, NUMBER, RATE, TIME, parse
from fsm.calc.models.outcome import ModelError
from fsm.records.models.terms import parse_term

VALUES = {"x": 3.0, "y": 0.0, "λ": 1e-6, "t": 8.0, "on": 1.0}
UNITS = {"x": NUMBER, "y": NUMBER, "λ": RATE, "t": TIME, "on": CONDITION}


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("1 + 2 * x", 7, NUMBER),
        ("10 - x - 2", 5, NUMBER),
        ("12 / x / 2", 2, NUMBER),
        ("-x ^ 2", -9, NUMBER),
        ("2 ^ x ^ 2", 512, NUMBER),
        ("2 ** -1 * x", 1.5, NUMBER),
        ("(1 − 10 %) · λ", 9e-7, RATE),
        ("λ * t / 2", 4e-6, NUMBER),
        ("min(t, 1 / λ)", 8, TIME),
        ("max(1, x, 2) + exp(y)", 4, NUMBER),
        ("not x > 5 and on", 1, CONDITION),
        ("on or on and false", 1, CONDITION),
        ("x = 3 & !(y ≠ 0) | False", 1, CONDITION),
        ("y > 0 and x / y > 1", 0, CONDITION),
        ("if(y == 0, 1 / t, λ / y)", 0.125, RATE),
    ],
)
def test_values_and_units(text, value, unit):
    assert parse(text).unit(UNITS) == unit
    assert parse(text).value(VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "ends where a number"),
        ("(x", 'ends where ")"'),
        ("2 x", '"x" at character 3'),
        ("2 * 65 FIT", "goes under parameters"),
        ("max(0,5 * x)", "comma between digits"),
        ("1 < x < 5", "chains two comparisons"),
        ("λ + t", "mixes two kinds of value: rate and time"),
        ("x and on", "Compare it"),
        ("on + 1", "calculates with a condition"),
        ("exp(t)", "with a unit"),
        ("if(on, 1)", "it takes 3"),
        ("z", "not known"),
        ("x / y", "divides by zero"),
        ("9 ^ 9 ^ 9", "no finite value"),
        ("(-x) ^ 0.5", "no finite value"),
        ("1e300 * 1e300 > 1", "no finite value"),
        ("1e999", "too large"),
        ("print(x)", "The functions are"),
        ("x.real", '"." at character 2'),
        ("(" * 400 + "x" + ")" * 400, "limit of 30"),
        ("-" * 900 + "x", "limit of 30"),
        ("1" + "+1" * 450, "limit of 200"),
        ("x" * 1001, "limit is 1,000"),
    ],
    ids=lambda text: text[:20],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(ModelError) as error:
        parse(text).unit(UNITS)
        parse(text).value(VALUES)
    assert words in str(error.value)


PIECES = [*VALUES, *"+-*/^()()<>=!&|,.%#'[_ e²٣\n\0", "0", "2", "1e308", ".5", "and", "or", "not", "true"]
PIECES += ["min(", "exp(", "if(", ", ", "==", "FIT", "/h", "nan", "inf"]


def random_formula(rng, depth):
    """Its text and its value, which Python works out as the text is made."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([("x", 3.0), ("2", 2.0), ("0.25", 0.25), ("7e-1", 0.7)])
    (left, a), (right, b) = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    return rng.choice(
        [
            (f"({left} + {right} * 2)", a + b * 2),
            (f"({left} - {right} - 1)", a - b - 1),
            (f"({left} / (1 + {right} ^ 2) * -x)", a / (1 + b**2) * -3),
            (f"min({left}, {right})", min(a, b)),
            (f"if({left} < {right} or not on, 1, {right})", 1 if a < b else b),
        ]
    )


def test_random_formulas_have_the_value_that_python_gives():
    rng = random.Random(1)
    for _ in range(500):
        text, value = random_formula(rng, 3)
        assert parse(text).value(VALUES) == pytest.approx(value), text
        assert parse(text).value(VALUES | {"x": np.full(2, 3.0)}) == pytest.approx(value), text


def test_any_text_gives_a_finite_value_or_a_clear_error():
    rng, values = random.Random(2), 0
    for number in range(12_000):
        if number % 2:
            text = "".join(rng.choices(PIECES, k=rng.randint(0, 7)))
        else:
            text = random_formula(rng, 2)[0]
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(PIECES) + text[at + rng.randint(0, 2) :]
        try:
            assert math.isfinite(parse_term(text).value)
        except ValueError as error:
            assert '"' in str(error) or "needs a value" in str(error)
        try:
            parse(text).unit(UNITS)
            assert math.isfinite(parse(text).value(VALUES)), text
            assert np.isfinite(parse(text).value(VALUES | {"x": np.array([0.0, 1e200])})).all(), text
            values += 1
        except ModelError as error:
            assert str(error).startswith(f'"{text}" ')
    assert values > 300
