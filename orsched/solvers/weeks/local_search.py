"""Improving one allocation by annealing."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, table
from orsched.kernels.common.rng import State as Random
from orsched.kernels.weeks.annealing import Best, Cooling, anneal
from orsched.kernels.weeks.exchange import ANYWHERE, DATE, MOST_CASES, NEAR, SURGEON
from orsched.kernels.weeks.repair import repair
from orsched.kernels.weeks.state import COST, LIMIT, MISSING, State, fill_state
from orsched.solvers.memetic.thread_pool import new_control
from orsched.solvers.weeks.encoding import HorizonEncoding

_COLD = 0.2  # the last temperature, as a share of the smallest usual change in cost
_HOT = 2  # a founder's first temperature, in largest usual changes
_LEAST_PRICE = 9  # of overusing a limit by one case, in those temperatures
_ROUNDS = 1000  # reviews of the prices in one annealing, at most
_RISE, _FALL = 1.05, 0.998
_QUENCH_SHARE, _QUENCH_RISE = 0.15, 1.1  # in the last rounds prices only rise, so that all overuse ends
_REROOMING_ROUNDS, _REROOMING_RISE = 30, 1.2
_MENDING_MOVES, _FEW_CASES = 300, 200  # for each case, and for at least so many
_ALL_WAYS, _WITHIN_DATE = np.repeat([NEAR, SURGEON, DATE, ANYWHERE], [5, 5, 3, 3]), np.full(16, DATE)


class Score(NamedTuple):
    """`missing` counts the required cases that wait."""

    missing: int
    cost: float


class Individual(NamedTuple):
    """An allocation that overuses no limit, and the prices of overuse that its search had come to."""

    session: Ints
    score: Score
    prices: Floats


def by_score(individual: Individual) -> Score:
    return individual.score


class LocalSearch:
    """`hot` and `cold` are the temperatures that suit the horizon's largest and smallest usual change in cost."""

    def __init__(self, encoding: HorizonEncoding) -> None:
        self.encoding, self.problem = encoding, encoding.problem
        cases, cost = self.problem.cases, self.problem.cost
        self.movable = np.flatnonzero(cases.stop > cases.start)
        # Required cases first, and those with few options among them; then by what a minute of each is worth.
        worth = np.where(cases.required, 1 / (1 + cases.stop - cases.start), cost[:, -1] / cases.load)
        self._order = np.lexsort((-worth, -cases.required))
        self._rooms = int(self.problem.sessions.room.max()) + 1
        steps = _usual_changes(encoding)
        self.hot, self.cold = _HOT * max(steps), _COLD * min(steps)

        dearest = max(steps) + cost[np.isfinite(cost)].max() + self.problem.sessions.cost.max()
        dearest += self.problem.overtime * cases.load.max() + self.problem.further_room
        per_case = np.full(len(self.problem.capacity), 1 / cases.load.mean())
        per_case[encoding.bed_rows.start :] = 1
        least, most = _LEAST_PRICE * self.hot * per_case, np.full(len(per_case), 400 * dearest)
        # A required case must find its place while the search is hot, but in the end is not worth a minute of overuse.
        least[encoding.case_rows], most[encoding.case_rows] = 3 * dearest, 100 * dearest
        self._price_range, self.first_prices = (least, most), np.maximum(least, dearest * per_case)

    def repaired(self, solution: Ints, prices: Floats) -> Individual:
        """Without the cases that overuse a limit, and with each that waits in the best room that is left."""
        state = self.state(solution, prices)
        repair(self.problem, state, self._order)
        return Individual(state.session, _score(state.totals), prices)

    def mended(self, solution: Ints, rng: Random) -> Individual:
        """Any solution, repaired. If required cases then wait, a short search follows that nothing halts."""
        allowed = self.problem.allowed[np.arange(len(solution)), solution]
        found = self.repaired(np.where(allowed, solution, self.encoding.waiting), self.first_prices)
        if not found.score.missing:
            return found
        moves = _MENDING_MOVES * max(_FEW_CASES, len(self.movable))
        return min(found, self.anneal(found.session, found.prices, self.hot, moves, new_control(), rng), key=by_score)

    def anneal(
        self, solution: Ints, prices: Floats, hot: float, moves: int, control: Floats, rng: Random
    ) -> Individual:
        """`solution` may overuse limits."""
        state, best = self.state(solution, prices), Best(solution.copy(), np.full(2, np.inf), control)
        each = max(moves // _ROUNDS, min(len(prices), moves // 100) + 1)
        quench, hot = int(_QUENCH_SHARE * (moves // each)), max(hot, self.cold)
        warm = self.cold * (hot / self.cold) ** _QUENCH_SHARE
        cooling = Cooling(moves // each - quench, each, hot, warm, _RISE, _FALL, *self._price_range, _ALL_WAYS)
        self._run(state, cooling, best, rng)
        prices = state.limits.price.copy()
        self._run(
            state, cooling._replace(rounds=quench, hot=warm, cold=self.cold, rise=_QUENCH_RISE, fall=1.0), best, rng
        )
        ends = [state.session, best.session] if np.isfinite(best.score[0]) else [state.session]
        return min((self.repaired(end, prices) for end in ends), key=by_score)

    def reroomed(self, solution: Ints, prices: Floats, moves: int, control: Floats, rng: Random) -> Ints:
        """With each case kept on its date, and its room chosen afresh. Limits may still be overused."""
        state, rounds = self.state(solution, prices), _REROOMING_ROUNDS
        heat = self.hot / 2, self.cold
        cooling = Cooling(rounds, moves // rounds, *heat, _REROOMING_RISE, 1.0, *self._price_range, _WITHIN_DATE)
        self._run(state, cooling, Best(solution.copy(), np.zeros(2), control), rng)
        return state.session

    def _run(self, state: State, cooling: Cooling, best: Best, rng: Random) -> None:
        if len(self.movable):
            anneal(self.problem, state, cooling, self.movable, best, np.zeros(2 * MOST_CASES, np.int64), rng)

    def state(self, solution: Ints, prices: Floats) -> State:
        problem = self.problem
        state = State(
            solution.copy(),
            np.zeros(len(problem.sessions), np.int64),
            table(LIMIT, len(prices), over=-problem.capacity, price=prices),
            np.zeros((self.encoding.day_rows.stop, self._rooms), np.int16),
            np.zeros((len(solution), 2), np.int64),
            np.full(len(problem.sessions) + len(problem.surgeons), -1),
            np.zeros(3),
        )
        fill_state(problem, state)
        return state


def _score(totals: Floats) -> Score:
    return Score(int(totals[MISSING]), round(float(totals[COST]), 6))


def _usual_changes(encoding: HorizonEncoding) -> list[float]:
    """For each kind of cost that the horizon has, by how much a move usually changes it."""
    problem = encoding.problem
    by_date = np.sort(problem.cost[:, :-1], axis=1)
    with np.errstate(invalid="ignore"):
        next_date = np.diff(by_date, axis=1)
    may_overrun = problem.capacity[encoding.session_rows] > problem.sessions.length[:-1]
    kinds = (
        next_date[np.isfinite(next_date)],
        problem.cost[:, -1] / 20,
        problem.sessions.cost / 2,
        np.array([problem.further_room]),
        may_overrun * problem.overtime * problem.cases.load.mean() / 8,
    )
    return [float(np.median(kind[kind > 0])) for kind in kinds if (kind > 0).any()] or [1.0]
