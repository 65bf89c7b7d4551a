"""Is each record file there once?"""

from fsm.records.conflict_copy import possible_originals
from fsm.records.place import Place
from fsm.records.project import Project
from fsm.records.settings import Settings
from fsm.text.notation import counted
from fsm.verification.case import Case
from fsm.verification.rules.registry import Remark, Remarks, project_rule


def unread_copies(project: Project) -> dict[str, str]:
    """The original of each conflict copy whose name keeps it from being read."""
    files = {name.casefold(): name for name in project.sources} if project.unread_files else {}
    return {
        place.file: original
        for place in project.unread_files
        for original, is_certain in possible_originals(place.file, files)
        if is_certain and not place.sheet
    }


@project_rule("conflict-copy", "warning", since="0.2.0")
def conflict_copy(settings: Settings, case: Case) -> Remarks:
    """Is the project free of the copies that OneDrive and its like make when two people save one file?"""
    found = [(name, original, "It is not read.") for name, original in unread_copies(case.project).items()]
    for copy in case.project.conflict_copies:
        own = f" It holds {counted(copy.own, 'record')} more, counted too." if copy.own else ""
        found.append((copy.file, copy.original, f"What both hold is counted once.{own}"))
    for name, original, effect in found:
        yield Remark(
            f"{name} looks like a conflict copy of {original}, as OneDrive makes them. {effect}",
            f"Compare the two, bring what is right into {original}, and delete the copy.",
            Place(name, 1),
        )
