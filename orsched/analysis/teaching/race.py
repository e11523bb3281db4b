"""`ga`, `paper` and `memetic` on one day, one after the other, each with one core and the same time."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from orsched.analysis.improvements import Curve, improvements, reached_at
from orsched.model import Day
from orsched.solvers import solve
from orsched.solvers.settings import MAX_ITERATIONS

RUNNERS = ("ga", "paper", "memetic")


@dataclass(frozen=True)
class Lap:
    """`curve` holds the time and the cost at each improvement, and at the end."""

    method: str
    curve: Curve
    cost: float
    lower_bound: float
    stop_reason: str

    @property
    def found_at(self) -> float:
        return reached_at(self.curve)


def race(
    day: Day,
    seconds: float,
    seed: int = 0,
    stop: threading.Event | None = None,
    progress: Callable[[list[Lap]], None] | None = None,
) -> list[Lap]:
    """A lap for each method that started before `stop` was set."""
    laps: list[Lap] = []
    for method in RUNNERS:
        if stop and stop.is_set():
            break
        # Only `memetic` works on a bound of its own, within its time.
        result = solve(
            day, method, iterations=MAX_ITERATIONS, time_limit=seconds, seed=seed, threads=1,
            prove=method == "memetic", stop=stop,
        )  # fmt: skip
        laps.append(Lap(method, improvements(result), result.cost, result.lower_bound, result.stop_reason))
        if progress:
            progress(list(laps))
    return laps
