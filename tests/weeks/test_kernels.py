"""The kernels' bookkeeping against the plain cost and rule check, and each bound against the optimum."""

import math

import numpy as np
import pytest

from orsched.kernels.common.rng import new_state
from orsched.kernels.weeks.annealing import book_exchange
from orsched.kernels.weeks.exchange import MOST_CASES, draw, least_change
from orsched.kernels.weeks.state import COST, MISSING, OVERUSE, relink
from orsched.model.horizon.check import violations
from orsched.model.horizon.usage import cost
from orsched.solvers.weeks.encoding import HorizonEncoding
from orsched.solvers.weeks.local_search import LocalSearch
from orsched.solvers.weeks.relaxations import LeastLeft, by_session, by_surgeon
from tests.weeks.tiny import solved, tiny_horizon


def priced(state):
    return state.totals[COST] + state.limits.price @ state.limits.over.clip(0)


def test_a_moves_change_is_the_recomputed_one():
    made = 0
    for seed in range(15):
        horizon, rng, moved = tiny_horizon(seed, 12, 5), new_state(seed), np.zeros(2 * MOST_CASES, np.int64)
        search = LocalSearch(encoding := HorizonEncoding(horizon))
        problem, state = search.problem, search.state(encoding.booking(), search.first_prices)
        for case in list(range(12)) * 5:
            target, going, count = draw(problem, state, case, np.arange(16) % 4, moved, rng)
            if not count or (least := least_change(problem, state, moved, going, count, target)) == np.inf:
                continue
            source, before, made = state.session[case], priced(state), made + 1
            change = book_exchange(problem, state, moved, going, count, source, target)
            for at in range(count):
                relink(problem, state, moved[at], target if at < going else source)
            assert least - 1e-6 <= change == pytest.approx(priced(state) - before, abs=1e-6)
            allocation = encoding.allocation(state.session)
            left = sum(
                horizon.case_by_id[one].left_cost
                for one in allocation.waiting
                if horizon.case_by_id[one].must_be_placed
            )
            assert state.totals[COST] + left == pytest.approx(cost(horizon, allocation))
            assert bool(state.totals[OVERUSE] or state.totals[MISSING]) == bool(violations(horizon, allocation))
    assert made > 200


def test_each_relaxation_stays_below_the_optimum_and_often_reaches_it():
    reached = {by_session: 0, by_surgeon: 0}
    for horizon, best in map(solved, range(30)):
        if best == math.inf:
            continue
        left = LeastLeft(encoding := HorizonEncoding(horizon))
        for _ in range(40):
            left.ascent.step(len(horizon.cases))
        for relax in reached:
            ascent = relax(encoding, left.counts).ascent
            for _ in range(200):
                ascent.step(1.2 * best + 5)  # past the optimum, which a bound that is false would reach
            assert ascent.bound <= best + 1e-6
            reached[relax] += ascent.bound > 0.95 * best
    assert min(reached.values()) > 5
