"""What release 0.2.0 got wrong, and 0.3.0 corrected. Mostly it is free text that earned credit."""

from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

from fsm.calc.blocks import elements, votes
from fsm.records.prose import SOME_TRAVEL, gives_a_ground
from fsm.records.protocol import Protocol
from fsm.text.message import NOTHING, Message
from fsm.text.wording import Key
from fsm.verification.allocation.lopa import Analysis
from fsm.verification.changes.waived_errors import field_of
from fsm.verification.corrections.correction import (
    ANY_FIGURE,
    BY_CONSTRAINTS,
    BY_EXACT,
    FROM_HAZARDS,
    FROM_RATES,
    IN_SERVICE,
    Correction,
)
from fsm.verification.operation.degraded import remainder
from fsm.verification.operation.faults import reclassing
from fsm.verification.operation.instrument_log import InstrumentLog
from fsm.verification.operation.logbook import Logbook
from fsm.verification.results import HazardResult, Results, SifResult
from fsm.verification.rule import Breach
from fsm.verification.rules.allocation.assumed_demands import demand_rate_below_mode, demand_within_down_time
from fsm.verification.rules.allocation.hazards import (
    layer_not_in_service,
    layer_out_for_now,
    sif_not_verified,
)
from fsm.verification.rules.allocation.independence import layer_not_independent, layers_share_instrument
from fsm.verification.rules.design.architecture import (
    field_data_missing,
    hft_too_low,
    systematic_capability_too_low,
)
from fsm.verification.rules.design.common_cause import beta_zero
from fsm.verification.rules.design.conditions_of_use import version_not_covered, version_not_stated
from fsm.verification.rules.design.diagnostics import diagnostic_coverage_too_low, trip_denied_by_text
from fsm.verification.rules.design.models import confidence_too_low
from fsm.verification.rules.design.plausible_rates import rate_absurd
from fsm.verification.rules.design.proof_tests import (
    partial_stroke_credited_twice,
    partial_stroke_for_full_test,
)
from fsm.verification.rules.design.response import measured_response_too_slow
from fsm.verification.rules.management.changes import frozen_record_changed, unapproved_change
from fsm.verification.rules.management.people import assessor_not_independent
from fsm.verification.rules.operation.deferrals import late_tests_break_target
from fsm.verification.rules.operation.outages import bypass_too_long
from fsm.verification.rules.operation.repairs import replacement_not_tested
from fsm.verification.rules.operation.upkeep import (
    mission_time_exceeded,
    test_done_late,
    test_overdue,
    test_past_latest_date,
)
from fsm.verification.rules.waivers import waiver_not_applied

_TOO_LATE = test_past_latest_date, late_tests_break_target


def _has_changed_in_service(sif: SifResult, results: Results) -> bool:
    in_force = results.case.in_force
    has_changed = sif.id in in_force.days_of_sif or bool(in_force.days_of_settings)
    return has_changed and results.case.operation.logbook.has_history(sif.calculation.sif)


def _relies_on_a_degraded_vote(hazard: HazardResult, results: Results) -> bool:
    operation = results.case.operation
    sifs = map(operation.calculations.get, hazard.analysis.hazard.sifs)
    return any(sif and remainder(sif, operation) for sif in sifs)


def _of_history(
    *,
    concerns: Message,
    was: Message,
    now: Message,
    upgrade: Message = NOTHING,
    affects: Callable[[InstrumentLog], bool],
    breaches: tuple[Breach, ...] = (),
) -> Correction:
    """A correction of some instruments' history. Through the site's rates it reaches every user of their devices."""
    known: WeakKeyDictionary[Logbook, set[str]] = WeakKeyDictionary()

    def reached(results: Results) -> set[str]:
        logbook = results.case.operation.logbook
        if logbook not in known:
            own = {tag: log for tag, log in logbook.logs.items() if affects(log)}
            devices = {log.instrument.device for log in own.values()} - {None}
            known[logbook] = {
                tag for tag, log in logbook.logs.items() if tag in own or log.instrument.device in devices
            }
        return known[logbook]

    def reaches_a_layer(results: Results) -> bool:
        layers = (layer for hazard in results.project.hazards.values() for layer in hazard.layers)
        return not reached(results).isdisjoint(layer.instrument for layer in layers)

    return Correction(
        concerns=concerns,
        was=was,
        now=now,
        upgrade=upgrade,
        last_wrong="0.2.0",
        keys=IN_SERVICE,
        traits=("rests_on_service", "rests_on_hazards"),
        breaches=(sif_not_verified, *breaches),
        to_sif=lambda sif, results: not reached(results).isdisjoint(sif.calculation.instruments),
        to_project=reaches_a_layer,
    )


