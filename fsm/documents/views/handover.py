"""Program requirements, the validation plan and the security risk assessment."""

from dataclasses import dataclass

from fsm.documents.labels import choice
from fsm.documents.views.phrases import Status, full_name, joined
from fsm.records.block import tags
from fsm.records.program_requirement import ProgramRequirement
from fsm.text.message import _
from fsm.verification.management.milestones import is_passed
from fsm.verification.management.program import verifications_of
from fsm.verification.operation.instrument_log import Judged
from fsm.verification.results import Results, SifResult
from fsm.verification.summaries.validation_plan import validation_plan


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckRow:
    key: str
    title: str
    requirement: str
    how: str
    result: Status
    day: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ValidationSheet:
    factory_test: Status
    validation: Status
    checks: tuple[CheckRow, ...]


def validation_sheet(result: SifResult, results: Results) -> ValidationSheet:
    """A general requirement is printed once, with the general ones."""
    case, sif = results.case, result.calculation
    logbook, is_due = case.operation.logbook, case.milestones.is_in_service(sif)
    subjects = (result.id, *tags(sif.sif.subsystems.get("logic")))
    factory_tests = next(filter(None, map(logbook.factory_tests.get, subjects)), [])
    validations = [
        one for one in logbook.protocols_of_sif.get(result.id, ()) if one.protocol.kind == "validation"
    ]
    general = set(sif.requirements.topics).difference(sif.sif.requirements.topics)
    return ValidationSheet(
        factory_test=_latest(factory_tests, results, is_due=False),
        validation=_latest(validations, results, is_due=is_due),
        checks=tuple(
            CheckRow(
                key=check.key,
                title=str(check.title),
                requirement=_("As in the general requirements.")
                if check.key in general
                else str(check.requirement).strip(),
                how=str(check.how),
                result=Status(
                    choice(check.result) or (_("no result") if is_due else ""), check.result != "pass"
                ),
                day=str(check.done or ""),
            )
            for check in validation_plan(sif, case)
        ),
    )


def program_verifications(requirement: ProgramRequirement, results: Results) -> list[Status]:
    statuses = []
    for review in verifications_of(requirement, results.project, results.as_of):
        result = choice(review.result) or _("no result")
        statuses.append(Status(f"{review.id}, {review.date}: {result}", not is_passed(review)))
    return statuses or [Status(_("not yet"), True)]


def _latest(protocols: list[Judged], results: Results, *, is_due: bool) -> Status:
    if not protocols:
        return Status(_("none recorded"), is_due)
    last = max(protocols, key=lambda judged: (judged.protocol.date, not judged.ends_passed))
    day, by = last.protocol.date, last.protocol.by
    outcome = _("passed on {day}", day=day) if last.ends_passed else _("not passed on {day}", day=day)
    return Status(
        joined(", ", outcome, by and _("by {name}", name=full_name(by, results.project))),
        not last.ends_passed,
    )
