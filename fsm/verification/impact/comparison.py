"""The SIFs of two verifications, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fsm.text import notation
from fsm.verification.results import Results, SifResult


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

    def __str__(self) -> str:
        figure = (
            f"PFDavg {notation.scientific(self.pfd_avg)}"
            if self.low_demand
            else f"PFH {notation.scientific(self.pfh)}"
        )
        return f"{figure}, {notation.sil(self.claimed_sil)}, {'PASS' if self.passed else 'FAIL'}"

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

    def to_json(self) -> dict[str, Any]:
        sides = {
            "before": self.before and self.before.to_json(),
            "after": self.after and self.after.to_json(),
        }
        return {"id": self.id, "verdict_changes": self.verdict_changes, **sides}


def compare_sifs(before: Results, after: Results) -> list[Effect]:
    """Those whose figures or verdict differ."""
    old, new = ({sif.id: SifFigures.of(sif) for sif in results.sifs} for results in (before, after))
    return [
        Effect(name, old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name)
    ]
