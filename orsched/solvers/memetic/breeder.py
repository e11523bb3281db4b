"""One child: crossover, mutation, and a local search."""

import math
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.problem import NONE
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.search.breeding import cross
from orsched.kernels.search.room_search import Cooling
from orsched.solvers.encoding import Layout, typical_weight
from orsched.solvers.memetic.population import Population, aligned
from orsched.solvers.memetic.workshop import Individual, Workshop

P = dict(
    lo=0.3,
    hi=3.0,
    cold=0.15,
    clash=0.3,
    period=500,
    rise=1.1,
    fall=0.95,
    focus=20,
    waits=10,
    first=100,
    grow=1.5,
    cap=2000,
    idle=0.03,
    ldiv=2,
    tgap=0.0,
)


class Child(NamedTuple):
    individual: Individual
    by_list: bool
    beat_parents: bool


class Breeder:
    """Learns which of the two local searches suits the day, from how often each makes a child beat its parents."""

    def __init__(self, workshop: Workshop, pc: float, pm: float) -> None:
        self._workshop, self._pc, self._pm = workshop, pc, pm
        self._problem = problem = workshop.problem
        self._unit = typical_weight(problem)
        self._limited = workshop.goal.max_changes != NONE
        self._may_list = bool((~problem.together[problem.list_cases]).any()) and not self._limited
        self._tries, self._wins = np.ones(2), np.array([0.5, 0.1])

    def moves(self, generation: int) -> int:
        """Short searches first, for a good plan soon; longer ones as the population matures."""
        return int(len(self._problem.length) * min(P["first"] * P["grow"] ** min(generation, 50), P["cap"]))

    def blank(self, rng: State) -> Layout:
        """No case has a room yet. They will be inserted by weight/length, with some noise."""
        noise = np.random.default_rng(below(rng, 1 << 30)).lognormal(0, 0.3, len(self._problem.length))
        order = np.argsort(-noise * (self._problem.weight + 1e-9) / self._problem.length**self._problem.weighted)
        return Layout(np.full_like(order, NONE), np.argsort(order))

    def child(self, population: Population, moves: int, rng: State) -> Child:
        parents = [population.parent(rng)]
        room, start = (genes.copy() for genes in parents[0].layout)
        if uniform(rng) < self._pc:
            parents.append(population.parent(rng))
            giver, _ = aligned(self._problem, *parents)
            cross(self._problem, giver, room, start, parents[1].layout.start, np.empty_like(self._problem.opens), rng)
        if uniform(rng) < self._pm:
            self._mutate(room, rng)
        child = self.educate(Layout(room, start), moves, rng)
        return child._replace(beat_parents=all(child.individual.score < parent.score for parent in parents))

    def _mutate(self, room: np.ndarray, rng: State) -> None:
        """Empty two rooms, so that their cases are placed afresh."""
        for _ in range(2):
            room[room == room[below(rng, len(room))]] = NONE

    def educate(self, layout: Layout, moves: int, rng: State, by_list: bool | None = None) -> Child:
        hottest = P["hi"] * (30 if self._limited else 1)
        hot = self._unit * P["lo"] * math.exp(uniform(rng) * math.log(hottest / P["lo"]))
        cold = min(hot, P["cold"] * self._unit)
        cooling = Cooling(
            moves,
            hot,
            cold,
            1.0,
            3 * hot,
            P["clash"] * self._unit,
            P["period"],
            P["rise"],
            P["fall"],
            P["focus"],
            P["waits"],
        )
        if by_list is None:
            rates = self._wins / self._tries
            by_list = uniform(rng) < min(max(rates[1] / rates.sum(), 0.05), 0.9)
        if by_list and self._may_list:
            # One move of the list search times every case.
            moves = moves * 50 // (25 + len(layout.room))
            cooling = cooling._replace(moves=moves, hot=3 * hot, clash_price=P["idle"] * self._unit)
            return Child(self._workshop.anneal_list(layout, cooling, rng), True, False)
        return Child(self._workshop.anneal_rooms(layout, cooling, rng), False, False)

    def learn(self, children: list[Child]) -> None:
        self._tries, self._wins = 0.8 * self._tries + 0.2, 0.8 * self._wins + [0.05, 0.01]
        for child in children:
            self._tries[int(child.by_list)] += 1
            self._wins[int(child.by_list)] += child.beat_parents
