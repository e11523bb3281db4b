"""Which runs a sweep makes, and how long they should take."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from orsched.model import Day, InputError
from orsched.model.fields import as_choice, as_whole
from orsched.model.words import count, number
from orsched.solvers import Settings, solve
from orsched.solvers.settings import EVOLUTIONARY

PARAMETERS = {"population": "Population size", "pc": "Pc", "pm": "Pm", "iterations": "Iterations"}
MAX_RUNS = 1000
MAX_ITERATIONS = 100_000
DEFAULT_SEEDS = 5
RUN_SECONDS = 0.5  # for a method that has no iteration limit of its own
_PILOT_SECONDS = 0.3


@dataclass(frozen=True)
class Design:
    """Every combination of the `varied` values on top of `base`, each run with `seeds` seeds from the base's on."""

    base: Settings
    varied: Mapping[str, Sequence[float]]
    seeds: int = DEFAULT_SEEDS

    def __post_init__(self) -> None:
        as_choice(self.base.method, "The method of a sweep", EVOLUTIONARY)
        as_whole(self.seeds, "The number of seeds", 2, MAX_RUNS)
        if not 1 <= len(self.varied) <= 2:
            raise InputError("A sweep varies one or two of population, pc, pm and iterations.")
        for name, values in self.varied.items():
            as_choice(name, "What a sweep varies", PARAMETERS)
            if len(set(values)) < 2:
                raise InputError(f"{PARAMETERS[name]} needs at least two different values to sweep.")
        if self.runs > MAX_RUNS:
            raise InputError(
                f"This sweep has {self.runs:,} runs; the limit is {MAX_RUNS:,}. Use fewer values or seeds."
            )
        if max(settings.iterations or 0 for settings in self.settings) > MAX_ITERATIONS:
            raise InputError(f"A run of a sweep may have at most {MAX_ITERATIONS:,} iterations.")

    @property
    def runs(self) -> int:
        return self.seeds * math.prod(len(set(values)) for values in self.varied.values())

    @cached_property
    def settings(self) -> list[Settings]:
        combinations = product(*(sorted(set(values)) for values in self.varied.values()))
        return [_limited(replace(self.base, **dict(zip(self.varied, one, strict=True)))) for one in combinations]  # type: ignore[arg-type]

    def values(self, settings: Settings) -> dict[str, Any]:
        return {name: getattr(settings, name) for name in self.varied}

    def name(self, settings: Settings) -> str:
        return ", ".join(f"{PARAMETERS[name]} {value:,g}" for name, value in self.values(settings).items())

    @property
    def timed(self) -> bool:
        """Whether only the clock ends the runs. Their time is then known with no `measure_pace`."""
        return all(settings.iterations is None for settings in self.settings)

    def seconds(self, pace: float | None, workers: int) -> float:
        """About the longest that the runs will take. A run that converges ends sooner."""
        limits = [math.inf if one.time_limit is None else one.time_limit for one in self.settings]
        each = [min(limit, (pace or math.inf) * _effort(one)) for limit, one in zip(limits, self.settings, strict=True)]
        return max(self.seeds * sum(each) / workers, *each)

    def estimate(self, pace: float | None, workers: int) -> str:
        time = _duration_text(self.seconds(pace, workers))
        return f"{self.runs:,} runs: up to about {time} on {count(workers, 'core')}."


def measure_pace(day: Day, method: str) -> float:
    """Seconds for each unit of effort, from a brief run of the method on this day."""
    settings = Settings(method, time_limit=_PILOT_SECONDS).resolved()
    result = solve(day, **vars(settings), threads=1, prove=False)
    iterations = max(1, result.history[-1].iteration if result.history else 0)
    return max(result.seconds, 1e-6) / _effort(replace(settings, iterations=iterations))


def _duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{number(round(seconds / 3600, 1))} h"


def _limited(settings: Settings) -> Settings:
    filled = settings.resolved()
    return filled if filled.iterations or settings.time_limit is not None else replace(filled, time_limit=RUN_SECONDS)


def _effort(settings: Settings) -> float:
    """The plans made in a run: the first population, then each iteration's children and mutants, and its selection."""
    made = (settings.pc or 0) + (settings.pm or 0) + 0.1
    return (settings.population or 0) * (1 + made * (settings.iterations or math.inf))
