"""One child: crossover, mutation, and a local search."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.search.annealing import Cooling
from orsched.kernels.search.breeding import cross
from orsched.solvers.instances import typical_weight
from orsched.solvers.memetic.local_search import Individual, LocalSearch
from orsched.solvers.memetic.population import Population, aligned

# In typical steps of cost: the range of first temperatures, the last one, and the least price of overuse.
_COOLEST_START, _HOTTEST_START, _COLD, _OVERUSE_PRICE = 0.3, 2.0, 0.15, 0.4
_LIST_HEAT = 3  # a move of the list search shifts many cases, and so costs more
_LIMITED_HEAT = 30  # with few changes allowed, one must be undone before another can be made
_STALLED_HEAT = 1.7  # a population that has stopped gaining may go this far along the range
_WISHING_MINUTES = 5
_BROOD = 8


class Child(NamedTuple):
    individual: Individual
    by_list: bool
    beat_parents: bool = False


class Breeder:
    """Learns which local search suits the day, from which makes the best child, and beats parents."""

    def __init__(self, search: LocalSearch, pc: float, pm: float) -> None:
        self._search, self._pc, self._pm = search, pc, pm
        self._instance = instance = search.instance
        # Wishes are priced in minutes, whatever the grid.
        self._unit = search.wishes.minute * _WISHING_MINUTES if search.judge else typical_weight(instance)
        self._limited = search.wishes.max_changes != NONE
        self._may_list = len(instance.pools) > 0 and not self._limited and not search.judge
        self._tries, self._wins = np.ones(2), np.array([0.2, 0.1])

    def blank(self, rng: State) -> Solution:
        """No case has a room yet. They will be inserted by weight/length, or longest first, with some noise."""
        weight, length = self._instance.cases.weight + 1e-9, self._instance.cases.length
        noise = np.random.default_rng(below(rng, 1 << 30)).lognormal(0, 0.2, len(length))
        order = np.argsort(-noise * (weight / length if self._instance.weighted else length))
        return Solution(np.full_like(order, NONE), np.argsort(order))

    def child(self, population: Population, stalled: bool, moves: int, rng: State) -> Child:
        parents = [population.parent(rng)]
        solution = parents[0].solution
        if uniform(rng) < self._pc:
            parents.append(population.parent(rng))
            solution = self._cross(parents[0], parents[1], rng)
        if uniform(rng) < self._pm:
            solution = self._mutate(solution, rng)
        child = self.educate(solution, moves, rng, heat=uniform(rng) * (_STALLED_HEAT if stalled else 1))
        return child._replace(beat_parents=all(child.individual.score.gains_on(parent.score) for parent in parents))

    def _cross(self, taker: Individual, giver: Individual, rng: State) -> Solution:
        """The most promising of several crossings. Most sets of rooms do not fit the other parent's."""
        given, _ = aligned(self._instance, taker, giver)
        brood = []
        for _ in range(_BROOD):
            child = Solution(*(genes.copy() for genes in taker.solution))
            cross(Solution(given, giver.solution.start), child, np.zeros(len(self._instance.rooms), np.int64), rng)
            if not np.array_equal(child.room, taker.solution.room) and not self._search.halted:
                brood.append(self._search.sketch(child, self._unit, rng))
        return min(brood, key=lambda sketch: sketch[0])[1] if brood else taker.solution

    def _mutate(self, solution: Solution, rng: State) -> Solution:
        """Empty a room, so that its cases are placed afresh."""
        emptied = solution.room[below(rng, len(solution.room))]
        return Solution(np.where(solution.room == emptied, NONE, solution.room), solution.start)

    def educate(
        self, solution: Solution, moves: int, rng: State, by_list: bool | None = None, heat: float = 0
    ) -> Child:
        """Anneal from `heat`, between 0 and 1 on the range; by default from a random one, as days differ."""
        hottest = _HOTTEST_START * (_LIMITED_HEAT if self._limited else 1)
        hot = self._unit * _COOLEST_START * (hottest / _COOLEST_START) ** (heat or uniform(rng))
        cooling = Cooling(
            moves,
            hot,
            _COLD * self._unit,
            cost_price=1.0,
            miss_price=3 * hot,
            overuse_price=_OVERUSE_PRICE * self._unit,
        )
        if by_list is None:
            rates = self._wins / self._tries
            by_list = uniform(rng) < min(max(rates[1] / rates.sum(), 0.05), 0.9)
        if by_list and self._may_list:
            # Each move times many cases, so fewer of them take as long.
            cooling = cooling._replace(
                moves=moves * 18 // (4 + len(solution.room)), hot=_LIST_HEAT * hot, miss_price=10 * hot
            )
            return Child(self._search.anneal_list(solution, cooling, rng), by_list=True)
        return Child(self._search.anneal_rooms(solution, cooling, rng), by_list=False)

    def learn(self, children: list[Child]) -> None:
        """Old outcomes fade, towards a prior that favours the search by rooms."""
        self._tries, self._wins = 0.8 * self._tries + 0.2, 0.8 * self._wins + [0.05, 0.01]
        for child in children:
            self._tries[int(child.by_list)] += 1
            self._wins[int(child.by_list)] += 0.5 * child.beat_parents
        if len({child.by_list for child in children}) == 2:
            best = min(children, key=lambda child: child.individual.score)
            self._wins[int(best.by_list)] += 1
