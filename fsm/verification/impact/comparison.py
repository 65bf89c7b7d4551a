"""The SIFs of two verifications, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose
from typing import Any

from fsm.records.sif import NOT_VERIFIED
from fsm.text import notation
from fsm.text.labels import key_label
from fsm.text.message import Message, joined
from fsm.verification.results import Results, SifResult
from fsm.verification.rules import BREACHES


@dataclass(frozen=True, slots=True)
class SifFigures:
    passed: bool
    low_demand: bool
    pfd_avg: float | None
    pfh: float | None
    claimed_sil: int | None

    @classmethod
    def of(cls, sif: SifResult) -> "SifFigures":
        return cls(sif.passed, sif.calculation.low_demand, sif.pfd_avg, sif.pfh, sif.claimed_sil)

    @classmethod
    def from_json(cls, sif: Mapping[str, Any]) -> "SifFigures":
        return cls(
            sif["passed"], sif["mode"] in ("low", None), sif["pfd_avg"], sif["pfh"], sif["claimed_sil"]
        )

    @property
    def summary(self) -> Message:
        """Such as "PFDavg 4.27E-03, SIL 2, PASS"."""
        key, value = ("pfd_avg", self.pfd_avg) if self.low_demand else ("pfh", self.pfh)
        figure = joined(" ", key_label(key), notation.scientific(value))
        return joined(", ", figure, notation.sil(self.claimed_sil), "PASS" if self.passed else "FAIL")

    def __str__(self) -> str:
        return str(self.summary)

    def is_close_to(self, other: "SifFigures") -> bool:
        """Whether they are the same, but for the last bits of another machine."""
        figures = (self.pfd_avg, other.pfd_avg), (self.pfh, other.pfh)
        return (self.passed, self.claimed_sil) == (other.passed, other.claimed_sil) and all(
            isclose(ours or 0.0, theirs or 0.0) for ours, theirs in figures
        )

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("passed", "pfd_avg", "pfh", "claimed_sil")}


@dataclass(frozen=True, slots=True)
class Effect:
    id: str
    before: SifFigures | None
    after: SifFigures | None

    @property
    def verdict_changes(self) -> bool:
        return self.before is not None and self.after is not None and self.before.passed != self.after.passed

    @property
    def statement(self) -> Message:
        before, after = (side.summary if side else None for side in (self.before, self.after))
        if before and after:
            return Message("{sif}: from {before} to {after}.", sif=self.id, before=before, after=after)
        if after:
            return Message("{sif}: from nothing to {after}.", sif=self.id, after=after)
        return Message("{sif}: from {before} to nothing.", sif=self.id, before=before)

    def to_json(self) -> dict[str, Any]:
        sides = {
            "before": self.before and self.before.to_json(),
            "after": self.after and self.after.to_json(),
        }
        return {"id": self.id, "verdict_changes": self.verdict_changes, **sides}


def compare_sifs(before: Results, after: Results) -> list[Effect]:
    """The SIFs whose figures or verdict differ."""
    old, new = ({sif.id: SifFigures.of(sif) for sif in results.sifs} for results in (before, after))
    return [
        Effect(name, old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name)
    ]


def figures_once_approved(results: Mapping[str, Any]) -> dict[str, SifFigures]:
    """Each SIF of results as JSON, with the verdict that it has once its changes are approved."""
    waiting, struck = set[str](), set[str]()
    for finding in results["findings"]:
        if finding["severity"] == "error":
            breach = BREACHES.get(finding["rule"])
            (waiting if breach and "awaits_approval" in breach.traits else struck).update(finding["sifs"])
    waiting -= struck
    found = {}
    for sif in results["sifs"]:
        claimed, required = sif["claimed_sil"], sif["required_sil"]
        meets = None not in (claimed, required) and claimed >= required
        passed = sif["passed"] or (meets and sif["id"] in waiting and sif["state"] not in NOT_VERIFIED)
        found[sif["id"]] = SifFigures.from_json({**sif, "passed": passed})
    return found
