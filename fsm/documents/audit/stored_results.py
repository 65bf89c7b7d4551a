"""Holds the results that a dossier carries against those that its records give today."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fsm.documents.manifest import RESULTS
from fsm.text.labels import item_label
from fsm.text.message import Message, Plural, joined
from fsm.text.notation import listing
from fsm.verification.corrections import (
    BY_METHOD,
    FROM_HAZARDS,
    IN_SERVICE,
    Correction,
    because_of,
    corrections_since,
)
from fsm.verification.findings import Finding
from fsm.verification.results import Results, SifResult
from fsm.verification.rule import Breach
from fsm.verification.rules import BREACHES

RELATIVE_TOLERANCE = 1e-9  # another machine's last bits
VERDICTS = ("passed", "verdict")
_WORDS = {"findings": ("message", "remedy"), "models": ("notes",)}  # the keys that hold our own sentences
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:E[-+]\d+)?")
_NOW = {
    True: Message("It now passes."),
    False: Message("It now does not pass."),
    "OPEN": Message("It is now open."),
    "PASS": Message("It now passes."),
    "FAIL": Message("It now fails."),
}
# The keys of the results that a correction can reach.
_LABELS = {
    "achieved": Message("in service"),
    "achieved_sil": Message("achieved SIL"),
    "allocated_sil": Message("allocated SIL"),
    "approved": Message("approval of the design"),
    "architectural": Message("by the architecture"),
    "claimed_sil": Message("claimed SIL"),
    "conditional_pfh": Message("PFH while the SIF works"),
    "exact": Message("exact method"),
    "far": Message("FAR"),
    "frequency_per_year": Message("frequency per year"),
    "irpa_per_year": Message("IRPA per year"),
    "joint_frequency_per_year": Message("frequency per year with shared equipment"),
    "limited_by": Message("limit on the SIL"),
    "lopa_pfh": Message("PFH that the LOPA needs"),
    "lopa_rrf": Message("RRF that the LOPA needs"),
    "margin": Message("margin"),
    "pfd_avg": Message("PFDavg"),
    "pfh": Message("PFH"),
    "pll_per_year": Message("PLL per year"),
    "probabilistic": Message("by probability"),
    "rrf": Message("RRF"),
    "sil": Message("SIL"),
    "spurious_trips_per_year": Message("spurious trips per year"),
    "systematic": Message("by systematic capability"),
}
Steps = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Otherwise:
    """A result that is as its release gave it, and that this version gives otherwise."""

    record: str
    what: Message
    why: Message

    def __str__(self) -> str:
        return f"{self.record}: {self.what} {self.why}"


@dataclass(slots=True)
class Comparison:
    altered: list[Message] = field(default_factory=list)
    otherwise: list[Otherwise] = field(default_factory=list)


def compare_in_full(stored: Any, results: Results) -> Comparison:
    found = _differences(_without_words(stored), _without_words(results.to_json()), (), strict=True)
    return Comparison([_altered(*difference) for difference in found])


def compare_with_release(stored: Any, results: Results, version: str) -> Comparison:
    """Another version has other keys, wording and rules. A difference that no correction reaches is an alteration."""
    try:
        return _Explainer(stored, results, version).comparison
    except (LookupError, TypeError, AttributeError):
        return Comparison([Message("{file} is damaged.", file=RESULTS)])


class _Explainer:
    def __init__(self, stored: dict[str, Any], results: Results, version: str) -> None:
        self.comparison = Comparison(list(_contradictions(stored)))
        self._results, self._corrections = results, corrections_since(version)
        self._sifs = {sif.id: sif for sif in (results.whole or results).sifs}
        self._of_sif = {
            name: [one for one in self._corrections if one.to_sif(sif, results)]
            for name, sif in self._sifs.items()
        }
        self._of_hazard = {
            hazard.id: [one for one in self._corrections if one.to_hazard(hazard, results)]
            + [
                one
                for name in hazard.analysis.hazard.sifs
                for one in self._of_sif[name]
                if not set(one.keys) <= set(IN_SERVICE)
            ]
            for hazard in (results.whole or results).hazards
        }
        self._judged_anew: set[str] = set()
        self._explain_errors(stored["findings"], version)
        # Each version has its own warnings, so `ready` is held only against the stored ones.
        found = [
            one
            for one in _differences(
                _without_words(stored), _without_words(results.to_json()), (), strict=False
            )
            if one[0] != ("ready",)
        ]
        self._explain_figures(one for one in found if one[0][-1] not in VERDICTS)
        self._explain_verdicts(one for one in found if one[0][-1] in VERDICTS)

    @cached_property
    def _of_project(self) -> list[Correction]:
        return [one for one in self._corrections if one.to_project(self._results)]

    def _explain_errors(self, stored: list[dict[str, Any]], version: str) -> None:
        then = {(one["rule"], one["record"]): one for one in stored if one["severity"] == "error"}
        errors = [finding for finding in self._results.findings if finding.severity == "error"]
        now = {(error.rule, error.record) for error in errors}
        for finding in (error for error in errors if (error.rule, error.record) not in then):
            if finding.breach.is_newer_than(version):
                why = Message("That version did not ask this [{rule}].", rule=finding.rule)
            elif reasons := self._reasons_for(finding):
                why = because_of(reasons)
            else:
                lack = Message(
                    "it lacks an error on {record} [{rule}]", record=finding.record, rule=finding.rule
                )
                self.comparison.altered.append(joined(": ", RESULTS, lack, finding.statement))
                continue
            self.comparison.otherwise.append(Otherwise(finding.record, finding.statement, why))
            self._judged_anew.update((finding.record, *finding.sifs))
        for (rule, record), one in then.items():
            reach = self._reach(record, one["sifs"], BREACHES[rule]) if rule in BREACHES else []
            if (rule, record) not in now and reach:
                what = Message("The error [{rule}] no longer stands.", rule=rule)
                self.comparison.otherwise.append(Otherwise(record, what, because_of(reach)))
                self._judged_anew.update((record, *one["sifs"]))

    def _reasons_for(self, finding: Finding) -> list[Correction]:
        reach = self._reach(finding.record, finding.sifs, finding.breach)
        if "rests_on_records_alone" in finding.traits:
            return [correction for correction in reach if finding.breach in correction.breaches]
        return reach

    def _reach(self, record: str, sifs: Iterable[str], breach: Breach) -> list[Correction]:
        """The corrections that can change a rule's answer on that record."""
        hazard = self._results.project.hazards.get(record)
        names = [name for name in (*sifs, *(hazard.sifs if hazard else ())) if name in self._sifs]
        is_on_all = not (names or hazard)  # also on what an extract leaves out, and on hazards without a SIF
        names = list(self._sifs) if is_on_all else names
        own = [one for name in names for one in self._of_sif[name]] + self._of_project
        if is_on_all:
            hazards = list(self._of_hazard)
        elif hazard:
            hazards = [record]
        else:
            hazards = [served for name in names for served in self._sifs[name].allocation.hazards]
        return [one for one in (*own, *self._of_hazard.get(record, ())) if one.may_change(breach)] + [
            one for name in hazards for one in self._of_hazard[name] if "rests_on_hazards" in breach.traits
        ]

    def _explain_figures(self, found: Iterable[tuple[Steps, Any, Any]]) -> None:
        changes: dict[tuple[str, Message], list[Message]] = defaultdict(list)
        for steps, stored, computed in found:
            if reasons := self._reasons_at(steps):
                record, keys = (str(steps[1]), steps[2:]) if len(steps) > 2 else ("project", steps)
                changes[record, because_of(reasons)].append(
                    Message(
                        "{result}: {now}, not {then}",
                        result=_label(keys),
                        now=_rounded(computed),
                        then=_rounded(stored),
                    )
                )
                self._judged_anew.add(record)
            else:
                self.comparison.altered.append(_altered(steps, stored, computed))
        self.comparison.otherwise += [
            Otherwise(
                record,
                Message("This version gives other results ({results}).", results=joined("; ", *each)),
                why,
            )
            for (record, why), each in changes.items()
        ]

    def _reasons_at(self, steps: Steps) -> list[Correction]:
        if steps == ("approved",):
            return [one for one in self._of_project if "approved" in one.keys]
        if len(steps) < 3:
            return []
        kind, name, key = map(str, steps[:3])
        if kind == "sifs":
            sif = self._sifs[name]
            of_hazards = (one for hazard in sif.allocation.hazards for one in self._of_hazard[hazard])
            if key == "pfh" and _shows_exact(sif):
                return [one for one in self._corrections if "pfh" in one.keys and "exact" not in one.keys]
            return [
                one
                for one in self._of_sif[name]
                if key in one.keys or (key in BY_METHOD and "exact" in one.keys and _shows_exact(sif))
            ] + [one for one in of_hazards if key in FROM_HAZARDS]
        if kind == "hazards":
            return (
                self._of_hazard[name]
                if "frequency" in str(steps[-1]) and "tolerable" not in str(steps[-1])
                else []
            )
        if kind == "populations":
            return [one for each in self._of_hazard.values() for one in each]
        return [
            one for one in self._corrections if one.to_models and kind == "models" and key == "uncertainty"
        ]

    def _explain_verdicts(self, found: Iterable[tuple[Steps, Any, Any]]) -> None:
        is_open = {one.id for one in self._results.hazards if one.verdict == "OPEN" and self._corrections}
        told: dict[Steps, Otherwise] = {}  # once for each record: `verdict` follows `passed`, and replaces it
        for steps, stored, computed in found:
            record = str(steps[1]) if len(steps) > 1 else None
            if not (record in self._judged_anew | is_open if record else self._judged_anew):
                self.comparison.altered.append(_altered(steps, stored, computed))
            elif steps[-1] == "verdict" or steps[0] != "sifs":
                why = (
                    Message("A layer is out of service.")
                    if record in is_open
                    else Message("The other entries give the reasons.")
                )
                what = _NOW.get(computed) or Message("It now is {verdict}.", verdict=computed)
                told[steps[:-1]] = Otherwise(record or "project", what, why)
        self.comparison.otherwise += told.values()


