"""Holds the rates against the maker's own results, and against what is usual for the kind of device."""

from collections.abc import Iterator, Mapping

from fsm.calc import constraints
from fsm.calc.blocks import FailureRates
from fsm.importers.devices.grid import Field
from fsm.importers.devices.labels import FOUR
from fsm.importers.devices.stated import Stated
from fsm.importers.sheets.figures import Figure
from fsm.records.device_kinds import ANY_KIND, RATE_RANGES, judge_rate, kind_named_in
from fsm.records.values.quantities import FIT


def comparisons(stated: Stated, per_hour: Mapping[str, float]) -> Iterator[tuple[Field, bool, str]]:
    """Each result that the maker states, whether the rates agree with it, and what they give."""
    given, fields = stated.figures, stated.fields
    rates = FailureRates(**{key[-2:]: per_hour.get(key, 0.0) for key in FOUR})
    no_effect = given["no_effect"].value if "no_effect" in given else 0.0
    for whole, parts in (("lambda_d", FOUR[2:]), ("lambda_s", FOUR[:2])):
        if whole in given and all(part in given for part in parts):
            added = sum(given[part].value for part in parts)
            yield fields[whole], stated.adds_up(whole, *parts), f"{added / FIT:.4g} FIT"
    if "lambda_total" in given:
        total = rates.sd + rates.su + rates.dd + rates.du
        sums = (total, total + no_effect)
        agrees = any(stated.adds_up("lambda_total", *FOUR, "no_effect", found=one) for one in sums)
        yield fields["lambda_total"], agrees, f"{total / FIT:.4g} FIT"
    for key, share_of in (
        ("sff", constraints.safe_failure_fraction),
        ("dc", constraints.diagnostic_coverage),
    ):
        if key in given and "lambda_du" in given and (share := share_of(rates)) is not None:
            left_out = "; no-effect failures do not count" if key == "sff" and no_effect else ""
            yield fields[key], _share_agrees(given[key], share), f"{100 * share:.1f} %{left_out}"
    for one, pfd, interval in stated.pfds:
        if interval and (found := rates.du * interval.hours / 2):
            # Makers add repair times, and some the share that their proof test misses.
            yield (
                one,
                0.9 * found <= pfd <= 1.25 * found + 24 * (rates.dd + rates.du),
                f"λDU·T/2 = {found:.3g}",
            )


def implausibility(fit: float, kind: str | None, words: str) -> str | None:
    if not fit:
        return "λDU is zero, so the device would add nothing to any result. Check that the maker means it."
    kind = kind or kind_named_in(words)
    if verdict := judge_rate(fit, RATE_RANGES.get(kind or "", ANY_KIND)):
        what = (kind or "device").replace("_", " ")
        effect = " A SIF that uses it will fail." * (verdict == "absurd")
        return f"λDU is {fit:.4g} FIT, which is implausible for a {what}. Check its unit.{effect}"
    return None


def _share_agrees(stated: Figure, found: float) -> bool:
    if stated.bound == ">":
        return found >= stated.value - 0.005
    return found <= stated.value + 0.005 if stated.bound else abs(found - stated.value) <= 0.0101
