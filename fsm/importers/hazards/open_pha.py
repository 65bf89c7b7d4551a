"""Studies saved by Open PHA. Its frequencies are per year."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fsm.importers.hazards.scenarios import Scenario, add_factor, layer_kind
from fsm.importers.merging import ImportedFile
from fsm.records.numbers import parse_number
from fsm.records.place import Place
from fsm.storage.problems import InputError, Problem, refusal
from fsm.storage.text import decode

Item = dict[str, Any]


def read_open_pha(file: ImportedFile) -> list[Scenario]:
    try:
        study = json.loads(decode(file.content, file.name))
        if _is_set(study.get("Settings", {}).get("Encrypt")) or not isinstance(study["Nodes"], list):
            raise refusal(file.name, "is encrypted. Save it from Open PHA without encryption.")
        reader = _Reader(study, file.name)
        scenarios = list(reader.scenarios())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise refusal(
            file.name, "is encrypted, damaged or no Open PHA study. Save it again without encryption."
        ) from None
    if reader.problems:
        raise InputError(reader.problems)
    return scenarios


class _Reader:
    def __init__(self, study: Item, file: str) -> None:
        self._study, self._place = study, Place(file)
        self._safeguards = {one["ID"]: one for one in _items(study, "Safeguards")}
        self._severities = {one["ID"]: one for one in _items(study.get("Risk_Criteria") or {}, "Severities")}
        self.problems: list[Problem] = []

    def scenarios(self) -> Iterator[Scenario]:
        for node in _items(self._study, "Nodes"):
            for deviation in _items(node, "Deviations"):
                named = (
                    _text(deviation, "Deviation")
                    or f"{_text(deviation, 'Guide_Word')} {_text(deviation, 'Parameter')}".strip()
                )
                for cause in _items(deviation, "Causes"):
                    for consequence in _items(cause, "Consequences") or [{}]:
                        if _text(cause, "Cause") or _text(consequence, "Consequence"):
                            yield self._scenario(_text(node, "Node_Description"), named, cause, consequence)

    def _scenario(self, node: str, deviation: str, cause: Item, consequence: Item) -> Scenario:
        where = f'{node}, {deviation}, "{_text(cause, "Cause")[:60]}"'
        rating = _text(consequence, "Consequence_Severity_ID_Before_Safeguards") or _text(
            consequence, "Consequence_Severity_ID"
        )
        severity = self._severities.get(rating, {})
        limits = [self._number(consequence, "Tmel", where), self._number(severity, "RM_Tmel", where)]
        frequency = self._number(cause, "Frequency", where)
        layers, notes = [], []
        for link in consequence.get("Safeguard_IDs") or ():
            if safeguard := self._safeguards.get(link.get("ID")):
                if _is_set(safeguard.get("Is_Ipl")):
                    layers.append(self._layer(safeguard, where))
                elif _text(safeguard, "Safeguard"):
                    notes.append(f"Safeguard with no credit: {_text(safeguard, 'Safeguard')}")
        data = {
            "description": _text(cause, "Cause"),
            "kind": "bpcs" if layer_kind(_text(cause, "Cause_Type")) == {"kind": "bpcs"} else None,
            "frequency": None if frequency is None else f"{frequency:.12g} /y",
            "enabling_conditions": self._factors(cause, "Enabling_Events", "EE", where),
            "modifiers": self._factors(consequence, "Conditional_Modifiers", "CM", where),
            "layers": layers,
        }
        return Scenario(
            place=self._place,
            node=node,
            deviation=deviation,
            consequence=_text(consequence, "Consequence"),
            severity=_text(severity, "RM_Description"),
            tolerable=next(filter(None, limits), None),
            cause={key: value for key, value in data.items() if value},
            notes=notes,
        )

    def _layer(self, safeguard: Item, where: str) -> Item:
        name, tag, kind = (_text(safeguard, key) for key in ("Safeguard", "Ipl_Tag", "Safeguard_Type"))
        if tag and (re.search(r"\bSI[FS]\b", kind, re.IGNORECASE) or tag.upper().startswith("SIF")):
            return {"sif": tag}
        pfd = self._number(safeguard, "Pfd", where)
        return {
            "name": name or tag or "Safeguard",
            **layer_kind(kind or name),
            **({} if pfd is None else {"pfd": f"{pfd:.12g}"}),
        }

    def _factors(self, holder: Item, key: str, prefix: str, where: str) -> dict[str, str]:
        factors: dict[str, str] = {}
        for item in _items(holder, key):
            if (probability := self._number(item, f"{prefix}_Probability", where)) is not None:
                add_factor(factors, _text(item, f"{prefix}_Description"), probability)
        return factors

    def _number(self, item: Item, key: str, where: str) -> float | None:
        try:
            return parse_number(text) if (text := _text(item, key)) else None
        except ValueError as error:
            self.problems.append(Problem(self._place, f"{where}: {key}: {error}"))
            return None


def _items(holder: Item, key: str) -> list[Item]:
    return [
        item
        for item in holder.get(key) or ()
        if item.get("ID") != "empty" and not _is_set(item.get("Disabled"))
    ]


def _text(item: Item, key: str) -> str:
    return "" if item.get(key) in (None, "null") else str(item[key]).strip()


def _is_set(flag: object) -> bool:
    return str(flag).casefold() in ("true", "yes", "1")
