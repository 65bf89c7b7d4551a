"""What stops a command, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from fsm.records.place import Place, natural_order


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class InputError(Exception):
    """Files could not be understood, read or written. `problems` holds every cause that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(
            sorted(
                dict.fromkeys(problems), key=lambda one: (natural_order(one.place.file), one.place.line or 0)
            )
        )
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type["InputError"], tuple[tuple[Problem, ...]]]:
        return type(self), (self.problems,)


def refusal(file: object, message: str, line: int | None = None) -> InputError:
    return InputError([Problem(Place(str(file), line), message)])