def _has_unit_with_a_past(log: InstrumentLog) -> bool:
    return bool(log.used_since or any(fault.brought_from for fault in log.faults))


def _has_time_of_another_stroke(log: InstrumentLog) -> bool:
    is_timed = any(judged.protocol.response_time or judged.protocol.readings for judged in log.protocols)
    return is_timed and bool(log.replacements or any(test.is_partial_stroke for test in log.instrument.tests))


def _has_failed_demand(log: InstrumentLog) -> bool:
    return any(fault.entry.kind == "demand" for fault in log.faults)


def _has_new_unit(sif: SifResult, results: Results) -> bool:
    logs = results.case.operation.logbook.logs
    return any(logs[tag].replacements for tag in sif.calculation.instruments)


def _shares_field_data(sif: SifResult, results: Results) -> bool:
    return any(data.shared_with for data in results.case.operation.data_of(sif.calculation.instruments))


def _has_repair_in_words(log: InstrumentLog) -> bool:
    protocols = (fault.entry for fault in log.faults if isinstance(fault.entry, Protocol))
    return any(protocol.repair and protocol.repaired is None for protocol in protocols)


def _has_class_in_words(log: InstrumentLog) -> bool:
    events = (event for fault in log.faults for event in reclassing(fault, log))
    return any(event.notes and event.explains_test is None for event in events)


def _has_failures_with_one_repair(log: InstrumentLog) -> bool:
    repairs = [fault.repaired for fault in log.faults if fault.is_own and fault.tests]
    return len(set(repairs)) < len(repairs)


def _has_reading_against_its_result(log: InstrumentLog) -> bool:
    return any(
        (judged.protocol.readings or judged.protocol.readings_as_left)
        and (judged.as_found, judged.as_left) != (judged.protocol.result, judged.protocol.as_left)
        for judged in log.protocols
    )


def _has_harmless_reading(log: InstrumentLog) -> bool:
    return any(judged.judgement.drifts for judged in log.protocols)


def _has_readings_of_a_whole_sif(log: InstrumentLog) -> bool:
    return any(not judged.protocol.instrument and judged.judgement.breaches for judged in log.protocols)


def _has_travel_in_a_name(log: InstrumentLog) -> bool:
    return any(SOME_TRAVEL.search(test.name) for test in log.instrument.tests)


def _has_refused_deferral(log: InstrumentLog) -> bool:
    return any(gives_a_ground(deferral.approved_by) and not deferral.is_approved for deferral in log.requests)


def _has_unknown_approver(log: InstrumentLog) -> bool:
    return any(deferral.is_approved for deferral in log.requests)


def _has_entry_without_a_test(log: InstrumentLog) -> bool:
    if not any(test.is_partial_stroke and not test.partial_stroke for test in log.instrument.tests):
        return False
    protocols = (judged.protocol for judged in log.protocols if judged.protocol.kind == "proof_test")
    deferrals = (deferral for of_test in log.deferrals.values() for deferral in of_test)
    return not all(protocol.test for protocol in protocols) or not all(
        deferral.test for deferral in deferrals
    )


def _lacks_a_layer_in_an_area(hazard: HazardResult, results: Results) -> bool:
    record = hazard.analysis.hazard
    has_area = any((record.area, *(results.project.sifs[name].area for name in record.sifs)))
    return has_area and any(
        absence.is_to_come for absence in (hazard.shortfall.absences if hazard.shortfall else ())
    )


def _has_layer_put_back(analysis: Analysis) -> bool:
    return any(credit.is_put_back for scenario in analysis.scenarios for credit in scenario.credits)


def _has_layer_in_trouble(results: Results, hazard: str | None = None) -> bool:
    named = {finding.record for finding in results.findings_by_record if finding.is_of_the_plant}
    return any(
        entry.absences or entry.time_out or named.intersection(entry.layer.tags)
        for entry in results.layers
        if hazard is None or any(use.hazard == hazard for use in entry.uses)
    )


