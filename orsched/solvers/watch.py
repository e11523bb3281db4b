"""What a running method needs from its caller, and what it hands back."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from orsched.model import InputError, Plan
from orsched.model.assumptions import Assumptions
from orsched.model.fields import as_whole
from orsched.model.prices import Prices
from orsched.solvers.result import Progress, Rung


@dataclass(frozen=True)
class SearchOptions:
    """What `solve` was asked for beside its settings.

    For a practical plan, `ladder` says that changes count from a booking, and asks for the best plan with each number
    of moves. `seen` is a plan that the planner already has. It gives way only to a clearly better one. If she has
    just `refused` the change to a case, that case goes back and the rest of it stays.
    """

    start: Plan | None = None
    near: Plan | None = None
    max_changes: int | None = None
    threads: int | None = None
    prove: bool = True
    aim: str = "least-cost"
    prices: Prices = field(default_factory=Prices)
    assumptions: Assumptions = field(default_factory=Assumptions)
    ladder: bool = False
    seen: Plan | None = None
    refused: str | None = None
    advise: bool = True  # whether a day with no plan is searched for its cause, which can take seconds

    def __post_init__(self) -> None:
        if not isinstance(self.prices, Prices):
            raise InputError(f"The prices must be given as `Prices`, not {self.prices!r}.")
        if self.threads is not None:
            as_whole(self.threads, "The number of threads", 1, 4096)
        if self.max_changes is not None:
            object.__setattr__(self, "max_changes", as_whole(self.max_changes, "The most changes", 0, 10**9))
            if self.near is None:
                raise InputError("A limit on changes needs the plan to change: give `near`.")


class Outcome(NamedTuple):
    """An infinite `lower_bound` shows that no plan keeps the rules. A practical plan brings its `least_cost` along."""

    plan: Plan
    stop_reason: str
    lower_bound: float = 0
    proven: bool = False
    least_cost: "Outcome | None" = None
    history: tuple[Progress, ...] | None = None  # by default, the watch's
    ladder: tuple[Rung, ...] = ()


class Watch:
    """The clock, the stop request and the record of iterations, for one run."""

    def __init__(
        self,
        time_limit: float | None = None,
        stop: threading.Event | None = None,
        progress: Callable[[Progress], None] | None = None,
        spent: float = 0,
    ) -> None:
        self.time_limit = math.inf if time_limit is None else time_limit
        self.history: list[Progress] = []
        self._stop = stop or threading.Event()
        self._progress = progress
        self._began = time.perf_counter() - spent

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return self.time_limit - self.seconds

    def interruption(self) -> str | None:
        """The reason to end now, if there is one."""
        if self._stop.is_set():
            return "stopped"
        return "time" if self.remaining <= 0 else None

    def record(self, *iterations: Progress) -> None:
        """Keep every iteration, and report the latest."""
        self.history.extend(iterations)
        if self._progress and iterations:
            self._progress(iterations[-1])
