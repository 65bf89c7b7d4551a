"""What the commands print. Text from records is never taken for markup or control codes."""

from __future__ import annotations

import codecs
import contextlib
import json
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click

from fsm.text import notation
from fsm.text.message import Spoken

if TYPE_CHECKING:
    from fsm import InputError
    from fsm.progress import Progress, Report
    from fsm.verification.findings import Finding
    from fsm.verification.impact.comparison import Effect
    from fsm.verification.results import Results

Text = str | Spoken
MOST_PROBLEMS = 1000
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_RAISED = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_SPELT_OUT = {
    "λ": "lambda",
    "β": "beta",
    "Σ": "sum",
    "≥": ">=",
    "≤": "<=",
    "−": "-",
    "–": "-",
    "·": "*",
    "×": "x",
    "⋅": "*",
    "≈": "~",
    "≠": "!=",
    "→": "->",
    "←": "<-",
    "—": "-",
    "∞": "infinity",
    "√": "sqrt",
    "μ": "u",
    "Ω": "Ohm",
    "°": "deg",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "„": '"',
    "•": "*",
}
_COLOURS = {
    "error": "red",
    "warning": "yellow",
    "note": "cyan",
    "PASS": "green",
    "FAIL": "red",
    "failed": "red",
    "overdue": "red",
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(letter: str) -> str:
    """Never a question mark, which would lose what the letter said."""
    if letter in _SPELT_OUT:
        return _SPELT_OUT[letter]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    plain = "".join(one for one in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(one))
    plain = plain.replace("−", "-").replace("⁄", "/")
    return plain if plain.isascii() else letter.encode("ascii", "backslashreplace").decode()


codecs.register_error("fsm-spell-out", _spell_out)


def printable(said: Text) -> str:
    text = _CONTROL.sub("?", str(said))
    return text if text.isascii() else _RAISED.sub(_with_caret, text)


def _with_caret(raised: re.Match[str]) -> str:
    """As a whole, since a code page may have the ³ of 10⁻³ and not its sign."""
    try:
        for stream in (sys.stdout, sys.stderr):
            raised[0].encode(getattr(stream, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        return "^" + "".join(map(_spelt, raised[0]))
    return raised[0]


def say(text: Text = "") -> None:
    click.echo(printable(text))


def heading(text: Text) -> None:
    click.secho("\n" + printable(text), bold=True)


def print_json(content: object) -> None:
    click.echo(json.dumps(content, indent=1 if sys.stdout.isatty() else None, allow_nan=False))


def print_table(titles: Sequence[str], rows: Iterable[Sequence[Text]]) -> None:
    """A title that starts with > stands over numbers. No cell is ever cut short."""
    cells = [[title.removeprefix(">") for title in titles]]
    cells += [[" ".join(printable(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = []
        for cell, width, title in zip(row, widths, titles, strict=True):
            text = cell.rjust(width) if title.startswith(">") else cell.ljust(width)
            padded.append(
                text.replace(cell, click.style(cell, fg=_COLOURS[cell])) if cell in _COLOURS else text
            )
        lines.append("  ".join(padded).rstrip())
    click.echo("\n".join([click.style(lines[0], underline=True), *lines[1:]]))


def print_findings(findings: Iterable[Finding]) -> None:
    lines = []
    for finding in findings:
        severity = click.style(finding.severity, fg=_COLOURS[finding.severity])
        said = printable(f"[{finding.rule}] {finding.record}: {finding.message}")
        lines.append(f"{printable(str(finding.place))}: {severity} {said}")
        waiver = finding.waiver
        lines.append(
            "    " + printable(f"Waived by {waiver.by}: {waiver.reason}" if waiver else finding.remedy)
        )
        if finding.action and not waiver:
            lines.append("    " + printable(finding.action))
    if lines:
        click.echo("\n".join(lines))


def print_problems(error: InputError) -> None:
    click.echo(printable("\n".join(map(str, error.problems[:MOST_PROBLEMS]))), err=True)
    if len(error.problems) > 1:
        shown = f" The first {MOST_PROBLEMS} are shown." if len(error.problems) > MOST_PROBLEMS else ""
        click.echo(f"{notation.counted(len(error.problems), 'error')} in the input.{shown}", err=True)


@contextlib.contextmanager
def showing_progress() -> Iterator[Report]:
    """One line that counts up on a terminal, and is gone afterwards. In a pipe there is none."""
    shown = ""

    def put(line: str) -> None:
        nonlocal shown
        if line != shown and sys.stderr.isatty():
            click.echo(f"\r{line.ljust(len(shown))}\r", err=True, nl=False)
        shown = line

    def show(step: Progress) -> None:
        stage, done, total = step.stage, step.done, step.total
        put(f"{stage}: {done:,} of {total:,}" if total else f"{stage}: {done:,}" if done else stage)

    try:
        yield show
    finally:
        put("")


def print_effects(effects: Iterable[Effect]) -> None:
    rows = (
        (one.id, str(one.before or "–"), str(one.after or "–"), "verdict changes" * one.verdict_changes)
        for one in effects
    )
    print_table(("SIF", "Before", "After", ""), rows)


def verdict(passed: bool) -> str:
    return "PASS" if passed else "FAIL"


def print_verdict(results: Results) -> None:
    from fsm.verification.rule import SEVERITIES

    counts = [
        notation.counted(sum(one.severity == level for one in results.findings), level)
        for level in SEVERITIES
    ]
    word, passing = verdict(results.passed), sum(sif.passed for sif in results.sifs)
    click.echo(
        f"{click.style(word, fg=_COLOURS[word], bold=True)} as of {results.as_of}: {passing} of "
        f"{notation.counted(len(results.sifs), 'SIF')} passed; {', '.join(counts)}."
    )
