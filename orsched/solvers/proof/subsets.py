"""Bounds from solving a few of the cases exactly, under all the rules.

Where surgeons cost a day more than its rooms do, the cause is often a handful of cases that share two or three rooms.
"""

from functools import partial

import numpy as np

from orsched.kernels.common.jit import Floats
from orsched.kernels.common.problem import Problem
from orsched.kernels.proof.exhaustive import DEPTH, FOUND, MOST_CASES, explore, new_walk
from orsched.solvers.encoding import Layout
from orsched.solvers.proof.ledger import Ledger, Steps
from orsched.solvers.proof.relaxations import some_cases

_WORK_PER_STEP = 1_000_000


def grow_subsets(problem: Problem, prices: Floats, ledger: Ledger) -> Steps[None]:
    """Solve ever more cases, taking first those whose minutes are dearest."""
    rate = np.round(prices / problem.length / max(1e-9, (prices / problem.length).max()) * 4)
    order = np.lexsort((-problem.length, problem.choice_count, -rate))
    for count in range(1, min(len(order), MOST_CASES) + 1):
        cases = order[:count]
        part = some_cases(problem, cases)
        walk, cheapest = new_walk(part), ledger.cost
        while walk.cursor[DEPTH] >= 0 and cheapest > ledger.bound:
            found = walk.cursor[FOUND]
            explore(part, walk, ledger.just_below(min(cheapest, ledger.cost)), 1 + _WORK_PER_STEP // part.allowed.size)
            if walk.cursor[FOUND] > found:
                cheapest = walk.costs[count]
                if count == len(order):
                    ledger.hints["exhaustive"] = partial(
                        Layout, walk.room[np.argsort(cases)], walk.start[np.argsort(cases)]
                    )
            yield
        ledger.raise_bound(cheapest)
