"""The faults of a value that code must tell from others. Each is raised with a Message, as any ValueError is."""

from fsm.text.message import Message


class MissingValueError(ValueError):
    """Something that a record needs is not there yet."""


class UnclearDateError(ValueError):
    """A date that reads both day first and month first."""


class UnknownNameError(ValueError):
    """A name that no record of the `kind`, such as "device", has."""

    def __init__(self, statement: Message, kind: str = "", name: str = "") -> None:
        super().__init__(statement)
        self.kind, self.name = kind, name
