"""Which readings outside their limits would not stop a trip, and which words tell of such a defect alone."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fsm.records.defect import Defect
from fsm.records.procedure import TRIP_POINT, Step
from fsm.records.prose import ABOUT_A_DEFECT, DID_NOT_ACT
from fsm.records.requirements import Measurement, Requirements
from fsm.records.values.process_values import Value, read_range, read_value
from fsm.verification.operation.reading_limits import Limits
from fsm.verification.operation.trouble import UNFINISHED, Trouble, trouble_in

_NO_TRIP: tuple[Trouble, ...] = ("no_trip",)


def measurements_of(tag: str, stated: Iterable[Requirements]) -> list[Measurement]:
    """What an instrument measures in all its SIFs. A SIF that does not say gives an empty one."""
    found: list[Measurement] = []
    for requirements in stated:
        listed = requirements.measurements or ()
        own = [measurement for measurement in listed if tag in measurement.instruments]
        found += (
            own or [measurement for measurement in listed if not measurement.instruments] or [Measurement()]
        )
    return found


def with_harmless_side(limits: Limits, step: Step, measurements: Sequence[Measurement]) -> Limits:
    """The limits of a procedure's step, with the side that its key, or else a trip's direction, makes harmless."""
    if step.harmless is None and step.nominal == TRIP_POINT:
        return with_early_trip(limits, measurements)
    return limits.harmless_on(step.harmless) if step.harmless else limits


def with_early_trip(limits: Limits, measurements: Sequence[Measurement]) -> Limits:
    """The limits of a set point, with the side on which it trips early for every one of these measurements.

    That side ends with the range: a value at or past its end, such as 0, may stand for no trip at all.

    >>> high = Measurement(range="0 to 10 bar", direction="high")
    >>> band = with_early_trip(Limits(5.8, 6.2, None, "bar"), [high])
    >>> [band.is_harmless(value) for value in (0, 5.5, 6.5)]
    [False, True, False]
    """
    directions = {measurement.direction for measurement in measurements}
    ends = [ends for measurement in measurements if (ends := _range_in(measurement, limits.unit))]
    if directions == {"high"}:
        lowest = max((low for low, _ in ends), default=0.0 if limits.low > 0 else -math.inf)
        return replace(limits, harmless=(lowest, limits.low))
    if directions == {"low"}:
        return replace(limits, harmless=(limits.high, min((high for _, high in ends), default=math.inf)))
    return limits


def _range_in(measurement: Measurement, unit: str) -> tuple[float, float] | None:
    span, wanted = read_range(measurement.range), read_value(f"1 {unit}")
    if not (span and wanted):
        return None
    low, high = (Value(end, span.unit).within(wanted.unit) for end in (span.low, span.high))
    return None if low is None or high is None else (low, high)


def tells_of_danger(text: str | None) -> bool:
    """Whether words beside a harmless defect say that the trip itself was hindered.

    >>> tells_of_danger("Reset button sticky"), tells_of_danger("Button fine, but the valve was stuck")
    (False, True)
    """
    return bool(trouble_in(text, _NO_TRIP) or DID_NOT_ACT.search(text or ""))


def beside_defects(text: str | None, defects: Sequence[Defect]) -> str:
    """A text without the sentences that only describe these defects, so that to describe one raises no doubt.

    >>> beside_defects("Reset button sticky, freed. Gland leaks.", [Defect(kind="reset")])
    'Gland leaks.'
    """
    if not (text and defects):
        return text or ""

    def describes_one(sentence: str) -> bool:
        is_about_one = any(_is_about(defect, sentence) for defect in defects)
        return is_about_one and not (tells_of_danger(sentence) or trouble_in(sentence, UNFINISHED))

    return "\n".join(sentence for sentence in re.split(r"[.;] |\n", text) if not describes_one(sentence))


def _is_about(defect: Defect, sentence: str) -> bool:
    words, folded = ABOUT_A_DEFECT.get(defect.kind), sentence.casefold()
    own = (text.casefold().rstrip(".") for text in (defect.name, defect.notes) if text)
    return bool(words and words.search(sentence)) or any(text in folded for text in own if text)