def _has_product_under_two_names(sif: SifResult, results: Results) -> bool:
    devices = {
        (element.capability.device, f"{device.manufacturer} {device.model}".casefold())
        for vote in votes(sif.calculation.block)
        for element in elements(vote)
        if (device := results.project.device_of(element.tag))
    }
    return len({product for product, _ in devices}) < len(devices)


def _has_diagnostics_in_words(tag: str | None, results: Results) -> bool:
    if tag is None or tag not in results.case.loops.unseen:
        return False
    device = results.project.device_of(tag)
    return bool(results.project.instruments[tag].diagnostics or (device and device.diagnostics))


def _has_uncertain_coverages(sif: SifResult, results: Results) -> bool:
    instruments = (results.project.instruments[tag] for tag in sif.calculation.instruments)
    names = {
        test.name for instrument in instruments for test in instrument.tests if test.coverage_uncertainty
    }
    return sif.uncertainty is not None and (len(names) > 1 or bool(results.models))


def _has_nameless_employer(results: Results) -> bool:
    people = results.project.people.values()
    return any(
        name and not gives_a_ground(name) for who in people for name in (who.organisation, who.department)
    )


def _has_diversity_in_words(sif: SifResult, results: Results) -> bool:
    return any(vote.diverse and not vote.diverse_by for vote in sif.calculation.sif.votes)


def _has_field_data_in_words(sif: SifResult, results: Results) -> bool:
    on_route_2h = (subsystem for subsystem in sif.calculation.subsystems if subsystem.route == "2H")
    tags = (element.tag for subsystem in on_route_2h for element in elements(subsystem.block))
    devices = filter(None, map(results.project.device_of, tags))
    return any(device.field_data and not device.has_field_data for device in devices)


