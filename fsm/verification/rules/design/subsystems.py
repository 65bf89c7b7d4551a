"""Does each subsystem hold what its job needs, and can the loop do what the SRS says?"""

import re
from collections import defaultdict
from collections.abc import Collection

from fsm.calc.blocks import is_down
from fsm.records.block import tags
from fsm.records.device_kinds import ACTING, DECIDING, MECHANICAL, SENSING
from fsm.records.instrument import Instrument
from fsm.records.mentions import mentioned, tags_in
from fsm.records.sif import SUBSYSTEMS
from fsm.records.values.fields import gives_a_ground
from fsm.text.notation import fit, listing
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.design.diagnostics import flaw_of
from fsm.verification.design.loops import failure_rates
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule, sif_rule

_FOREIGN = {
    "sensors": MECHANICAL | {"contactor", "logic_solver"},
    "logic": MECHANICAL | SENSING,
    "final_elements": {"transmitter", "detector", "logic_solver"},
}
_NEEDED = {
    "sensors": (SENSING, "measures"),
    "logic": (DECIDING | {"interface", "contactor"}, "decides"),
    "final_elements": (ACTING | {"relay"}, "acts on the process"),
}
_ACTIONS = {
    "valve": re.compile(
        r"valve|ventil|armatur|vanne|\b(shut off|isolate|blow ?down|depressuri[sz]e)|^\W*close\W*$", re.I
    ),
    "contactor": re.compile(
        r"\b(stop|trip|switch off|shut down|isolate)s?\b.*\b(pump|motor|compressor|fan|agitator|heater)", re.I
    ),
}
_ELECTRICAL = re.compile(r"motor|power|electric|heater|contactor|breaker", re.IGNORECASE)
_ENERGISES = re.compile(r"\W*(energi[sz]e|start)\b", re.IGNORECASE)
_FINAL_TAG = re.compile(r"(X|ESD|SD|BD|UZ|[PLTF]Z)V\d")
_VOTE = re.compile(r"(?<![\w.])([1-8])oo([1-8])(?!\d)", re.IGNORECASE)


def _kinds(block_tags: list[str], case: Case) -> dict[str, str | None]:
    """None where it may be anything."""
    devices = {tag: case.project.device_of(tag) for tag in block_tags}
    return {tag: one.kind if one and one.kind != "other" else None for tag, one in devices.items()}


@sif_rule("subsystem-incomplete", "warning", since="0.2.0", mends=to_change(*SUBSYSTEMS))
def subsystem_incomplete(sif: Calculation, case: Case) -> Remarks:
    """Does each subsystem hold only its own kinds of device, and each channel one that does the job?"""
    return _misfits(sif, case, SUBSYSTEMS)


def _misfits(sif: Calculation, case: Case, keys: Collection[str]) -> Remarks:
    for subsystem in (subsystem for subsystem in sif.subsystems if subsystem.key in keys):
        kinds = _kinds(tags(getattr(sif.sif, subsystem.key)), case)
        needed, job = _NEEDED[subsystem.key]
        title = SUBSYSTEMS[subsystem.key]
        if foreign := [
            f"{tag} is a {kind}" for tag, kind in kinds.items() if kind in _FOREIGN[subsystem.key]
        ]:
            yield Remark(
                f"{title}: {listing(foreign).replace('_', ' ')}, which does not belong there.",
                "Correct the tag, the instrument's device or the device's kind.",
            )
        elif not is_down(
            subsystem.block, {tag for tag, kind in kinds.items() if kind is None or kind in needed}
        ):
            rest = listing(f"{tag} ({kind})" for tag, kind in kinds.items() if kind and kind not in needed)
            yield Remark(
                f"{title}: it is drawn as working with {rest.replace('_', ' ')} alone, with nothing that {job}. The "
                "figures lack that part.",
                "Add the missing part to its channel, in a list. A solenoid that itself shuts the line is a valve.",
            )


@sif_rule("output-incomplete", "warning", since="0.2.0", mends=to_change("final_elements"))
def output_incomplete(sif: Calculation, case: Case) -> Remarks:
    """Does the design hold the valve or contactor that each output needs, and need every action?"""
    final = next((one.block for one in sif.subsystems if one.key == "final_elements"), None)
    if final is None or any(_misfits(sif, case, ["final_elements"])):
        return
    kinds, outputs = _kinds(tags(sif.sif.final_elements), case), sif.requirements.outputs or ()
    by_action: dict[str, set[str]] = defaultdict(set)
    for output in outputs:
        wording = re.sub(
            r"\S*\d\S*|\b(first|second|upstream|downstream)\b", "", (output.action or "").casefold()
        )
        by_action[" ".join(wording.split())].update(tag for tag in output.instruments if tag in kinds)
        wanted = [kind for kind, words in _ACTIONS.items() if words.search(output.action or "")]
        wanted += ["contactor"] * bool(wanted and _ELECTRICAL.search(output.action or ""))
        if wanted and not {None, *wanted}.intersection(kinds.values()):
            yield Remark(
                f'The output "{output.action}" needs a {wanted[0]}, and the final elements include none.',
                "Add it to the design, with its failure data.",
            )
    texts = (sif.requirements.safe_state, *(one.action for one in outputs))
    named = {tag for text in texts for tag in tags_in(text) if _FINAL_TAG.match(tag)}
    listed = [*kinds, *(tag for one in outputs for tag in one.instruments)]
    if absent := sorted(
        name
        for name in named
        if not mentioned(name, listed) and not any(name in tags_in(one) for one in listed)
    ):
        yield Remark(
            f"The safe state or an action names {listing(absent)}, which is not in the design.",
            "Add it to the final elements. Waive this for an action that safety does not need.",
        )
    if len(by_action) > 1 and (
        spare := [tag for own in by_action.values() if not is_down(final, own) for tag in own]
    ):
        yield Remark(
            f"The SRS asks for several actions, and the design works without that of {listing(sorted(spare))}.",
            "Draw actions that are all needed as a list. Waive this if any one of them reaches the safe state.",
        )