def _label(keys: Steps) -> Message:
    """The name of a result, from its keys below the record.

    >>> print(_label(("achieved", "pfd_avg")), _label(("consequences", 2, "frequency_per_year")), sep="; ")
    in service, PFDavg; consequence 2, frequency per year
    """
    labels: list[Message] = []
    for key, after in zip(keys, (*keys[1:], None), strict=True):
        if isinstance(key, str):
            label = _LABELS.get(key) or item_label(key)
            labels.append(joined(" ", label, str(after)) if isinstance(after, int) else label)
    return joined(", ", *labels)


def _shows_exact(sif: SifResult) -> bool:
    """Whether the exact method has a part in the headline figures."""
    return sif.method == "exact" or any(part.obstacle for part in sif.calculation.contributions)


def _contradictions(stored: dict[str, Any]) -> Iterator[Message]:
    """In every release an error has failed what rests on it, and a pass has needed its SIL."""
    errors = [one for one in stored["findings"] if one["severity"] == "error"]
    struck = {name for one in errors for name in one["sifs"]}
    wrong = [
        sif["id"]
        for sif in stored["sifs"]
        if ((sif["verdict"] == "PASS") != sif["passed"] and sif["verdict"] != "RETIRED")
        or (sif["passed"] and (sif["id"] in struck or (sif["claimed_sil"] or 0) < sif["required_sil"]))
    ]
    passed = not errors and all(sif["verdict"] != "FAIL" for sif in stored["sifs"])
    ready = passed and all(one["waiver"] for one in stored["findings"] if one["severity"] == "warning")
    if stored["passed"] != passed or stored.get("ready", ready) != ready:
        wrong.append(Message("the project"))
    if wrong:
        yield joined(
            ": ",
            RESULTS,
            Message(
                "the verdict of {records} contradicts its own figures and findings.", records=listing(wrong)
            ),
        )


