"""A script's arguments, checked and converted for the tasks."""

from collections.abc import Collection, Iterable
from pathlib import Path

from fsm.records.problems import InputError, bad_option
from fsm.records.project import Project
from fsm.tasks.arguments import as_path
from fsm.tasks.verify import ProjectOrFolder
from fsm.text.message import Message, sentences
from fsm.text.notation import alternatives

Names = str | Iterable[str] | None


class ArgumentError(InputError, ValueError):
    """An argument for which earlier releases raised ValueError, as their scripts expect."""


def bad_argument(name: str, statement: Message) -> ArgumentError:
    return ArgumentError(bad_option(name, statement).problems)


def to_read(project: ProjectOrFolder) -> Project | Path:
    return project if isinstance(project, Project) else as_path("project", project)


def to_write(project: ProjectOrFolder) -> Path:
    """Its folder, which is read anew: a Project is a snapshot, and may be out of date."""
    return project.folder if isinstance(project, Project) else as_path("project", project)


def as_text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise bad_option(name, Message("It needs text, not {given}.", given=repr(value)[:80]))
    return value


def as_optional_text(name: str, value: object) -> str | None:
    return None if value is None else as_text(name, value)


def as_names(name: str, given: Names) -> tuple[str, ...]:
    """One name, several or none."""
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else filter(None, [given])
    return tuple(as_text(name, item) for item in listed)


def require_choices(name: str, given: Iterable[str], choices: Collection[str]) -> None:
    for text in (text for text in given if text not in choices):
        unknown = Message('There is no "{name}".', name=text)
        raise bad_argument(name, sentences(unknown, Message("Use {choices}.", choices=alternatives(choices))))
