"""Ctrl-C as the Stop button."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from orsched.cli.options import note
from orsched.solvers.compiler import COMPILER


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the best result so far is kept. A second one ends the command.

    So does the first while the kernels compile, as nothing has been found yet.
    """
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        again = stop.is_set()
        stop.set()
        if COMPILER.busy:
            COMPILER.kill()
            raise KeyboardInterrupt
        if again:
            raise KeyboardInterrupt
        note("Stopping with the best found so far. Press Ctrl-C again to quit without it.")

    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
