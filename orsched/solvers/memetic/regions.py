"""Regions: a few rooms that can trade cases or that share scarce pools, to be searched while the rest stands."""

import numpy as np

from orsched.kernels.common.instance import Instance, Solution
from orsched.kernels.common.jit import Flags
from orsched.solvers.instances import lateness

_FROM_A_LATE_ROOM = 0.7


class Regions:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._takes = instance.allowed / instance.cases.choice_count[:, None]
        # A pool of many units hardly ties two of its cases together.
        holds = np.zeros((len(instance.cases), len(instance.pools) + 1))
        holds[np.arange(len(holds))[:, None], instance.demands.pool] = 1
        self._holds = holds[:, :-1] / np.maximum(1, holds[:, :-1].sum(axis=0) * instance.pools.capacity) ** 0.5

    def around(self, solution: Solution, size: int, random: np.random.Generator) -> Flags:
        """Grown from one room, most often a late one, until it has about `size` cases and two rooms."""
        instance, room, rooms = self._instance, solution.room, len(self._instance.rooms)
        late = np.flatnonzero(lateness(instance, solution) * instance.cases.weight)
        case = random.choice(late) if len(late) and random.random() < _FROM_A_LATE_ROOM else random.integers(len(room))
        region = np.arange(rooms) == room[case]
        while not region.all() and ((inside := region[room]).sum() < size or region.sum() < 2):
            entering = self._takes[:, region].sum(axis=1) + self._holds @ self._holds[inside].sum(axis=0)
            ties = self._takes[inside].sum(axis=0) + np.bincount(room, entering, rooms)
            region[((ties + 1e-3) * random.exponential(size=rooms) * ~region).argmax()] = True
        return region
