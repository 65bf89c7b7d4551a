"""Layout in other processes. They are spawned and not forked, as Windows does it, on every system."""

import gc
import multiprocessing
import os
import signal
import threading
import zlib
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import Any

from fsm.documents.pdf.layout import LaidOut, Typesetter

COLLECT_AFTER_OBJECTS = 200_000


class InThisProcess(Executor):
    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> "Future[Any]":
        future: Future[Any] = Future()
        future.set_result(function(*arguments, **keywords))
        return future


def executor(workers: int) -> Executor:
    if workers == 1:
        return InThisProcess()
    return ProcessPoolExecutor(
        workers, mp_context=multiprocessing.get_context("spawn"), initializer=_start_worker
    )


def lay_out_packed(html: bytes, style: str, project_folder: Path) -> LaidOut:
    """All parts wait in the queue at once, and so are kept packed."""
    return lay_out(zlib.decompress(html).decode(), style, project_folder)


def lay_out(html: str, style: str, project_folder: Path) -> LaidOut:
    return typesetter(style, project_folder).lay_out(html)


@lru_cache(maxsize=1)
def typesetter(style: str, project_folder: Path) -> Typesetter:
    return Typesetter(style, project_folder)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command itself answers Ctrl+C
    gc.set_threshold(COLLECT_AFTER_OBJECTS, 5, 5)  # a layout's boxes all live until its end
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
