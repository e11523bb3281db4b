"""The lower bound on a horizon's cost: which relaxation has its turn, and rounding up."""

import math

import numpy as np

from orsched.kernels.common.jit import ints
from orsched.solvers.weeks.encoding import HorizonEncoding
from orsched.solvers.weeks.local_search import Individual
from orsched.solvers.weeks.relaxations import LeastLeft, by_session, by_surgeon

_COUNTING_STEPS = 800  # at most, for the cases that must wait
_MOST_COUNTED = 30_000  # pairs of a case and a date. A larger horizon needs its time for the relaxations
_EVEN_TURNS, _LATER_TURNS = 200, 8  # after so many turns, the lower relaxation has one in so many


class Bounds:
    """The relaxations take turns, and the higher gets most. `bound` is rounded up to a step that all costs share."""

    def __init__(self, encoding: HorizonEncoding) -> None:
        self._left, self._waiting = LeastLeft(encoding), encoding.waiting
        self._ascents = [relax(encoding, self._left.counts).ascent for relax in (by_surgeon, by_session)]
        self._cost_step, self._turns = _cost_step(encoding), 0
        self._counting_steps = _COUNTING_STEPS * (encoding.problem.cost.size <= _MOST_COUNTED)

    @property
    def bound(self) -> float:
        bound = max(0, *(ascent.bound for ascent in self._ascents))
        return math.ceil(bound / self._cost_step - 1e-9) * self._cost_step if self._cost_step else bound

    @property
    def busy(self) -> bool:
        return not all(ascent.converged for ascent in self._ascents)

    def proves(self, cost: float) -> bool:
        return self.bound >= cost - 1e-9 * max(1, cost)

    def step(self, best: Individual) -> None:
        """Only while it is `busy`, and for an allocation that places every required case."""
        if self._counting_steps and not self._left.ascent.converged:
            self._counting_steps -= 1
            self._left.ascent.step(int(np.count_nonzero(best.session == self._waiting)))
            return
        self._turns += 1
        behind, ahead = sorted(self._ascents, key=lambda ascent: ascent.bound)
        own_turn = self._turns % (2 if self._turns < _EVEN_TURNS else _LATER_TURNS) == 0
        (behind if ahead.converged or (own_turn and not behind.converged) else ahead).step(best.score.cost)


def _cost_step(encoding: HorizonEncoding) -> float:
    """The largest number of hundredths that divides every allocation's cost, or 0 if there is none."""
    problem = encoding.problem
    minutes = np.gcd.reduce([*problem.cases.load, *problem.sessions.length])
    prices = [problem.further_room, problem.overtime * minutes]
    terms = 100 * np.concatenate([problem.cost[np.isfinite(problem.cost)], problem.sessions.cost, prices])
    whole = terms.round()
    if whole.max() > 2**53 or not np.allclose(terms, whole, rtol=1e-14, atol=0):
        return 0
    return int(np.gcd.reduce(ints(whole))) / 100
