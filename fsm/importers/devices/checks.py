"""Holds the rates against the maker's own results, and against what is usual for the kind of device."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fsm.calc import constraints
from fsm.calc.blocks import FailureRates
from fsm.importers.devices.grid import Field
from fsm.importers.devices.labels import FOUR
from fsm.importers.devices.stated import Stated
from fsm.importers.sheets.figures import Figure
from fsm.records.device_kinds import ANY_KIND, RATE_RANGES, judge_rate
from fsm.records.prose import kind_named_in
from fsm.records.values.quantities import FIT
from fsm.storage.tables.cells import as_text
from fsm.text.labels import value_label
from fsm.text.message import Message, sentences


class Comparison(NamedTuple):
    """A result that the maker states, held against the rates."""

    field: Field
    agrees: bool
    found: str  # what the rates give
    omits_no_effect: bool = False

    @property
    def warning(self) -> Message:
        title, stated = self.field.title, as_text(self.field.value or "")
        if self.omits_no_effect:
            return Message(
                "{title} is stated as {stated}, but the rates give {result}; no-effect failures do not count.",
                title=title,
                stated=stated,
                result=self.found,
            )
        return Message(
            "{title} is stated as {stated}, but the rates give {result}.",
            title=title,
            stated=stated,
            result=self.found,
        )


def comparisons(stated: Stated, per_hour: Mapping[str, float]) -> Iterator[Comparison]:
    """Each sum, SFF, DC and PFD that the maker states, with what the rates give."""
    given, fields = stated.figures, stated.fields
    rates = FailureRates(**{key[-2:]: per_hour.get(key, 0.0) for key in FOUR})
    no_effect = given["no_effect"].value if "no_effect" in given else 0.0
    for whole, parts in (("lambda_d", FOUR[2:]), ("lambda_s", FOUR[:2])):
        if whole in given and all(part in given for part in parts):
            added = sum(given[part].value for part in parts)
            yield Comparison(fields[whole], stated.adds_up(whole, *parts), f"{added / FIT:.4g} FIT")
    if "lambda_total" in given:
        total = rates.sd + rates.su + rates.dd + rates.du
        sums = (total, total + no_effect)
        agrees = any(stated.adds_up("lambda_total", *FOUR, "no_effect", found=added) for added in sums)
        yield Comparison(fields["lambda_total"], agrees, f"{total / FIT:.4g} FIT")
    for key, share_of in (
        ("sff", constraints.safe_failure_fraction),
        ("dc", constraints.diagnostic_coverage),
    ):
        if key in given and "lambda_du" in given and (share := share_of(rates)) is not None:
            agrees, omits_no_effect = _share_agrees(given[key], share), key == "sff" and no_effect > 0
            yield Comparison(fields[key], agrees, f"{100 * share:.1f} %", omits_no_effect)
    for cell, pfd, interval in stated.pfds:
        if interval and (found := rates.du * interval.hours / 2):
            # Makers add repair times, and some the share that their proof test misses.
            agrees = 0.9 * found <= pfd <= 1.25 * found + 24 * (rates.dd + rates.du)
            yield Comparison(cell, agrees, f"λDU·T/2 = {found:.3g}")


def implausibility(fit: float, kind: str | None, words: str) -> Message | None:
    """A warning where λDU is unusual for the kind of device, which `words` may name."""
    if not fit:
        return Message(
            "λDU is zero, so the device would add nothing to any result. Check that the maker means it."
        )
    kind = kind or kind_named_in(words)
    if not (verdict := judge_rate(fit, RATE_RANGES.get(kind or "", ANY_KIND))):
        return None
    if kind:
        message = Message(
            "λDU is {rate} FIT, which is implausible for its kind ({kind}). Check its unit.",
            rate=f"{fit:.4g}",
            kind=value_label(kind),
        )
    else:
        message = Message(
            "λDU is {rate} FIT, which is implausible for a device. Check its unit.", rate=f"{fit:.4g}"
        )
    return sentences(message, Message("A SIF that uses it will fail.") if verdict == "absurd" else None)


def _share_agrees(stated: Figure, found: float) -> bool:
    if stated.bound == ">":
        return found >= stated.value - 0.005
    return found <= stated.value + 0.005 if stated.bound else abs(found - stated.value) <= 0.0101
