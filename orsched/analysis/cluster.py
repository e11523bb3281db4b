"""A Dask cluster as an executor that notices when the cluster fails."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from orsched.model import InputError

_CONNECT_SECONDS = 10
_SILENT_SECONDS = 30.0  # long enough for a worker to be restarted
_POLL_SECONDS = 0.5


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at `address`; with no address None, which stands for this machine.

    If the cluster fails, the unfinished tasks are cancelled, so a batch ends with its answers so far. Show them inside
    the block: leaving it raises an `InputError` that names the cause.
    """
    if address is None:
        yield None
        return
    with _connected(address) as client:
        executor = _WatchedExecutor(client, address)
        try:
            yield executor
        except (InputError, KeyboardInterrupt):
            if executor.fault is None:  # otherwise it is only a complaint that there are no answers
                raise
        finally:
            executor.shutdown()
    if executor.fault:
        outcome = "The results are only those that had finished." if executor.answered else "Nothing had finished."
        raise InputError(f"{executor.fault} {outcome}")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--scheduler needs Dask. Install orsched with its extra: orsched[dask].") from None
    try:
        get_address_host_port(address)
    except ValueError:
        raise InputError(f"--scheduler takes an address such as tcp://127.0.0.1:8786, not '{address}'.") from None
    with ExitStack() as cleanup:
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            cleanup.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)  # or each broken connection prints a traceback
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except OSError as error:
            raise InputError(f"No Dask scheduler answers at '{address}': {str(error) or 'Timed out'}") from None
        cleanup.callback(_close, client)
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except OSError:
            raise InputError(f"The Dask scheduler at '{address}' has no workers.") from None
        yield client


def _close(client: Any) -> None:
    with suppress(OSError):  # a lost scheduler does not say goodbye
        client.close(timeout=_CONNECT_SECONDS)


class _WatchedExecutor(Executor):
    """Dask's own executor waits for ever for a worker. The coroutines here all run on the client's one thread."""

    def __init__(self, client: Any, address: str) -> None:
        self.fault: str | None = None
        self.answered = 0
        self._client, self._address = client, address
        self._scheduler_lost = f"The Dask scheduler at '{address}' was lost."
        self._waiting: set[Any] = set()
        self._start = partial(asyncio.run_coroutine_threadsafe, loop=client.loop.asyncio_loop)
        self._watcher = self._start(self._watch())

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        return self._start(self._answer(pickle.dumps(partial(function, *arguments, **options))))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._watcher.cancel()

    async def _answer(self, packed: bytes) -> Any:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        self._waiting.add(waiter := asyncio.current_task())
        try:
            if self._client.status != "running":
                self._fail(self._scheduler_lost)
            if self.fault is None:
                answer = await self._client.submit(_unpacker(), packed, pure=False)
                self.answered += 1
                return answer
        except ImportError as error:
            self._fail(f"A Dask worker cannot run orsched: {error}. Install the same orsched on every worker.")
        except KilledWorker:
            self._fail("A task ended each Dask worker that tried it, perhaps for lack of memory.")
        except (FutureCancelledError, OSError):
            self._fail(self._scheduler_lost)
        finally:
            self._waiting.discard(waiter)
        raise asyncio.CancelledError

    async def _watch(self) -> None:
        """Dask gives a lost worker's tasks to the others, so one worker with a heartbeat is enough."""
        heartbeats: set[float] = set()
        heard = time.monotonic()
        while time.monotonic() - heard < _SILENT_SECONDS:
            try:
                state = await asyncio.wait_for(self._client.scheduler.identity(n_workers=-1), _SILENT_SECONDS)
            except OSError:
                return self._fail(self._scheduler_lost)
            latest = {worker["last_seen"] for worker in state["workers"].values()}
            if latest - heartbeats:
                heartbeats, heard = latest, time.monotonic()
            await asyncio.sleep(_POLL_SECONDS)
        return self._fail(f"Every worker of '{self._address}' was lost: none has answered for {_SILENT_SECONDS:g} s.")

    def _fail(self, cause: str) -> None:
        self.fault = self.fault or cause
        while self._waiting:
            self._waiting.pop().cancel()


def _unpacker() -> Callable[[bytes], Any]:
    """A local function is sent as code, so the scheduler needs no orsched, and a worker can say that it has none."""

    def unpack_and_run(packed: bytes) -> Any:
        try:
            task = pickle.loads(packed)
        except AttributeError as error:  # another version
            raise ImportError(str(error)) from None
        return task()

    return unpack_and_run
