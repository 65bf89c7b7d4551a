"""Messages at the border of the templates. Inside them each is a plain `str`, as projects' own templates expect."""

from typing import Any

from fsm.text.message import Spoken

_LONGEST_SEARCHED = 64  # a longer collection holds one kind of thing, so its first entry tells
_COLLECTIONS = frozenset((tuple, list, dict))


def as_text(value: Any) -> Any:
    """The value with its messages put into words, also inside tuples, lists and dicts. All else is untouched.

    >>> from fsm.text.message import Message
    >>> as_text({Message("Due"): [(1, Message("never"))]})
    {'Due': [(1, 'never')]}
    """
    if type(value) not in _COLLECTIONS:
        return value.in_words() if isinstance(value, Spoken) else value
    if not _holds_messages(value):
        return value
    if type(value) is dict:
        return {as_text(key): as_text(entry) for key, entry in value.items()}
    return type(value)(map(as_text, value))


def _holds_messages(collection: Any) -> bool:
    for entry in collection.items() if type(collection) is dict else collection:
        if _holds_messages(entry) if type(entry) in _COLLECTIONS else isinstance(entry, Spoken):
            return True
        if len(collection) > _LONGEST_SEARCHED:
            break
    return False
