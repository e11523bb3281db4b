"""One run of the paper's algorithm: its arrays, and the slices of time in which the kernel advances it."""

import math
from collections.abc import Iterator

import numpy as np

from orsched.kernels.common.jit import Floats
from orsched.kernels.common.rng import new_state
from orsched.kernels.paper.chromosome import Genes
from orsched.kernels.paper.loop import ROW, Choices, Individuals, advance, has_converged
from orsched.model import Day
from orsched.solvers.paper.coding import encode
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Watch

_SLICE_SECONDS = 0.02
_MOST_GROWTH = 4  # from one slice to the next, in case the clock is too coarse to time a short one
_MOST_WORK = 30_000_000  # in a slice, counted in pairs of cases that COVERT might compare


class Evolution:
    """The outcome depends on the seed and the number of steps taken, never on how they were sliced."""

    def __init__(self, day: Day, settings: Settings) -> None:
        settings = settings.resolved()
        assert settings.population and settings.iterations and settings.pc is not None and settings.pm is not None
        size, width = settings.population, len(day.cases) + len(day.rooms) - 1
        children, mutants = (math.floor(round(size * share, 9) + 0.5) for share in (settings.pc, settings.pm))
        rows = size + children + mutants
        self.day = encode(day)
        self.pool = Individuals(
            genes=np.zeros((rows, width), np.int16),
            costs=np.zeros(rows),
            wheel=np.zeros(rows),
            next_genes=np.zeros((size, width), np.int16),
            next_costs=np.zeros(size),
            kept=np.zeros(len(day.cases), np.bool_),
            cursor=np.zeros(2, np.int64),
            size=size,
            children=children,
            use_covert=settings.method == "paper",
        )
        self.choices = Choices(
            parent_pointers=np.zeros((children, 2)),
            parents=np.zeros((children, 2), np.int64),
            segments=np.zeros((children, 2), np.int64),
            mutations=np.zeros((mutants, 4), np.int64),
            survivors=np.zeros(size, np.int64),
        )
        self.stop_reason = ""
        self._state = new_state(settings.seed)
        self._iterations = settings.iterations
        self._iteration_steps = children + mutants + 1

    @property
    def best_genes(self) -> Genes:
        return self.pool.genes[self._costs_so_far.argmin()]

    @property
    def best_cost(self) -> float:
        return float(self._costs_so_far.min())

    @property
    def _costs_so_far(self) -> Floats:
        return self.pool.costs[: self.pool.cursor[ROW]]

    def advance(self, steps: int) -> Floats:
        """Take some steps. Returns a row for each iteration that ended: number, best, mean and convergence."""
        log = np.empty((steps // self._iteration_steps + 2, 4))
        log = log[: advance(self.day, self.pool, self.choices, self._state, steps, self._iterations, log)]
        if len(log):
            iteration, _, _, convergence = log[-1]
            if has_converged(int(iteration), convergence):
                self.stop_reason = "converged"
            elif iteration >= self._iterations:
                self.stop_reason = "iterations"
        return log

    def next_iteration(self, count: int = 1) -> Floats:
        """Run up to `count` iterations, and return the last one's row. The first call makes the first population."""
        return self.advance(count * self._iteration_steps if self.pool.cursor[ROW] else self.pool.size + 1)[-1]

    def slices(self, watch: Watch) -> Iterator[Floats]:
        """Advance until there is a `stop_reason`, pausing every 20 ms or so. At least one individual is made."""
        # A slice that was sized on cheap mutants may run into children, each of which needs COVERT.
        steps, most_steps = 1, _MOST_WORK * self.day.rooms // (1 + len(self.day.length) ** 2)
        while not self.stop_reason:
            began = watch.seconds
            log = self.advance(steps)
            took = watch.seconds - began
            yield log
            self.stop_reason = self.stop_reason or watch.interruption() or ""
            wanted = min(_SLICE_SECONDS, watch.remaining / 2)
            steps = max(1, min(most_steps, int(steps * min(_MOST_GROWTH, wanted / max(took, 1e-9)))))
