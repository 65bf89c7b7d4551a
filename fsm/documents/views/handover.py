"""Program requirements, the validation plan and the security risk assessment."""

from dataclasses import dataclass

from fsm.documents.views.phrases import Status, full_name
from fsm.records.block import tags
from fsm.records.program_requirement import ProgramRequirement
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
                key=one.key,
                title=one.title,
                requirement="As in the general requirements."
                if one.key in general
                else str(one.requirement).strip(),
                how=one.how,
                result=Status(one.result or ("no result" if is_due else ""), one.result != "pass"),
                day=str(one.done or ""),
            )
            for one in validation_plan(sif, case)
        ),
    )


def program_verifications(requirement: ProgramRequirement, results: Results) -> list[Status]:
    found = verifications_of(requirement, results.project, results.as_of)
    each = [Status(f"{one.id}, {one.date}: {one.result or 'no result'}", not is_passed(one)) for one in found]
    return each or [Status("not yet", True)]


def _latest(protocols: list[Judged], results: Results, *, is_due: bool) -> Status:
    if not protocols:
        return Status("none recorded", is_due)
    last = max(protocols, key=lambda one: (one.protocol.date, not one.ends_passed))
    by = f", by {full_name(last.protocol.by, results.project)}" if last.protocol.by else ""
    return Status(
        f"{'passed' if last.ends_passed else 'not passed'} on {last.protocol.date}{by}", not last.ends_passed
    )
