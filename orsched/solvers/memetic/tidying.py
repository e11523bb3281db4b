"""Among plans of the least cost, the one that a planner would choose.

Each round runs two searches. A strict one hardly lets the cost rise. A roaming one first lets the cost go, to find
what the planner would like, and then raises its price until it is back. Only plans at the least cost are kept.
"""

from collections.abc import Sequence
from functools import partial

from orsched.kernels.common.problem import NONE
from orsched.kernels.common.rng import new_state
from orsched.kernels.search.annealing import Cooling
from orsched.solvers.encoding import Layout, typical_weight
from orsched.solvers.memetic.crew import Crew
from orsched.solvers.memetic.workshop import Individual, Workshop

# First and last temperature, and the least price of a typical minute and of a clash, as shares of the dearest tie.
_STRICT, _ROAMING, _LAST = (0.3, 0.05, 3.0, 0.1), (0.2, 0.15, 0.03, 0.05), (0.02, 0.0001, 3.0, 1.0)
_ROUNDS = ((_STRICT, _ROAMING), (_STRICT, _ROAMING), (_STRICT, _ROAMING), (_LAST, _ROAMING))
_MOST_MOVES = 400_000
_PRICE_CHANGES = 1000  # in one search


def full_effort(workshop: Workshop) -> int:
    """How many moves the whole step makes when there is time. With no surgeons and no booking it needs few."""
    cases = len(workshop.problem.length)
    has_wishes = len(workshop.problem.team) or (workshop.goal.home != NONE).any()
    return 2 * len(_ROUNDS) * min(_MOST_MOVES, cases * min(2000, 50 * cases) // (1 if has_wishes else 10))


def tidy(workshop: Workshop, found: Layout, given: Sequence[Layout], crew: Crew, seed: int, moves: int) -> Individual:
    """Improve on the search's plan. Every other roaming search starts from the last of the plans that were given."""
    goal, moves = workshop.goal, moves // (2 * len(_ROUNDS))
    dearest, unit = max(goal.room_price, goal.move_price + goal.change_price), typical_weight(workshop.problem)
    best = min((workshop.finish(layout, new_state(seed)) for layout in [found, *given]), key=lambda one: one.score)
    for number, searches in enumerate(_ROUNDS):
        tasks = []
        for at, shares in enumerate(searches):
            hot, cold, minute, clash = (share * dearest for share in shares)
            cooling = Cooling(
                moves, hot, cold, minute / unit, 3 * dearest, clash, 10 + moves // _PRICE_CHANGES, 1.05, 0.95
            )
            start = given[-1] if given and shares is _ROAMING and number % 2 == 0 else best.layout
            tasks.append(partial(workshop.anneal_rooms, start, cooling, new_state(seed, number, at, 1), best))
        best = min([best, *crew.run(tasks)], key=lambda one: one.score)
        if crew.halted:
            break
    return best
