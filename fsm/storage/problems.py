"""What stops a command, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from fsm.records.place import Place, natural_order
from fsm.text.message import Message, joined
from fsm.text.wording import Option


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    statement: Message

    @property
    def message(self) -> str:
        return str(self.statement)

    def __str__(self) -> str:
        return f"{self.place}: {self.statement}" if self.place.file else self.message


class InputError(Exception):
    """Files could not be understood, read or written. `problems` holds every cause that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(
            sorted(
                dict.fromkeys(problems), key=lambda one: (natural_order(one.place.file), one.place.line or 0)
            )
        )
        super().__init__(str(self))

    def __str__(self) -> str:
        """Worded only now, for whoever shows it."""
        return "\n".join(map(str, self.problems))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[type["InputError"], tuple[tuple[Problem, ...]]]:
        return type(self), (self.problems,)


def refusal(file: object, statement: Message, line: int | None = None) -> InputError:
    return InputError([Problem(Place(str(file), line), statement)])


def bad_option(name: str, statement: Message) -> InputError:
    """For an argument of a task, by its name in Python. Each front end names it in its own way."""
    return InputError([Problem(Place(""), joined(": ", Option(name), statement))])
