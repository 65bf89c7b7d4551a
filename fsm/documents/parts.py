"""Which parts each document is made of. A part is laid out once, and numbers its own pages."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fsm.documents import tables
from fsm.records.settings import Settings
from fsm.verification.results import Results

ROWS_PER_PART = 300  # keeps the memory for one layout small on any site
DEVICES_PER_PART = 40
FINDINGS_IN_SUMMARY = 40  # more than these get a part of their own

TITLES = {
    "dossier": "Functional safety dossier",
    "hazards": "Hazard and allocation report",
    "srs": "Safety requirements specification",
    "verification": "SIL verification report",
    "sil_sheets": "SIL sheets",
}


@dataclass(frozen=True, slots=True)
class Control:
    """What identifies a controlled document."""

    key: str
    title: str
    number: str | None
    revision: str | None


@dataclass(frozen=True, slots=True)
class Part:
    key: str  # the target of links
    control: Control
    template: str
    label: str  # before "page 2 of 4"
    title: str  # in the contents
    context: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Document:
    control: Control
    parts: tuple[Part, ...]

    @property
    def file(self) -> str:
        return f"{self.control.key}.pdf"


def control(settings: Settings, key: str) -> Control:
    own = getattr(settings.documents, key)
    return Control(key, TITLES[key], own.number, own.revision or settings.revision)


def anchor(kind: str, name: str = "") -> str:
    """A link target that is safe whatever a record is called.

    >>> anchor("srs", "SIF 1/A")
    'srs-SIF_20_1_2f_A'
    """
    safe = "".join(
        letter if letter.isascii() and (letter.isalnum() or letter == "-") else f"_{ord(letter):x}_"
        for letter in name
    )
    return f"{kind}-{safe}" if name else kind


def plan(results: Results) -> list[Document]:
    """The dossier first, and then the documents that it holds."""
    settings = results.project.settings
    makers = {"hazards": _hazard_parts, "srs": _srs_parts, "verification": _verification_parts}
    made = [(control(settings, key), make(results, control(settings, key))) for key, make in makers.items()]
    documents = [Document(own, tuple(parts)) for own, parts in made if parts]
    every_part = tuple(part for document in documents for part in document.parts)
    return [Document(control(settings, "dossier"), every_part), *documents]


def _hazard_parts(results: Results, own: Control) -> list[Part]:
    if not results.hazards:
        return []
    return [
        *_in_portions(own, "hazard_summary", "Hazards", results.hazards),
        *_in_portions(own, "allocation", "Allocation", results.sifs),
        *(
            Part(
                anchor("hazard", one.id),
                own,
                "hazard",
                one.id,
                _named(one.id, one.analysis.hazard.title),
                {"result": one},
            )
            for one in results.hazards
        ),
        *_in_portions(own, "traceability", "Traceability", tables.trace_rows(results)),
    ]


def _srs_parts(results: Results, own: Control) -> list[Part]:
    return [
        Part("srs_general", own, "srs_general", "General requirements", "General requirements"),
        *_for_each_sif(results, own),
        *_in_portions(own, "cause_and_effect", "Cause and effect", tables.cause_and_effect(results), size=10),
    ]


def _verification_parts(results: Results, own: Control) -> list[Part]:
    project, case = results.project, results.case
    devices = [device for name, device in project.devices.items() if name in case.sifs_of_device]
    instruments = [one for tag, one in project.instruments.items() if tag in case.sifs_of_instrument]
    return [
        *_in_portions(own, "summary", "Summary", results.sifs, always=True),
        *_in_portions(
            own,
            "findings",
            "Findings",
            results.findings if len(results.findings) > FINDINGS_IN_SUMMARY else (),
        ),
        *_for_each_sif(results, own),
        *_in_portions(own, "devices", "Device register", devices, size=DEVICES_PER_PART),
        *_in_portions(own, "instruments", "Instrument register", instruments),
        Part("methods", own, "methods", "Methods", "Methods and assumptions"),
    ]


def _for_each_sif(results: Results, own: Control) -> list[Part]:
    return [
        Part(
            anchor(own.key, sif.id),
            own,
            f"{own.key}_sif",
            sif.id,
            _named(sif.id, sif.calculation.sif.title),
            {"result": sif},
        )
        for sif in results.sifs
    ]


def _in_portions(
    own: Control,
    template: str,
    title: str,
    rows: Sequence[object],
    *,
    size: int = ROWS_PER_PART,
    always: bool = False,
) -> list[Part]:
    portions = [rows[start : start + size] for start in range(0, max(len(rows), always), size)]
    parts = []
    for number, portion in enumerate(portions, start=1):
        name = f"{title} {number} of {len(portions)}" if len(portions) > 1 else title
        context = {"rows": portion, "first": number == 1, "last": number == len(portions)}
        parts.append(
            Part(anchor(template, "" if number == 1 else str(number)), own, template, name, name, context)
        )
    return parts


def _named(name: str, title: str | None) -> str:
    return f"{name}  {' '.join(title.split())}" if title else name
