"""Making one individual: loading a solution, improving it by local search, and scoring it."""

import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from orsched.kernels.common.instance import NEVER, NONE, Instance, Solution
from orsched.kernels.common.jit import Floats
from orsched.kernels.common.rng import State
from orsched.kernels.search.annealing import Best, Cooling
from orsched.kernels.search.blame import no_guide
from orsched.kernels.search.building import close_up, fill
from orsched.kernels.search.list_search import Queue, anneal_list, new_queue
from orsched.kernels.search.metrics import measure_all
from orsched.kernels.search.penalties import Penalties
from orsched.kernels.search.room_search import anneal_rooms, excess
from orsched.kernels.search.state import SearchState, new_search_state
from orsched.solvers.instances import room_costs

_TIMING_ONLY = Cooling(moves=0, hot=1.0, cold=1.0, cost_price=1.0, miss_price=1.0, overuse_price=1.0)


class Score(NamedTuple):
    """Compared in this order. A solution with no faults is feasible."""

    faults: float
    cost: float
    penalties: float

    def gains_on(self, other: "Score") -> bool:
        """Better by more than the penalties."""
        return self[:2] < other[:2]


class Individual(NamedTuple):
    score: Score
    solution: Solution


def by_score(individual: Individual) -> Score:
    return individual.score


class LocalSearch:
    """Can be used from many threads at once. Setting `control[0]` ends their searches at that cost or less.

    `judge`, where given, turns a solution and the price of its penalties into the cost that ranks it. `guide` may
    be replaced at any time.
    """

    def __init__(
        self,
        instance: Instance,
        penalties: Penalties,
        control: Floats,
        judge: Callable[[Solution, float], float] | None = None,
    ) -> None:
        self.instance, self.penalties, self.control, self.judge = instance, penalties, control, judge
        self.guide = no_guide(instance)
        self.miss_price = 10 * max(1.0, float(instance.cases.weight.max())) * len(instance.cases)
        self._scored = penalties._replace(prices=penalties.prices._replace(expected=0.0)) if judge else penalties
        self._hurried = instance.cases.deadline == instance.cases.release
        self._blank_state, self._blank_queue = new_search_state(instance, len(penalties.surgeons)), new_queue(instance)
        self._local = threading.local()

    @property
    def halted(self) -> bool:
        return self.control[0] == math.inf

    def finish(self, solution: Solution, rng: State) -> Individual:
        """Place the cases that have no room, settle any overuse by first fit, and close needless gaps."""
        state = self.load(solution, rng)
        solution = _placed(state)
        if state.pools.overuse.any() or state.lists.rows.miss[:-2].any():
            best = self._no_best()
            anneal_list(self.instance, self._queue(solution), _TIMING_ONLY, best, rng)
            solution = Solution(best.room, best.start)
        floor = np.minimum(solution.start, self.penalties.cases.told)
        profile, opens = self._local.queue.profile, self.instance.rooms.opens
        while close_up(
            self.instance, profile, np.argsort(solution.start, kind="stable"), floor, solution, opens.copy()
        ):
            pass
        state = self.load(solution, rng, self._scored)
        solution, rows = _placed(state), state.lists.rows[:-2]
        faults = rows.miss.sum() + state.pools.overuse.sum() + excess(self.penalties.max_changes, rows.changes.sum())
        cost, penalties = rows.cost.sum(), rows.penalties.sum() + state.surgeons.penalties.sum()
        if self.judge:
            cost, penalties = self.judge(solution, penalties), cost
        return Individual(Score(float(faults), float(cost), float(penalties)), solution)

    def sketch(self, solution: Solution, overuse_price: float, rng: State) -> tuple[float, Solution]:
        """Place the cases that have no room, and guess at the outcome's worth without settling its overuse."""
        state = self.load(solution, rng)
        rows = state.lists.rows[:-2]
        worth = rows.penalties.sum() + state.surgeons.penalties.sum() if self.judge else rows.cost.sum()
        return worth + self.miss_price * rows.miss.sum() + overuse_price * state.pools.overuse.sum(), _placed(state)

    def blame(self, solution: Solution) -> Floats:
        """Each room's part of the cost above the bound. All zeros while there are no prices."""
        instance, (worth, hours, margin) = self.instance, self.guide
        own = worth[np.arange(len(worth)), solution.start.clip(max=worth.shape[1] - 1)]
        blame = room_costs(instance, solution) + hours - np.bincount(solution.room, own, len(hours))
        return blame.clip(0) * (margin > 0)

    def anneal_rooms(
        self, solution: Solution, cooling: Cooling, rng: State, to_beat: Individual | None = None
    ) -> Individual:
        state, best = self.load(solution, rng), self._no_best()
        if to_beat:
            best.score[:] = to_beat.score
            best.room[:], best.start[:] = to_beat.solution
        cooling = cooling._replace(cost_price=0.0) if self.judge else cooling
        anneal_rooms(self.instance, self.penalties, self.guide, state, cooling, best, rng)
        ends = [_placed(state)]
        if best.score[0] < math.inf and not np.array_equal(ends[0], (best.room, best.start)):
            ends.append(Solution(best.room, best.start))
        return min((self.finish(end, rng) for end in ends), key=by_score)

    def anneal_list(self, solution: Solution, cooling: Cooling, rng: State) -> Individual:
        queue, best = self._queue(_placed(self.load(solution, rng))), self._no_best()
        anneal_list(self.instance, queue, cooling, best, rng)
        return self.finish(Solution(best.room, best.start), rng)

    def load(self, solution: Solution, rng: State, penalties: Penalties | None = None) -> SearchState:
        """This thread's search state, filled and measured."""
        if not hasattr(self._local, "state"):
            self._local.state, self._local.queue = _copy(self._blank_state), _copy(self._blank_queue)
        state = self._local.state
        # Cases with a deadline take their rooms first, while there is a choice.
        unhurried = (solution.room == NONE) & (self.instance.cases.deadline == NEVER)
        order = np.lexsort((solution.start, unhurried, (solution.room == NONE) & ~self._hurried))
        fill(self.instance, state.lists, solution, order, self.miss_price, state.scratch, rng)
        measure_all(self.instance, penalties or self.penalties, state)
        return state

    def _queue(self, solution: Solution) -> Queue:
        queue = self._local.queue
        queue.order[:] = np.argsort(solution.start, kind="stable")
        queue.jobs.room = queue.jobs.trial_room = solution.room
        queue.jobs.delays = NONE
        return queue

    def _no_best(self) -> Best:
        room, start = np.zeros((2, len(self.instance.cases)), np.int64)
        return Best(room, start, np.full(3, math.inf), self.control)


def _copy(buffers: Any) -> Any:
    """Of a named tuple of arrays. Unlike `deepcopy`, it keeps a table's very type, by which Numba finds a kernel."""
    return type(buffers)(*map(_copy, buffers)) if isinstance(buffers, tuple) else buffers.copy()


def _placed(state: SearchState) -> Solution:
    return Solution(state.placed.room.copy(), state.placed.start.copy())
