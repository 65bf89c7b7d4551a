"""Whether an evidence file is still the one that was imported, frozen or approved."""

from dataclasses import replace
from typing import Literal

from fsm.records.change import Change
from fsm.records.likeness import Likeness
from fsm.records.project import Project
from fsm.records.source import Source
from fsm.text.message import Message
from fsm.verification.changes.canonical_fields import FILE

Form = Literal["content", "known_as", "with_lf", "with_crlf"]
RESTORE_LINE_ENDS = Message(
    'Git does that with core.autocrlf. Put "* -text" in .gitattributes, '
    "and check the file out again or restore it."
)
_UNKNOWN = Likeness()


def hashed_by(form: Form, project: Project) -> Project:
    """The project with that hash of each file that has one, in place of the hash of its bytes."""
    others = {name: digest for name, one in project.likenesses.items() if (digest := getattr(one, form))}
    return replace(project, attachments={**project.attachments, **others}) if others else project


def with_present_hashes(before: Project, after: Project) -> Project:
    """The earlier state, in which each Office file whose content has stayed has the hash that it has now."""
    same = {
        name: after.attachments[name]
        for name, now in after.likenesses.items()
        if now.content
        and name in before.attachments
        and (
            now.content == before.likenesses.get(name, _UNKNOWN).content
            or now.known_as == before.attachments[name]  # a baseline of release 0.1.0 has no likeness
        )
    }
    return replace(before, attachments={**before.attachments, **same}) if same else before


def is_as_imported(source: Source, project: Project) -> bool:
    """Whether a source's file is unchanged, or missing, which is a finding of its own."""
    now = project.likenesses.get(source.file or "", _UNKNOWN)
    return (
        not source.sha256
        or project.attachments.get(source.file or "", source.sha256) == source.sha256
        or source.sha256 == now.known_as
        or (now.content is not None and now.content == source.content_sha256)
    )


def had_other_line_ends(name: str | None, sha256: str | None, project: Project) -> bool:
    now = project.likenesses.get(name or "", _UNKNOWN)
    return sha256 is not None and sha256 in (now.with_lf, now.with_crlf)


def files_with_other_line_ends(change: Change, project: Project) -> list[str]:
    """The files that a change since the latest baseline is about, if their line ends are all that it is about."""
    frozen = project.baselines[-1].project if project.baselines else None
    if not frozen or not change.field or not change.field.startswith(FILE):
        return []
    names = change.field.removeprefix(FILE).split(", " + FILE)
    for name in names:
        was, now = (one.likenesses.get(name, _UNKNOWN).with_lf for one in (frozen, project))
        is_alike = (was and was == now) or had_other_line_ends(name, frozen.attachments.get(name), project)
        if not is_alike or frozen.attachments.get(name) == project.attachments.get(name):
            return []
    return names
