"""Functional-safety dossiers for IEC 61508 and IEC 61511, from a folder of plain records.

The names in `__all__` are the public API, as docs/api.md describes it. Everything else is internal.
"""

from fsm.api import Build, build, load, verify
from fsm.records.project import Project
from fsm.storage.problems import InputError
from fsm.verification.findings import Finding
from fsm.verification.results import HazardResult, Results, SifResult
from fsm.version import __version__

__all__ = [
    "Build",
    "Finding",
    "HazardResult",
    "InputError",
    "Project",
    "Results",
    "SifResult",
    "__version__",
    "build",
    "load",
    "verify",
]
