"""The words that documents use for the values of keys."""

from fsm.records.sif import SUBSYSTEMS
from fsm.text import notation

LABELS = {
    "iec61508": "IEC 61508-6, edition 2",
    "iec61508-ed1": "IEC 61508-6, edition 1",
    "vdi2180": "VDI/VDE 2180",
    "exact": "Exact method",
    "1H": "Route 1H",
    "2H": "Route 2H",
    "iec61511": "IEC 61511",
    "low": "Low demand",
    "high": "High demand",
    "continuous": "Continuous",
    "certificate": "Certificate",
    "proven_in_use_manufacturer": "Proven in use, by the manufacturer",
    "proven_in_use_operator": "Proven in use, by the operator",
    "type_examination": "Type examination",
    "full": "Full assessment to IEC 61508",
    "proven_in_use": "Proven-in-use assessment",
    "prior_use": "Field data (prior use)",
    "security": "Security risk assessment",
    "factory_test": "Factory acceptance test",
    "fmeda": "FMEDA",
    "bpcs": "Control system",
    "de-energise": "De-energise to trip",
    "energise": "Energise to trip",
    "du": "Dangerous undetected",
    "dd": "Dangerous detected",
    "su": "Safe undetected",
    "sd": "Safe detected",
    "installation": "Installation and commissioning",
    **SUBSYSTEMS,
}


def label(key: str | None) -> str:
    return notation.UNKNOWN if key is None else LABELS.get(key) or key.replace("_", " ").capitalize()
