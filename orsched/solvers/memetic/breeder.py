"""One child: crossover, mutation, and a local search."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.problem import NONE
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.search.annealing import Cooling
from orsched.kernels.search.breeding import cross
from orsched.solvers.encoding import Layout, typical_weight
from orsched.solvers.memetic.population import Population, aligned
from orsched.solvers.memetic.workshop import Individual, Workshop

# In typical steps of cost: the range of first temperatures, the last one, and the least price of a clash.
_COOLEST_START, _HOTTEST_START, _COLD, _CLASH_PRICE = 0.3, 2.0, 0.15, 0.4
_LIST_HEAT = 3  # a move of the list search shifts many cases, and so costs more
_LIMITED_HEAT = 30  # with few changes allowed, one must be undone before another can be made
_STALLED_HEAT = 1.7  # a population that has stopped gaining may go this far along the range
_BROOD = 8


class Child(NamedTuple):
    individual: Individual
    by_list: bool
    beat_parents: bool = False


class Breeder:
    """Learns which local search suits the day, from which makes the best child, and beats parents."""

    def __init__(self, workshop: Workshop, pc: float, pm: float) -> None:
        self._workshop, self._pc, self._pm = workshop, pc, pm
        self._problem = problem = workshop.problem
        self._unit = typical_weight(problem)
        self._limited = workshop.goal.max_changes != NONE
        self._may_list = bool((~problem.together[problem.list_cases]).any()) and not self._limited
        self._tries, self._wins = np.ones(2), np.array([0.2, 0.1])

    def blank(self, rng: State) -> Layout:
        """No case has a room yet. They will be inserted by weight/length, or longest first, with some noise."""
        weight, length = self._problem.weight + 1e-9, self._problem.length
        noise = np.random.default_rng(below(rng, 1 << 30)).lognormal(0, 0.2, len(length))
        order = np.argsort(-noise * (weight / length if self._problem.weighted else length))
        return Layout(np.full_like(order, NONE), np.argsort(order))

    def child(self, population: Population, moves: int, stalled: bool, rng: State) -> Child:
        parents = [population.parent(rng)]
        layout = parents[0].layout
        if uniform(rng) < self._pc:
            parents.append(population.parent(rng))
            layout = self._cross(parents[0], parents[1], rng)
        if uniform(rng) < self._pm:
            layout = self._mutate(layout, rng)
        child = self.educate(layout, moves, rng, heat=uniform(rng) * (_STALLED_HEAT if stalled else 1))
        return child._replace(beat_parents=all(child.individual.score.gains_on(parent.score) for parent in parents))

    def _cross(self, taker: Individual, giver: Individual, rng: State) -> Layout:
        """The most promising of several crossings. Most sets of rooms do not fit the other parent's."""
        given, _ = aligned(self._problem, taker, giver)
        brood = []
        for _ in range(_BROOD):
            room, start = (genes.copy() for genes in taker.layout)
            cross(self._problem, given, room, start, giver.layout.start, np.empty_like(self._problem.opens), rng)
            if not np.array_equal(room, taker.layout.room) and not self._workshop.halted:
                brood.append(self._workshop.sketch(Layout(room, start), self._unit, rng))
        return min(brood, key=lambda sketch: sketch[0])[1] if brood else taker.layout

    def _mutate(self, layout: Layout, rng: State) -> Layout:
        """Empty a room, so that its cases are placed afresh."""
        emptied = layout.room[below(rng, len(layout.room))]
        return Layout(np.where(layout.room == emptied, NONE, layout.room), layout.start)

    def educate(self, layout: Layout, moves: int, rng: State, by_list: bool | None = None, heat: float = 0) -> Child:
        """Anneal from `heat`, between 0 and 1 on the range; by default from a random one, as days differ."""
        hottest = _HOTTEST_START * (_LIMITED_HEAT if self._limited else 1)
        hot = self._unit * _COOLEST_START * (hottest / _COOLEST_START) ** (heat or uniform(rng))
        cooling = Cooling(moves, hot, _COLD * self._unit, 1.0, 3 * hot, _CLASH_PRICE * self._unit)
        if by_list is None:
            rates = self._wins / self._tries
            by_list = uniform(rng) < min(max(rates[1] / rates.sum(), 0.05), 0.9)
        if by_list and self._may_list:
            # Each move times every case, so fewer of them take as long.
            cooling = cooling._replace(moves=moves * 70 // (30 + len(layout.room)), hot=_LIST_HEAT * hot)
            return Child(self._workshop.anneal_list(layout, cooling, rng), by_list=True)
        return Child(self._workshop.anneal_rooms(layout, cooling, rng), by_list=False)

    def learn(self, children: list[Child]) -> None:
        """Old outcomes fade, towards a prior that favours the search by rooms."""
        self._tries, self._wins = 0.8 * self._tries + 0.2, 0.8 * self._wins + [0.05, 0.01]
        for child in children:
            self._tries[int(child.by_list)] += 1
            self._wins[int(child.by_list)] += 0.5 * child.beat_parents
        if len({child.by_list for child in children}) == 2:
            best = min(children, key=lambda child: child.individual.score)
            self._wins[int(best.by_list)] += 1
