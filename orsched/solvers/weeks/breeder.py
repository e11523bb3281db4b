"""Breeding one child: mutation, annealing and crossover."""

import numpy as np

from orsched.kernels.common.jit import Floats, Ints
from orsched.kernels.common.rng import State
from orsched.solvers.memetic.selection import Selection
from orsched.solvers.weeks.local_search import Individual, LocalSearch, by_score

# Temperatures, as shares of a founder's: the range of a child's, a crossing's, and the saving that counts as a tie.
_COOLEST, _WARMEST, _CROSSING, _TIE = 0.08, 0.6, 0.07, 0.25
_STRAYS = 4
_MUTANT_HEAT = 4  # times another child's
_REROOMING_SHARE, _SETTLING_SHARE = 0.05, 0.1  # of a child's moves, for its crossing
_FIRMER = 3  # times the prices of overuse, so that a crossing keeps what it has inherited


class Breeder:
    """Crossover comes last, since annealing would undo it. It keeps what the annealing gained for some surgeons, and
    takes back what it lost for others.
    """

    def __init__(self, search: LocalSearch, pc: float, pm: float) -> None:
        self._search, self._pc, self._pm = search, pc, pm
        self._surgeon, self._date = search.problem.cases.surgeon.copy(), search.problem.sessions.date.copy()

    def distance(self, one: Individual, two: Individual) -> int:
        """How many cases are on another date."""
        return int(np.count_nonzero(self._date[one.session] != self._date[two.session]))

    def founder(self, start: Individual, moves: int, control: Floats, rng: State) -> Individual:
        """From `start`, or as often from an empty allocation."""
        solution = np.where(np.random.default_rng(rng).random() < 0.5, start.session, self._search.encoding.waiting)
        return self._search.anneal(solution, start.prices, self._search.hot, moves, control, rng)

    def child(self, population: Selection[Individual], moves: int, control: Floats, rng: State) -> Individual:
        random, search = np.random.default_rng(rng), self._search
        mother, crossing = population.parent(random), random.random() < self._pc
        solution, hot = mother.session, search.hot * _COOLEST * (_WARMEST / _COOLEST) ** random.random()
        if random.random() < self._pm:
            solution, hot = self._mutated(solution, random), _MUTANT_HEAT * hot
        rerooming, settling = (int(share * moves * crossing) for share in (_REROOMING_SHARE, _SETTLING_SHARE))
        child = search.anneal(solution, mother.prices, hot, moves - rerooming - settling, control, rng)
        if not crossing:
            return child
        solution = self._crossed(child.session, population.parent(random).session, random)
        solution = search.reroomed(solution, child.prices, rerooming, control, rng)
        crossed = search.anneal(solution, _FIRMER * child.prices, _CROSSING * search.hot, settling, control, rng)
        return min(child, crossed._replace(prices=child.prices), key=by_score)

    def _crossed(self, one: Ints, two: Ints, random: np.random.Generator) -> Ints:
        """Each surgeon's cases from the parent in which they cost less. With one surgeon, a run of dates from `two`."""
        if not self._surgeon.any():
            first, last = np.sort(random.integers(self._date[-1], size=2))
            within = (first <= self._date) & (self._date <= last)
            return np.where(within[one] | within[two], two, one)
        cost, cases = self._search.problem.cost, np.arange(len(one))
        saving = np.bincount(self._surgeon, cost[cases, self._date[one]] - cost[cases, self._date[two]])
        taken = saving > random.normal(0, _TIE * self._search.hot, len(saving))
        return np.where(taken[self._surgeon], two, one)

    def _mutated(self, solution: Ints, random: np.random.Generator) -> Ints:
        """All cases of one surgeon, and a few of any, go back to the waiting list."""
        leaving = self._surgeon == random.choice(self._surgeon)
        leaving[random.integers(len(solution), size=_STRAYS)] = True
        return np.where(leaving, self._search.encoding.waiting, solution)
