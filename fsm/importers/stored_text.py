"""Text that an import writes into records."""

from fsm.text.message import Message
from fsm.text.wording import for_programs


def stored(message: Message) -> str:
    """The message in English, so that a second import of a file finds no change, whatever its user's language."""
    with for_programs():
        return str(message)
