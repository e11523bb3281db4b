"""How long a sweep should take, from a brief run of its method on the day."""

import math
from dataclasses import dataclass

from orsched.analysis.sweep.design import Design
from orsched.model import Day
from orsched.model.words import count, number
from orsched.solvers import Result, Settings, solve
from orsched.solvers.memetic.effort import child_moves

_PILOTS = {
    "memetic": Settings("memetic", iterations=2, time_limit=3),
    "paper": Settings("paper", time_limit=0.3),
    "ga": Settings("ga", time_limit=0.3),
}


@dataclass(frozen=True)
class Pace:
    settings: Settings
    pilot: Result

    def seconds(self, settings: Settings) -> float:
        """A run to its iteration limit. Iterations past the pilot's last take as long as its late ones."""
        times = [step.seconds for step in self.pilot.history] or [0]
        if settings.method == "memetic":
            made = self._moves(self.settings, len(times) - 1)
            wanted_moves = self._moves(settings, settings.iterations) if settings.iterations else math.inf
            return max(times[-1], 1e-9) * wanted_moves / made + self.pilot.seconds - times[-1]
        wanted, late = settings.iterations or math.inf, max(1, len(times) // 4)
        each = (times[-1] - times[-1 - late]) / late if len(times) > late else times[-1]
        search = times[int(min(wanted, len(times) - 1))] + max(0, wanted - len(times) + 1) * max(each, 1e-9)
        return search * _plans_made(settings) / _plans_made(self.settings) + self.pilot.seconds - times[-1]

    def _moves(self, settings: Settings, iterations: int) -> int:
        """Memetic's time goes by its moves. Its generations lengthen, and are level well before the twentieth."""
        cases, children = max(1, len(self.pilot.day.cases)), settings.population or 2
        each = [child_moves(cases, generation, children) for generation in range(min(iterations, 20) + 1)]
        return children * (sum(each) + each[-1] * (iterations + 1 - len(each)))


def measure_pace(day: Day, method: str) -> Pace:
    settings = _PILOTS[method].resolved()
    return Pace(settings, solve(day, **vars(settings), threads=1, prove=False))


def sweep_seconds(design: Design, pace: Pace | None, workers: int) -> float:
    """A design that only the clock limits needs no pace. A run that converges ends sooner than this allows for."""
    limits = [math.inf if one.time_limit is None else one.time_limit for one in design.settings]
    each = [
        min(limit, pace.seconds(one)) if pace else limit for limit, one in zip(limits, design.settings, strict=True)
    ]
    return max(design.seeds * sum(each) / workers, *each)


def estimate(design: Design, pace: Pace | None, workers: int) -> str:
    time = _duration_text(sweep_seconds(design, pace, workers))
    return f"{design.runs:,} runs: about {time} on {count(workers, 'core')}."


def _plans_made(settings: Settings) -> float:
    """In one iteration of the paper's loop, whose Pc and Pm are shares of the population."""
    return ((settings.pc or 0) + (settings.pm or 0) + 0.2) * (settings.population or 1)


def _duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{number(round(seconds / 3600, 1))} h"
