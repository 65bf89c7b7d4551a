"""Is each device proven for the way in which it is used?"""

import math
import re
from collections.abc import Iterator
from datetime import timedelta

from fsm.calc import experience
from fsm.records.block import tags
from fsm.records.device import Device
from fsm.records.instrument import Instrument
from fsm.records.key_names import named
from fsm.records.source import is_stated
from fsm.records.values.fields import gives_a_ground
from fsm.text import notation
from fsm.text.notation import listing
from fsm.verification.case import Case
from fsm.verification.changes.same_files import RESTORE_LINE_ENDS, had_other_line_ends, is_as_imported
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import HIGHEST_SIL_BY_TYPE_EXAMINATION, failure_rates, useful_lifetime
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    device_rule,
    instrument_rule,
    missing_files,
    sif_rule,
)

NOTICE = timedelta(days=180)
PROOF, INFORMATION = "Endress+Hauser 3.2.2", "Endress+Hauser 3.2.3"


@device_rule(
    "suitability-missing",
    "error",
    PROOF,
    since="0.1.0",
    mends=to_fill("suitability.basis", "suitability.reference"),
)
def suitability_missing(device: Device, case: Case) -> Remarks:
    """Does the device have a proof of suitability?"""
    proof = device.suitability
    if not proof or not proof.basis:
        yield Remark(
            "The device has no proof of suitability.", "Add suitability, with its basis and reference."
        )
    elif proof.issued and proof.issued > case.as_of:
        yield Remark(
            f"The proof of suitability is dated {proof.issued}, which is still to come.", "Check the date."
        )


@device_rule("certificate-expired", "error", PROOF, since="0.1.0", mends=to_change("suitability.valid_until"))
def certificate_expired(device: Device, case: Case) -> Remarks:
    """Is the proof of suitability still valid?"""
    proof = device.suitability
    if proof and proof.valid_until and proof.valid_until < case.as_of:
        yield Remark(
            f"The certificate or other proof of suitability expired on {proof.valid_until}.",
            "Get the renewed one from the maker, or assess the device as proven in use.",
        )


@device_rule("certificate-expiring", "note", since="0.1.0", mends=to_change("suitability.valid_until"))
def certificate_expiring(device: Device, case: Case) -> Remarks:
    """Is the proof of suitability valid for another 180 days?"""
    proof = device.suitability
    if proof and proof.valid_until and timedelta(0) <= proof.valid_until - case.as_of < NOTICE:
        yield Remark(
            f"The proof of suitability ends on {proof.valid_until}.", "Ask the maker for the renewal."
        )


@device_rule(
    "evidence-missing",
    "error",
    since="0.1.0",
    mends=to_change("suitability.file", "safety_manual.file", "data_source.file", "hft_source.file"),
)
def evidence_missing(device: Device, case: Case) -> Remarks:
    """Is every file that the device names in the project?"""
    return missing_files(device, case)


@device_rule("source-changed", "error", since="0.1.0", mends=to_change("data_source.file"))
def source_changed(device: Device, case: Case) -> Remarks:
    """Is the file that the rates were imported from still the one that was read?"""
    source = device.data_source
    if not source or is_as_imported(source, case.project):
        return
    if had_other_line_ends(source.file, source.sha256, case.project):
        yield Remark(f"Only the line ends of {source.file} have changed since the import.", RESTORE_LINE_ENDS)
    else:
        yield Remark(
            f"{source.file} has changed since the import.", 'Restore it, or import it with "--update".'
        )


@device_rule(
    "device-data-missing",
    "warning",
    INFORMATION,
    since="0.1.0",
    mends=to_fill(
        "manufacturer",
        "model",
        "kind",
        "type",
        "modes",
        "useful_lifetime",
        "safety_manual",
        "data_source",
        "systematic_capability",
        "response_time",
        "lambda_sd",
        "lambda_su",
    ),
)
def device_data_missing(device: Device, case: Case) -> Remarks:
    """Does the device state its maker, model, kind, type, modes, lifetime, manual, data source and reference?"""
    keys = (
        "manufacturer",
        "model",
        "kind",
        "type",
        "modes",
        "useful_lifetime",
        "safety_manual",
        "data_source",
    )
    missing = [key for key in keys if not is_stated(getattr(device, key))]
    if device.suitability and not (gives_a_ground(device.suitability.reference) or device.suitability.file):
        missing.append("reference of the suitability")
    if missing:
        effect = " It counts as type B." if "type" in missing else ""
        yield Remark(
            f"Not stated, and so not checked: {listing(map(named, missing))}.{effect}",
            f"Add {listing(missing)} from the safety manual.",
        )


def _prior_use_gap(device: Device, case: Case) -> str | None:
    proof, rate = device.suitability, failure_rates(device, case.project).du
    if not proof or proof.operating_hours is None or proof.dangerous_failures is None:
        return "states no operating hours and no count of dangerous failures"
    bound = experience.upper_bound(failures=math.ceil(proof.dangerous_failures), hours=proof.operating_hours)
    if rate and bound > rate:
        shown, claimed = notation.fit(bound, figures=3), notation.fit(rate)
        return f"its experience shows only {shown} FIT with 70 % confidence, and {claimed} FIT is claimed"
    return None


