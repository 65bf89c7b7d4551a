"""Numbers as people type them."""

import math
import re

from fsm.text.message import Message

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑‒", "-") | dict.fromkeys("\u00a0\u202f\u2009\t", " ") | {"’": "'"}
)

_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
        (?: 10 \^ (?P<bare_power>[-+]?\d+)
          | (?P<digits> [1-9]\d{0,2} (?:[ ']\d{3})+ (?:[.,]\d+)? (?![\d^eE]) | \d[\d.,]* | [.,]\d+ )
            (?: \ ?[eE]\ ?(?P<exponent>[-+]?\ ?\d+)
              | \ ?[x×·*⋅∙]\ ?10\ ?(?: \^\ ?(?P<power>[-+]?\d+) | (?P<negative_power>-\ ?\d+) ) )? )""",
    re.VERBOSE | re.ASCII,
)
_GROUPED = {
    ",": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}


def tidy(text: str) -> str:
    """One spelling for dashes, spaces and raised digits."""
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda raised: "^" + raised[0].translate(SUPERSCRIPTS), text)
    return " ".join(text.translate(LOOKALIKES).split())


def split_number(text: str, *, decimal_mark: str | None = None) -> tuple[float, str]:
    """The number that `text` starts with, and the rest. Raises ValueError with the cause.

    A point is a decimal point, unless `decimal_mark` says otherwise. A comma before exactly three digits could
    be either mark, and is refused without `decimal_mark`.

    >>> split_number("6,5e-8 /h"), split_number("6.1×10⁻⁸"), split_number("1 277 FIT")
    ((6.5e-08, '/h'), (6.1e-08, ''), (1277.0, 'FIT'))
    """
    tidied = tidy(text)
    match = _NUMBER.match(tidied)
    if not match:
        if re.match(r"[-+]?\.?(inf|nan)", tidied, re.IGNORECASE):
            raise ValueError(Message('"{text}" is not a finite number.', text=text))
        raise ValueError(Message('"{text}" does not start with a number.', text=text))
    power = match["bare_power"] or match["exponent"] or match["power"] or match["negative_power"]
    digits = _plain_digits(
        match["digits"] or "1", decimal_mark or ("," if power else None), bool(decimal_mark)
    )
    value = float(f"{digits}e{(power or '0').replace(' ', '')}")
    if not math.isfinite(value):
        raise ValueError(Message('"{text}" is not a finite number.', text=text))
    if value and match["sign"] == "-":
        raise ValueError(Message('"{text}" is negative. Write a value of zero or more.', text=text))
    if not 1e-30 < value < 1e30 and float(digits):
        if value > 1:
            raise ValueError(Message('"{text}" is too large to be real. Check the exponent.', text=text))
        raise ValueError(Message('"{text}" is too small to be real. Check the exponent.', text=text))
    return value, tidied[match.end() :].strip()


def parse_number(text: str, *, decimal_mark: str | None = None) -> float:
    value, rest = split_number(text, decimal_mark=decimal_mark)
    if rest:
        raise ValueError(Message('"{text}" is not a plain number.', text=text))
    return value


def split_signed(text: str) -> tuple[float, str]:
    """As `split_number`, for a process value, which may be negative."""
    is_negative = text.lstrip().startswith(("-", "−", "–"))
    value, rest = split_number(text.lstrip()[is_negative:])
    return (-value if is_negative else value), rest


def parse_signed(text: str) -> float:
    value, rest = split_signed(text)
    if rest:
        raise ValueError(Message('"{text}" is not a plain number.', text=text))
    return value


def _plain_digits(digits: str, decimal_mark: str | None, mark_is_stated: bool) -> str:
    digits = digits.replace(" ", "").replace("'", "")
    marks = digits.count(",") + digits.count(".")
    for separator, grouped in _GROUPED.items():
        if grouped.fullmatch(digits):
            if marks > 1 or (mark_is_stated and decimal_mark != separator):
                return digits.replace(separator, "").replace(",", ".")
            if separator == "," and decimal_mark is None:
                raise ValueError(
                    Message(
                        '"{text}" could mean {whole} or {decimal}. Write it in one of these two ways.',
                        text=digits,
                        whole=digits.replace(",", ""),
                        decimal=digits.replace(",", "."),
                    )
                )
    if marks > 1:
        raise ValueError(
            Message('"{digits}" is not a number. Use one decimal mark and no other separator.', digits=digits)
        )
    return digits.replace(",", ".")
