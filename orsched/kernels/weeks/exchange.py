"""The one move of the annealing: two sessions exchange a few cases. Either may be the waiting list."""

import numpy as np

from orsched.kernels.common.jit import Ints, inlined
from orsched.kernels.common.rng import State as Random
from orsched.kernels.common.rng import below
from orsched.kernels.weeks.problem import Problem
from orsched.kernels.weeks.state import OVERUSE, State, case_row, overuse_price, session_cost

MOST_CASES = 12  # that leave one session in a move
# How many cases go and how many come back, drawn evenly. `MOST_CASES` takes a surgeon's whole list there.
_SHAPES = np.array(
    [(1, 0)] * 3 + [(1, 1)] * 5 + [(1, 2)] * 3 + [(2, 2), (1, 3), (2, 3), (MOST_CASES, 0), (MOST_CASES, MOST_CASES)]
)
# Where a move goes: to a near day of the case's surgeon, to any of the surgeon's cases, within its date, or anywhere.
NEAR, SURGEON, DATE, ANYWHERE = range(4)
_NEAR_DAYS = np.array([-3, -2, -1, -1, 1, 1, 2, 3])


@inlined
def _gather(problem: Problem, state: State, case: int, most: int, anyone: bool, moved: Ints, count: int) -> int:
    """Add the case to `moved`, and those after it in its ring that share its surgeon. Returns the new count."""
    other, end = case, count + most
    while count < end:
        if anyone or problem.cases[other].surgeon == problem.cases[case].surgeon:
            moved[count] = other
            count += 1
        other = state.ring[other, 0]
        if other == case:
            break
    return count


@inlined
def draw(problem: Problem, state: State, case: int, ways: Ints, moved: Ints, rng: Random) -> tuple[int, int, int]:
    """A move of `case`: the other session, how many of `moved` go there, and how many there are with those that come
    back. There are none if the draw has failed.
    """
    own, source, waiting = problem.cases[case], state.session[case], len(problem.sessions) - 1
    bits = below(rng, 1 << 16)
    way, shape, steps, anyone = ways[bits & 15], (bits >> 4) & 15, (bits >> 8) & 3, bits >> 10 < 8
    partner, target = -1, waiting
    if way == NEAR and source != waiting:
        row = problem.day_row[own.surgeon, problem.sessions[source].date] + _NEAR_DAYS[below(rng, len(_NEAR_DAYS))]
        partner = state.limits[max(0, min(row, len(state.limits) - 1))].case
        target = state.session[partner]
        for _ in range(steps):
            if problem.cases[state.ring[partner, 0]].surgeon == own.surgeon:
                partner = state.ring[partner, 0]
    elif way in (NEAR, SURGEON):
        surgeon = problem.surgeons[own.surgeon]
        partner = surgeon.start + below(rng, surgeon.stop - surgeon.start)
        target = state.session[partner]
    elif way == DATE:
        first = problem.first_session[problem.sessions[source].date]
        target = first + below(rng, problem.first_session[problem.sessions[source].date + 1] - first)
    else:
        option = own.start + below(rng, own.stop - own.start + 1)
        target = int(problem.options[option]) if option < own.stop else waiting
    if target == source or not problem.allowed[case, target]:
        return target, 0, 0
    if partner < 0 and target != waiting and state.head[target] >= 0:
        partner = state.head[target]
        for _ in range(steps):
            partner = state.ring[partner, 0]
    going = _gather(problem, state, case, _SHAPES[shape, 0], anyone, moved, 0)
    back = _SHAPES[shape, 1] * (partner >= 0)
    return target, going, _gather(problem, state, partner, back, anyone, moved, going)


@inlined
def least_change(problem: Problem, state: State, moved: Ints, going: int, count: int, target: int) -> float:
    """At least this much is added to the cost and the price of overuse. It spares most moves being booked."""
    source, waiting, surgeon = state.session[moved[0]], len(problem.sessions) - 1, problem.cases[moved[0]].surgeon
    here, there = problem.sessions[source].date, problem.sessions[target].date
    change, load, minutes = 0.0, 0, 0
    for at in range(count):
        case, sign = moved[at], 1 if at < going else -1
        own, (old, new) = problem.cases[case], (source, target) if at < going else (target, source)
        if not problem.allowed[case, new]:
            return np.inf
        change += sign * (problem.cost[case, there] - problem.cost[case, here])
        load += sign * own.load
        if own.required and (old == waiting or new == waiting):
            change += state.limits[case_row(problem, case)].price * (1 if new == waiting else -1)
        day = state.limits[problem.day_row[own.surgeon, problem.sessions[old].date]]
        if day.rooms > problem.surgeons[own.surgeon].rooms_at_once:
            change -= problem.further_room
        if own.surgeon == surgeon:
            minutes += sign * own.duration
        elif here != there:
            change += overuse_price(day, -own.duration)
        if own.nights and here != there and old != waiting and state.totals[OVERUSE]:
            for night in range(own.nights):
                change += overuse_price(state.limits[own.bed + problem.sessions[old].night + night], -1)
    for session, date, sign in ((source, here, -1), (target, there, 1)):
        if session != waiting:
            before = state.load[session]
            change += session_cost(problem, session, before + sign * load) - session_cost(problem, session, before)
            change += overuse_price(state.limits[session], sign * load)
            change += overuse_price(state.limits[problem.day_row[surgeon, date]], sign * minutes * (here != there))
    return change
