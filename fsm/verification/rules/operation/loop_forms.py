"""Does nothing that would shorten a loop form, or widen its limits, stand only in words?"""

from fsm.records.device_kinds import SENSING
from fsm.records.instrument import Instrument
from fsm.records.prose import A_MANUAL_TRIP, HAS_NONE, SOME_TRAVEL
from fsm.records.settings import Settings
from fsm.text.message import Message
from fsm.text.wording import Key
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.mending_keys import to_change, to_fill
from fsm.verification.operation.loop_procedure.instruments import sounds_like_the_trip
from fsm.verification.operation.loop_procedure.limits import is_of_the_value, set_point_limits
from fsm.verification.rule import Breach
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule, project_rule, sif_rule

no_manual_trip_only_in_words = Breach(
    "no-manual-trip-only-in-words",
    "note",
    asks="Where the text says that there is no manual trip, does `manual_trip` say so?",
    since="0.3.0",
    state="installed",
    mends=to_fill("requirements.manual_trip"),
)
no_manual_trip_contradicted = Breach(
    "no-manual-trip-contradicted",
    "warning",
    asks="Is `manual_trip: none` free of a text that describes a manual trip?",
    since="0.3.0",
    state="installed",
    mends=to_change("requirements.manual_trip"),
)
tolerance_only_in_words = Breach(
    "tolerance-only-in-words",
    "note",
    asks="Would no words in the accuracy widen the band of the loop form?",
    since="0.3.0",
    state="installed",
    mends=to_change("requirements.measurements.*.accuracy"),
)


@sif_rule.asking(
    "loop-form-eased-by-words",
    no_manual_trip_only_in_words,
    no_manual_trip_contradicted,
    tolerance_only_in_words,
)
def loop_form_eased_by_words(sif: Calculation, case: Case) -> Remarks:
    """Where words of the SRS would drop the manual trip from the loop form or widen a band, does a key say so?
    Does the text bear that key out?
    """
    stated = sif.requirements
    if stated.manual_trip is None and HAS_NONE.match(stated.manual_shutdown or ""):
        yield Remark(
            Message("Only words say that there is no manual trip, so a loop test has to try one."),
            Message("Set {key} to none if there is none, and else to fitted.", key=Key("manual_trip")),
            breach=no_manual_trip_only_in_words,
        )
    if stated.manual_trip == "none" and (means := A_MANUAL_TRIP.search(stated.manual_shutdown or "")):
        yield Remark(
            Message(
                'It is said to have no manual trip, and the text on manual shutdown says "{words}". '
                "A loop test may leave it untried.",
                words=means[1],
            ),
            Message(
                "Set {key} to fitted. Waive this if that is no part of this SIF.", key=Key("manual_trip")
            ),
            breach=no_manual_trip_contradicted,
        )
    for measurement in stated.measurements or ():
        if is_of_the_value(measurement.accuracy):
            band = set_point_limits(measurement)[0]
            if band != set_point_limits(measurement, words_decide=True)[0]:
                statement = Message(
                    'A loop test takes the accuracy "{accuracy}" as a share of the range, which is narrower: {band}.',
                    accuracy=measurement.accuracy,
                    band=band,
                )
                advice = Message("Write {key} as a number with the trip point's unit.", key=Key("accuracy"))
                yield Remark(statement, advice, breach=tolerance_only_in_words)


@instrument_rule("travel-only-in-words", "note", since="0.3.0")
def travel_only_in_words(instrument: Instrument, case: Case) -> Remarks:
    """Where a test's name gives a share of the travel, does `partial_stroke` say whether it is a partial stroke?"""
    for index, test in enumerate(instrument.tests):
        if test.partial_stroke is None and test.is_partial_stroke and SOME_TRAVEL.search(test.name):
            yield Remark(
                Message(
                    'By its name "{test}" is a partial stroke, so it does not count as a full test.',
                    test=test.name,
                ),
                Message(
                    "Set {key} to yes if it is one, and else rename the test.", key=Key("partial_stroke")
                ),
                key=("tests", index, "partial_stroke"),
            )


@project_rule("trip-time-only-in-words", "note", since="0.3.0")
def trip_time_only_in_words(settings: Settings, case: Case) -> Remarks:
    """Where a procedure's reading is named like the time of the trip, does `times_the_trip` say whether it is?"""
    for procedure in case.project.procedures.values():
        if procedure.devices and all(
            case.project.devices[name].kind in SENSING for name in procedure.devices
        ):
            continue
        for index, step in enumerate(procedure.steps):
            if step.times_the_trip is None and sounds_like_the_trip(step.reading or "", step.unit):
                yield Remark(
                    Message(
                        'Only its name says that "{reading}" is the time of the trip, so a loop form asks for that '
                        "time again.",
                        reading=step.reading,
                    ),
                    Message(
                        "Set {key} in the step to yes if it is, and else to no.", key=Key("times_the_trip")
                    ),
                    record=procedure,
                    key=("steps", index, "times_the_trip"),
                )
