"""A device's entry in the register."""

from dataclasses import dataclass
from datetime import date

from markupsafe import Markup

from fsm.documents.labels import label
from fsm.documents.parts import anchor
from fsm.documents.views.phrases import joined
from fsm.records.device import Device
from fsm.text.notation import fit, grouped, listing, percent, plain, scientific, sil

LONGEST_ON_ONE_PAGE = 4000  # characters of the record


@dataclass(frozen=True, slots=True, kw_only=True)
class DeviceSheet:
    fits_one_page: bool
    name: str
    safety_function: str
    failure_data: Markup
    integrity: str
    valid_for: str
    proof: str
    is_expired: bool
    assessment: str
    prior_use: str | None


def device_sheet(device: Device, as_of: date) -> DeviceSheet:
    proof, text, is_expired, prior_use = device.suitability, "", False, None
    if proof and proof.basis:
        text = joined(
            ", ",
            label(proof.basis),
            proof.reference,
            proof.issuer and f"by {proof.issuer}",
            proof.issued and f"issued {proof.issued}",
            proof.valid_until and f"valid until {proof.valid_until}",
        )
        is_expired = bool(proof.valid_until and proof.valid_until < as_of)
    if proof and proof.operating_hours:
        prior_use = (
            f"{grouped(int(proof.operating_hours))} h; dangerous failures: {plain(proof.dangerous_failures)}"
        )
    return DeviceSheet(
        fits_one_page=len(str(device)) < LONGEST_ON_ONE_PAGE,
        name=joined(", ", device.manufacturer, device.model, device.variant),
        safety_function=joined(
            "; ", device.safety_function, device.output_signal and f"output: {device.output_signal}"
        ),
        failure_data=_failure_data(device),
        integrity=_integrity(device),
        valid_for=_valid_for(device),
        proof=text,
        is_expired=is_expired,
        assessment=joined(
            "; ",
            device.assessment and label(device.assessment),
            device.assessed_by and f"external body: {device.assessed_by}",
            device.manufacturer_fsm is not None
            and f"the maker has {'' if device.manufacturer_fsm else 'no '}functional safety management",
        ),
        prior_use=prior_use,
    )


def _failure_data(device: Device) -> Markup:
    rates = {"SD": device.lambda_sd, "SU": device.lambda_su, "DD": device.lambda_dd, "DU": device.lambda_du}
    model = Markup('λ<sub>DU</sub> from the model <a class="tag" href="fsm:{}">{}</a>')
    pieces = (
        *(
            Markup("λ<sub>{}</sub> {} FIT").format(kind, fit(one.per_hour))
            for kind, one in rates.items()
            if one
        ),
        device.failure_model and model.format(anchor("model", device.failure_model), device.failure_model),
        device.pfd_avg and Markup("PFD<sub>avg</sub> {}").format(scientific(device.pfd_avg)),
        device.pfh and f"PFH {scientific(device.pfh.per_hour)} /h",
        device.test_interval and f"for a test every {device.test_interval}",
        device.b10d and f"B10d {plain(device.b10d)}",
        device.cycles_per_year and f"{plain(device.cycles_per_year)} cycles a year",
        device.diagnostic_coverage is not None and f"DC {percent(device.diagnostic_coverage)}",
        device.proof_test_coverage is not None
        and f"proof-test coverage {percent(device.proof_test_coverage)}",
        *(f"{key} drawn as {distribution}" for key, distribution in device.uncertainty or () if distribution),
        device.includes_partial_stroke and "a partial stroke test is included",
    )
    text = Markup("; ").join(piece for piece in pieces if piece)
    if device.lambda_du and (device.pfd_avg or device.pfh):
        text += ". The rates are used, and not the stated PFD or PFH"
    return text


def _integrity(device: Device) -> str:
    return joined(
        "; ",
        f"Type {device.type or 'not stated'}",
        f"SC {'not stated' if device.systematic_capability is None else device.systematic_capability}",
        device.hardware_sil is not None and f"one device up to {sil(device.hardware_sil)}",
        device.hft and f"own HFT {device.hft}",
        f"useful lifetime {device.useful_lifetime or 'not stated'}",
        device.response_time and f"response time {device.response_time}",
    )


def _valid_for(device: Device) -> str:
    return joined(
        "; ",
        listing(label(mode).lower() for mode in device.modes) or "modes not stated",
        device.trip_direction and f"{device.trip_direction} trip",
        device.trip_principle and label(device.trip_principle).lower(),
        device.hardware_versions and f"hardware {listing(device.hardware_versions, most=99)}",
        device.software_versions and f"software {listing(device.software_versions, most=99)}",
    )
