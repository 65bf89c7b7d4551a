"""The rules: a package for each lifecycle phase, and a module for each topic, which registers its own."""

from importlib import import_module
from pkgutil import walk_packages

from fsm.verification.case import Case
from fsm.verification.findings import Finding
from fsm.verification.rules.registry import BREACHES, RULES, SCOPES, Settled
from fsm.verification.rules.waivers import apply_waivers

__all__ = ["BREACHES", "RULES", "check"]

for _topic in walk_packages(__path__, f"{__name__}."):
    import_module(_topic.name)


def check(case: Case, earlier: Settled | None = None) -> tuple[list[Finding], Settled]:
    """One finding for each record; and what a later check may take over."""
    kept = Settled()
    found = [finding for scope in SCOPES for finding in scope.findings(case, earlier, kept)]
    return apply_waivers(found, case), kept
