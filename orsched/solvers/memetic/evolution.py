"""The main loop: generations on each open island, with the proof beside them."""

import itertools
import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial

import numpy as np

from orsched.kernels.common.instance import NONE
from orsched.kernels.common.rng import State, new_state
from orsched.solvers.memetic.breeder import Child
from orsched.solvers.memetic.effort import child_moves
from orsched.solvers.memetic.island import Island, Recipe
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.thread_pool import ThreadPool, halt
from orsched.solvers.proof.exact import rooms_are_no_choice
from orsched.solvers.result import Progress
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Watch

_PROOF_STEPS = 60  # for each island in each generation, when there is no clock to go by
_PROOF_TURN = 0.02  # seconds, before the next island has its turn
PATIENCE = 12  # generations with no gain, where no proof can be expected


class Evolution:
    """With no time limit, every choice depends on the seed and the generation alone, and never on the threads."""

    def __init__(
        self, islands: Sequence[Island], settings: Settings, watch: Watch, pool: ThreadPool, pacing: Pacing
    ) -> None:
        self._islands, self._settings, self._watch, self._pool, self._pacing = islands, settings, watch, pool, pacing
        self._timed = settings.time_limit is not None
        self._children = max(settings.population or 2, pool.threads if self._timed else 0)
        self._proof: Future[None] | None = None
        self._proof_seconds = dict.fromkeys(islands, 0.0)

    def run(self, cost_step: float, prove: bool, patience: int = PATIENCE) -> str:
        """Run generations, and return why they ended. Generation 0 makes the first population."""
        try:
            for generation in itertools.count():
                self._generation(generation, prove)
                self._record(generation, cost_step)
                if reason := self._reason_to_halt():
                    return reason
                if generation == self._settings.iterations:
                    return "iterations"
                if all(_settled(island, prove, patience) for island in self._open()):
                    return "settled"
        finally:
            for island in self._islands:
                island.close()
            if self._proof:
                self._proof.add_done_callback(self._release)
            else:
                self._release()
        raise AssertionError

    def _release(self, *_: object) -> None:
        for island in self._islands:
            island.release()

    def _open(self) -> list[Island]:
        return [island for island in self._islands if not island.bounds.proven]

    def _generation(self, generation: int, prove: bool) -> None:
        plans = [(island, island.recipes(self._children)) for island in self._open()]
        moves = {
            island: child_moves(len(island.best.solution.room), generation, self._children, bool(island.search.judge))
            for island, _ in plans
        }
        total = sum(moves[island] * len(recipes) for island, recipes in plans)
        provers = [island.prover for island, _ in plans if prove and generation]
        proving = any(prover.busy for prover in provers)
        stretch = self._pacing.stretch(total, self._children * len(plans), proving) if plans else 1
        tasks: list[Callable[[], Child | None]] = []
        for island, recipes in plans:
            fitted = max(child_moves(len(island.best.solution.room), 0, self._children), int(stretch * moves[island]))
            seeds = self._settings.seed, generation, self._islands.index(island)
            tasks += [partial(self._make, island, one, fitted, new_state(*seeds, at)) for at, one in enumerate(recipes)]
        counted: list[Callable[[], Child | None]] = [
            partial(self._prove_by_steps, island) for island, _ in plans if proving and not self._timed
        ]
        if proving and self._timed:
            self._start_proof(int(total * stretch))
        made = iter(self._pool.run([*counted, *tasks], self._poll)[len(counted) :])
        for island, recipes in plans:
            island.end_generation([child for child in itertools.islice(made, len(recipes)) if child])

    def _make(self, island: Island, recipe: Recipe, moves: int, rng: State) -> Child | None:
        if island.search.halted:
            return None
        began = self._watch.seconds
        child = recipe(moves, rng)
        if not island.search.halted:
            self._pacing.count(self._watch.seconds - began, moves)
        island.report(child.individual)
        return child

    def _prove_by_steps(self, island: Island) -> None:
        island.prover.run(lambda steps: island.search.halted or steps >= _PROOF_STEPS, by_the_clock=False)

    def _start_proof(self, moves: int) -> None:
        """A slice that the generation does not wait for, since CP-SAT cannot pause."""
        keen = any(island.stall > 1 or rooms_are_no_choice(island.search.instance) for island in self._open())
        if self._proof is None or self._proof.done():
            if self._proof:
                self._proof.result()
            self._proof = self._pool.start(partial(self._prove_by_clock, self._pacing.proof_seconds(moves, keen)))
        else:
            self._pacing.proof_seconds(moves, keen)

    def _prove_by_clock(self, seconds: float) -> None:
        deadline = self._watch.seconds + seconds
        while (began := self._watch.seconds) < deadline:
            waiting = [island for island in self._islands if not island.search.halted and island.prover.busy]
            if not waiting:
                return
            island = min(waiting, key=self._proof_seconds.__getitem__)
            island.prover.run(partial(self._turn_is_over, island, began), by_the_clock=True)
            self._proof_seconds[island] += self._watch.seconds - began
            self._pacing.count_proof(self._watch.seconds - began)

    def _turn_is_over(self, island: Island, began: float, _: int) -> bool:
        return island.search.halted or self._watch.seconds > began + _PROOF_TURN

    def _poll(self) -> None:
        over = self._reason_to_halt() if self._timed else self._watch.interruption()
        for island in self._islands:
            if over:
                halt(island.search.control)
            elif self._timed:
                island.steer()

    def _reason_to_halt(self) -> str | None:
        if not self._open() or any(island.bounds.bound == math.inf for island in self._islands):
            return "proven"
        return self._watch.interruption() or ("time" if self._pacing.search_seconds_left <= 0 else None)

    def _record(self, generation: int, step: float) -> None:
        """The k-th member of the whole population is the k-th of each open island, and the best of each closed one."""
        size = min(len(island.population.members) for island in self._open() or self._islands)
        best, costs = sum(island.best.score.cost for island in self._islands), np.zeros(size)
        for island in self._islands:
            members = [island.best] if island.bounds.proven and self._open() else island.population.members[:size]
            costs += [member.score.cost for member in members]
        bound = sum(min(island.bounds.bound, island.best.score.cost) for island in self._islands)
        figures = (best * step, costs.mean() * step, np.isclose(costs, best, 1e-12, 0).mean(), bound * step)
        best, mean, convergence, bound = (round(float(value), 9) for value in figures)
        aim = "practical" if self._islands[0].search.judge else "least-cost"
        self._watch.record(Progress(generation, self._watch.seconds, best, mean, convergence, bound, aim))


def _settled(island: Island, prove: bool, patience: int) -> bool:
    """Whether the gains have stopped, with no proof to wait for."""
    search = island.search
    if island.stall <= (PATIENCE if island.best.score.faults else patience):
        return False
    if island.best.score.faults and search.penalties.max_changes == NONE:
        return not (prove and island.prover.busy)
    return search.penalties.max_changes != NONE or search.judge is not None
