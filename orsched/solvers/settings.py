"""The solver's settings, and each method's defaults."""

from __future__ import annotations

from dataclasses import dataclass, replace

from orsched.model import records
from orsched.model.fields import as_choice, as_number, as_whole

METHODS = {
    "memetic": "Memetic (tuned)",
    "paper": "The paper's algorithm",
    "ga": "Genetic algorithm",
    "list-order": "List order",
    "longest-first": "Longest first",
    "weight-duration": "Weight/duration",
}
AIMS = {"least-cost": "Least cost", "practical": "Practical"}
EVOLUTIONARY = ("memetic", "paper", "ga")
MAX_POPULATION = 2000
MAX_ITERATIONS = 10_000_000
MAX_SECONDS = 86_400
DEFAULT_SECONDS = 5

# Population, Pc, Pm and iterations.
_DEFAULTS = {"memetic": (4, 0.8, 0.2, None), "paper": (30, 0.5, 0.5, 2000), "ga": (30, 0.5, 0.5, 2000)}


@dataclass(frozen=True)
class Settings:
    """None stands for the method's default; `resolved` fills those in."""

    method: str = "memetic"
    population: int | None = None
    pc: float | None = None
    pm: float | None = None
    iterations: int | None = None
    time_limit: float | None = None
    seed: int = 0
    aim: str = records.stored(since=2, default="least-cost")

    def __post_init__(self) -> None:
        as_choice(self.method, "The method", METHODS)
        as_choice(self.aim, "The aim", AIMS)
        object.__setattr__(self, "seed", as_whole(self.seed, "The seed", 0, 2**64 - 1))
        for name, check, place, least, most in (
            ("population", as_whole, "The population size", 2, MAX_POPULATION),
            ("pc", as_number, "Pc, the crossover rate,", 0, 1),
            ("pm", as_number, "Pm, the mutation rate,", 0, 1),
            ("iterations", as_whole, "The number of iterations", 1, MAX_ITERATIONS),
            ("time_limit", as_number, "The time limit, in seconds,", 0, MAX_SECONDS),
        ):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check(getattr(self, name), place, least, most))

    def resolved(self) -> Settings:
        """With the defaults filled in. Either limit may stay None, but not both."""
        if self.method not in _DEFAULTS:
            return self
        defaults = zip(("population", "pc", "pm", "iterations"), _DEFAULTS[self.method], strict=True)
        filled = replace(self, **{name: value for name, value in defaults if getattr(self, name) is None})  # type: ignore[arg-type]
        unlimited = filled.iterations is None and filled.time_limit is None
        return replace(filled, time_limit=DEFAULT_SECONDS) if unlimited else filled
