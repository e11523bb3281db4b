"""Making any allocation keep its limits, and filling the room that is left."""

import numpy as np

from orsched.kernels.common.jit import Ints, inlined, kernel
from orsched.kernels.weeks.problem import Problem
from orsched.kernels.weeks.state import COST, State, book, relink


@inlined
def _fits(problem: Problem, state: State, case: int, session: int, copies: int) -> bool:
    """Whether the limits that the case has in this session would hold with so many more copies of it."""
    own, place, limits = problem.cases[case], problem.sessions[session], state.limits
    if limits[session].over + copies * own.load > 0:
        return False
    if limits[problem.day_row[own.surgeon, place.date]].over + copies * own.duration > 0:
        return False
    night = 0
    while night < own.nights and limits[own.bed + place.night + night].over + copies <= 0:
        night += 1
    return night == own.nights


@inlined
def _cheapest(problem: Problem, state: State, case: int) -> int:
    """The best session with room for a case that is booked nowhere. On a tie, it is placed and not left."""
    own, best = problem.cases[case], len(problem.sessions) - 1
    least = np.inf if own.required else problem.cost[case, -1] + 1e-9
    for option in range(own.start, own.stop):
        session = int(problem.options[option])
        if problem.cost[case, problem.sessions[session].date] < least and _fits(problem, state, case, session, 1):
            before = state.totals[COST]
            book(problem, state, case, session, 1)
            if state.totals[COST] - before < least:
                best, least = session, state.totals[COST] - before
            book(problem, state, case, session, -1)
    return best


@kernel
def repair(problem: Problem, state: State, order: Ints) -> None:
    """Take cases out of overused limits, from the end of `order`. Then place those that wait, from its start."""
    waiting, count = len(problem.sessions) - 1, len(order)
    for step in range(2 * count):
        placing = step >= count
        case = order[step - count if placing else count - 1 - step]
        session = state.session[case]
        if (session == waiting) if placing else (session != waiting and not _fits(problem, state, case, session, 0)):
            book(problem, state, case, session, -1)
            target = _cheapest(problem, state, case) if placing else waiting
            book(problem, state, case, target, 1)
            relink(problem, state, case, target)
