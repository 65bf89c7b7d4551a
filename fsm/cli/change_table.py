"""Changes on the terminal: a row for each, and below the rows whatever is too long for one."""

import textwrap
from collections.abc import Callable, Sequence

from fsm.cli.terminal import heading, print_table, say
from fsm.records.change import Change
from fsm.text.message import _
from fsm.text.notation import UNKNOWN
from fsm.verification.changes.wording import value_lines, what_changed

LONGEST_CELL = 40
LINE = 110


def print_changes(changes: Sequence[Change], *columns: tuple[str, Callable[[Change], str]]) -> None:
    """`columns`, each a title and what gives its cells, stand after the old and the new value."""
    rows, below, sides = [], [], (_("Old"), _("New"))
    for change in changes:
        values = value_lines(change.field, change.old), value_lines(change.field, change.new)
        fits = change.field and all(
            len(lines) < 2 and len("".join(lines)) <= LONGEST_CELL for lines in values
        )
        cells = [(lines[0] if fits else _("see below")) if lines else UNKNOWN for lines in values]
        rows.append(
            (change.record, what_changed(change), *cells, *(cell(change) for _title, cell in columns))
        )
        if not fits:
            below.append((change, values))
    print_table((_("Record"), _("What"), *sides, *(title for title, _cell in columns)), rows)
    for change, values in below:
        heading(f"{change.record}: {what_changed(change)}")
        for side, lines in zip(sides, values, strict=True):
            if change.field:
                _print_wrapped(lines, lead=f"  {side}: ", hanging=0)
            else:
                _print_wrapped(lines, lead="  ", hanging=2)


def _print_wrapped(texts: Sequence[str], *, lead: str, hanging: int) -> None:
    for line in (piece for text in texts for piece in text.splitlines()):
        say(
            textwrap.fill(
                line,
                LINE,
                initial_indent=lead,
                subsequent_indent=" " * (len(lead) + hanging),
                break_long_words=False,
                break_on_hyphens=False,
            )
        )
        lead = " " * len(lead)
