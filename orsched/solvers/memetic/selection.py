"""Who breeds, and who survives, in a population of any kind."""

import math
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

Member = TypeVar("Member")
_DIVERSITY_SHARE = 0.3  # what the rank by distance counts for, beside the rank by cost
_RIVALS = 24  # an individual's diversity is measured against this many better ones at most


class Selection(Generic[Member]):
    """Members are kept fittest first. Fitness is the rank by `score` plus the rank by distance from any better one."""

    def __init__(self, size: int, score: Callable[[Member], Any], distance: Callable[[Member, Member], int]) -> None:
        self.size, self._score, self._between = size, score, distance
        self.members: list[Member] = []

    def parent(self, random: np.random.Generator, unlike: Member | None = None) -> Member:
        """The fitter of two drawn at random."""
        others = [member for member in self.members if member is not unlike] or self.members
        return others[random.integers(len(others), size=2).min()]

    def admit(self, children: list[Member]) -> None:
        """Clones go first, then the least fit. On equal cost a child wins, so that the search drifts over plateaus."""
        ranked = sorted(children + self.members, key=self._score)
        distance = np.array([self._distance(one, ranked[max(0, at - _RIVALS) : at]) for at, one in enumerate(ranked)])
        by_distance = np.argsort(np.argsort(-distance, kind="stable"))
        fitness = np.arange(len(ranked)) + _DIVERSITY_SHARE * by_distance + 2 * len(ranked) * (distance == 0)
        self.members = [ranked[at] for at in np.argsort(fitness, kind="stable")[: self.size]]

    def _distance(self, one: Member, better: list[Member]) -> float:
        return min((self._between(other, one) for other in better), default=math.inf)
