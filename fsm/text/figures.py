"""Numbers and lists as text that remembers how it was made, so that a message can say it again in another language."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

from fsm.text.language import catalogue
from fsm.text.message import Spoken
from fsm.text.wording import wording

Arguments = ParamSpec("Arguments")


class Figure(str, Spoken):
    """What a function of notation gave. It is plain text, except as the argument of a message."""

    _made: tuple[Callable[..., "Figure"], tuple[Any, ...], dict[str, Any]]
    _made_in: tuple[object, object]

    def in_words(self) -> str:
        function, arguments, keywords = self._made
        return self if self._made_in == (catalogue(), wording()) else function(*arguments, **keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return _made_again, self._made


def figure(write: Callable[Arguments, str]) -> Callable[Arguments, Figure]:
    """Marks a function of notation."""

    @wraps(write)
    def written(*arguments: Any, **keywords: Any) -> Figure:
        text = Figure(write(*arguments, **keywords))
        text._made, text._made_in = (written, arguments, keywords), (catalogue(), wording())
        return text

    return written


def _made_again(
    function: Callable[..., Figure], arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> Figure:
    return function(*arguments, **keywords)
