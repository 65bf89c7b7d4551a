"""What a build read and what it wrote, by SHA-256."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from fsm.records.project import Project
from fsm.storage.output import MANIFEST, sha256_of
from fsm.verification.results import Results
from fsm.version import __version__

MANIFEST_FORMAT = 1


def hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def input_hashes(project: Project) -> dict[str, str]:
    return dict(sorted({**hashes(project.sources), **project.attachments}.items()))


def fingerprint(project: Project) -> str:
    """One hash for all records and evidence."""
    return hashlib.sha256(json.dumps(input_hashes(project)).encode()).hexdigest()


def write_manifest(results: Results, templates: Mapping[str, bytes], folder: Path) -> None:
    manifest = {
        "format": MANIFEST_FORMAT,
        "version": __version__,
        "as_of": results.as_of.isoformat(),
        "fingerprint": fingerprint(results.project),
        "inputs": input_hashes(results.project) | dict(sorted(hashes(templates).items())),
        "outputs": {path.name: sha256_of(path) for path in sorted(folder.iterdir())},
    }
    write_json(folder / MANIFEST, manifest)


def write_json(path: Path, content: object) -> None:
    path.write_bytes(json.dumps(content, indent=1, allow_nan=False).encode() + b"\n")
