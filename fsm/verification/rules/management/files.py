"""Is each record file there once?"""

from fsm.records.conflict_copy import possible_originals
from fsm.records.place import Place
from fsm.records.project import Project
from fsm.records.settings import Settings
from fsm.text.message import Message, Plural, sentences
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
    unread = Message("It is not read.")
    found = [(name, original, unread) for name, original in unread_copies(case.project).items()]
    for copy in case.project.conflict_copies:
        more = Plural(
            "It holds {count} record more, counted too.",
            "It holds {count} records more, counted too.",
            copy.own,
        )
        effect = sentences(Message("What both hold is counted once."), more if copy.own else None)
        found.append((copy.file, copy.original, effect))
    for name, original, effect in found:
        statement = Message(
            "{file} looks like a conflict copy of {original}, as OneDrive makes them.",
            file=name,
            original=original,
        )
        yield Remark(
            sentences(statement, effect),
            Message(
                "Compare the two, bring what is right into {original}, and delete the copy.",
                original=original,
            ),
            Place(name, 1),
        )
