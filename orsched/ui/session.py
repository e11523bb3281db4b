"""Everything that one browser is working on. Its tabs share it, and it outlives a refresh."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from orsched.model import InputError
from orsched.planning.history import History
from orsched.planning.work import Work
from orsched.ui.jobs import Job

State = TypeVar("State")


class Session:
    """`revision` counts changes to the work. A key that includes it resets a table editor after each change.

    `news` and `errors` hold plain text, which the shell shows once, on whichever page runs next.
    """

    def __init__(self, work: Work) -> None:
        self.history = History(work)
        self.revision = 0
        self.jobs: dict[str, Job] = {}
        self.news: list[str] = []
        self.errors: list[str] = []
        self.lock = threading.RLock()
        self._states: dict[str, Any] = {}

    @property
    def work(self) -> Work:
        return self.history.work

    def commit(self, work: Work, label: str) -> None:
        """Make a change that can be undone. The label names it: 'Move case 14'."""
        self._step(lambda history: history.commit(work, label))

    def amend(self, work: Work) -> None:
        """Complete the last change, with no undo step of its own."""
        self._step(lambda history: history.amend(work))

    def amend_every_step(self, change: Callable[[Work], Work]) -> None:
        self._step(lambda history: history.everywhere(change))

    def undo(self) -> None:
        self._step(History.undo)

    def redo(self) -> None:
        self._step(History.redo)

    def state(self, name: str, initial: Callable[[], State]) -> State:
        """A page's own mutable state, made on first use."""
        with self.lock:
            if name not in self._states:
                self._states[name] = initial()
            return self._states[name]

    def start(self, name: str, job: Job) -> Job:
        """Keep the job under this name, and stop the one that it replaces."""
        with self.lock:
            if name in self.jobs:
                self.jobs[name].stop.set()
            self.jobs[name] = job
        return job

    def stop_jobs(self) -> None:
        for job in list(self.jobs.values()):
            job.stop.set()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """For a widget's callback: bad input becomes a message on the page."""
        try:
            with self.lock:
                yield
        except InputError as error:
            self.errors.append(str(error))

    def _step(self, change: Callable[[History], History]) -> None:
        with self.lock:
            history = change(self.history)
            self.revision += history is not self.history
            self.history = history
