"""One child of method `memetic`, made by that method's own classes from the parents of the paper's lesson."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import Individual, cost_of, plan_of
from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import new_state
from orsched.kernels.search.breeding import cross
from orsched.model import Day
from orsched.solvers import Settings
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import part
from orsched.solvers.loading import load
from orsched.solvers.memetic import local_search
from orsched.solvers.memetic.breeder import Breeder, Method
from orsched.solvers.memetic.effort import child_moves
from orsched.solvers.memetic.penalties import change_penalties
from orsched.solvers.memetic.population import Population, aligned
from orsched.solvers.memetic.thread_pool import new_control
from orsched.solvers.watch import SearchOptions

POPULATION = Settings().resolved().population or 2
_DRAWS = 20  # of the crossover, to find one that displaces a case and so shows all of its steps


@dataclass(frozen=True)
class RoomCrossover:
    """`giver` has its rooms renamed to match `taker`'s. `placed` is the child once the `displaced` cases are back."""

    taker: Individual
    giver: Individual
    given_rooms: tuple[int, ...]
    displaced: tuple[int, ...]
    placed: Chromosome


@dataclass(frozen=True)
class Fate:
    """`distance` counts the cases in another room than in the nearest better plan; the best has none."""

    individual: Individual
    distance: int | None
    survives: bool


class TunedSteps:
    def __init__(self, day: Day, seed: int) -> None:
        load("search")
        self._day, self._seed, self._encoding = day, seed, Encoding(day)
        whole = part(self._encoding.instance, np.arange(len(day.cases)))
        self._instance = whole.instance
        penalties = change_penalties(self._encoding, SearchOptions(), whole)
        self._search = local_search.LocalSearch(whole.instance, penalties, new_control())
        self.moves = child_moves(len(day.cases), 0, POPULATION)

    def crossover(self, taker: Individual, giver: Individual) -> RoomCrossover:
        one, two = self._scored(taker.chromosome), self._scored(giver.chromosome)
        given = Solution(aligned(self._instance, one, two)[0], two.solution.start)
        rng = new_state(self._seed)
        for draw in range(_DRAWS):
            child = Solution(*(genes.copy() for genes in one.solution))
            links = np.zeros(len(self._day.rooms), np.int64)
            cross(given, child, (self._seed + draw) % len(links), links, rng)
            if (child.room == NONE).any():
                break
        return RoomCrossover(
            taker,
            Individual(giver.name, self._chromosome(given), giver.cost),
            given_rooms=tuple(np.flatnonzero(links == NONE).tolist()),
            displaced=tuple((np.flatnonzero(child.room == NONE) + 1).tolist()),
            placed=self._chromosome(self._search.finish(child, rng).solution),
        )

    def annealed(self, name: str, chromosome: Chromosome) -> Individual:
        solution, rng = self._scored(chromosome).solution, new_state(self._seed)
        child = Breeder(self._search, 0, 0).educate(solution, self.moves, rng, Method.ROOMS)
        improved = self._chromosome(child.individual.solution)
        return Individual(name, improved, cost_of(self._day, improved))

    def survival(self, pool: Sequence[Individual]) -> list[Fate]:
        """The pool, cheapest first."""
        ranked = sorted(((self._scored(one.chromosome), one) for one in pool), key=lambda pair: pair[0].score)
        members = [member for member, _ in ranked]
        population = Population(self._instance, POPULATION)
        population.admit(members)
        return [
            Fate(
                individual,
                min((aligned(self._instance, better, member)[1] for better in members[:at]), default=None),
                any(member is survivor for survivor in population.members),
            )
            for at, (member, individual) in enumerate(ranked)
        ]

    def _scored(self, chromosome: Chromosome) -> local_search.Individual:
        return self._search.finish(self._encoding.solution(plan_of(self._day, chromosome)), new_state(self._seed))

    def _chromosome(self, solution: Solution) -> Chromosome:
        return Chromosome.of_plan(self._day, self._encoding.plan(solution))
