"""The best plan with one move, with two, and so on, for as long as further moves save anything."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from orsched.kernels.common.instance import NONE
from orsched.kernels.common.jit import Floats
from orsched.kernels.common.rng import new_state
from orsched.model import Plan
from orsched.model.prices import LEAST_SHARE
from orsched.solvers.memetic.breeder import Breeder
from orsched.solvers.memetic.local_search import Individual, Score, by_score
from orsched.solvers.memetic.practical import Preferences
from orsched.solvers.memetic.pruning import without_idle_shifts
from orsched.solvers.memetic.thread_pool import ThreadPool, halt
from orsched.solvers.result import Rung
from orsched.solvers.watch import Watch

_SEARCHES, _FEWER_SEARCHES = 6, 4  # for each limit on moves: the first few matter most
_MOVES_PER_CASE = 200
_PATIENCE = 2  # limits in a row with no gain, since a swap takes two moves
_SMALL_DAY = 60  # cases
_TIME_SHARE = 0.4  # of what is left
_MOST_RUNGS, _ALWAYS_OFFERED = 7, 3  # so that they fit in one row; and the moves up to which none is left out
_LEAST_GAIN = 3  # expected minutes for each further move, for a plan to be offered


class Ladder:
    """Keeps the best plan for each number of moves, at the lowest prices that the practical plan can have."""

    def __init__(self, preferences: Preferences, seed: int) -> None:
        self._preferences, self._seed = preferences, seed
        self._prices = preferences.options.prices.eased(LEAST_SHARE)
        self.best: dict[int, Individual] = {}
        self._offered: set[Score] = set()

    def climb(self, pool: ThreadPool, watch: Watch) -> None:
        """Fill `best` by searching under a rising limit on moves, each time from the best plan so far."""
        preferences, deadline = self._preferences, watch.seconds + _TIME_SHARE * watch.remaining
        top = preferences.practical_search(self._prices).finish(preferences.reference, new_state(self._seed))
        self._offer(top)
        moves, stall = _MOVES_PER_CASE * len(top.solution.room), 0
        for limit in _limits(int((preferences.reference.room != NONE).sum())):
            search = preferences.practical_search(self._prices, limit)

            def poll(control: Floats = search.control) -> None:
                if watch.seconds > deadline or watch.interruption():
                    halt(control)

            poll()
            if search.halted or stall >= _PATIENCE:
                return
            educate = partial(Breeder(search, 0, 0).educate, top.solution, moves)
            searches = _SEARCHES if 0 < limit <= _ALWAYS_OFFERED else _FEWER_SEARCHES
            tasks = [partial(educate, new_state(self._seed, limit, at, 2)) for at in range(searches)]
            found = [child.individual for child in pool.run(tasks, poll)]
            for individual in found:
                self._offer(individual)
            best = min([top, *self.best.values()], key=by_score)
            gained = best.score.faults < top.score.faults or best.score.cost < top.score.cost - preferences.minute
            top, stall = best, 0 if gained or not (limit and self.best) else stall + 1

    @property
    def suffices(self) -> bool:
        """Whether it has a plan, on a day so small that its short searches are enough."""
        return bool(self.best) and len(self._preferences.reference.room) <= _SMALL_DAY

    def most_saved(self) -> float:
        """The expected minutes that the best plan saves over the one with the fewest moves."""
        expected = [self._preferences.expected_cost(self.best[moves].solution) for moves in sorted(self.best)]
        return (expected[0] - min(expected)) / self._preferences.minute if expected else 0

    def rungs(self, chosen: Plan) -> tuple[Rung, ...]:
        """The plans to offer, by rising number of moves: `chosen`, and those whose further moves pay."""
        preferences, own = self._preferences, len(self._preferences.moved(chosen))
        plans = {moves: preferences.plan(one.solution) for moves, one in self.best.items()} | {own: chosen}
        expected = {moves: preferences.expected_cost(preferences.solution(plan)) for moves, plan in plans.items()}

        def pays(fewer: int, more: int) -> bool:
            return expected[fewer] - expected[more] >= _LEAST_GAIN * preferences.minute * (more - fewer)

        kept: list[int] = []
        for moves in sorted(plans):
            if moves == own or (
                (not kept or pays(kept[-1], moves)) and (moves > own or expected[moves] > expected[own])
            ):
                kept.append(moves)
        while len(kept) > _MOST_RUNGS:
            spare = (pair for pair in pairwise(kept[:-1]) if pair[1] > _ALWAYS_OFFERED and pair[1] != own)
            kept.remove(min(spare, key=lambda pair: expected[pair[0]] - expected[pair[1]])[1])
        return tuple(
            Rung(moves, chosen if moves == own else without_idle_shifts(preferences, plans[moves])) for moves in kept
        )

    def _offer(self, individual: Individual) -> None:
        if not individual.score.faults and individual.score not in self._offered:
            self._offered.add(individual.score)
            moves = len(self._preferences.moved(self._preferences.plan(individual.solution)))
            self.best[moves] = min(self.best.get(moves, individual), individual, key=by_score)


def _limits(most: int) -> Iterator[int]:
    """0 to 8 one by one, and then a quarter more each time."""
    limit = 0
    while limit < most:
        yield limit
        limit += max(1, limit // 4)
    yield most
