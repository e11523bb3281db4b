"""The population: who breeds, and who survives."""

import numpy as np

from orsched.kernels.common.jit import Ints
from orsched.kernels.common.problem import Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.breeding import align
from orsched.solvers.memetic.workshop import Individual

_DIVERSITY_SHARE = 0.3  # what the rank by distance counts for, beside the rank by cost
_RIVALS = 24  # an individual's diversity is measured against this many better ones at most


def aligned(problem: Problem, one: Individual, two: Individual) -> tuple[Ints, int]:
    """`two`'s rooms, with alike ones renamed to match `one`'s, and how many cases then differ."""
    rooms, renamed = len(problem.opens), np.empty_like(two.layout.room)
    return renamed, align(problem, one.layout.room, two.layout.room, np.empty((rooms + 1, rooms), np.int64), renamed)


class Population:
    """Members are kept fittest first. Fitness is the rank by cost plus the rank by distance from any better plan."""

    def __init__(self, problem: Problem, size: int) -> None:
        self._problem, self.size = problem, size
        self.members: list[Individual] = []

    def parent(self, rng: State) -> Individual:
        """The fitter of two drawn at random."""
        return self.members[min(below(rng, len(self.members)), below(rng, len(self.members)))]

    def admit(self, children: list[Individual]) -> None:
        """Clones go first, then the least fit. On equal cost a child wins, so that the search drifts over plateaus."""
        ranked = sorted(children + self.members, key=lambda individual: individual.score)
        distance = np.array([self._distance(one, ranked[max(0, at - _RIVALS) : at]) for at, one in enumerate(ranked)])
        by_distance = np.argsort(np.argsort(-distance, kind="stable"))
        fitness = np.arange(len(ranked)) + _DIVERSITY_SHARE * by_distance + 2 * len(ranked) * (distance == 0)
        self.members = [ranked[at] for at in np.argsort(fitness, kind="stable")[: self.size]]

    def _distance(self, one: Individual, better: list[Individual]) -> int:
        return min((aligned(self._problem, other, one)[1] for other in better), default=len(one.layout.room) + 1)
