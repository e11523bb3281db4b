"""The paper's algorithm with one setting over ten seeds, and the playground's one-click experiments."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orsched.generated.days import paper_day
from orsched.kernels.common.jit import Floats
from orsched.model import Day, Plan
from orsched.resources import cores
from orsched.solvers import Settings

SEEDS = 10
GENERATED_DAY = paper_day(30, 4, seed=0)
USUAL = Settings("paper", population=30, pc=0.5, pm=0.5, iterations=200)
_SAMPLES = 40  # of each run's curves


class Experiment(NamedTuple):
    """The `finding` is about the `settings` against `USUAL`, on generated days."""

    settings: Settings
    finding: str


EXPERIMENTS = {
    "No mutation": Experiment(
        replace(USUAL, pm=0),
        "With no mutation the population loses its diversity, and the runs end on dearer plans.",
    ),
    "No crossover": Experiment(
        replace(USUAL, pc=0),
        "With no crossover there are no children for the local search to improve, and the runs end on dearer plans.",
    ),
    "A tiny population": Experiment(
        replace(USUAL, population=4),
        "Four plans soon all have one cost, which ends the run early and on a dearer plan.",
    ),
    "No local search": Experiment(
        replace(USUAL, method="ga"),
        "Without the local search the first plans cost far more, and 200 iterations do not make that up.",
    ),
}


class SeedRun(NamedTuple):
    """`best` and `diversity` have a value for each of `SeedRuns.iterations`, and stay level once the run has ended."""

    plan: Plan
    best: Floats
    diversity: Floats
    last_iteration: int


@dataclass(frozen=True)
class SeedRuns:
    """One setting's `runs`, cheapest first. `iterations` are those at which their curves were sampled."""

    day: Day
    settings: Settings
    iterations: list[int]
    runs: tuple[SeedRun, ...]

    @property
    def costs(self) -> list[float]:
        return [float(run.best[-1]) for run in self.runs]

    @property
    def mean_cost(self) -> float:
        return float(np.mean(self.costs))

    @property
    def mean_diversity(self) -> Floats:
        return np.mean([run.diversity for run in self.runs], axis=0)

    @property
    def mean_iterations(self) -> float:
        return float(np.mean([run.last_iteration for run in self.runs]))

    @property
    def middle_run(self) -> SeedRun:
        return self.runs[len(self.runs) // 2]


def run_trial(day: Day, settings: Settings, stop: threading.Event | None = None) -> SeedRuns | None:
    """None if it was stopped. The day must be in the paper's scope, and have a case."""
    stop = stop or threading.Event()
    # Most happens early, so the samples are closer there.
    iterations = sorted({round((settings.iterations or 1) * (at / _SAMPLES) ** 2) for at in range(_SAMPLES + 1)})
    with ThreadPoolExecutor(cores()) as threads:
        runs = list(threads.map(lambda seed: _run(day, replace(settings, seed=seed), iterations, stop), range(SEEDS)))
    if stop.is_set():
        return None
    return SeedRuns(day, settings, iterations, tuple(sorted(filter(None, runs), key=lambda run: run.best[-1])))


def diversity(genes: np.ndarray) -> float:
    """The share of genes in which two rows differ, on average over all pairs of rows."""
    rows, width = genes.shape
    alike = np.bincount((genes.astype(np.int64) * width + np.arange(width)).ravel())
    return float(1 - (alike * (alike - 1)).sum() / (width * rows * (rows - 1)))


def _run(day: Day, settings: Settings, iterations: list[int], stop: threading.Event) -> SeedRun | None:
    from orsched.solvers.paper.coding import decode
    from orsched.solvers.paper.evolution import Evolution

    evolution, samples, reached = Evolution(day, settings), [], -1
    for iteration in iterations:
        if stop.is_set():
            return None
        if not evolution.stop_reason:
            reached = int(evolution.next_iteration(iteration - reached)[0])
        samples.append((round(evolution.best_cost, 6), diversity(evolution.pool.genes[: evolution.pool.size])))
    best, spread = np.array(samples).T
    return SeedRun(decode(day, evolution.best_genes), best, spread, reached)
