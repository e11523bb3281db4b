"""Threads that run kernels while the calling thread watches the clock."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

Value = TypeVar("Value")
_POLL_SECONDS = 0.01


class Crew:
    """`control` is read by running kernels: they end at that cost, so at once if it is infinite."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self.control = np.full(1, -1.0)
        self.must_halt: Callable[[], object] = lambda: False
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="orsched")

    @property
    def halted(self) -> bool:
        return self.control[0] == math.inf

    def run(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """The tasks' results, in the tasks' order."""
        futures = [self._pool.submit(task) for task in tasks]
        while wait(futures, _POLL_SECONDS).not_done:
            if self.must_halt():
                self.control[0] = math.inf
        return [future.result() for future in futures]

    def close(self) -> None:
        self.control[0] = math.inf
        self._pool.shutdown(cancel_futures=True)
        self.must_halt = lambda: True  # lets go of the search, which holds the crew