CORRECTIONS = (
    _of_history(
        concerns=Message("A text under a failed protocol's {repair}", repair=Key("repair")),
        was=Message(
            "Any sentence ended the failure, and a tag in it put a loop's failure on that instrument alone."
        ),
        now=Message(
            "A text under a failed protocol's {repair} ends no failure, and clears no instrument.",
            repair=Key("repair"),
        ),
        upgrade=Message(
            "Set {repaired} to yes, and for a whole SIF add {failed_instruments}. "
            "Or record the repair as an event, which needs no modification.",
            repaired=Key("repaired"),
            failed_instruments=Key("failed_instruments"),
        ),
        affects=_has_repair_in_words,
    ),
    _of_history(
        concerns=Message("A failure's {notes} beside a failed test", notes=Key("notes")),
        was=Message("Any reason gave the test the failure's harmless class."),
        now=Message(
            "A failed test counts as a dangerous undetected failure, whatever a failure's {notes} say.",
            notes=Key("notes"),
        ),
        upgrade=Message("Set the failure's {explains_test} to yes.", explains_test=Key("explains_test")),
        affects=_has_class_in_words,
    ),
    _of_history(
        concerns=Message(
            "A set point that trips early, or a failed reset, alarm or false trip on a loop form"
        ),
        was=Message("It was a dangerous undetected failure."),
        now=Message(
            "What would not stop a trip is a defect, and fails no instrument. A stated failure stays one."
        ),
        affects=_has_harmless_reading,
    ),
    _of_history(
        concerns=Message("A reading in a protocol of a whole SIF"),
        was=Message("It had no limits, so a stated pass stood."),
        now=Message("A reading of a whole SIF is judged by the procedures of the SIF's instruments."),
        affects=_has_readings_of_a_whole_sif,
    ),
    replace(
        _of_history(
            concerns=Message('A test with a name such as "stroke 20 %"'),
            was=Message("It counted as a full test."),
            now=Message(
                'A test with a name such as "stroke 20 %" is held to the limits of a partial stroke.'
            ),
            upgrade=Message("Add the full test, or rename this one if it is that."),
            affects=_has_travel_in_a_name,
        ),
        breaches=(sif_not_verified, partial_stroke_for_full_test, partial_stroke_credited_twice),
    ),
    _of_history(
        concerns=Message("Failed tests with no repair between them"),
        was=Message("They were one failure, even where a passed test lay between."),
        now=Message("Each failed test after a pass counts as a failure, even with no repair between them."),
        affects=_has_failures_with_one_repair,
    ),
    _of_history(
        concerns=Message('A reading with a remark, such as "9 bar, too high"'),
        was=Message("It was not judged, so a stated pass stood."),
        now=Message("A reading outside its limits fails the test, even with a remark beside it."),
        affects=_has_reading_against_its_result,
    ),
    _of_history(
        concerns=Message('A deferral whose approver reads like "not yet approved"'),
        was=Message("It counted as approved."),
        now=Message('A deferral whose approver reads like "not yet approved" is only a request.'),
        affects=_has_refused_deferral,
    ),
    Correction(
        concerns=Message("A text under {diagnostics}", diagnostics=Key("diagnostics")),
        was=Message(
            "Any text made the λDD of a mechanical part, or of a sensor behind relays, count as detected."
        ),
        now=Message(
            "A text under {diagnostics} earns nothing, so the λDD that rests on it counts as undetected.",
            diagnostics=Key("diagnostics"),
        ),
        upgrade=Message(
            "Add {detection} with {detected_by}, {acted_on_by} and {reference}.",
            detection=Key("detection"),
            detected_by=Key("detected_by"),
            acted_on_by=Key("acted_on_by"),
            reference=Key("reference"),
        ),
        last_wrong="0.2.0",
        keys=FROM_RATES,
        traits=ANY_FIGURE,
        breaches=(hft_too_low, diagnostic_coverage_too_low),
        to_sif=lambda sif, results: any(
            _has_diagnostics_in_words(tag, results) for tag in sif.calculation.instruments
        ),
        to_hazard=lambda hazard, results: any(
            _has_diagnostics_in_words(layer.instrument, results) for layer in hazard.analysis.hazard.layers
        ),
    ),
    Correction(
        concerns=Message("A text under a vote's {diverse}", diverse=Key("diverse")),
        was=Message("Any sentence added one level of systematic capability."),
        now=Message(
            "A text under a vote's {diverse} adds no level of systematic capability.", diverse=Key("diverse")
        ),
        upgrade=Message("Add {diverse_by} to the vote.", diverse_by=Key("diverse_by")),
        last_wrong="0.2.0",
        keys=BY_CONSTRAINTS,
        traits=ANY_FIGURE,
        breaches=(systematic_capability_too_low, sif_not_verified),
        to_sif=_has_diversity_in_words,
    ),
    Correction(
        concerns=Message("A text under a device's {field_data}", field_data=Key("field_data")),
        was=Message("Any sentence allowed route 2H."),
        now=Message(
            "A text under a device's {field_data} does not allow route 2H.", field_data=Key("field_data")
        ),
        upgrade=Message(
            "Add {field_experience} with {operating_hours} and {reference}.",
            field_experience=Key("field_experience"),
            operating_hours=Key("operating_hours"),
            reference=Key("reference"),
        ),
        last_wrong="0.2.0",
        breaches=(field_data_missing, sif_not_verified),
        to_sif=_has_field_data_in_words,
    ),
    Correction(
        concerns=Message("Like tests with an uncertain coverage and different names"),
        was=Message(
            "Their coverages were drawn apart and offset each other, so the confidence was too high."
        ),
        now=Message("Tests that claim the same uncertain coverage share one draw."),
        last_wrong="0.2.0",
        keys=("uncertainty",),
        breaches=(confidence_too_low,),
        to_sif=_has_uncertain_coverages,
        to_models=True,
    ),
    Correction(
        concerns=Message("An assessor of another department or organisation"),
        was=Message('Any two texts that differed showed that, even "none" or "n/a".'),
        now=Message(
            "A placeholder does not show that an assessor is independent, and names alone leave a warning."
        ),
        upgrade=Message(
            "Add {independence} to the assessor among the people.", independence=Key("independence")
        ),
        last_wrong="0.2.0",
        breaches=(assessor_not_independent,),
        to_project=_has_nameless_employer,
    ),
    Correction(
        concerns=Message("Rates that include a partial stroke test"),
        was=Message("A test counted as that stroke by its name."),
        now=Message("A test's name does not show that a partial stroke is planned."),
        upgrade=Message("Set the test's {partial_stroke} to yes.", partial_stroke=Key("partial_stroke")),
        last_wrong="0.2.0",
    ),
    Correction(
        concerns=Message("A device with an unusually low failure rate"),
        was=Message(
            "Without a {kind}, words in its name could widen the range of believable rates.", kind=Key("kind")
        ),
        now=Message("Only a device's kind sets the range of believable rates."),
        upgrade=Message("Add its {kind}, and check the rate.", kind=Key("kind")),
        last_wrong="0.2.0",
        breaches=(rate_absurd,),
        to_project=lambda results: any(not device.kind for device in results.project.devices.values()),
    ),
    Correction(
        concerns=Message("One model under two spellings, of its name or of its maker's"),
        was=Message("It was two products, which could earn diversity and go without a β."),
        now=Message("One model under two spellings is one product."),
        last_wrong="0.2.0",
        keys=(*BY_EXACT, *IN_SERVICE),
        traits=ANY_FIGURE,
        breaches=(systematic_capability_too_low, beta_zero),
        to_sif=_has_product_under_two_names,
    ),
    Correction(
        concerns=Message("A β below 0.1 % between different products"),
        was=Message("Different names under {model} made it only a warning.", model=Key("model")),
        now=Message("A β below 0.1 % is an error, unless the vote is declared diverse."),
        upgrade=Message("State β, or add {diverse_by} to the vote.", diverse_by=Key("diverse_by")),
        last_wrong="0.2.0",
        breaches=(beta_zero,),
        to_sif=lambda sif, results: any(finding.breach is beta_zero for finding in sif.findings),
    ),
    Correction(
        concerns=Message("A text under {area}, beside a layer that is not installed", area=Key("area")),
        was=Message(
            "If no running SIF had the same text, it was a part of the plant that does not run, and the hazard was "
            "only open."
        ),
        now=Message("A text under {area} does not excuse a layer that is not installed.", area=Key("area")),
        upgrade=Message("Add {starts_up} to a hazard that cannot arise yet.", starts_up=Key("starts_up")),
        last_wrong="0.2.0",
        breaches=(layer_not_in_service, layer_out_for_now),
        to_hazard=_lacks_a_layer_in_an_area,
    ),
    Correction(
        concerns=Message("A relief, a dike or a layer of unknown kind that is listed ahead of a SIF"),
        was=Message("It lowered the SIF's demand rate."),
        now=Message(
            "Only a control loop, an alarm or a procedure lowers a SIF's demand rate by its place in the list."
        ),
        upgrade=Message("Add {acts} to a layer that does act before the SIF.", acts=Key("acts")),
        last_wrong="0.2.0",
        keys=(*FROM_HAZARDS, *IN_SERVICE),
        traits=("rests_on_hazards",),
        breaches=(demand_within_down_time, demand_rate_below_mode),
        to_sif=lambda sif, results: any(
            _has_layer_put_back(results.case.analyses[name]) for name in sif.allocation.hazards
        ),
        to_hazard=lambda hazard, results: _has_layer_put_back(hazard.analysis),
    ),
    Correction(
        concerns=Message("The instruments of an alarm, a control loop or a relief that is credited"),
        was=Message(
            "With a fixed PFD, their tests and past outages were not judged. A bypass was held to the MTTR alone."
        ),
        now=Message("A credited layer is held to its tests and its time out of service, like a SIF."),
        upgrade=Message("Record the tests of its instruments."),
        last_wrong="0.2.0",
        traits=("rests_on_service",),
        breaches=(layer_out_for_now, test_overdue, test_done_late, bypass_too_long, mission_time_exceeded),
        to_hazard=lambda hazard, results: _has_layer_in_trouble(results, hazard.id),
        to_project=_has_layer_in_trouble,
    ),
    Correction(
        concerns=Message("Words on a loop form, or in the records behind it"),
        was=Message(
            "They could clear an instrument, end a failure, excuse or replace a step, or widen a limit."
        ),
        now=Message(
            "Words on a loop form earn nothing. Forms of 0.2.0 are still read, and stored protocols stay as they are."
        ),
        upgrade=Message(
            "Answer the form's questions on the cause and the repair. "
            "Add {manual_trip} to the requirements, and {times_the_trip} to a step.",
            manual_trip=Key("manual_trip"),
            times_the_trip=Key("times_the_trip"),
        ),
        last_wrong="0.2.0",
    ),
    _of_history(
        concerns=Message(
            'A reading with words before its number, such as "ca. 4.9 mA", or a time in another unit'
        ),
        was=Message("It was not judged, so a stated pass stood."),
        now=Message(
            "Each number in a reading that has no other unit must be within the limits. Times are converted."
        ),
        upgrade=Message("Begin the reading with the measured value and its unit."),
        affects=_has_reading_against_its_result,
    ),
    _of_history(
        concerns=Message("A protocol or a deferral that names no test"),
        was=Message('It counted for a deeper test where the lightest had a name such as "PST".'),
        now=Message("An entry that names no test counts for the lightest test, whatever its name."),
        upgrade=Message(
            "Set that test's {partial_stroke} to yes, or add {test} to the entry.",
            partial_stroke=Key("partial_stroke"),
            test=Key("test"),
        ),
        affects=_has_entry_without_a_test,
    ),
    _of_history(
        concerns=Message("A deferral whose approver is a sentence, or none of the project's people"),
        was=Message("It counted as approved."),
        now=Message("A deferral whose approver is a sentence, or none of the people, is only a request."),
        upgrade=Message("Name the approver alone, and add them to the people if the project lists any."),
        affects=_has_unknown_approver,
    ),
    Correction(
        concerns=Message("A hazard whose SIF has a failed or bypassed channel, and still works"),
        was=Message(
            "With a failed channel the SIF earned nothing, and with a bypassed one all of its credit."
        ),
        now=Message("A degraded vote counts as what is left of it, for the time that repair is allowed."),
        last_wrong="0.2.0",
        breaches=(layer_not_in_service,),
        to_hazard=_relies_on_a_degraded_vote,
    ),
    Correction(
        concerns=Message("A waiver that is older than its finding, or has no date"),
        was=Message("It covered whatever arose later under its rule and record."),
        now=Message(
            "A waiver covers a finding on the history only if it is dated on or after the day it arose."
        ),
        upgrade=Message(
            "Review the finding, and give the waiver the {date} of that review.", date=Key("date")
        ),
        last_wrong="0.2.0",
        to_project=lambda results: any(finding.breach is waiver_not_applied for finding in results.findings),
    ),
    Correction(
        concerns=Message("The waiver of an error, added after a baseline"),
        was=Message("It needed no modification."),
        now=Message("After a baseline, the waiver of an error needs an approved modification."),
        last_wrong="0.2.0",
        breaches=(unapproved_change, beta_zero, sif_not_verified),
        to_project=lambda results: any(
            change.field == field_of(waiver)
            for waiver in results.project.settings.waivers
            for change in results.case.change_control.changes
        ),
    ),
    Correction(
        concerns=Message("A device with prior use and no systematic capability, on the IEC 61511 route"),
        was=Message("It allowed no SIL."),
        now=Message(
            "On the IEC 61511 route, prior use that bears out the rate stands in for a systematic capability."
        ),
        last_wrong="0.2.0",
        keys=BY_CONSTRAINTS,
        traits=("rests_on_hazards",),
        breaches=(systematic_capability_too_low, sif_not_verified),
        to_sif=lambda sif, results: any(
            row.by_prior_use
            for subsystem in results.case.calculations[sif.id].subsystems
            for row in subsystem.elements
        ),
    ),
    Correction(
        concerns=Message("A trip on a detected fault that the text of the SRS denies"),
        was=Message("The PFH took credit for it with no finding."),
        now=Message(
            "A trip on a detected fault is an error where the PFH rests on it and the SRS denies it."
        ),
        upgrade=Message("Correct {key} or the text.", key=Key("on_detected_fault")),
        last_wrong="0.2.0",
        breaches=(trip_denied_by_text, sif_not_verified),
        to_sif=lambda sif, results: any(finding.breach is trip_denied_by_text for finding in sif.findings),
    ),
    Correction(
        concerns=Message("The history of a plant that has changed, or whose design is ahead of it"),
        was=Message(
            "The records as they are now judged the whole past, and counted before they were in force."
        ),
        now=Message("Each day is judged by the plant that was in force on it."),
        upgrade=Message(
            "Give each modification its day in {implemented}, or mark it with {correction}.",
            implemented=Key("implemented"),
            correction=Key("correction"),
        ),
        last_wrong="0.2.0",
        keys=IN_SERVICE,
        traits=("rests_on_service", "rests_on_hazards"),
        breaches=(sif_not_verified, measured_response_too_slow),
        to_sif=_has_changed_in_service,
    ),
    Correction(
        concerns=Message("The day or the status of a modification, edited after a baseline"),
        was=Message("It needed no modification."),
        now=Message("A baseline freezes that a modification was carried out, and on which day."),
        last_wrong="0.2.0",
        breaches=(frozen_record_changed,),
        to_project=lambda results: any(
            change.kind == "modifications" and change.field in ("implemented", "status")
            for change in results.case.change_control.changes
        ),
    ),
    Correction(
        concerns=Message("A day before the approval of a modification"),
        was=Message("Its changes were errors of that day."),
        now=Message("A change that was approved and carried out later is no error of an earlier day."),
        last_wrong="0.2.0",
        breaches=(unapproved_change, frozen_record_changed, sif_not_verified),
        to_project=lambda results: bool(results.case.change_control.approved_later),
    ),
    Correction(
        concerns=Message("A test that is overdue past its latest date"),
        was=Message("It was a warning, where a deferral to the same day was an error."),
        now=Message("Tests that are so late that a target is missed, alone or together, are an error."),
        last_wrong="0.2.0",
        breaches=(*_TOO_LATE, layer_not_in_service, sif_not_verified),
        to_sif=lambda sif, results: any(finding.breach in _TOO_LATE for finding in sif.findings),
        to_hazard=lambda hazard, results: any(finding.breach in _TOO_LATE for finding in hazard.findings),
    ),
    _of_history(
        concerns=Message("A unit whose serial number has stood under a tag before"),
        was=Message("It counted as new, and left its open failures behind."),
        now=Message("A unit keeps its age, its open failures and its measured times under any tag."),
        upgrade=Message(
            "If the instrument's serial number was brought up to date, add {key} to its first replacement.",
            key=Key("replaced_serial_number"),
        ),
        affects=_has_unit_with_a_past,
        breaches=(measured_response_too_slow,),
    ),
    Correction(
        concerns=Message("One serial number under two tags"),
        was=Message("They counted as independent layers."),
        now=Message(
            "Two tags with one product and serial number are one unit in the figure with shared equipment."
        ),
        last_wrong="0.2.0",
        traits=("rests_on_hazards",),
        breaches=(layer_not_independent, layers_share_instrument, sif_not_verified),
        to_project=lambda results: bool(results.case.lopa.twins),
    ),
    Correction(
        concerns=Message("Two device records with the same maker and model"),
        was=Message("Each had field data of its own."),
        now=Message("Two records of one product share their field data."),
        last_wrong="0.2.0",
        keys=IN_SERVICE,
        traits=("rests_on_service", "rests_on_hazards"),
        breaches=(sif_not_verified,),
        to_sif=_shares_field_data,
    ),
    Correction(
        concerns=Message("The versions and the first test of a new unit"),
        was=Message("It had the old unit's versions, and any validation of its SIF counted as its test."),
        now=Message("A new unit has only its own versions, and only a test that touched it counts for it."),
        upgrade=Message("Add {key} to the replacement.", key=Key("software_version")),
        last_wrong="0.2.0",
        keys=IN_SERVICE,
        traits=("rests_on_service",),
        breaches=(version_not_covered, version_not_stated, replacement_not_tested, sif_not_verified),
        to_sif=_has_new_unit,
    ),
    _of_history(
        concerns=Message("The time of a partial stroke, or of a unit that was replaced"),
        was=Message("It counted as the instrument's response time."),
        now=Message("Only a full stroke of the present unit gives its response time."),
        affects=_has_time_of_another_stroke,
        breaches=(measured_response_too_slow,),
    ),
    _of_history(
        concerns=Message("A failed demand, and a repair that has another reason"),
        was=Message("The repair took the blame, and ended the failure."),
        now=Message("A repair that answers a harmless failure does not end a failed demand."),
        affects=_has_failed_demand,
    ),
    Correction(
        concerns=Message(
            "The optimiser's intervals and remedies, where the site's failures have raised a rate"
        ),
        was=Message("They rested on the design rate, even where that was refuted."),
        now=Message("The optimiser plans with the site's rates."),
        upgrade=Message("Check again each interval that was lengthened on its advice."),
        last_wrong="0.2.0",
    ),
    Correction(
        concerns=Message("A λDD that is typed on a SIL sheet, for a valve or a sensor behind relays"),
        was=Message("It counted as detected, so the what-if was too low."),
        now=Message("On a SIL sheet, a λDD that nothing is shown to detect counts as λDU."),
        last_wrong="0.2.0",
    ),
)
