"""How far a task is."""

from collections.abc import Callable
from dataclasses import dataclass

from fsm.text.message import Message
from fsm.text.notation import grouped

# Not translated: codes, which `Progress.in_words` has labels for.
FINDING_DATES, LAYING_OUT = "Finding the latest dates", "Laying out"
STARTING, READING, CALCULATING, VERIFYING = "Starting", "Reading", "Calculating", "Verifying"
SOLVING, DRAWING, SEARCHING, WRITING, JOINING = "Solving", "Drawing", "Searching", "Writing", "Joining"
_LABELS = {
    STARTING: Message("Starting"),
    READING: Message("Reading"),
    CALCULATING: Message("Calculating"),
    VERIFYING: Message("Verifying"),
    FINDING_DATES: Message("Finding the latest dates"),
    SOLVING: Message("Solving"),
    DRAWING: Message("Drawing samples"),
    SEARCHING: Message("Searching"),
    WRITING: Message("Writing"),
    LAYING_OUT: Message("Laying out"),
    JOINING: Message("Joining"),
}


@dataclass(frozen=True, slots=True)
class Progress:
    stage: str  # one of the codes above
    done: int = 0
    total: int | None = None

    def in_words(self) -> Message:
        """
        >>> print(Progress(WRITING, 3, 1200).in_words())
        Writing: 3 of 1,200
        """
        stage, done = _LABELS[self.stage], grouped(self.done)
        if self.total:
            return Message("{stage}: {done} of {total}", stage=stage, done=done, total=grouped(self.total))
        return Message("{stage}: {done}", stage=stage, done=done) if self.done else stage


# It is called in the task's own thread, often and also with the same figures. What it raises ends the task.
Report = Callable[[Progress], None]


def unheard(progress: Progress) -> None:
    pass
