"""Run a sweep, and say what it shows."""

import threading
from bisect import bisect_right
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import fmean, stdev
from typing import Any, NamedTuple

import numpy as np

from orsched.analysis.batch import run_batch
from orsched.analysis.improvements import improvements, reached_at
from orsched.analysis.sweep.design import Design
from orsched.model import Day
from orsched.model.metrics import tidy
from orsched.model.words import count, number
from orsched.solvers import Settings, solve

_BOUND_SECONDS = 3
_BOUND_ITERATIONS = 20
_CURVE_POINTS = 150
_LEVEL, _SHUFFLES = 0.05, 2000
_ENOUGH_SEEDS = 4  # with fewer, no two settings can differ at the test's level


class SweepRun(NamedTuple):
    """`steps` holds the best cost at each improvement and at the end: by the second if only the clock limits the run,
    else by iteration. `reached_at` is the second at which the run first had its final cost.
    """

    settings: Settings
    cost: float
    seconds: float
    steps: tuple[tuple[float, float], ...]
    reached_at: float = 0


@dataclass(frozen=True)
class Tried:
    """One setting's runs."""

    settings: Settings
    runs: tuple[SweepRun, ...]

    @property
    def costs(self) -> list[float]:
        return [run.cost for run in self.runs]

    @property
    def mean(self) -> float:
        return fmean(self.costs)

    @property
    def deviation(self) -> float:
        return stdev(self.costs) if len(self.runs) > 1 else 0

    @property
    def seconds(self) -> float:
        return fmean(run.seconds for run in self.runs)

    @property
    def times(self) -> list[float]:
        return [run.reached_at for run in self.runs]

    @property
    def reached_at(self) -> float:
        return fmean(self.times)

    @cached_property
    def curve(self) -> list[tuple[float, float]]:
        """The best cost so far, averaged over the seeds. A run that has ended stays at its last cost."""
        marks = sorted({mark for run in self.runs for mark, _ in run.steps})
        begun = max(run.steps[0][0] for run in self.runs)
        marks = [mark for mark in marks if mark >= begun]
        marks = sorted({*marks[:: 1 + len(marks) // _CURVE_POINTS], marks[-1]})
        return [(mark, fmean(_cost_at(run, mark) for run in self.runs)) for mark in marks]


@dataclass(frozen=True)
class Sweep:
    """The runs that are done. `proven` says that some plan costs as little as `bound`."""

    day: Day
    design: Design
    bound: float = 0
    proven: bool = False
    runs: tuple[SweepRun, ...] = ()

    @cached_property
    def tried(self) -> list[Tried]:
        every = (Tried(one, tuple(run for run in self.runs if run.settings == one)) for one in self.design.settings)
        return [tried for tried in every if tried.runs]

    @cached_property
    def ranked(self) -> list[Tried]:
        """By mean cost, and where that ties, by the mean time to reach it."""
        return sorted(self.tried, key=lambda tried: (tidy(tried.mean), tried.reached_at))

    @property
    def best(self) -> Tried:
        return self.ranked[0]

    def standing(self, tried: Tried) -> str:
        if tried is self.best:
            return "Best"
        if tidy(tried.mean) == tidy(self.best.mean):
            return "Same cost, slower" if differ(tried.times, self.best.times) else "Same cost"
        return "Within noise" if tried in self.as_good else "Worse"

    @cached_property
    def as_good(self) -> list[Tried]:
        """The settings within the noise of the best. None is singled out unless all of them together differ."""
        if not differ(*(tried.costs for tried in self.tried)):
            return self.tried
        return [tried for tried in self.tried if not differ(tried.costs, self.best.costs)]

    @property
    def yardstick(self) -> str:
        return "the optimum" if self.proven or any(run.cost <= self.bound for run in self.runs) else "the lower bound"

    def excess(self, cost: float) -> float:
        """Above the bound: in per cent, or where the bound is 0 as the cost itself."""
        return 100 * (cost / self.bound - 1) if self.bound else cost

    @property
    def verdict(self) -> str:
        excess = self.excess(self.best.mean)
        level = f"{number(excess)}{'%' if self.bound else ''} above {self.yardstick}" if excess else "at the optimum"
        if len({run.cost for run in self.runs}) == 1:
            return f"Every run ended {level}. {self._on_time()}"
        tied = sum(tidy(tried.mean) == tidy(self.best.mean) for tried in self.tried)
        soonest = f" (the soonest of {tied} that tie)" if tied > 1 else ""
        best = f"{self.design.name(self.best.settings)} did best{soonest}, on average {level}"
        if len(self.as_good) == len(self.tried):
            few = min(len(tried.runs) for tried in self.tried) < _ENOUGH_SEEDS
            return f"{best}, but the differences are within the noise" + (" of so few seeds." if few else ".")
        if others := len(self.as_good) - 1:
            return f"{best}, with {count(others, 'other setting')} within the noise of it."
        return f"{best}, and beat every other setting by more than the noise."

    def _on_time(self) -> str:
        first, last = self.best, self.ranked[-1]
        if not differ(*(tried.times for tried in self.tried)):
            return "These settings make no difference on this day: their times to reach it are within the noise."
        return (
            f"{self.design.name(first.settings)} reached it soonest, in {first.reached_at:.2g} s; "
            f"{self.design.name(last.settings)} took {last.reached_at:.2g} s."
        )

    def to_dict(self) -> dict[str, Any]:
        rows = [
            self.design.values(tried.settings)
            | {"costs": tried.costs, "mean_cost": tried.mean, "mean_seconds": round(tried.seconds, 4)}
            | {"mean_seconds_to_cost": round(tried.reached_at, 4)}
            | {"within_noise_of_best": tried in self.as_good}
            for tried in self.tried
        ]
        return {"method": self.design.base.method, "lower_bound": self.bound, "verdict": self.verdict, "settings": rows}


def run_sweep(
    day: Day,
    design: Design,
    *,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Sweep], None] | None = None,
    repeatable: bool = True,
) -> Sweep:
    """Seed by seed, so that a sweep that is stopped early has tried every setting about as often.

    Unless it must be `repeatable`, the search for the bound goes by the clock, which is far quicker on a hard day.
    """
    timed = not repeatable or any(settings.time_limit is not None for settings in design.settings)
    limit: dict[str, Any] = {"time_limit": _BOUND_SECONDS} if timed else {"iterations": _BOUND_ITERATIONS}
    reference = solve(day, **limit, stop=stop)
    sweep = Sweep(day, design, reference.lower_bound, reference.status == "optimal")
    tasks = [(settings, design.base.seed + at) for at in range(design.seeds) for settings in design.settings]
    report = (lambda runs: progress(replace(sweep, runs=tuple(runs)))) if progress else None
    return replace(
        sweep, runs=tuple(run_batch(partial(_run, day), tasks, executor=executor, stop=stop, progress=report))
    )


def _run(day: Day, task: tuple[Settings, int], stop: threading.Event | None) -> SweepRun:
    settings, seed = task
    result = solve(day, **vars(replace(settings, seed=seed)), threads=1, prove=False, stop=stop)
    timed, history = settings.iterations is None, result.history
    first_reached = {step.best: step.seconds if timed else step.iteration for step in reversed(history)}
    end = result.seconds if timed else history[-1].iteration if history else 0
    steps = (*((mark, cost) for cost, mark in reversed(first_reached.items())), (end, result.cost))
    return SweepRun(settings, result.cost, result.seconds, steps, reached_at(improvements(result)))


def _cost_at(run: SweepRun, mark: float) -> float:
    return run.steps[bisect_right(run.steps, mark, key=lambda step: step[0]) - 1][1]


def differ(*samples: Sequence[float]) -> bool:
    """A permutation test: true if under one shuffle in twenty sets the samples' mean ranks as far apart as they are."""
    pooled, sizes = np.concatenate(samples), np.array([len(sample) for sample in samples])
    ordered = np.sort(pooled)
    ranks = (np.searchsorted(ordered, pooled, "left") + np.searchsorted(ordered, pooled, "right")) / 2
    shuffled = np.random.default_rng(0).permuted(np.tile(ranks, (_SHUFFLES, 1)), axis=1)
    sums = np.add.reduceat(np.vstack([ranks, shuffled]), np.cumsum(sizes) - sizes, axis=1)
    spread = (sums**2 / sizes).sum(axis=1)
    return bool(np.mean(spread >= spread[0] * (1 - 1e-12)) < _LEVEL)