@sif_rule("vote-differs-from-text", "warning", since="0.2.0", mends=to_change("requirements.logic"))
def vote_differs_from_text(sif: Calculation, case: Case) -> Remarks:
    """Where the SIF's own text on its logic names votes, is one of them in the design?"""
    said = {f"{m}oo{n}" for m, n in _VOTE.findall(sif.sif.requirements.logic or "")}
    drawn = {f"{one.vote.needed}oo{one.vote.channels}" for one in sif.sif.votes}
    is_single = any(isinstance(one, str | tuple) for one in (sif.sif.sensors, sif.sif.final_elements))
    if said and sif.subsystems and said.isdisjoint(drawn | {"1oo1"} if is_single else drawn):
        yield Remark(
            f"The SRS describes {listing(sorted(said))}, and the design has {listing(sorted(drawn)) or 'no vote'}.",
            "Correct the one that is wrong.",
        )


@instrument_rule("diagnostics-not-seen", "warning", since="0.2.0", mends=to_fill("diagnostics"))
def diagnostics_not_seen(instrument: Instrument, case: Case) -> Remarks:
    """Where a device has detected failures, can something detect them and act?"""
    why, device = case.loops.unseen.get(instrument.id), case.project.device_of(instrument.id)
    remedy = "If something does detect them and act, say what under diagnostics."
    if why and device:
        reason = (
            "A mechanical part detects nothing by itself"
            if why == "mechanical"
            else "Relays cannot tell a fault"
        )
        rate = fit(failure_rates(device, case.project, instrument.cycles_per_year).dd)
        yield Remark(f"{reason}, so the λDD of {device.id}, {rate} FIT, counts as undetected.", remedy)
    elif device and device.kind in SENSING and device.lambda_dd and device.lambda_dd.per_hour:
        sifs = [case.project.sifs[name] for name in case.sifs_of_instrument[instrument.id]]
        is_unread = sifs and all(
            one.logic and "logic" not in one.subsystems and one.on_detected_fault == "alarm" for one in sifs
        )
        detection = instrument.detection or device.detection
        if detection and not flaw_of(detection, device, must_trip=False):
            return
        if (
            (device.kind, device.type) == ("switch", "A")
            and device.lambda_du
            and device.lambda_dd.per_hour > device.lambda_du.per_hour
        ):
            yield Remark(
                f"{device.id} is a simple switch, and claims to detect most of its dangerous failures.",
                remedy,
            )
        elif is_unread:
            yield Remark(
                "Its detected failures are taken to give an alarm, and its loop has no logic to raise one.",
                remedy,
            )


@sif_rule(
    "energise-to-trip",
    "warning",
    "IEC 61511-1, 11.2.11, unconfirmed",
    since="0.2.0",
    mends=to_change("requirements.trip_principle"),
)
def energise_to_trip(sif: Calculation, case: Case) -> Remarks:
    """Where a SIF needs energy to trip, do its rates hold for that, and is its supply in the design?"""
    stated = sif.requirements
    for output in stated.outputs or () if stated.trip_principle == "de-energise" else ():
        if _ENERGISES.match(output.action or ""):
            yield Remark(
                f'It is to de-energise to trip, and an action is "{output.action}".', "Correct one of them."
            )
    if stated.trip_principle != "energise" or not sif.subsystems:
        return
    devices = case.devices_of(sif)
    silent = [
        one.id for one in devices if not one.trip_principle and one.kind not in (*SENSING, "power_supply")
    ]
    gaps = [f"the rates of {listing(silent)} do not state that they hold for it"] * bool(silent)
    gaps += ["the design has no device of the kind power_supply"] * all(
        one.kind != "power_supply" for one in devices
    )
    if gaps:
        yield Remark(
            f"It is to energise to trip, so a loss of power or a broken wire is dangerous. But {'; and '.join(gaps)}.",
            "Use the maker's rates for this trip_principle, and add the supply to the final elements.",
        )


@instrument_rule("opposite-trip-principles", "error", since="0.2.0")
def opposite_trip_principles(instrument: Instrument, case: Case) -> Remarks:
    """Does an instrument, other than a logic solver, have the same trip principle in all its SIFs?"""
    sifs = case.sifs_of_instrument[instrument.id]
    by_principle = {case.calculations[name].requirements.trip_principle: name for name in sifs}
    if {"energise", "de-energise"} <= by_principle.keys() and not any(
        instrument.id in tags(case.project.sifs[name].logic) for name in sifs
    ):
        yield Remark(
            f"It is to energise to trip in {by_principle['energise']}, and to de-energise in "
            f"{by_principle['de-energise']}. One set of rates cannot hold for both.",
            "Correct trip_principle, or give one SIF an instrument of its own.",
        )


@sif_rule("serial-number-repeated", "warning", since="0.2.0", mends=to_change("serial_number"))
def serial_number_repeated(sif: Calculation, case: Case) -> Remarks:
    """Are the instruments of one SIF and one device different units?"""
    firsts: dict[object, str] = {}
    for instrument in map(case.project.instruments.__getitem__, sif.instruments):
        number = instrument.serial_number
        twin = firsts.setdefault((instrument.device, number), instrument.id)
        if twin != instrument.id and number and (number.isdigit() or gives_a_ground(number)):
            yield Remark(
                f"{instrument.id} has the serial number of {twin}.", "Correct it. One unit is one tag."
            )
