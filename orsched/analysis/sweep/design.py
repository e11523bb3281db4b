"""Which runs a sweep makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from orsched.model import InputError
from orsched.model.fields import as_choice, as_whole
from orsched.solvers import Settings
from orsched.solvers.settings import EVOLUTIONARY

PARAMETERS = {"population": "Population size", "pc": "Pc", "pm": "Pm", "iterations": "Iterations"}
MAX_RUNS = 1000
MAX_ITERATIONS = 100_000
DEFAULT_SEEDS = 5
RUN_SECONDS = 1.0  # for a method that has no iteration limit of its own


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
        """Whether only the clock ends the runs."""
        return all(settings.iterations is None for settings in self.settings)


def _limited(settings: Settings) -> Settings:
    filled = settings.resolved()
    return filled if filled.iterations or settings.time_limit is not None else replace(filled, time_limit=RUN_SECONDS)
