"""Where a finding is fixed at a field, or waived."""

from urllib.parse import quote, urlencode

from fsm import Finding
from fsm.verification.rules.waivers import can_be_waived
from fsm.workbench.addresses import address


def field_of(finding: Finding) -> str:
    """The fragment that names its field on its record's page."""
    name = ".".join(str(key + 1) if isinstance(key, int) else key for key in finding.key)
    return f"#{quote(name)}" if name else ""


def mend_address(finding: Finding) -> str:
    return address(finding.kind, finding.record) + field_of(finding)


def waiver_address(finding: Finding) -> str | None:
    if finding.waiver or finding.severity == "note" or not can_be_waived(finding.breach):
        return None
    return f"/waive?{urlencode({'rule': finding.rule, 'record': finding.record})}"
