"""Run many independent tasks on any `concurrent.futures` executor, with partial results and Stop."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TypeVar

from orsched.model import InputError
from orsched.resources import cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_POLL_SECONDS = 0.05
_CONNECT_SECONDS = 10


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
    a task that was cut short is left out, so an answer should say which task it belongs to.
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
            answers |= {pending.pop(future): future.result() for future in finished}
            if finished and progress:
                progress([answers[at] for at in sorted(answers)])
    return [answers[at] for at in sorted(answers)]


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at `address`; with no address None, which stands for this machine."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--scheduler needs Dask. Install orsched with its extra: orsched[dask].") from None
    try:
        get_address_host_port(address)
    except ValueError:
        raise InputError(f"--scheduler takes an address such as tcp://127.0.0.1:8786, not '{address}'.") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise InputError(f"No Dask scheduler answers at '{address}': {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The Dask scheduler at '{address}' has no workers.") from None
        yield client.get_executor(pure=False)