def _without_words(results: Any) -> Any:
    """With the findings in the order of rule and record, and of each of our sentences only its numbers."""
    try:
        bare = {
            kind: [
                entry | {key: sorted(_NUMBER.findall(str(entry[key]))) for key in keys if key in entry}
                for entry in results[kind]
            ]
            for kind, keys in _WORDS.items()
            if kind in results
        }
        bare["findings"].sort(key=lambda finding: (finding["rule"], finding["record"]))
        return results | bare
    except (LookupError, TypeError):
        return results  # it is damaged, which the comparison will show


def _differences(
    stored: Any, computed: Any, steps: Steps, *, strict: bool
) -> Iterator[tuple[Steps, Any, Any]]:
    if isinstance(stored, dict) and isinstance(computed, dict):
        for key in (
            {**stored, **computed} if strict else (key for key in stored if key not in ("findings", "notes"))
        ):
            yield from _differences(stored.get(key), computed.get(key), (*steps, key), strict=strict)
    elif isinstance(stored, list) and isinstance(computed, list) and len(stored) == len(computed):
        for number, (one, other) in enumerate(zip(stored, computed, strict=True), start=1):
            name = (other.get("id") or other.get("name") or number) if isinstance(other, dict) else number
            yield from _differences(one, other, (*steps, name), strict=strict)
    elif stored != computed and not (
        isinstance(stored, float)
        and isinstance(computed, float)
        and abs(stored - computed) <= RELATIVE_TOLERANCE * abs(computed)
    ):
        yield steps, stored, computed


def _altered(steps: Steps, stored: Any, computed: Any) -> Message:
    return joined(
        ": ",
        ", ".join(map(str, (RESULTS, *steps))),
        Message(
            "it says {stored}, and the records give {computed}.",
            stored=_shown(stored),
            computed=_shown(computed),
        ),
    )


def _shown(value: Any) -> str | Message:
    if isinstance(value, list | dict):
        return Plural("{count} entry", "{count} entries", len(value))
    return json.dumps(value)[:200]


def _rounded(value: Any) -> str | Message:
    if isinstance(value, list) and value and all(isinstance(item, str) for item in value):
        return listing(value)
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    if isinstance(value, float):
        return f"{value:.4g}"
    return Message("none") if value is None else value if isinstance(value, str) else _shown(value)
