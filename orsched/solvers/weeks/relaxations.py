"""Lagrangian relaxations of a horizon. Each case earns a price for being done, and some limits charge for their use."""

from collections.abc import Callable
from functools import partial

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, ints, table
from orsched.kernels.weeks.by_session import price_sessions
from orsched.kernels.weeks.by_surgeon import price_surgeon_days
from orsched.kernels.weeks.knapsack import ITEM, Cover, Pricing
from orsched.kernels.weeks.problem import UNLIMITED, Problem
from orsched.solvers.weeks.ascent import Ascent
from orsched.solvers.weeks.encoding import HorizonEncoding

_MOST_DAY_STEPS = 1500  # in the knapsack of a surgeon's day
_MOST_DATE_STEPS = 400  # in the table of a date's sessions
_ROUNDING = 1e-11  # of the sum of the terms' sizes


class Relaxation:
    """`price` fills `pricing.use`, and returns the most profit. `supply` is what each row has to give, and `most` is
    its highest price. `least_left` says how many cases of each surgeon are known to wait in any allocation.
    """

    def __init__(
        self,
        encoding: HorizonEncoding,
        problem: Problem,
        pricing: Pricing,
        price: Callable[[], float],
        supply: Floats,
        most: Floats,
        least_left: Ints,
    ) -> None:
        self._pricing, self._price, self._cases = pricing, price, encoding.case_rows
        self._surgeon, self._least_left = problem.cases.surgeon.copy(), least_left
        self._place = np.arange(len(problem.cases)) - problem.surgeons.start[self._surgeon]
        self._left_cost = most[self._cases] = np.where(problem.cases.required, np.inf, problem.cost[:, -1])
        self._supply, self._sign = np.where(most > 0, supply, 0), np.ones(len(most))
        self._supply[self._cases], self._sign[self._cases] = 1, -1
        scale, prices = np.ones(len(most)), np.zeros(len(most))
        scale[: encoding.bed_rows.start] = problem.cases.load.mean() ** -2
        prices[self._cases] = problem.cost[:, :-1].min(axis=1)
        self.ascent = Ascent(self._evaluate, prices, most, scale)

    def _evaluate(self, prices: Floats) -> tuple[float, Floats]:
        use = self._pricing.use
        self._pricing.prices[:], use[:] = prices, 0
        profit, worth = self._price(), prices * self._supply
        if self._least_left.any():  # the cases that lose least by it wait
            loss = self._left_cost - prices[self._cases]
            left = np.lexsort((loss, self._surgeon))[self._place < self._least_left[self._surgeon]]
            profit -= loss[left].sum()
            use[self._cases][left] += 1
        bound = -(worth @ self._sign) - profit
        return float(bound - _ROUNDING * (worth.sum() + abs(profit))), self._sign * (use - self._supply)


def by_session(encoding: HorizonEncoding, least_left: Ints) -> Relaxation:
    """Each session is a knapsack."""
    problem = encoding.problem
    step, loads = int(np.gcd.reduce(problem.cases.load)), problem.capacity[encoding.session_rows]
    longest = np.where(loads < UNLIMITED, loads, problem.sessions.length[:-1] + problem.cases.load.max()).max()
    pricing = _pricing(problem, step, int(longest) // step)
    most = np.where(problem.capacity < UNLIMITED, np.inf, 0)
    most[encoding.session_rows] = 0
    price = partial(price_sessions, problem, pricing)
    return Relaxation(encoding, problem, pricing, price, problem.capacity.astype(float), most, least_left)


def by_surgeon(encoding: HorizonEncoding, least_left: Ints) -> Relaxation:
    """Each surgeon's day is a knapsack."""
    problem = encoding.problem
    pricing, cover = _surgeon_tables(encoding, problem)
    most, supply = np.where(problem.capacity < UNLIMITED, np.inf, 0), problem.capacity.astype(float)
    most[encoding.day_rows][problem.capacity[encoding.day_rows] // pricing.step <= _MOST_DAY_STEPS] = 0
    most[encoding.session_rows] = np.maximum(most[encoding.session_rows], problem.overtime)
    supply[encoding.session_rows] = 0  # they sell what pays
    price = partial(price_surgeon_days, problem, pricing, cover)
    return Relaxation(encoding, problem, pricing, price, supply, most, least_left)


class LeastLeft:
    """How many cases each surgeon must leave waiting for lack of minutes, whatever that costs.

    The relaxations would leave a part of a case. This count is rounded up, and so closes much of their gap.
    """

    def __init__(self, encoding: HorizonEncoding) -> None:
        whole, self._cases = encoding.problem, encoding.case_rows
        cost, sessions = np.where(np.isfinite(whole.cost), 0, np.inf), whole.sessions.copy()
        cost[:, -1], sessions.cost = 1, 0
        self._problem = problem = whole._replace(cost=cost, sessions=sessions)
        self._pricing, self._cover = _surgeon_tables(encoding, problem)
        self._surgeon, self.counts = problem.cases.surgeon.copy(), np.zeros(len(problem.surgeons), np.int64)
        self._optional = np.bincount(self._surgeon, 1 - problem.cases.required)
        most = np.where(problem.cases.required, np.inf, 1)
        self.ascent = Ascent(
            self._evaluate, problem.cases.duration / problem.cases.duration.max(), most, np.ones(len(most))
        )

    def _evaluate(self, prices: Floats) -> tuple[float, Floats]:
        """Surgeons share nothing here, so each has a bound of their own at any prices."""
        self._pricing.prices[self._cases], self._pricing.use[:] = prices, 0
        price_surgeon_days(self._problem, self._pricing, self._cover)
        slope = 1 - self._pricing.use[self._cases]
        bounds = np.bincount(self._surgeon, prices * slope)
        np.maximum(self.counts, ints(np.minimum(np.ceil(bounds - 1e-6), self._optional)), out=self.counts)
        return float(bounds.sum()), slope


def _pricing(problem: Problem, step: int, steps: int) -> Pricing:
    rows, items = len(problem.capacity), 2 * len(problem.cases)
    taken = np.zeros((items, steps + 1), bool)
    return Pricing(np.zeros(rows), np.zeros(rows), step, table(ITEM, items), taken, np.zeros((2, steps + 1)))


def _surgeon_tables(encoding: HorizonEncoding, problem: Problem) -> tuple[Pricing, Cover]:
    step, starts = int(np.gcd.reduce(problem.cases.duration)), problem.first_session[:-2]
    steps, days = problem.capacity // step, problem.day_row[:, :-1]
    of_surgeons = np.where(days == encoding.waiting, 0, steps[days]).sum(axis=0)
    of_date = np.minimum(of_surgeons, np.add.reduceat(steps[encoding.session_rows], starts))
    of_date *= (of_date <= _MOST_DATE_STEPS) & (np.add.reduceat(problem.sessions.cost, starts) > 0)
    width, surgeons = int(of_date.max()) + 1, len(problem.surgeons)
    share, opened = np.zeros((surgeons, width), np.int64), np.zeros((encoding.waiting, width), bool)
    cover = Cover(ints(of_date), np.zeros((3, width)), share, opened, np.zeros(surgeons + 1, np.int64))
    of_day = steps[encoding.day_rows]
    return _pricing(problem, step, int(of_day[of_day <= _MOST_DAY_STEPS].max(initial=width))), cover
