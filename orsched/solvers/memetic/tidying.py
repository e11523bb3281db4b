"""Among plans of the least cost, the one that a planner would choose."""

from collections.abc import Sequence
from functools import partial

from orsched.kernels.common.rng import new_state
from orsched.kernels.search.room_search import Cooling
from orsched.solvers.encoding import Layout, typical_weight
from orsched.solvers.memetic.crew import Crew
from orsched.solvers.memetic.goals import FURTHER_ROOM
from orsched.solvers.memetic.workshop import Individual, Workshop

Q = dict(moves=1000, period=100, rounds=[((0.5, 0.05), (0.3, 1.0)), ((0.3, 0.3), (0.15, 3.0))], cold=0.02)
_MOST_MOVES = 500_000


def full_effort(workshop: Workshop) -> int:
    """How many moves one search makes when there is time."""
    return min(_MOST_MOVES, Q["moves"] * len(workshop.problem.length))


def tidy(workshop: Workshop, layouts: Sequence[Layout], crew: Crew, seed: int, share: float) -> Individual:
    """Start from the best of `layouts`, and use `share` of the full effort. The cost never rises."""
    unit, moves = typical_weight(workshop.problem), int(share * full_effort(workshop))
    best = min((workshop.finish(layout, new_state(seed)) for layout in layouts), key=lambda one: one.score)
    for round_number, searches in enumerate(Q["rounds"]):
        tasks = []
        for at, (heat, strictness) in enumerate(searches):
            price = strictness * FURTHER_ROOM
            cooling = Cooling(
                moves,
                heat * FURTHER_ROOM,
                Q["cold"] * FURTHER_ROOM * min(1, heat),
                price / unit,
                3 * FURTHER_ROOM,
                price,
                max(10, moves // 1000),
                1.05,
                0.95,
                20,
                10,
            )
            rng = new_state(seed, round_number, at, 1)
            tasks.append(partial(workshop.anneal_rooms, best.layout, cooling, rng, best.score))
        best = min([best, *crew.run(tasks)], key=lambda one: one.score)
    return best
