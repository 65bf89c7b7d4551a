"""What the two kinds of study have in common: scenarios, and how they become hazards."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from fsm.records.place import Place
from fsm.records.project import Project
from fsm.storage.additions import Draft, slug


@dataclass(slots=True, kw_only=True)
class Scenario:
    place: Place
    number: str = ""
    node: str = ""
    deviation: str = ""
    consequence: str = ""
    severity: str = ""
    tolerable: float | None = None  # per year
    cause: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def as_hazards(scenarios: list[Scenario], project: Project | None) -> list[Draft]:
    """Causes that lead to one consequence by one deviation are one hazard, since their frequencies add up."""
    groups: dict[tuple[str, ...], list[Scenario]] = {}
    for one in scenarios:
        named = (one.node, one.deviation, one.consequence)
        groups.setdefault(named if any(named[1:]) else (*named, one.number), []).append(one)
    numbers = [group[0].number for group in groups.values()]
    drafts = []
    for key, group in groups.items():
        first = group[0]
        # By its content where it has no number of its own, so that an inserted row renames nothing.
        digest = hashlib.sha256("\n".join(key).encode()).hexdigest()[:6]
        number = slug(
            first.number, "" if first.number and numbers.count(first.number) == 1 else digest, length=58
        )
        severities = list(dict.fromkeys(one.severity for one in group if one.severity))
        is_class = (
            project is not None
            and len(severities) == 1
            and severities[0] in project.settings.consequence_classes
        )
        limits = [one.tolerable for one in group if one.tolerable]
        notes = [f"Severity: {', '.join(severities)}"] if severities and not is_class else []
        data = {
            "id": number if number[0].isalpha() and first.number else f"HAZ-{number}",
            "title": ": ".join(filter(None, (first.deviation, first.consequence))),
            "reference": ", ".join(filter(None, (first.node, *dict.fromkeys(one.number for one in group)))),
            "tolerable_frequency": f"{min(limits):.12g} /y" if limits else None,
            "consequence_class": severities[0] if is_class else None,
            "consequences": [{"description": first.consequence}] if first.consequence else None,
            "causes": [one.cause for one in group if one.cause],
            "notes": "\n".join(dict.fromkeys((*notes, *(note for one in group for note in one.notes)))),
        }
        rows = ", ".join(str(one.place.line) for one in group if one.place.line)
        drafts.append(
            Draft(
                {key: value for key, value in data.items() if value},
                first.place,
                {"rows": rows} if rows else {},
            )
        )
    return drafts


def add_factor(factors: dict[str, str], name: str, probability: float) -> None:
    base = name = " ".join(name.split())[:56] or "factor"
    while name in factors:
        name = f"{base} {len(factors) + 1}" if name == base else name + "'"
    factors[name] = f"{probability:.12g}"


def layer_kind(words: str) -> dict[str, str]:
    """So that the limits on credit apply."""
    folded = words.casefold()
    kinds = {
        "alarm": ("alarm", "operator"),
        "bpcs": ("bpcs", "dcs", "control"),
        "relief": ("relief", "psv", "prv", "rupture"),
    }
    return next(
        ({"kind": kind} for kind, marks in kinds.items() if any(mark in folded for mark in marks)), {}
    )
