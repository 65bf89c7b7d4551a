"""Is each replacement recorded as one, and tested?"""

from datetime import date

from fsm.records.instrument import Instrument
from fsm.text.notation import command, counted, listing
from fsm.text.wording import Action
from fsm.verification.case import Case
from fsm.verification.design.calculation import Calculation
from fsm.verification.rules.registry import Remark, Remarks, instrument_rule, sif_rule


@instrument_rule(
    "replacement-not-tested",
    "warning",
    since="0.2.0",
    state="installed",
    action=Action("record", kind="proof_test"),
    traits=("told_on_entry",),
)
def replacement_not_tested(instrument: Instrument, case: Case) -> Remarks:
    """Has the last replacement been followed by a passed commissioning or full test?"""
    log = case.operation.logbook.logs[instrument.id]
    if log.events and log.replacements and not log.first_test_from(log.replacements[-1]):
        yield Remark(
            f"It was replaced on {log.replacements[-1]}, and no commissioning or full test has followed. Until then "
            "its tests stay due as before.",
            f"Test it, and run {command('record commissioning', instrument.id)}.",
        )


@instrument_rule(
    "replacement-not-recorded",
    "warning",
    since="0.2.0",
    state="installed",
    action=Action("record", kind="replacement"),
)
def replacement_not_recorded(instrument: Instrument, case: Case) -> Remarks:
    """Do `device` and `installed` agree with the instrument's history and with the baselines?"""
    tag, log = instrument.id, case.operation.logbook.logs[instrument.id]
    record = command("record replacement", tag)
    if log.other_devices:
        yield Remark(
            f"Its history belongs to {listing(log.other_devices)}, and its device is now {instrument.device}. The "
            "failures of that time count against both, and the hours for neither.",
            f"Record the change of model: {record} with --device, --replaces and --date.",
        )
    control = case.change_control
    earlier = [
        one for one in log.before_installation if one.instrument or not control.was_added("instruments", tag)
    ]
    was = control.first_value("instruments", tag, "installed") if log.service_records else None
    if earlier:
        reason = (
            f"{counted(len(earlier), 'record')} of its service, from {earlier[0].date} on, came before that"
        )
    elif was and was != str(instrument.installed) and instrument.installed not in log.replacements:
        reason = f"a baseline has {was}"
    else:
        return
    yield Remark(
        f"It is said to be installed on {instrument.installed or 'no day'}, but {reason}.",
        f"Keep the first day in installed. For a new unit run {record} with --date, and --device for another model.",
    )


@sif_rule("new-model-not-validated", "note", since="0.2.0", state="installed")
def new_model_not_validated(sif: Calculation, case: Case) -> Remarks:
    """Has the SIF been validated since an instrument changed its model?"""
    logs = (case.operation.logbook.logs[tag] for tag in sif.instruments)
    changes = [(one.date, one.subject) for log in logs for one in log.model_changes if one.date <= case.as_of]
    if changes and max(case.milestones.validations(sif), default=date.min) < max(changes)[0]:
        day, tag = max(changes)
        yield Remark(
            f"{tag} changed its model on {day}, and no validation has followed.", "Validate the SIF again."
        )
