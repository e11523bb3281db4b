"""Threads that run kernels while the calling thread watches the clock."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from orsched.kernels.common.jit import Floats

Value = TypeVar("Value")
_POLL_SECONDS = 0.005


def new_control() -> Floats:
    """Running kernels read it: they end at that cost or less, and so at once if it is infinite."""
    return np.full(1, -1.0)


def halt(control: Floats) -> None:
    control[0] = math.inf


class ThreadPool:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix="orsched")

    def start(self, task: Callable[[], Value]) -> Future[Value]:
        return self._executor.submit(task)

    def run(self, tasks: Sequence[Callable[[], Value]], poll: Callable[[], object]) -> list[Value]:
        """The tasks' results, in the tasks' order. Meanwhile `poll` is called every few milliseconds."""
        futures = [self.start(task) for task in tasks]
        while wait(futures, _POLL_SECONDS).not_done:
            poll()
        return [future.result() for future in futures]

    def close(self) -> None:
        """Without waiting: a proof that has been halted may take a moment to notice."""
        self._executor.shutdown(wait=False, cancel_futures=True)
