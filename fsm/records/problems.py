"""What stops a command, and where."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from fsm.records.place import Place, natural_order
from fsm.records.references import KeyPath
from fsm.text.label_table import RECORDS
from fsm.text.labels import key_noun
from fsm.text.message import NOTHING, Message, joined, sentences
from fsm.text.suggestions import suggestion
from fsm.text.wording import Key, Option

Code = Literal[
    "missing",  # not filled in yet, which in a form is no mistake until it is saved
    "unknown-key",
    "unknown-name",  # see `Problem.lacking`
    "duplicate",
    "still-named",  # a record that is to be removed, by the record at fault
    "invalid",  # any other fault of a value
]


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that cannot be understood or done. Code goes by `path`, `code` and `lacking`, never by its words."""

    place: Place
    statement: Message
    _: KW_ONLY
    path: KeyPath = ()  # of the key at fault in its record; items count from 0
    code: Code | None = None
    lacking: tuple[str, str] | None = None  # what is named and is not there, as ("device", "BV-90")
    reason: Message = NOTHING  # the statement without the key, where it begins with one

    @property
    def beside_its_field(self) -> Message:
        """The statement for a form, which shows the key itself."""
        return self.reason or self.statement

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
                dict.fromkeys(problems),
                key=lambda problem: (natural_order(problem.place.file), problem.place.line or 0),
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


def key_problem(
    place: Place,
    path: KeyPath,
    reason: Message,
    code: Code = "invalid",
    lacking: tuple[str, str] | None = None,
) -> Problem:
    """A problem that begins with its key. An item of a list is found by its value, and needs no number.

    >>> print(key_problem(Place("a.yaml", 3), ("tests", 0, "interval"), Message("It is missing.")))
    a.yaml:3: tests.1.interval: It is missing.
    """
    keys = list(path)
    while keys and isinstance(keys[-1], int):
        keys.pop()
    label = Key(dotted(keys)) if keys else None
    return Problem(place, joined(": ", label, reason), path=path, code=code, lacking=lacking, reason=reason)


def dotted(path: Iterable[str | int]) -> str:
    """A key path as users type it, with items counted from 1."""
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in path)


def refusal(file: object, statement: Message, line: int | None = None) -> InputError:
    return InputError([Problem(Place(str(file), line), statement)])


def bad_option(name: str, statement: Message) -> InputError:
    """For an argument of a task, by its name in Python. Each front end names it in its own way."""
    return InputError([Problem(Place(""), joined(": ", Option(name), statement))])


def there_is_no(what: str, name: str, known: Iterable[str]) -> Message:
    """Says that nothing has a name, and offers the closest. `what` is a kind's singular, or a key such as "area".

    >>> print(there_is_no("SIF", "SIF-12", ["SIF-1"]))
    There is no SIF "SIF-12". Did you mean "SIF-1"?
    """
    label = RECORDS.get(what) or key_noun(what)
    return sentences(Message('There is no {kind} "{name}".', kind=label, name=name), suggestion(name, known))