@device_rule(
    "prior-use-not-shown",
    "warning",
    "IEC 61511-1, 11.5, unconfirmed",
    since="0.2.0",
    mends=to_fill("suitability.operating_hours", "suitability.dangerous_failures"),
)
def prior_use_not_shown(device: Device, case: Case) -> Remarks:
    """Does prior use rest on hours and failures that bear out the rate, and for a logic solver end at SIL 2?"""
    if not device.rests_on_prior_use:
        return
    sifs = [case.project.sifs[name] for name in case.sifs_of_device[device.id]]
    as_logic = (
        one
        for one in sifs
        if any(case.project.instruments[tag].device == device.id for tag in tags(one.subsystems.get("logic")))
    )
    level = max((one.required_sil or 0 for one in as_logic if device.type != "A"), default=0)
    gaps = [f"is a programmable logic solver for SIL {level}"] * (level > 2)
    if gaps := [*gaps, *filter(None, [_prior_use_gap(device, case)])]:
        yield Remark(
            f"It rests on prior use, but {listing(gaps)}.",
            "Add operating_hours and dangerous_failures under suitability, or use"
            " a device that is assessed to IEC 61508.",
        )


@device_rule("type-doubtful", "warning", since="0.2.0", mends=to_change("type"))
def type_doubtful(device: Device, case: Case) -> Remarks:
    """Is a device with software, or a logic solver, of type B?"""
    if device.type == "A" and (device.software_versions or device.kind == "logic_solver"):
        what = "has software" if device.software_versions else "is a logic solver"
        yield Remark(
            f"It {what}, and is declared of type A, which allows a higher SIL.",
            "State type B. Waive this for logic without a processor.",
        )


@device_rule("capability-not-assessed", "warning", since="0.2.0", mends=to_change("assessment"))
def capability_not_assessed(device: Device, case: Case) -> Remarks:
    """Does a systematic capability rest on more than an FMEDA?"""
    basis = device.suitability and device.suitability.basis
    if device.assessment == "fmeda" and device.systematic_capability and basis == "certificate":
        yield Remark(
            f"It claims SC {device.systematic_capability}, and was assessed only by an FMEDA, which says nothing of "
            "systematic faults.",
            "Get the full assessment, or show prior use.",
        )


@sif_rule("type-examination-above-sil-2", "error", "Endress+Hauser 2.6", since="0.1.0")
def type_examination_above_sil_2(sif: Calculation, case: Case) -> Remarks:
    """Is a type examination relied on only up to SIL 2?"""
    for device in (
        case.devices_of(sif) if (sif.sif.required_sil or 0) > HIGHEST_SIL_BY_TYPE_EXAMINATION else ()
    ):
        if device.suitability and device.suitability.basis == "type_examination":
            yield Remark(
                f"{device.id} rests on a type examination, which holds up to SIL 2, and SIL "
                f"{sif.sif.required_sil} is required.",
                "Use a device with a certificate, or one that is proven in use.",
            )


@sif_rule("mode-not-covered", "error", INFORMATION, since="0.1.0")
def mode_not_covered(sif: Calculation, case: Case) -> Remarks:
    """Does each device's proof cover the SIF's mode of operation?"""
    for device in case.devices_of(sif):
        if sif.sif.mode and device.modes and sif.sif.mode not in device.modes:
            yield Remark(
                f"The mode is {sif.sif.mode}, but the proof of {device.id} covers only {listing(device.modes)}.",
                "Use a device that is proven for this mode, or add the mode if its proof covers it.",
            )


def _versions(instrument: Instrument, case: Case) -> Iterator[tuple[str, str | None, tuple[str, ...]]]:
    if device := case.project.device_of(instrument.id):
        if device.hardware_versions:
            yield "hardware", instrument.hardware_version, device.hardware_versions
        if device.software_versions:
            yield "software", instrument.software_version, device.software_versions


def _matches(version: str, pattern: str) -> bool:
    return bool(re.fullmatch(".*".join(map(re.escape, pattern.split("*", 3))), version[:100], re.IGNORECASE))


@instrument_rule(
    "version-not-covered",
    "error",
    INFORMATION,
    since="0.1.0",
    mends=to_change("hardware_version", "software_version"),
)
def version_not_covered(instrument: Instrument, case: Case) -> Remarks:
    """Does the device's proof cover the installed hardware and software versions?"""
    for what, version, covered in _versions(instrument, case):
        if version and not any(_matches(version, pattern) for pattern in covered):
            yield Remark(
                f"The {what} version is {version}, but the proof of {instrument.device} covers {listing(covered)}.",
                "Install a covered version, or get a proof for this one.",
            )


@instrument_rule(
    "version-not-stated",
    "warning",
    INFORMATION,
    since="0.1.0",
    state="installed",
    mends=to_fill("hardware_version", "software_version"),
)
def version_not_stated(instrument: Instrument, case: Case) -> Remarks:
    """Where the proof is limited to some versions, is the installed one stated?"""
    for what, version, covered in _versions(instrument, case):
        if not version:
            yield Remark(
                f"The {what} version is not stated, and the proof of {instrument.device} covers {listing(covered)}.",
                f"Add {what}_version from the nameplate.",
            )


@instrument_rule(
    "useful-lifetime-too-short",
    "warning",
    "Endress+Hauser 5.7",
    since="0.1.0",
    mends=to_change("mission_time"),
)
def useful_lifetime_too_short(instrument: Instrument, case: Case) -> Remarks:
    """Does the useful lifetime, or T10d, last as long as the mission time?"""
    device = case.project.device_of(instrument.id)
    mission = instrument.mission_time or case.project.settings.defaults.mission_time
    lifetime = useful_lifetime(device, instrument) if device else None
    if mission and lifetime and lifetime < mission.hours:
        yield Remark(
            f"The useful lifetime of {instrument.device} is {notation.span(lifetime)}, shorter than the mission "
            f"time of {mission}. Beyond it the failure rates do not hold.",
            "Plan the replacement, and give the instrument that mission_time.",
        )
