"""One child: crossover, mutation, and a local search."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import State
from orsched.kernels.search.annealing import Cooling
from orsched.kernels.search.breeding import cross
from orsched.solvers.instances import typical_weight
from orsched.solvers.memetic.local_search import Individual, LocalSearch
from orsched.solvers.memetic.population import Population, aligned

# In typical steps of cost: the range of first temperatures, the last one, and the least price of overuse.
_COOLEST_START, _HOTTEST_START, _COLD, _OVERUSE_PRICE = 0.5, 3.0, 0.15, 0.4
_PRACTICAL_STEP_MINUTES = 5  # the typical step of a search for the practical plan, whose prices go by minutes
_LIST_HEAT = 1.7  # a move of the list search shifts many cases, and so costs more
_LIMITED_HEAT = 20  # with few changes allowed, one must be undone before another can be made
_STALLED_HEAT = 1.4  # a population that has stopped gaining may go this far along the range
_REVIEWS = 500  # of the prices, in one annealing
_BROOD = 8
_INNOCENT = 0.005  # a blameless room's odds of being changed, for each case, in typical steps of cost
_PRIOR = (0.25, 0.025)  # how often each method wins, before anything is known of the day


class Method(IntEnum):
    """Of local search."""

    ROOMS = 0
    LIST = 1


class Child(NamedTuple):
    individual: Individual
    method: Method
    beat_parents: bool = False


class Breeder:
    """Learns which local search suits the day, from which makes the best child, and beats parents."""

    def __init__(self, search: LocalSearch, pc: float, pm: float) -> None:
        self._search, self._pc, self._pm = search, pc, pm
        self._instance = instance = search.instance
        self._unit = search.penalties.minute * _PRACTICAL_STEP_MINUTES if search.judge else typical_weight(instance)
        self._limited = search.penalties.max_changes != NONE
        may_list = len(instance.pools) > 0 and not self._limited and not search.judge
        self._prior = np.array(_PRIOR) * [True, may_list]
        self._tries, self._wins = np.ones(len(Method)), self._prior.copy()

    def blank(self, rng: State) -> Solution:
        """No case has a room yet. They will be inserted by weight/length, or longest first, with some noise."""
        weight, length = self._instance.cases.weight + 1e-9, self._instance.cases.length
        noise = _generator(rng).lognormal(0, 0.2, len(length))
        order = np.argsort(-noise * (weight / length if self._instance.weighted else length))
        return Solution(np.full_like(order, NONE), np.argsort(order))

    def child(self, population: Population, stalled: bool, moves: int, rng: State) -> Child:
        random = _generator(rng)
        parents = [population.parent(random)]
        solution = parents[0].solution
        if random.random() < self._pc:
            parents.append(population.parent(random, unlike=parents[0]))
            solution = self._cross(parents[0], parents[1], random, rng)
        if random.random() < self._pm:
            solution = self._mutate(solution, random)
        child = self.educate(solution, moves, rng, heat=random.random() * (_STALLED_HEAT if stalled else 1))
        return child._replace(beat_parents=all(child.individual.score.gains_on(parent.score) for parent in parents))

    def _cross(self, taker: Individual, giver: Individual, random: np.random.Generator, rng: State) -> Solution:
        """The most promising of several crossings. Most sets of rooms do not fit the other parent's."""
        given, _ = aligned(self._instance, taker, giver)
        brood = []
        for room in self._suspects(taker.solution, _BROOD, random):
            child = Solution(*(genes.copy() for genes in taker.solution))
            cross(
                Solution(given, giver.solution.start), child, room, np.zeros(len(self._instance.rooms), np.int64), rng
            )
            if not np.array_equal(child, taker.solution) and not self._search.halted:
                brood.append(self._search.sketch(child, self._unit, rng))
        return min(brood, key=lambda sketch: sketch[0])[1] if brood else taker.solution

    def _mutate(self, solution: Solution, random: np.random.Generator) -> Solution:
        """Empty a room, so that its cases are placed afresh."""
        (emptied,) = self._suspects(solution, 1, random)
        return Solution(np.where(solution.room == emptied, NONE, solution.room), solution.start)

    def _suspects(self, solution: Solution, count: int, random: np.random.Generator) -> list[int]:
        """Rooms at random, most often those that are to blame."""
        cases = np.bincount(solution.room, minlength=len(self._instance.rooms))
        odds = self._search.blame(solution) + _INNOCENT * self._unit * cases
        return random.choice(len(odds), count, p=odds / odds.sum()).tolist()

    def educate(
        self, solution: Solution, moves: int, rng: State, method: Method | None = None, heat: float = 0
    ) -> Child:
        """Anneal from `heat`, between 0 and 1 on the range; by default from a random one, as days differ."""
        random, search = _generator(rng), self._search
        if method is None:
            rates = self._wins / self._tries
            method = Method(random.choice(len(Method), p=rates / rates.sum()))
        method, heat = method if self._prior[method] else Method.ROOMS, heat or random.random()
        if method == Method.LIST:
            # Each move times many cases, so fewer of them take as long.
            cooling = self._cooling(moves * 25 // (4 + len(solution.room)), heat, _LIST_HEAT)
            return Child(search.anneal_list(solution, cooling, rng), method)
        cooling = self._cooling(moves, heat, _LIMITED_HEAT**heat if self._limited else 1)
        return Child(search.anneal_rooms(solution, cooling, rng), method)

    def _cooling(self, moves: int, heat: float, factor: float) -> Cooling:
        unit = self._unit
        hot = factor * unit * _COOLEST_START * (_HOTTEST_START / _COOLEST_START) ** heat
        period = min(max(100, moves // _REVIEWS), 1000)
        return Cooling(
            moves, hot, _COLD * unit, 1.0, miss_price=3 * hot, overuse_price=_OVERUSE_PRICE * unit, period=period
        )

    def learn(self, children: list[Child]) -> None:
        """Old outcomes fade, towards the prior."""
        self._tries, self._wins = 0.8 * self._tries + 0.2, 0.8 * self._wins + 0.2 * self._prior
        for child in children:
            self._tries[child.method] += 1
            self._wins[child.method] += 0.5 * child.beat_parents
        if len({child.method for child in children}) > 1:
            self._wins[min(children, key=lambda child: child.individual.score).method] += 1


def _generator(rng: State) -> np.random.Generator:
    """For the choices that Python makes. It moves `rng` on."""
    random = np.random.default_rng(int(rng[0]))
    rng[0] = random.integers(1, 2**63)
    return random
