"""The memetic loop on a horizon, with the lower bound beside it."""

import itertools
from collections.abc import Callable
from contextlib import closing
from functools import partial
from statistics import fmean
from typing import NamedTuple

from orsched.kernels.common.jit import Floats, Ints
from orsched.kernels.common.rng import State, new_state
from orsched.model.metrics import tidy
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.selection import Selection
from orsched.solvers.memetic.thread_pool import ThreadPool, halt, new_control
from orsched.solvers.result import Progress
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Watch
from orsched.solvers.weeks.bounds import Bounds
from orsched.solvers.weeks.breeder import Breeder
from orsched.solvers.weeks.encoding import HorizonEncoding
from orsched.solvers.weeks.local_search import Individual, LocalSearch, by_score

# Moves of one child for each case: at first, their growth in each generation, and at most.
_FIRST_MOVES, _GROWTH, _MOST_MOVES = 300, 3, 40_000
_LONGEST_SEARCH = 30_000_000  # moves
_MOVES_PER_PAIR = 200  # of cases, at most, so that a small horizon does not wait
_PATIENCE = 30  # generations with no gain
_PACE = 4  # moves that count as one, since `Pacing` takes none to be quicker than a day's
_BOUND_STEPS = 800  # in each generation, when there is no clock to go by

Recipe = Callable[[int, Floats, State], Individual]  # from a number of moves, and the control that can halt it


class Found(NamedTuple):
    best: Individual
    lower_bound: float
    stop_reason: str


def evolve(
    encoding: HorizonEncoding,
    settings: Settings,
    watch: Watch,
    threads: int,
    start: Ints,
    share: float = 1,
    relaxed: HorizonEncoding | None = None,
) -> Found:
    """Search for `share` of the time limit. The bound is that of `relaxed`, by default of `encoding` itself."""
    with closing(ThreadPool(threads)) as pool:
        pacing = Pacing(watch, threads, share)
        return _Evolution(LocalSearch(encoding), Bounds(relaxed or encoding), settings, watch, pool, pacing).run(start)


class _Evolution:
    """With no time limit, every choice depends on the seed and the generation alone, and never on the threads."""

    def __init__(
        self, search: LocalSearch, bounds: Bounds, settings: Settings, watch: Watch, pool: ThreadPool, pacing: Pacing
    ) -> None:
        self._search, self._bounds, self._settings = search, bounds, settings
        self._watch, self._pool, self._pacing = watch, pool, pacing
        self._breeder = Breeder(search, settings.pc or 0, settings.pm or 0)
        self._population = Selection(settings.population or 2, by_score, self._breeder.distance)
        self._timed, self._control = settings.time_limit is not None, new_control()
        self._children = max(self._population.size, pool.threads if self._timed else 0)

    @property
    def _best(self) -> Individual:
        return min(self._population.members, key=by_score)

    def run(self, given: Ints) -> Found:
        """Generation 0 makes the first population. What was given gives way only to something better."""
        start = self._search.mended(given, new_state(self._settings.seed))
        self._population.admit([start])
        try:
            last_gain = 0
            for generation in itertools.count():
                before = self._best.score
                founder = partial(self._breeder.founder, start)
                self._generation(generation, partial(self._breeder.child, self._population) if generation else founder)
                self._record(generation)
                last_gain = generation if self._best.score < before else last_gain
                if reason := self._reason_to_end(generation, generation - last_gain):
                    return Found(min(start, self._best, key=by_score), self._bounds.bound, reason)
        finally:
            halt(self._control)
        raise AssertionError

    def _generation(self, generation: int, recipe: Recipe) -> None:
        cases = len(self._search.movable)
        most = min(_MOST_MOVES, _MOVES_PER_PAIR * cases)
        moves = min(_LONGEST_SEARCH, cases * min(most, _FIRST_MOVES * _GROWTH ** min(generation, 20)))
        proving = generation > 0 and self._bounds.busy and not self._best.score.missing
        total = 1 + moves * self._children // _PACE
        stretch = self._pacing.stretch(total, self._children, proving) if generation else 1
        seeds = (new_state(self._settings.seed, generation, at) for at in range(self._children))
        tasks: list[Callable[[], Individual | None]] = [
            partial(self._make, recipe, int(stretch * moves), rng) for rng in seeds
        ]
        if proving:
            seconds = self._pacing.proof_seconds(int(stretch * total), keen=generation < 3)
            tasks.insert(0, partial(self._prove, self._best, seconds))
        self._population.admit([child for child in self._pool.run(tasks, self._poll) if child])

    def _make(self, recipe: Recipe, moves: int, rng: State) -> Individual | None:
        if self._halted:
            return None
        began = self._watch.seconds
        child = recipe(moves, self._control, rng)
        self._pacing.count(self._watch.seconds - began, moves // _PACE)
        return child

    def _prove(self, best: Individual, seconds: float) -> None:
        deadline = self._watch.seconds + seconds
        for step in itertools.count():
            spent = self._watch.seconds > deadline if self._timed else step == _BOUND_STEPS
            if spent or self._halted or not self._bounds.busy or self._bounds.proves(best.score.cost):
                return
            self._bounds.step(best)

    @property
    def _halted(self) -> bool:
        return self._control[0] > 0

    def _interruption(self) -> str | None:
        return self._watch.interruption() or ("time" if self._pacing.search_seconds_left <= 0 else None)

    def _poll(self) -> None:
        if self._interruption():
            halt(self._control)

    def _reason_to_end(self, generation: int, stall: int) -> str | None:
        missing, cost = self._best.score
        if not missing and self._bounds.proves(cost):
            return "proven"
        if reason := self._interruption():
            return reason
        if generation == self._settings.iterations:
            return "iterations"
        return "settled" if stall > _PATIENCE and (missing or not self._bounds.busy) else None

    def _record(self, generation: int) -> None:
        best, costs = self._best.score.cost, [member.score.cost for member in self._population.members]
        share, bound = costs.count(best) / len(costs), tidy(min(best, self._bounds.bound))
        self._watch.record(Progress(generation, self._watch.seconds, tidy(best), tidy(fmean(costs)), share, bound))
