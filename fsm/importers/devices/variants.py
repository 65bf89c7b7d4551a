"""An entry that holds the figures of several variants side by side."""

from dataclasses import replace

from fsm.importers.devices.grid import CellError, Entry, Field
from fsm.importers.devices.labels import ANCHORS, FIGURES, RATES
from fsm.importers.devices.partial_stroke import WITH, credits_partial_stroke
from fsm.importers.ledger import Question
from fsm.importers.sheets.words import is_not_given
from fsm.storage.tables.cells import as_text
from fsm.text.labels import key_label
from fsm.text.message import Message
from fsm.text.wording import Option

_CREDITED = (*FIGURES, "proof_test_coverage")  # what a partial stroke test can change


def variants_of(entry: Entry) -> list[Entry]:
    """An entry for each variant. Raises CellError where a rate stands twice, and nothing tells what each is for."""
    variants = _by_heading(entry) or _by_partial_stroke(entry) or [entry]
    for variant in variants:
        seen = set()
        for one in variant.fields:
            if one.label.meaning in seen:
                message = Message("is a second {rate}.", rate=key_label(one.label.meaning))
                advice = Message("Leave one out with {option}.", option=Option("labels", "ignore", one.title))
                raise CellError(one, Question(message, "labels", ("ignore",), one.title, advice))
            if one.label.meaning in RATES:
                seen.add(one.label.meaning)
    return variants


def _by_heading(entry: Entry) -> list[Entry]:
    """The variants, where each has all the rates under its own heading."""
    rates = [one for one in entry.fields if one.label.meaning in RATES]
    meanings = sorted({one.label.meaning for one in rates})
    groups = dict.fromkeys(one.group for one in rates)
    if len(groups) < 2 or any(
        sorted(one.label.meaning for one in rates if one.group == group) != meanings for group in groups
    ):
        return []
    variants = []
    for group in groups:
        own = [one for one in entry.fields if one.group == group]
        replaced = {*FIGURES, *(one.label.meaning for one in own)}
        fields = [one for one in entry.fields if one.group == group or one.label.meaning not in replaced]
        variants.append(replace(entry, names=(*entry.names, group) if group else entry.names, fields=fields))
    return variants


def _by_partial_stroke(entry: Entry) -> list[Entry]:
    """The variants, where some figures are given again with a partial stroke test. The other rates hold for both."""
    if not (
        credited := [
            one
            for one in entry.fields
            if credits_partial_stroke(one.title) and one.label.meaning in _CREDITED
        ]
    ):
        return []
    others = [one for one in entry.fields if one not in credited]
    plain = replace(entry, fields=others)
    replaced = {one.label.meaning for one in credited if _is_given(one)}
    if not any(one.label.meaning in ANCHORS and _is_given(one) for one in others):
        return [
            replace(
                entry,
                fields=[one for one in entry.fields if one in credited or one.label.meaning not in replaced],
            )
        ]
    if "lambda_du" in replaced or (replaced & {*ANCHORS, "lambda_dd", "dc"} and not plain.has("lambda_du")):
        shares_rates = not replaced.isdisjoint((*RATES, "dc"))
        shared = [
            one
            for one in others
            if one.label.meaning not in replaced
            and (one.label.meaning not in FIGURES or (shares_rates and one.label.meaning in RATES))
            and credits_partial_stroke(one.title) is None
        ]
        return [plain, replace(entry, names=(*entry.names, WITH), fields=shared + credited)]
    coverages = [one for one in credited if one.label.meaning == "proof_test_coverage"]
    return [replace(plain, fields=others + coverages * plain.has("proof_test_coverage"))]


def _is_given(one: Field) -> bool:
    return one.value is not None and not is_not_given(as_text(one.value))
