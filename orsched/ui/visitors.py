"""What the server holds in memory for each browser, which its tabs share and which outlives a refresh."""

import datetime
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.ui.jobs import Job
from orsched.workspace import Actor, Workspace
from orsched.workspace.store import Versions

State = TypeVar("State")
SAMPLE = "sample"  # stands in place of a date for the one sample or generated day that a browser has open
NO_DATE_IN_ADDRESS = "none"  # and this for the day that has none
KEEP_HOURS = 12
MOST_VISITORS = 200
_MOST_OPEN_DAYS = 12
_ANYONE = Actor("browser")


class PageState:
    """Background jobs, and the pages' own mutable values, each under a name."""

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        self._states: dict[str, Any] = {}

    def state(self, name: str, initial: Callable[[], State]) -> State:
        """Made on first use."""
        return self._states[name] if name in self._states else self._states.setdefault(name, initial())

    def start(self, name: str, job: Job) -> Job:
        """Keep the job under this name, and stop the one that it replaces."""
        if old := self.jobs.get(name):
            old.stop.set()
        self.jobs[name] = job
        return job

    def stop_jobs(self) -> None:
        for job in list(self.jobs.values()):
            job.stop.set()


@dataclass(frozen=True, eq=False)
class Step:
    """One step of undo: the day's work, the hospital's set-up or both, each before and after it.

    `version` is the one that it gave the day.
    """

    label: str
    day: tuple[Work, Work] | None = None
    hospital: tuple[Setup, Setup] | None = None
    version: int = 0


class OpenDay(PageState):
    """One browser's view of one day. `work` is the `stored` work at the `moment` that its clock has reached."""

    def __init__(self, stored: Work) -> None:
        super().__init__()
        self.stored = self.work = stored
        self.versions = Versions(0, 0, 0)
        self.moment: datetime.datetime | None = None
        self.undo: list[Step] = []
        self.redo: list[Step] = []


class Visitor(PageState):
    """One browser. Its `workspace` is in memory until days are kept; its `samples` always are.

    `changes` counts what its tabs have changed, so that they can tell each other. `actor` names it in the log.
    """

    def __init__(self, sample: Work, actor: Actor = _ANYONE) -> None:
        super().__init__()
        self.actor, self.lock, self.changes = actor, threading.RLock(), 0
        self.workspace, self.samples = Workspace(), Workspace()
        self.samples.add(SAMPLE, sample, _ANYONE)
        self.last_opened: str | None = None
        self._days: OrderedDict[str, OpenDay] = OrderedDict()  # the least recently used comes first

    def workspace_of(self, date: str) -> Workspace:
        return self.samples if date == SAMPLE else self.workspace

    def open_day(self, date: str, stored: Work) -> OpenDay:
        self._days[date] = self._days.pop(date) if date in self._days else OpenDay(stored)
        if len(self._days) > _MOST_OPEN_DAYS:
            self.forget_day(next(iter(self._days)))
        return self._days[date]

    def forget_day(self, date: str) -> None:
        if day := self._days.pop(date, None):
            day.stop_jobs()

    def stop_jobs(self) -> None:
        super().stop_jobs()
        for day in list(self._days.values()):
            day.stop_jobs()


class Visitors:
    """Each browser's `Visitor` by a key, for a bounded time and number."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._held: OrderedDict[str, tuple[float, Visitor]] = OrderedDict()  # the least recently used comes first

    def find(self, token: str) -> Visitor | None:
        with self._lock:
            return self._held[token][1] if token in self._held else None

    def get(self, token: str, new: Callable[[], Visitor]) -> Visitor:
        with self._lock:
            self.drop_expired()
            visitor = self._held.pop(token)[1] if token in self._held else new()
            if len(self._held) >= MOST_VISITORS:
                # One who only looked at the sample loses nothing by going first.
                self._drop(min(self._held, key=lambda other: self._held[other][1].changes > 0))
            self._held[token] = (self._clock(), visitor)
            return visitor

    def drop_expired(self) -> None:
        with self._lock:
            oldest = self._clock() - KEEP_HOURS * 3600
            for token in [token for token, (used, _) in self._held.items() if used < oldest]:
                self._drop(token)

    def _drop(self, token: str) -> None:
        self._held.pop(token)[1].stop_jobs()
