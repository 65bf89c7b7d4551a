"""What a set of changes means for the results, and what has to be done again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fsm.records.change import Change
from fsm.records.safety_plan import PHASES
from fsm.records.sif import NOT_VERIFIED
from fsm.text.notation import listing
from fsm.verification.changes.differences import DESIGN
from fsm.verification.changes.retests import retests
from fsm.verification.impact.comparison import Effect, SifFigures

_PHASE_OF_KIND = {
    "hazards": "hazard_analysis",
    "devices": "design",
    "instruments": "design",
    "procedures": "operation",
    "models": "design",
    "program_requirements": "application_program",
}
_PHASE_OF_KEY = {
    **dict.fromkeys(("consequence_classes", "populations", "risk_graph"), "hazard_analysis"),
    **dict.fromkeys(("required_sil", "required_rrf", "required_pfh", "mode"), "allocation"),
    "requirements": "specification",
    "operation": "operation",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Impact:
    changes: tuple[Change, ...]
    effects: tuple[Effect, ...]
    hazards: tuple[str, ...]
    return_to: str | None
    documents: tuple[str, ...]
    tests: tuple[str, ...]

    def in_words(self, *, most: int) -> list[str]:
        lists = {
            "Hazards": self.hazards,
            "Documents to issue again": self.documents,
            "Tests to repeat": self.tests,
        }
        return [f"{label}: {listing(names, most=most)}." for label, names in lists.items() if names]

    def to_json(self) -> dict[str, Any]:
        keys = ("record", "field", "old", "new", "sifs", "modification", "kind", "hazards")
        return {
            "changes": [
                {key: getattr(one, key) for key in keys} | {"design": one.is_design} for one in self.changes
            ],
            "sifs": [effect.to_json() for effect in self.effects],
            "hazards": self.hazards,
            "return_to": self.return_to,
            "documents": self.documents,
            "tests": self.tests,
        }


def impact_of(changes: Sequence[Change], before: Mapping[str, Any], after: Mapping[str, Any]) -> Impact:
    """`before` and `after` are results as JSON."""
    design = [change for change in changes if change.is_design]
    old, new = _once_approved(before), _once_approved(after)
    touched = {name for change in design for name in change.sifs}
    hazards = tuple(dict.fromkeys(name for change in design for name in change.hazards))
    phases = {_phase(change) for change in design}
    documents = ["hazard and allocation report"] * bool(hazards)
    documents += ["safety requirements specification"] * any(
        change.kind not in ("devices", "models") for change in design
    )
    documents += ["verification report", "SIL sheets"] * bool(touched)
    return Impact(
        changes=tuple(changes),
        effects=tuple(Effect(name, old.get(name), new.get(name)) for name in old | new if name in touched),
        hazards=hazards,
        return_to=min(phases, key=list(map(str, PHASES)).index, default=None),
        documents=tuple(documents),
        tests=tuple(
            dict.fromkeys(
                str(test)
                for change in design
                if change.new is not None or change.field
                for test in retests(change.kind, change.record, change.field, change.sifs)
            )
        ),
    )


def _once_approved(results: Mapping[str, Any]) -> dict[str, SifFigures]:
    """An impact analysis comes before the approval, so the lack of one must not be what fails a SIF in it."""
    errors = [one for one in results["findings"] if one["severity"] == "error"]
    waiting = {name for one in errors if one["rule"] == "unapproved-change" for name in one["sifs"]}
    waiting -= {name for one in errors if one["rule"] != "unapproved-change" for name in one["sifs"]}
    found = {}
    for sif in results["sifs"]:
        meets = (
            None not in (sif["claimed_sil"], sif["required_sil"])
            and sif["claimed_sil"] >= sif["required_sil"]
        )
        passed = sif["passed"] or (meets and sif["id"] in waiting and sif["state"] not in NOT_VERIFIED)
        found[sif["id"]] = SifFigures.from_json({**sif, "passed": passed})
    return found


def _phase(change: Change) -> str:
    key = (change.field or "").partition(".")[0]
    if change.kind not in DESIGN:
        return "operation"
    return _PHASE_OF_KIND.get(change.kind) or _PHASE_OF_KEY.get(
        key, "design" if change.field else "allocation"
    )
