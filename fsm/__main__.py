"""The command as a process of its own."""

import gc

COLLECT_AFTER_OBJECTS = 200_000


def run() -> None:
    # Records are many small objects that all stay alive, so looking for garbage among them is wasted.
    gc.set_threshold(COLLECT_AFTER_OBJECTS, 30, 30)
    from fsm.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
