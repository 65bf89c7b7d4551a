"""Is each unit what its tag makes it seem: one of its own, new when it came, and free of an old failure?"""

from collections.abc import Iterator
from datetime import date

from fsm.records.block import tags, votes
from fsm.records.instrument import Instrument
from fsm.text.message import Message, sentences
from fsm.text.notation import listing
from fsm.text.wording import Action, Key
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change
from fsm.verification.operation.unit_history import unrepaired_at_removal
from fsm.verification.operation.units import serial_of
from fsm.verification.rule import Breach
from fsm.verification.rules.registry import Remark, Remarks, Scope, sif_rule

unit_not_new = Breach(
    "unit-not-new",
    "note",
    asks="Was the unit that a replacement brought new?",
    since="0.3.0",
    state="installed",
)
failed_unit_put_back = Breach(
    "failed-unit-put-back",
    "warning",
    asks="Where a failed unit is back under its tag, is its repair recorded?",
    since="0.3.0",
    state="installed",
    action=Action("record", kind="repair", values=(("date", ""),)),
)
unit_under_two_tags = Breach(
    "unit-under-two-tags",
    "warning",
    asks="Does no other tag in use have its product and serial number?",
    since="0.3.0",
    mends=to_change("serial_number"),
)

# What these rules read is not in one SIF, so an open project asks them anew each time.
linked_rule = Scope[Instrument](
    "instrument",
    lambda case: (
        (case.project.instruments[tag], case.project.instruments[tag], case.sifs_of_instrument[tag])
        for tag in case.operation.logbook.units.linked
        if tag in case.sifs_of_instrument
    ),
)


@linked_rule.asking("unit-has-a-past", unit_not_new, failed_unit_put_back, unit_under_two_tags)
def unit_has_a_past(instrument: Instrument, case: Case) -> Remarks:
    """Has the unit, by its product and serial number, stood nowhere else, and not here before?"""
    tag, logbook = instrument.id, case.operation.logbook
    units, log, in_use = logbook.units, logbook.logs[tag], case.sifs_of_instrument
    stay = units.present(tag)
    first, *twins = [twin for twin in units.twins.get(tag, (tag,)) if twin in in_use]
    # Within one SIF, the rule on repeated units speaks.
    if first == tag and (apart := [twin for twin in twins if set(in_use[twin]).isdisjoint(in_use[tag])]):
        yield Remark(
            Message(
                "{tags} are one unit, with the serial number {number}. They share their age and their failures.",
                tags=listing([tag, *apart]),
                number=stay.serial_number,
            ),
            Message("Correct it. One unit is one tag."),
            breach=unit_under_two_tags,
        )
    if not (stay.fitting and (earlier := units.earlier(stay))):
        return
    used = Message(
        "The unit that came on {day} has the serial number {number}, and has served as {tags} before. "
        "It keeps its age.",
        day=stay.start,
        number=stay.serial_number,
        tags=listing(dict.fromkeys(other.tag for other in earlier)),
    )
    if_new = (
        Message(
            "If it is a new unit, give the tag's first replacement the old unit's number as {key}.",
            key=Key("replaced_serial_number"),
        )
        if any(units.is_open_to_doubt(stay, other) for other in earlier)
        else Message("If it is a new unit, correct its serial number.")
    )
    failed = [
        fault.found for other in earlier if other.tag == tag for fault in unrepaired_at_removal(other, log)
    ]
    is_repaired = failed and any(event.kind == "repair" and event.date >= failed[-1] for event in log.events)
    if failed and not is_repaired and not log.is_failed:
        yield Remark(
            sentences(used, Message("It failed on {day}, and no repair is recorded.", day=failed[-1])),
            sentences(if_new, Message("If not, record its repair.")),
            breach=failed_unit_put_back,
            arose=stay.start,
        )
    else:
        yield Remark(used, if_new, breach=unit_not_new, arose=stay.start)


@sif_rule("unit-in-two-channels", "error", since="0.3.0")
def unit_in_two_channels(sif: Calculation, case: Case) -> Remarks:
    """Are the channels of a vote that tolerates a fault different units, by product and serial number?"""
    twins = case.lopa.twins
    for vote in votes(tuple(sif.sif.subsystems.values())) if twins else ():
        if vote.vote.needed == vote.vote.channels:
            continue
        channels = [set(tags(channel)) for channel in vote.channels]
        for unit in dict.fromkeys(twins[tag] for tag in tags(vote) if tag in twins):
            held = [channel.intersection(unit) for channel in channels if not channel.isdisjoint(unit)]
            if len(held) > 1 and not set.intersection(*held):
                yield Remark(
                    Message(
                        "{tags} have one serial number, so they are one unit. The figures take them as redundant, "
                        "and are too good.",
                        tags=listing(sorted(set.union(*held))),
                    ),
                    Message("Correct the serial number, or draw the one unit with one tag."),
                )


def _failed_outside_any_sif(case: Case) -> Iterator[tuple[Instrument, Instrument, tuple[str, ...]]]:
    for tag, log in case.operation.logbook.logs.items():
        if log.faults and tag not in case.sifs_of_instrument and log.is_failed:
            instrument = case.project.instruments.get(tag, log.instrument)
            yield instrument, instrument, ()


@Scope[Instrument]("instrument", _failed_outside_any_sif)(
    "failure-left-behind", "warning", since="0.3.0", action=Action("record", kind="repair")
)
def failure_left_behind(instrument: Instrument, case: Case) -> Remarks:
    """Where a tag that no SIF uses has an open failure, is it clear that the unit does not serve under a new tag?"""
    logbook = case.operation.logbook
    units, logs = logbook.units, logbook.logs
    old = units.present(instrument.id)
    found = next(fault.found for fault in logs[old.tag].faults if fault.is_own and not fault.repaired)

    def may_be_it(tag: str) -> bool:
        stay = units.present(tag)
        if units.product(stay.device) != units.product(old.device):
            return False
        if serial_of(stay.serial_number) and serial_of(old.serial_number):
            return False  # it is another unit, or has the failure already
        own = (entry.date for entry in logs[tag].service_records if entry.instrument)
        return stay.start >= found or next(own, date.max) > found

    if heirs := [tag for tag in case.sifs_of_instrument if may_be_it(tag)]:
        yield Remark(
            Message(
                "Its dangerous failure of {day} is open, and no SIF uses this tag. The same unit may serve as {tags}.",
                day=found,
                tags=listing(heirs, most=4),
            ),
            Message("Give both tags their serial numbers, or record the repair or the replacement."),
            arose=found,
        )
