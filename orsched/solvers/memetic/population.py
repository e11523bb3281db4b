"""The population: who breeds, and who survives."""

import numpy as np

from orsched.kernels.common.instance import Instance
from orsched.kernels.common.jit import Ints
from orsched.kernels.search.breeding import align
from orsched.solvers.memetic.local_search import Individual, by_score

_DIVERSITY_SHARE = 0.3  # what the rank by distance counts for, beside the rank by cost
_RIVALS = 24  # an individual's diversity is measured against this many better ones at most


def aligned(instance: Instance, one: Individual, two: Individual) -> tuple[Ints, int]:
    """`two`'s rooms, with alike ones renamed to match `one`'s, and how many cases then differ."""
    rooms, renamed = len(instance.rooms), np.empty_like(two.solution.room)
    twin, shared = instance.rooms.twin.copy(), np.zeros((rooms + 1, rooms), np.int64)
    return renamed, align(twin, one.solution.room, two.solution.room, shared, renamed)


class Population:
    """Members are kept fittest first. Fitness is the rank by cost plus the rank by distance from any better plan."""

    def __init__(self, instance: Instance, size: int) -> None:
        self._instance, self.size = instance, size
        self.members: list[Individual] = []

    def parent(self, random: np.random.Generator, unlike: Individual | None = None) -> Individual:
        """The fitter of two drawn at random."""
        others = [member for member in self.members if member is not unlike] or self.members
        return others[random.integers(len(others), size=2).min()]

    def admit(self, children: list[Individual]) -> None:
        """Clones go first, then the least fit. On equal cost a child wins, so that the search drifts over plateaus."""
        ranked = sorted(children + self.members, key=by_score)
        distance = np.array([self._distance(one, ranked[max(0, at - _RIVALS) : at]) for at, one in enumerate(ranked)])
        by_distance = np.argsort(np.argsort(-distance, kind="stable"))
        fitness = np.arange(len(ranked)) + _DIVERSITY_SHARE * by_distance + 2 * len(ranked) * (distance == 0)
        self.members = [ranked[at] for at in np.argsort(fitness, kind="stable")[: self.size]]

    def _distance(self, one: Individual, better: list[Individual]) -> int:
        return min((aligned(self._instance, other, one)[1] for other in better), default=len(one.solution.room) + 1)
