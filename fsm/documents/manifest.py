"""What a build read and what it wrote, by SHA-256."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from fsm.documents.pdf.engine import Engine
from fsm.records.likeness import likenesses_to_json
from fsm.records.project import Project
from fsm.storage.files.office_content import content_sha256
from fsm.verification.results import Results
from fsm.version import __version__

MANIFEST_FORMAT = 1
RESULTS = "results.json"
RECORDS_PREFIX = "project/"  # of the record files inside a dossier


class Outputs:
    """Writes files into a folder, and keeps their hashes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.hashes: dict[str, str] = {}
        self.contents: dict[str, str] = {}  # of workbooks, without the metadata that SharePoint rewrites

    def add(self, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_bytes(content)
            if digest := content_sha256(name, io.BytesIO(content)):
                self.contents[name] = digest
        self.hashes |= hashes(files)

    def only(self, name: str) -> "Outputs":
        one = Outputs(self.folder)
        one.hashes[name] = self.hashes[name]
        return one


def hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def fingerprint(project: Project) -> str:
    """One hash for all records and evidence."""
    return hashlib.sha256(
        json.dumps(sorted({**hashes(project.sources), **project.attachments}.items())).encode()
    ).hexdigest()


def manifest(
    results: Results, templates: Mapping[str, str], outputs: Outputs, engine: Engine | None
) -> bytes:
    """`templates` holds the hashes of the project's own templates, and of what they drew on."""
    project = results.project
    return as_json(
        {
            "format": MANIFEST_FORMAT,
            "version": __version__,
            "engine": engine and engine.name,
            "engine_version": engine and engine.version,
            "as_of": results.as_of.isoformat(),
            "dated_in_future": results.case.slips,
            "fingerprint": fingerprint(project),
            "extract": [sif.id for sif in results.sifs] if results.whole else None,
            "inputs": dict(sorted({**hashes(project.sources), **project.attachments, **templates}.items())),
            "evidence": sorted(project.attachments),
            "likenesses": likenesses_to_json(project.likenesses),
            "templates": sorted(templates),
            "unread": [asdict(place) for place in project.unread_files],
            "outputs": dict(sorted(outputs.hashes.items())),
            "output_contents": dict(sorted(outputs.contents.items())),
        }
    )


def as_json(content: object) -> bytes:
    return json.dumps(content, indent=1, allow_nan=False).encode() + b"\n"
