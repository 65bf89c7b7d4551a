"""Which verifications stand behind each requirement on the application program."""

from datetime import date

from fsm.records.assessment import Assessment
from fsm.records.program_requirement import ProgramRequirement
from fsm.records.project import Project
from fsm.verification.management.milestones import is_passed


def verifications_of(requirement: ProgramRequirement, project: Project, as_of: date) -> list[Assessment]:
    """The verifications that are done and name it, oldest first. Of two on one day, a pass comes first."""
    done = (
        one
        for one in project.assessments.values()
        if requirement.id in one.requirements and one.date and one.date <= as_of
    )
    return sorted(done, key=lambda one: (one.date, not is_passed(one)))


def is_verified(requirement: ProgramRequirement, project: Project, as_of: date) -> bool:
    return any(map(is_passed, verifications_of(requirement, project, as_of)[-1:]))
