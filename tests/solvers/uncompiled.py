"""Every kernel as plain Python, where NumPy checks each index. It prints the kernels that it did not reach.

NUMBA_DISABLE_JIT=1 python -m tests.solvers.uncompiled

That is too slow for a whole search. To check those, set NUMBA_BOUNDSCHECK=1 for the tests, which compiles them afresh.
"""

import math
import pkgutil
import sys
from importlib import import_module
from itertools import islice

from orsched import InputError, kernels
from orsched.kernels.common import jit

unreached = set()


def watched(function):
    def call(*arguments, **named):
        unreached.discard(name)
        return function(*arguments, **named)

    unreached.add(name := f"{function.__module__}.{function.__name__}")
    return call


def run_kernels():
    import numpy as np

    from orsched.generated.days import paper_day
    from orsched.kernels.common.instance import NONE, Solution
    from orsched.kernels.common.rng import new_state
    from orsched.kernels.risk.replay import replay
    from orsched.kernels.search.annealing import Cooling
    from orsched.kernels.search.blame import Guide
    from orsched.kernels.search.breeding import cross
    from orsched.model.conflicts import require_consistent
    from orsched.solvers import Settings, paper
    from orsched.solvers.dispatch import dispatch
    from orsched.solvers.encoding import Encoding
    from orsched.solvers.instances import with_pins_booked
    from orsched.solvers.memetic.population import aligned
    from orsched.solvers.memetic.practical import Preferences
    from orsched.solvers.memetic.thread_pool import new_control
    from orsched.solvers.proof import enumeration
    from orsched.solvers.proof.bounds import completed
    from orsched.solvers.proof.building import build
    from orsched.solvers.proof.job_tables import job_tables
    from orsched.solvers.proof.prices import by_ascent, by_columns, by_the_minute
    from orsched.solvers.proof.relaxations import rooms_alone
    from orsched.solvers.proof.time_indexed import TimeIndexed
    from orsched.solvers.watch import SearchOptions, Watch
    from orsched.solvers.weeks.encoding import HorizonEncoding
    from orsched.solvers.weeks.local_search import LocalSearch
    from orsched.solvers.weeks.relaxations import LeastLeft, by_session, by_surgeon
    from tests.solvers.tiny import RULES, tiny_day
    from tests.weeks.tiny import tiny_horizon

    def search_and_replay(day, rng):
        search = Preferences(day, SearchOptions(near=dispatch(day, "list-order"), aim="practical")).tidying_search
        search.guide = Guide(np.ones((len(day.cases), 3)), np.ones(len(search.instance.rooms)), margin=0.1)
        cooling = Cooling(moves=100, hot=30.0, cold=0.2, cost_price=1.0, miss_price=5.0, overuse_price=0.1)
        blank = Solution(np.full(len(day.cases), NONE), np.zeros(len(day.cases), np.int64))
        mother = search.anneal_rooms(blank, cooling, rng)
        father = search.anneal_list(mother.solution, cooling._replace(moves=20), rng)
        aligned(search.instance, mother, father)
        cross(father.solution, mother.solution, 0, np.zeros(len(search.instance.rooms), np.int64), rng)
        room, start = search.finish(mother.solution, rng).solution
        replay(search.instance, room, start.astype(float), np.zeros(len(room)), np.ones((len(room), 2), np.float32))

    def bound(instance):
        priced = completed(by_the_minute(completed(build(rooms_alone(instance), 3)))).within(math.inf)
        completed(by_columns(priced, lambda bound: math.inf))
        relaxation = TimeIndexed(instance, 3)
        completed(relaxation.ascend((3, 0.05, 0.002), lambda bound: math.inf))
        relaxation.open_options(0)
        completed(enumeration.search(relaxation, job_tables(relaxation), math.inf, most=8))

    def allocate_and_bound(encoding, rng):
        search, left = LocalSearch(encoding), LeastLeft(encoding)
        best = search.anneal(encoding.booking(), search.first_prices, search.hot, 80, new_control(), rng)
        for ascent in [relax(encoding, left.counts).ascent for relax in (by_session, by_surgeon)] * 4:
            ascent.step(best.score.cost + 500)

    def consistent(days):
        for day in days:
            try:
                require_consistent(day)
            except InputError:
                continue
            yield day

    for rules in (RULES, set(RULES) - {"overtime"}, None):
        for seed, day in enumerate(islice(consistent(tiny_day(seed, rules, 8, 1) for seed in range(99)), 7)):
            search_and_replay(day, new_state(seed))
            bound(with_pins_booked(Encoding(day).instance))
    priced = completed(by_the_minute(completed(build(Encoding(paper_day(4, 2)).instance, 1))))
    completed(by_ascent(priced, priced.prices + 1, lambda bound: math.inf))
    for seed in range(8):
        allocate_and_bound(HorizonEncoding(tiny_horizon(seed, 8, 4)), new_state(seed))
    paper.run(paper_day(8, 3), Settings("paper", population=4, pc=1, pm=1, iterations=3).resolved(), Watch())


if __name__ == "__main__":
    jit.kernel = watched  # before any kernel is imported
    for module in pkgutil.walk_packages(kernels.__path__, "orsched.kernels."):
        import_module(module.name)
    assert unreached
    run_kernels()
    sys.exit("\n".join(sorted(unreached)) or 0)
