"""Which columns of a new workbook come first, and the example under them."""

# Not translated: a workbook of records is stored in English, as its headers are.
from typing import NamedTuple


class Lead(NamedTuple):
    """A column that nearly every record needs."""

    header: str  # its key path
    example: str
    hint: str = ""


_WITH_UNIT = "A number, or a time with its unit"
_DEVICE = "Its ID in devices.xlsx"
_SUBJECT = (Lead("instrument", "PT-101A"), Lead("sif", "", "In place of an instrument, for the whole loop"))

LEADS = {
    "devices": (
        Lead("id", "PT-X200"),
        Lead("manufacturer", "Example Instruments", "The example's figures are made up"),
        Lead("model", "X200"),
        Lead("kind", "transmitter"),
        Lead("type", "B", "A simple, B complex"),
        Lead("lambda_sd", "0"),
        Lead("lambda_su", "84"),
        Lead("lambda_dd", "258"),
        Lead("lambda_du", "32", "A number, or a rate with its unit"),
        Lead("systematic_capability", "3"),
        Lead("modes", "low; high", "Separate by ;"),
        Lead("tests.1.interval", "1", "The usual test, which its instruments inherit"),
        Lead("tests.1.coverage", "90"),
        Lead("response_time", "0.5"),
        Lead("useful_lifetime", "12"),
        Lead("suitability.basis", "certificate"),
        Lead("suitability.reference", "C-2041"),
        Lead("safety_manual.reference", "SM-X200, edition 2"),
        Lead("data_source.reference", "SM-X200, table 4"),
    ),
    "instruments": (
        Lead("id", "PT-101A"),
        Lead("device", "PT-X200", _DEVICE),
        Lead("service", "Pressure in V-101"),
        Lead("installed", "2023-04-03"),
        Lead("tests.1.interval", "", "Only where its tests differ from the device's"),
        Lead("tests.1.coverage", ""),
    ),
    "sifs": (
        Lead("id", "SIF-101"),
        Lead("title", "High pressure in V-101 shuts the feed"),
        Lead("mode", "low"),
        Lead("required_sil", "2"),
        Lead("sensors", "PT-101A/B/C (2oo3; beta=5 %)", "A tag, or tags with their vote and its β"),
        Lead("logic", "PLC-1", "A tag, or none"),
        Lead(
            "final_elements",
            "1oo2(SV-101A + XV-101A, SV-101B + XV-101B; beta=10 %)",
            "+ joins parts that are all needed; a comma separates the channels of a vote",
        ),
        Lead("requirements.safe_state", "Feed valves closed"),
        Lead("requirements.response_time", "10", _WITH_UNIT),
        Lead("requirements.process_safety_time", "30"),
    ),
    "hazards": (
        Lead("id", "HAZ-01"),
        Lead("title", "Overpressure of V-101"),
        Lead("tolerable_frequency", "1e-4"),
        Lead("causes.1.description", "The outlet is blocked"),
        Lead("causes.1.frequency", "0.1"),
        Lead("causes.1.layers.1.sif", "SIF-101", "A layer is a SIF, or has a name, a kind and a PFD"),
        Lead("causes.1.layers.2.name", "Relief valve PSV-101"),
        Lead("causes.1.layers.2.kind", "relief"),
        Lead("causes.1.layers.2.pfd", "0.01"),
    ),
    "procedures": (
        Lead("id", "TP-01"),
        Lead("title", "Loop test of a transmitter"),
        Lead("devices", "PT-X200", _DEVICE),
        Lead("coverage", "90"),
        Lead("steps.1.action", "Apply the trip pressure"),
        Lead("steps.2.action", "Return it to service"),
    ),
    "protocols": (
        *_SUBJECT,
        Lead("kind", "proof_test"),
        Lead("test", "proof test", "The name of the test"),
        Lead("date", "2024-04-02"),
        Lead("result", "pass", "As found"),
        Lead("by", "AB"),
        Lead("witness", "CD"),
        Lead("notes", ""),
    ),
    "events": (
        *_SUBJECT,
        Lead("kind", "bypass"),
        Lead("date", "2024-06-11"),
        Lead("duration", "4", _WITH_UNIT),
        Lead("by", "AB"),
        Lead("notes", "Impulse line flushed"),
    ),
    "deferrals": (
        Lead("instrument", "PT-101A"),
        Lead("test", "proof test"),
        Lead("until", "2025-05-30"),
        Lead("reason", "The shutdown is put off; readings are compared daily"),
        Lead("approved_by", "CD"),
        Lead("date", "2025-03-20", "When it was approved"),
    ),
    "modifications": (
        Lead("id", "MOD-1"),
        Lead("title", "New transmitter for PT-101A"),
        Lead("reason", "The old model is no longer made"),
        Lead("requested_by", "AB"),
        Lead("makers_consent", "None is needed", "For a change to a device"),
        Lead("status", "draft"),
        Lead("impact", "", "A draft from the changes since a baseline fills in this and the next two"),
        Lead("return_to", ""),
        Lead("changes", ""),
        Lead("approved_by", "", "Approving it with fsm fills in this and the next"),
        Lead("approved", ""),
    ),
    "people": (
        Lead("id", "AB"),
        Lead("name", "Ann Baker"),
        Lead("roles", "design; testing", "Separate by ;"),
        Lead("organisation", "Example Works"),
        Lead("department", "Instrumentation"),
        Lead("competence.1.subject", "Course on IEC 61511"),
        Lead("competence.1.since", "2022-03-01"),
    ),
    "program_requirements": (
        Lead("id", "APR-1"),
        Lead("text", "A trip stays latched until it is reset by hand."),
        Lead("sifs", "SIF-101", "Separate by ; or leave empty for all"),
    ),
    "assessments": (
        Lead("id", "FSA-3"),
        Lead("kind", "assessment"),
        Lead("stage", "3"),
        Lead("date", "2023-04-01"),
        Lead("by", "EF"),
        Lead("authors", "AB", "Whose work was checked"),
        Lead("result", "pass"),
    ),
    "actions": (
        Lead("id", "ACT-1"),
        Lead("title", "Label the bypass switch"),
        Lead("owner", "AB"),
        Lead("due", "2027-01-31"),
        Lead("closed", ""),
    ),
    "approvals": (
        Lead("id", "APP-1"),
        Lead("prepared_by", "AB"),
        Lead("approved_by", "CD"),
        Lead("date", "2023-03-01"),
        Lead("fingerprint", "", "Set when it is approved with fsm"),
    ),
}
