"""Is everything there that a verdict needs? Nothing that is missing counts as passed."""

from fsm.calc.blocks import distinct_elements
from fsm.records.device import Device
from fsm.records.instrument import Instrument
from fsm.records.key_names import named, none_of
from fsm.records.kinds import KINDS
from fsm.records.place import Place
from fsm.records.settings import Settings
from fsm.records.sif import SUBSYSTEMS
from fsm.text.notation import listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.loops import device_gap, instrument_gaps
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.management.files import unread_copies
from fsm.verification.rules.registry import (
    Remark,
    Remarks,
    device_rule,
    instrument_rule,
    project_rule,
    sif_rule,
)


@project_rule("no-sif", "error", since="0.1.0", action=Action("add", kind="sifs"))
def no_sif(settings: Settings, case: Case) -> Remarks:
    """Is there a SIF to verify?"""
    if not case.project.sifs:
        yield Remark(
            "The project has no SIF, so nothing is verified.", "Describe one in sifs.yaml or under sifs/."
        )


@project_rule("file-not-read", "warning", since="0.1.0")
def file_not_read(settings: Settings, case: Case) -> Remarks:
    """Is every file that looks like records read?"""
    copies = unread_copies(case.project)
    for place in (one for one in case.project.unread_files if one.file not in copies):
        kinds = listing(kind.plural for kind in KINDS)
        if place.sheet:
            message = f'The sheet "{place.sheet}" is not read: it has no row of column names.'
            yield Remark(message, "Add the names. If it holds no records, start its name with #.", place)
            continue
        top = place.file.casefold().partition("/")[0].partition(".")[0]
        if any(top == kind.plural for kind in KINDS):
            cause, remedy = "it is no YAML file or table", "Save it as .yaml, .xlsx or .csv."
        else:
            cause = "its name is not that of a kind of record"
            remedy = f"Rename or move it. Records are kept in files or folders called {kinds}."
        yield Remark(
            f"{place.file} is not read: {cause}.",
            f"{remedy} Attachments belong in evidence/.",
            Place(place.file, 1),
        )


@project_rule("logo-missing", "warning", since="0.1.0", mends=to_change("logo"))
def logo_missing(settings: Settings, case: Case) -> Remarks:
    """Is the logo there?"""
    if settings.logo and settings.logo not in case.project.attachments:
        yield Remark(f"The logo {settings.logo} is not in the project.", "Add the file, or correct its name.")


@sif_rule("target-missing", "error", since="0.1.0", state="specified", mends=to_fill("mode", "required_sil"))
def target_missing(sif: Calculation, case: Case) -> Remarks:
    """Are the mode and the required SIL stated?"""
    if missing := [key for key in ("mode", "required_sil") if getattr(sif.sif, key) is None]:
        yield Remark(
            f"The SIF states {listing(none_of(missing))}, so there is no target.",
            f"Add {listing(missing)} to the SIF.",
        )


@sif_rule("design-incomplete", "error", since="0.1.0", mends=to_fill(*SUBSYSTEMS))
def design_incomplete(sif: Calculation, case: Case) -> Remarks:
    """Are sensors, logic and final elements all drawn?"""
    if undrawn := [key for key in sif.sif.undrawn if key not in sif.sif.open_votes]:
        partial = " The figures cover only what is drawn." if sif.subsystems else ""
        alternative = ' A loop without a logic solver has "logic: none".' if "logic" in undrawn else ""
        yield Remark(
            f"The design has no {listing(SUBSYSTEMS[key].lower() for key in undrawn)}, so no SIL is claimed.{partial}",
            f"Add {listing(undrawn)} to the SIF.{alternative}",
        )


@sif_rule("beta-missing", "error", since="0.1.0", mends=to_change(*SUBSYSTEMS))
def beta_missing(sif: Calculation, case: Case) -> Remarks:
    """Does every redundant vote have its β, and its factor where the project uses factors?"""
    for gap in sif.gaps:
        yield Remark(
            f"The SIF is not calculated: {gap}.",
            "State beta on the vote or under defaults. Factors that a table lacks need a table of your own.",
        )


@sif_rule("figure-not-stated", "error", since="0.1.0")
def figure_not_stated(sif: Calculation, case: Case) -> Remarks:
    """Does a device without rates state the figure that the target needs?"""
    if not sif.subsystems:
        return
    target = case.targets[sif.sif.id]
    for key, needed in (("pfd_avg", sif.low_demand or target.rrf), ("pfh", not sif.low_demand or target.pfh)):
        if needed and getattr(sif.figures, key) is None:
            tags = [
                one.tag
                for one in distinct_elements(sif.block)
                if one.stated and getattr(one.stated, key) is None
            ]
            yield Remark(
                f"The target needs a {named(key)}, which the device of {listing(tags)} does not state.",
                f"Add {key} or the failure rates from the safety manual to the device.",
            )


@sif_rule("too-large", "error", since="0.1.0")
def too_large(sif: Calculation, case: Case) -> Remarks:
    """Is the SIF within the limits of size?"""
    if sif.refusal:
        yield Remark(
            f"The SIF is not calculated: {sif.refusal}.",
            "Check the units of the test intervals. Count a very frequent test as diagnostics, or simplify the design.",
        )


@device_rule(
    "failure-data-missing",
    "error",
    since="0.1.0",
    mends=to_fill("lambda_du", "test_interval", "cycles_per_year"),
)
def failure_data_missing(device: Device, case: Case) -> Remarks:
    """Does the device have failure data?"""
    if gap := device_gap(device):
        remedy = (
            "Add test_interval from the safety manual."
            if device.states_figures
            else "Add lambda_du from the safety manual. One of pfd_avg, pfh, b10d or failure_model can take its place."
        )
        yield Remark(f"The device {gap}, so its SIFs are not calculated.", remedy)


@instrument_rule(
    "input-missing",
    "error",
    since="0.1.0",
    mends=to_fill("device", "tests.*.coverage", "mission_time", "mttr", "mrt", "cycles_per_year"),
)
def input_missing(instrument: Instrument, case: Case) -> Remarks:
    """Are the device, the test coverage, the mission time and the repair times stated?"""
    if case.loops.element(instrument.id) is None and (gaps := instrument_gaps(instrument, case.project)):
        yield Remark(
            f"It has {listing(none_of(gaps))}, so its SIFs are not calculated.",
            f"State {listing(gaps)} on the instrument. "
            "Times and coverage may also stand under defaults in project.yaml.",
        )
