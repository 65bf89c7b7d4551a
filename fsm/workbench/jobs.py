"""A long task in a thread of its own, so that the pages stay usable."""

import logging
import threading
from collections.abc import Callable, Sequence
from gettext import NullTranslations
from typing import Any

from fsm import InputError
from fsm.progress import STARTING
from fsm.tasks.build import CancelledError, Progress
from fsm.tasks.editing.edit import Problem
from fsm.text.language import catalogue, translated_by
from fsm.text.message import Message


class Job:
    """It keeps the language of the request that started it, and words what it writes as documents do."""

    def __init__(self, work: Callable[[Callable[[Progress], None]], Any]) -> None:
        self.progress = Progress(STARTING)
        self.result: Any = None
        self.problems: Sequence[Problem | Message] = ()
        self.is_cancelled = False
        self._thread = threading.Thread(target=self._run, args=(work, catalogue()), daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def cancel(self, *, wait: float = 0) -> None:
        self.is_cancelled = True
        self._thread.join(wait)

    def _report(self, progress: Progress) -> None:
        if self.is_cancelled:
            raise CancelledError
        self.progress = progress

    def _run(self, work: Callable[[Callable[[Progress], None]], Any], translations: NullTranslations) -> None:
        try:
            with translated_by(translations):
                self.result = work(self._report)
        except CancelledError:
            pass
        except InputError as error:
            self.problems = error.problems
        except Exception as error:  # no console may be there to show it
            # Not translated: the log.
            logging.getLogger(__name__).exception("A job failed")
            self.problems = [Message("fsm failed, which is a fault of its own: {error}", error=repr(error))]
