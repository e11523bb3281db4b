"""Run many independent tasks on any `concurrent.futures` executor, with partial results and Stop."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from orsched.resources import cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_POLL_SECONDS = 0.05


def run_batch(
    function: Callable[[Task, threading.Event | None], Answer],
    tasks: Sequence[Task],
    *,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[list[Answer]], None] | None = None,
) -> list[Answer]:
    """The answers of `function(task, stop)`, in the order of the tasks, whatever order they finish in.

    The default executor has a thread for each core, since the kernels release the GIL. For other processes,
    `function` must be a module's own (or a `partial` of one); it gets None for `stop` there.

    `progress` is called on the calling thread with the answers so far. Setting `stop` returns those answers:
    a task that was cut short or cancelled is left out, so an answer should say which task it belongs to.
    """
    stop, abandoned = stop or threading.Event(), threading.Event()
    answers: dict[int, Answer] = {}
    with ExitStack() as cleanup:
        pool = executor or cleanup.enter_context(ThreadPoolExecutor(cores(), "orsched-batch"))
        signal = abandoned if isinstance(pool, ThreadPoolExecutor) else None
        cleanup.callback(abandoned.set)
        # The partial keeps Dask from taking a task's tuples apart.
        pending = {pool.submit(partial(function, task, signal)): at for at, task in enumerate(tasks)}
        cleanup.callback(lambda: [future.cancel() for future in reversed(pending)])
        while pending and not stop.is_set():
            finished, _ = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            places = {future: pending.pop(future) for future in finished}
            new = {at: future.result() for future, at in places.items() if not future.cancelled()}
            answers |= new
            if new and progress:
                progress([answers[at] for at in sorted(answers)])
    return [answers[at] for at in sorted(answers)]
