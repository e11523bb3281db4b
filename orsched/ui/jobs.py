"""Long work on a thread of its own, since any click aborts a running page."""

from __future__ import annotations

import concurrent.futures.thread  # noqa: F401 (its exit hook must be registered before ours)
import logging
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from orsched.model import InputError
from orsched.ui import compilation

_log = logging.getLogger(__name__)
_stops: set[threading.Event] = set()  # of the jobs that are running


def stop_all() -> None:
    for stop in list(_stops):
        stop.set()


# Python waits for a study's thread pool before it calls `atexit` functions. These hooks run earlier, the last first.
threading._register_atexit(stop_all)  # type: ignore[attr-defined]


class Job:
    """Runs `task(job)`, which watches `job.stop`, may call `job.report`, and must not call Streamlit.

    `inputs` is whatever the task was started on; compare it with today's to mark a result as out of date.
    Once `running` is false there is a `result` or an `error`, or neither if it was stopped before it began.

    The task waits until the packages of kernels in `compiled` are, or all of them if that is True. Where it would have
    to, `stand_in` runs first, and any result that it gives is the job's.

    While one that `holds_clock` runs or awaits a choice, the day's time stands, as a new time would outdate its plan.
    """

    def __init__(
        self,
        title: str,
        task: Callable[[Job], Any],
        inputs: Any = None,
        compiled: bool | Sequence[str] = True,
        stand_in: Callable[[Job], Any] | None = None,
        holds_clock: bool = False,
    ) -> None:
        self.title, self.holds_clock = title, holds_clock
        self.inputs = inputs
        self.stop = threading.Event()
        self._packages = () if isinstance(compiled, bool) else compiled
        self.waiting = bool(compiled) and not compilation.finished(*self._packages)
        self.fraction = 0.0
        self.text = ""
        self.partial: Any = None
        self.result: Any = None
        self.error: str | None = None
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(task, stand_in), name=title, daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def seconds(self) -> float:
        """Since the wait began, and then since the task did."""
        return time.monotonic() - self._began

    def report(self, fraction: float, text: str = "", partial: Any = None) -> None:
        self.fraction, self.text = min(1.0, max(0.0, fraction)), text
        if partial is not None:
            self.partial = partial

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _kernels_came(self) -> bool:
        while self.waiting and not compilation.finished(*self._packages):
            if self.stop.wait(0.1):
                return False
        self.waiting, self._began = False, time.monotonic()
        return True

    def _run(self, task: Callable[[Job], Any], stand_in: Callable[[Job], Any] | None) -> None:
        _stops.add(self.stop)
        try:
            if self.waiting and stand_in:
                self.result = stand_in(self)
            if self.result is None and self._kernels_came():
                self.result = task(self)
        except InputError as error:
            self.error = str(error)
        except Exception as error:
            _log.exception("%s failed", self.title)
            self.error = f"{self.title} failed unexpectedly ({type(error).__name__}: {error}). Your work is unchanged."
        finally:
            _stops.discard(self.stop)
