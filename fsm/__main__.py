"""The command as a process of its own."""

import gc
import os
import sys

COLLECT_AFTER_OBJECTS = 200_000
MAKE_NO_GARBAGE = ("verify", "due")


def run() -> None:
    # Records are many small objects that all stay alive, so looking for garbage among them is wasted.
    gc.set_threshold(0 if sys.argv[1:] and sys.argv[1] in MAKE_NO_GARBAGE else COLLECT_AFTER_OBJECTS, 30, 30)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and threads only cost time
    from fsm.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
