"""Waivers."""

from tests.verification.rule_cases import Pair, proof


def waived(plant, *people, **keys):
    proof(plant)["coverage"] = "100 %"
    plant.add("people", *({"id": name} for name in people))
    waiver = {"rule": "full-coverage-claimed", "record": "XV", "reason": "It is replaced.", "by": "Ann"}
    plant.settings["waivers"] = [waiver | keys]


CASES = {
    "waiver-not-applied": Pair(
        near_miss=lambda p: waived(p, "Ann", until="2026-12-19"),
        sound=lambda p: waived(p, "Ann", until="2026-12-20"),
    ),
    "waiver-author-not-checked": Pair(near_miss=waived, sound=lambda p: waived(p, "Ann")),
}
