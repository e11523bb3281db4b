"""`memetic`'s local search with no population: one long annealing on each core, sized to fill the time."""

import time
from contextlib import closing
from functools import partial

from orsched import Day, Plan
from orsched.kernels.common.rng import new_state
from orsched.resources import cores
from orsched.solvers.encoding import Encoding
from orsched.solvers.memetic.breeder import Breeder
from orsched.solvers.memetic.crew import Crew
from orsched.solvers.memetic.goals import search_goal
from orsched.solvers.memetic.workshop import Individual, Workshop

_TRIAL_MOVES = 30_000


def local_search(day: Day, seconds: float, seed: int) -> Plan:
    """On a day with surgeons, every other core runs the list search."""
    encoding, deadline = Encoding(day), time.perf_counter() + seconds
    with closing(Crew(cores())) as crew:
        crew.must_halt = lambda: time.perf_counter() > deadline + 0.1 * seconds
        breeder = Breeder(Workshop(encoding.problem, search_goal(encoding, None, None), crew.control), pc=0, pm=0)

        def anneal(core: int) -> Individual:
            rng, began = new_state(seed, core), time.perf_counter()
            first = breeder.educate(breeder.blank(rng), _TRIAL_MOVES, rng, by_list=core % 2 == 1).individual
            moves = int(_TRIAL_MOVES * (deadline - time.perf_counter()) / (time.perf_counter() - began))
            return breeder.educate(first.layout, moves, rng, by_list=core % 2 == 1, heat=0.8).individual

        found = crew.run([partial(anneal, core) for core in range(crew.threads)])
    return encoding.plan(min(found, key=lambda individual: individual.score).layout)
