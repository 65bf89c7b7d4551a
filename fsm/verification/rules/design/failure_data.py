"""Is the failure data believable, and used as it was meant?"""

import re

from fsm.calc import formulas
from fsm.magnitudes import HOURS_PER_YEAR, at_least
from fsm.records.device import Device
from fsm.records.instrument import Instrument
from fsm.records.key_names import named
from fsm.text import notation
from fsm.verification.allocation.targets import demand_rate
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import failure_rates
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, device_rule, instrument_rule, sif_rule

_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}\s*FIT", re.IGNORECASE)


@device_rule(
    "rate-above-ceiling",
    "warning",
    "Endress+Hauser 3.2.3",
    since="0.1.0",
    mends=to_change("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "pfd_avg", "pfh", "b10d"),
)
def rate_above_ceiling(device: Device, case: Case) -> Remarks:
    """Is λDU within the site's own ceiling?"""
    settings = case.project.settings
    ceiling = (settings.rate_ceilings.get(device.kind) if device.kind else None) or settings.rate_ceiling
    rate = (
        device.pfh.per_hour
        if device.states_figures and device.pfh
        else failure_rates(device, case.project).du
    )
    if ceiling and not at_least(ceiling.per_hour, rate):
        yield Remark(
            f"λDU is {notation.fit(rate)} FIT, above the site's ceiling of {ceiling}.",
            "Choose another device, or waive this with the reason.",
        )


@device_rule(
    "rate-is-zero",
    "warning",
    since="0.1.0",
    mends=to_change("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "pfd_avg", "pfh", "b10d"),
)
def rate_is_zero(device: Device, case: Case) -> Remarks:
    """Is λDU, or a stated PFH, more than zero?"""
    rate = device.pfh if device.states_figures else device.lambda_du
    if rate and not rate.per_hour:
        yield Remark(
            "The dangerous failure rate is zero, so the device adds nothing to any result.",
            "Check it against the safety manual. Waive this if the maker really states zero.",
        )


@device_rule(
    "rate-may-be-misread",
    "warning",
    since="0.1.0",
    mends=to_change("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "pfd_avg", "pfh", "b10d"),
)
def rate_may_be_misread(device: Device, case: Case) -> Remarks:
    """Could the point in a rate such as 1.277 FIT be meant as a thousands separator?"""
    for key in ("lambda_sd", "lambda_su", "lambda_dd", "lambda_du"):
        if (rate := getattr(device, key)) and _MAYBE_THOUSANDS.fullmatch(rate.text):
            yield Remark(
                f'{named(key)} is "{rate}", and is read with a decimal point.',
                f"If {rate.text.replace('.', '')} is meant, write that. Otherwise add a fourth decimal, a 0.",
            )


def _lacks_detected_rate(device: Device) -> bool:
    return bool(device.lambda_du or device.failure_model) and not device.lambda_dd


@device_rule("detected-rate-not-stated", "note", since="0.1.0", mends=to_fill("lambda_dd"))
def detected_rate_not_stated(device: Device, case: Case) -> Remarks:
    """Is λDD stated beside λDU?"""
    if _lacks_detected_rate(device):
        yield Remark(
            "λDD is not stated, and counts as zero.", 'Add lambda_dd; "0 FIT" if there are no diagnostics.'
        )


@sif_rule("detected-rate-needed", "error", since="0.1.0")
def detected_rate_needed(sif: Calculation, case: Case) -> Remarks:
    """Is λDD stated where it counts towards PFH in full: in high demand, with only an alarm?"""
    if not sif.low_demand and not sif.trips:
        lacking = [device.id for device in case.devices_of(sif) if _lacks_detected_rate(device)]
        if lacking:
            yield Remark(
                f"Detected failures count towards this PFH, and no λDD is stated for {notation.listing(lacking)}.",
                'Add lambda_dd; "0 FIT" if there are no diagnostics.',
            )


@sif_rule("fewer-cycles-than-demands", "error", since="0.1.0", traits=("rests_on_hazards",))
def fewer_cycles_than_demands(sif: Calculation, case: Case) -> Remarks:
    """Is a device with B10d taken to switch at least once for each demand?"""
    demands = demand_rate(sif, case.allocations[sif.sif.id]) or 0.0
    for tag in sif.instruments:
        device = case.project.device_of(tag)
        cycles = (
            device
            and device.b10d
            and (case.project.instruments[tag].cycles_per_year or device.cycles_per_year)
        )
        if cycles and not at_least(cycles / HOURS_PER_YEAR, demands):
            yield Remark(
                f"{tag} is taken to switch {notation.plain(cycles)} times a year, but the demand rate is "
                f"{notation.per_year(demands)}.",
                "Raise cycles_per_year to all its operations, the demands included.",
            )


@sif_rule("b10d-in-low-demand", "warning", since="0.1.0")
def b10d_in_low_demand(sif: Calculation, case: Case) -> Remarks:
    """Is B10d, which measures wear by switching, used only where the device switches often?"""
    for device in case.devices_of(sif) if sif.sif.mode == "low" else ():
        if device.b10d:
            yield Remark(
                f"The rate of {device.id} comes from B10d, which says nothing of a part that sticks after long rest.",
                "Use rates for low demand, or waive this if the part does switch often.",
            )


@instrument_rule("stated-pfd-interval-exceeded", "error", since="0.1.0", mends=to_change("tests.*.interval"))
def stated_pfd_interval_exceeded(instrument: Instrument, case: Case) -> Remarks:
    """Is a device that states only PFD or PFH tested at least as often as those figures assume?"""
    element = case.loops.element(instrument.id)
    if element and element.stated and (assumed := element.stated.test_interval):
        deepest = max(element.tests, key=lambda test: (test.coverage, -test.interval), default=None)
        interval = deepest.interval if deepest else element.mission_time
        if not at_least(assumed, interval):
            yield Remark(
                f"The stated PFD and PFH of {instrument.device} hold for a test interval of {notation.span(assumed)}, "
                f"not for {notation.span(interval)}. The PFD is scaled in proportion, which is too little for a "
                "device with redundancy inside.",
                "Test at the stated interval, or get the maker's figures for this one.",
            )


@instrument_rule("stated-pfd-at-other-test", "note", since="0.1.0")
def stated_pfd_at_other_test(instrument: Instrument, case: Case) -> Remarks:
    """Is a stated PFD used with the interval and the full coverage that it assumes?"""
    element = case.loops.element(instrument.id)
    if element and element.stated and element.stated.pfd_avg and (assumed := element.stated.test_interval):
        effective = formulas.effective_interval(element)
        if not (at_least(assumed, effective) and at_least(effective, assumed)):
            effect = (
                "is scaled up in proportion" if effective > assumed else "is used as it is, with no credit"
            )
            yield Remark(
                f"The stated PFD of {instrument.device} holds for a full test at an interval of "
                f"{notation.span(assumed)}. The tests amount to one of {notation.span(effective)}, so it {effect}.",
                "No action is needed. The maker's own proof test has a coverage of 100 % here.",
            )
