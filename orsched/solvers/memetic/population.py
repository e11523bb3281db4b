"""The population of a day's plans, and the distance between two."""

import numpy as np

from orsched.kernels.common.instance import Instance
from orsched.kernels.common.jit import Ints
from orsched.kernels.search.breeding import align
from orsched.solvers.memetic.local_search import Individual, by_score
from orsched.solvers.memetic.selection import Selection


def aligned(instance: Instance, one: Individual, two: Individual) -> tuple[Ints, int]:
    """`two`'s rooms, with alike ones renamed to match `one`'s, and how many cases then differ."""
    rooms, renamed = len(instance.rooms), np.empty_like(two.solution.room)
    twin, shared = instance.rooms.twin.copy(), np.zeros((rooms + 1, rooms), np.int64)
    return renamed, align(twin, one.solution.room, two.solution.room, shared, renamed)


class Population(Selection[Individual]):
    def __init__(self, instance: Instance, size: int) -> None:
        super().__init__(size, by_score, lambda one, two: aligned(instance, one, two)[1])
