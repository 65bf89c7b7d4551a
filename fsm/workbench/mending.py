"""Where a finding is fixed at a field, or waived."""

from urllib.parse import quote, urlencode

from fsm import Finding
from fsm.records.kinds import SIFS
from fsm.records.references import KeyPath
from fsm.records.sif import SUBSYSTEMS
from fsm.verification.rules.waivers import can_be_waived
from fsm.workbench.addresses import address


def field_of(finding: Finding) -> str:
    """The fragment that names its field on its record's page."""
    path = _in_diagram(finding.key) if finding.kind == SIFS.singular else finding.key
    name = ".".join(str(key + 1) if isinstance(key, int) else key for key in path)
    return f"#{quote(name)}" if name else ""


def mend_address(finding: Finding) -> str:
    return address(finding.kind, finding.record) + field_of(finding)


def waiver_address(finding: Finding) -> str | None:
    if finding.waiver or finding.severity == "note" or not can_be_waived(finding.breach):
        return None
    return f"/waive?{urlencode({'rule': finding.rule, 'record': finding.record})}"


def _in_diagram(path: KeyPath) -> KeyPath:
    """A diagram numbers a vote also where it stands alone in its series.

    >>> _in_diagram(("sensors", "channels", 1, "diverse_by"))
    ('sensors', 0, 'channels', 1, 0, 'diverse_by')
    """
    if len(path) < 2 or path[0] not in SUBSYSTEMS:
        return path
    if isinstance(path[1], int) and path[1] > 1:
        return path[:1]  # the parts before it may be drawn as one group
    drawn = list(path[:1])
    for index, key in enumerate(path[1:], start=1):
        is_in_a_series = index == 1 or path[index - 2] == "channels"
        drawn += [0, key] if is_in_a_series and isinstance(key, str) else [key]
    return tuple(drawn)
